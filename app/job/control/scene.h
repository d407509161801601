/* The jobs that save, change and recall scenes. All of them can be undone. */

#pragma once

#include "job/list.h"
#include "site/scene.h"

/* Reads the features @names of @displays, as they are now, and saves them as the scene @name. With
 * @names NULL, those are the usual ones. A scene that has this name is replaced, and keeps its key.
 * A display that could not be read has failed. If none could, or the name is not allowed, nothing
 * is saved and the job has an error. */
MlnJob *mln_jobs_save_scene(MlnJobList *jobs, const GPtrArray *displays, const char *name,
                            const MlnSettings *names);

/* Saves @scene again, with the same features of the same displays. */
MlnJob *mln_jobs_update_scene(MlnJobList *jobs, const MlnSnapshot *scene);

/* Replaces the site's scene with @edited, a changed mln_scene_copy() of it. Fails, changing
 * nothing, if its name is not allowed or the scene has been deleted meanwhile. */
gboolean mln_jobs_change_scene(MlnJobList *jobs, MlnSnapshot *edited, GError **error);
gboolean mln_jobs_rename_scene(MlnJobList *jobs, const MlnSnapshot *scene, const char *name,
                               GError **error);

/* Deletes these MlnSnapshot: one scene, with the timetable's entries for it, or snapshots of one
 * name. Returns what to tell the user. */
char *mln_jobs_delete_snapshots(MlnJobList *jobs, const GPtrArray *snapshots);

/* What recalling @snapshot acts on: a wall, a room, or displays by name. NULL if it is nothing. */
char *mln_snapshot_describe_reach(const MlnSnapshot *snapshot, MlnSite *site);

/* Recalls a scene or restores a snapshot, as mln_recall_plan() plans it: on those of its displays
 * that are @among these, or on all with NULL. The job has an error if that is none. It also has one
 * if a wall no longer fits the scene's layout, and then still writes the other settings. */
MlnJob *mln_jobs_recall(MlnJobList *jobs, const MlnSnapshot *snapshot, const GPtrArray *among);
