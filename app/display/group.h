/* One display or several, seen as one: the features that they share, and their values side by side.
 *
 * Signals:
 *   "changed" ()  a member has changed; many changes in a row give one signal */
#pragma once

#include "display/batch.h"

#define MLN_TYPE_GROUP (mln_group_get_type())
G_DECLARE_FINAL_TYPE(MlnGroup, mln_group, MLN, GROUP, GObject)

typedef struct {
  const MlnFeature *feature; /* the first member's; NULL unless all have it */
  MlnAccess access;          /* what all of them allow */
  MlnReadingState state;
  MlnValue value; /* if they differ: the highest number, or else the first value */
  gboolean mixed;
  gboolean meant_to_differ; /* @mixed, but also counting unreachable members and missed values */
  int lowest;
  int min; /* the range that all of them take */
  int max;
  const GError *problem;
  guint behind;   /* members that missed a change. They count towards @value only if all did. */
  guint recalled; /* members that answer, and whose value is from an earlier run */
  guint unread;   /* members that answer, and of whose value nothing is known */
} MlnShared;

/* @displays holds MlnDisplay. */
MlnGroup *mln_group_new(const GPtrArray *displays);
const GPtrArray *mln_group_displays(MlnGroup *self);

/* The member, if there is exactly one. */
MlnDisplay *mln_group_single(MlnGroup *self);

/* The model of the first member that has one, whose features the shared ones are among. */
const MlnModel *mln_group_model(MlnGroup *self);

guint mln_group_count(MlnGroup *self, MlnState state);
MlnShared mln_group_get(MlnGroup *self, const char *name);

/* Whether it is too early to say what @name is, or whether the members have it at all: none is
 * known to lack it, and one that is in @state has neither reported nor refused it yet. */
gboolean mln_group_awaits(MlnGroup *self, const char *name, MlnState state);

/* Who has which value of a mixed feature, the rarest value first: "Lobby B: DVI · Others: HDMI 1".
 * @n_odd, which may be NULL, gets the number of members that lack the most common value. */
char *mln_group_describe_mixed(MlnGroup *self, const char *name, guint *n_odd);

/* Whether every member can be set to the choice of this name. */
gboolean mln_group_offers(MlnGroup *self, const char *name, const char *choice);

/* A batch that moves the highest member to @highest and the others by as much, as far as all of
 * them can go. A member that missed a change moves from the value that it missed, and one that was
 * never read gets the highest value. Until mln_group_end_drag(), every shift starts from the values
 * at the first shift. */
MlnBatch *mln_group_shift(MlnGroup *self, const char *name, int highest);

/* Where the last shift takes the highest member. */
int mln_group_get_reached(MlnGroup *self);
void mln_group_end_drag(MlnGroup *self);
