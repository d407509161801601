/* Keeps a poor reading of a display from replacing or hiding a fuller one. A reading is poor when
 * the display was in standby, did not answer, or gave only some of its settings. */
#pragma once

#include "site/site.h"

/* Whether `watch` measures drift from it. */
gboolean mln_snapshot_is_baseline(const MlnSnapshot *snapshot);

/* Whether it holds nothing but the power state, as when it was read in standby. */
gboolean mln_entry_has_only_power(const MlnSnapshotEntry *entry);

/* The site's MlnSnapshot that a new one called @name would hide, the oldest first and without
 * references. For the hand-over's name, those are all the baselines. */
GPtrArray *mln_site_list_namesakes(MlnSite *self, const char *name);

/* The newest entry for @display in @snapshots, or NULL. One with only the power state does not
 * count, unless it is a scene's. */
const MlnSnapshotEntry *mln_snapshots_find_newest(const GPtrArray *snapshots, MlnDisplay *display);

/* Adds a copy of @entry as @display's. */
MlnSnapshotEntry *mln_snapshot_add_copy(MlnSnapshot *snapshot, const MlnSnapshotEntry *entry,
                                        MlnDisplay *display);

/* @snapshot has just been made of @categories from @survey. Each display that was read more poorly
 * than in the @earlier snapshots gets its earlier entry instead, whole. Returns those MlnDisplay,
 * without references. If they are all that @snapshot holds, it is not worth saving. */
GPtrArray *mln_snapshot_keep_fuller(MlnSnapshot *snapshot, MlnBatch *survey,
                                    MlnCategories categories, const GPtrArray *earlier);

/* A sentence about the displays that mln_snapshot_keep_fuller() returned. NULL if there are none.
 */
char *mln_kept_describe(const GPtrArray *kept);

/* Whether @snapshot has only the power state of a display whose settings @earlier holds. */
gboolean mln_snapshot_is_poorer(const MlnSnapshot *snapshot, const MlnSnapshot *earlier);

/* The newest snapshot called @name, or NULL. Where it has only a display's power state, and an
 * older one of that name has its settings, the result has those. */
MlnSnapshot *mln_site_dup_fullest(MlnSite *self, const char *name);
