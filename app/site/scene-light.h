/* The brightness of matched displays in a scene. It is held as percent of the matched luminance, so
 * it still suits after the wall is matched again. The backlight that the scene also holds serves a
 * panel whose response is not known. */
#pragma once

#include "site/dimming.h"

/* The scene's displays that can be dimmed in light, without references. */
GPtrArray *mln_scene_list_dimmable(MlnSite *site, const MlnSnapshot *scene);

/* The light that the scene holds for any of its displays, or 0. *@is_mixed may be NULL. */
guint mln_scene_get_light(const MlnSnapshot *scene, gboolean *is_mixed);

/* The next two change a scene that is not in the site yet. */

/* Gives the light to each dimmable display that the scene does not leave in standby. With 0, takes
 * it and the backlight out. */
void mln_scene_set_light(MlnSnapshot *scene, MlnSite *site, guint percent);
/* Takes the light from the displays of each wall on which the match holds, where the scene has just
 * saved their backlight. */
void mln_scene_capture_light(MlnSnapshot *scene, MlnSite *site);

/* Turns the scene's light into the backlights and gains of @batch, which is its planned recall. */
void mln_scene_plan_light(const MlnSnapshot *scene, MlnSite *site, MlnBatch *batch);
