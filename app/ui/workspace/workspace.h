/* The state that the parts of one window share: the engine, the preferences, toasts and the test
 * pattern. A window has one workspace for its whole life.
 *
 * Signals:
 *   "toast" (AdwToast *)    show this toast; NULL dismisses the current one
 *   "select" (GPtrArray *)  show these MlnDisplay, this MlnWall, the room in this GtkStringObject,
 *                           or for the MlnSite the Today page
 *   "pattern" ()            the test pattern, or the wall that it is for, is different
 *   "set-up" ()             another wall, or none, is shown under Set Up
 *   "told" ()               see tellers.h
 */
#pragma once

#include "display/group.h"
#include "job/control/control.h"

#include "engine/engine.h"
#include "job/match/matching.h"
#include "owner/takeover.h"
#include "ui/widgets/common.h"
#include "ui/workspace/pattern.h"

#define MLN_TYPE_WORKSPACE (mln_workspace_get_type())
G_DECLARE_FINAL_TYPE(MlnWorkspace, mln_workspace, MLN, WORKSPACE, GObject)

struct _MlnWorkspace {
  GObject parent_instance;

  GSettings *settings;
  MlnEngine *engine;
  MlnTakeover *takeover;
  GtkWidget *window; /* NULL once the window has closed */

  MlnSettings *copied;

  MlnTestPattern pattern;
  MlnWall *pattern_wall; /* may be NULL */

  MlnWall *set_up_wall; /* the wall that is shown under Set Up, or NULL */

  MlnMatching *matching; /* the color matching run in progress, or NULL */
  AdwToast *last_toast;
};

/* Takes ownership of @site. */
MlnWorkspace *mln_workspace_new(GSettings *settings, MlnSite *site);
/* Takes the reference to @engine, which must be live. */
MlnWorkspace *mln_workspace_new_for_engine(GSettings *settings, MlnEngine *engine);
MlnWorkspace *mln_workspace_new_demo(GSettings *settings, GError **error);
MlnWorkspace *mln_workspace_open(GSettings *settings, const char *path, gboolean create,
                                 GError **error);

/* Closes the engine, and hands the site back to `serve`. The application keeps running until that
 * is done. */
void mln_workspace_close(MlnWorkspace *self);

/* Site files that still exist, the last used first. */
GStrv mln_recent_sites(GSettings *settings);
void mln_workspace_note_recent(MlnWorkspace *self);

/* The workspace keeps the toast; add a button to it if need be. */
AdwToast *mln_workspace_toast(MlnWorkspace *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

void mln_workspace_select(MlnWorkspace *self, const GPtrArray *items);
void mln_workspace_select_one(MlnWorkspace *self, GObject *item);

/* Selects the display, wall or room of that name. FALSE if there is none. */
gboolean mln_workspace_select_named(MlnWorkspace *self, const char *name);
/* Adds a display for each MlnAddress that the site lacks, and appends it to @added unless that is
 * NULL. Selects and returns the display at the first address. Returns NULL on failure. */
MlnDisplay *mln_workspace_add_addresses(MlnWorkspace *self, const GArray *addresses,
                                        const MlnModel *model, GPtrArray *added);

/* Acts on the -d options @wanted, which are names in the site or addresses, and on --model. */
void mln_workspace_show_wanted(MlnWorkspace *self, const char *const *wanted,
                               const MlnModel *model);
/* Fails if one of @wanted is neither a name in @site, which may be NULL, nor an address. */
gboolean mln_site_check_wanted(MlnSite *site, const char *const *wanted, GError **error);

void mln_workspace_show_set_up(MlnWorkspace *self, MlnWall *wall);
/* Whether the wall of @display is shown under Set Up, and Apply would put right all that differs on
 * the display. The user is still drawing then, so the difference is not shown as trouble. */
gboolean mln_workspace_awaits_apply(MlnWorkspace *self, MlnDisplay *display);

void mln_workspace_set_pattern(MlnWorkspace *self, MlnTestPattern pattern, MlnWall *wall);

/* Keeps a reference to @matching until it has ended. Meanwhile the test pattern is white, with the
 * run's marks drawn on top. */
void mln_workspace_follow_matching(MlnWorkspace *self, MlnMatching *matching, MlnWall *wall);

typedef void (*MlnBatchFunc)(GObject *owner, MlnBatch *batch);

/* Reads the features of @displays that pass @filter, showing progress, and then calls @done. @done
 * is not called if the read is cancelled or the window has closed. */
void mln_workspace_survey(MlnWorkspace *self, const GPtrArray *displays, MlnFeatureFilter filter,
                          MlnBatchFunc done, GObject *owner);
