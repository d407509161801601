/* Who asked the lobby's six panels for what, and what became of the panels. The books are kept from
 * the judge's own deeds and the simulator's state, never from what the product believes. */

#pragma once

#include "../drive.h"
#include "../judge/chance.h"

#define PANELS 6

/* A bit for each panel. */
typedef guint Panels;
#define ALL_PANELS ((1U << PANELS) - 1)

typedef enum {
  POWER,
  INPUT,
  BACKLIGHT,
  CONTRAST,
  FEATURES,
} Feature;

extern const char *const feature_names[FEATURES];

/* As a command would write them; NULL where there is none. */
typedef struct {
  const char *of[FEATURES];
} Values;

typedef struct {
  const char *by;
  gint64 time; /* for a run of the timetable, when it was due */
  gint64 filed_at;
  gint64 ended_alone_at; /* of a command that ran with no owner; otherwise 0 */
  Panels panels;
  Values values;
  gboolean is_safe;           /* the site's file must have it by now */
  gboolean may_be_lost;       /* its owner went before that, and nobody has made up for it */
  Panels may_yield[FEATURES]; /* those on which a late run may leave the value out */
  Panels excused[FEATURES];   /* those that need not hold it, but must be named if they do not */
} Request;

/* A change that the product has reported as done, and so must be in the history. */
typedef struct {
  const char *by;
  guint panel;
  Feature feature;
  const char *value;
  gint64 since;
  gint64 until;
} Change;

void books_open(MlnDemo *lobby);
MlnSimPanel *books_panel(guint panel);
const char *books_name(guint panel);
/* PANELS or FEATURES if there is none of that name. */
guint books_find_panel(const char *name);
Feature books_find_feature(const char *name);
/* Interned, like every value that the books give. */
const char *books_held(guint panel, Feature feature);

/* The books own the result. */
Request *books_ask(const char *by, Panels panels, const Values *values);
/* The same for a run that was due at @time, and so is older than any request made since. */
void books_run(gint64 time, const Values *values);

void books_use_remote(guint panel, Feature feature, const char *value);
void books_set_health(guint panel, gboolean is_dead, MlnSimManner manner);
/* Makes every panel deaf, or ends that, without calling it an outage. */
void books_set_deaf(gboolean is_deaf);
void books_note_owner_gone(gboolean was_killed);
/* Every request so far has ended, and has had the time to be saved. */
void books_note_rest(gboolean has_owner);

/* Whether @value may be the intended one. After a kill there can be several. */
gboolean books_may_intend(guint panel, Feature feature, const char *value);
/* Whether the panel had every chance to take the last value that was asked of it. */
gboolean books_must_hold(guint panel, Feature feature);

/* Files a Change, if the panel has in fact changed to @value since the time of day @since. */
void books_acknowledge(const char *by, guint panel, Feature feature, const char *value,
                       gint64 since);
const GArray *books_get_changes(void);
/* Whether @by asked for the same at about that time. */
gboolean books_has_asked(const char *by, const Change *change);
