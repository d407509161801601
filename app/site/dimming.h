/* Dimming matched displays in light, with no sensor: from what matching has learned of each panel,
 * it works out the backlight and gains for a share of the matched luminance. It sends nothing. */
#pragma once

#include "sensor/response.h"
#include "site/proof.h"

/* Part of the measurement that a match leaves, and so valid for that one panel. */
struct MlnDimming {
  MlnResponse response; /* without gains, it has only the matched preset */
  MlnXyz white;         /* the wall's, at 100% */
  guint percent;        /* what the matched settings give: 100, unless the wall was dimmed then */
};

typedef enum {
  MLN_DIM_UNKNOWN,  /* this panel's response was never learned */
  MLN_DIM_OUTDATED, /* another setting that bears on its white has changed since */
  MLN_DIM_DRIFTED,  /* a later measurement disagrees with its response */
  MLN_DIM_ASTRAY,   /* its backlight or gains do not give the light of the others */
  MLN_DIM_UNREAD,   /* it has not reported them */
  MLN_DIM_HOLDS,
  MLN_N_DIM_STATES,
} MlnDimState;

/* How some displays stand, going by their last or pending values. */
typedef struct {
  GPtrArray *displays[MLN_N_DIM_STATES]; /* MlnDisplay, without references */
  gboolean is_offered;                   /* at least one has a response that is not outdated */
  guint percent;                         /* what most of them are at; 0 if that is not known */
  guint least;                           /* where the first of them reaches its lowest backlight */
  MlnDisplay *limiter;                   /* that one; NULL if none has a response */
  double luminance;                      /* at 100%, in cd/m² */
  gboolean has_one_white;                /* they were all matched to the same */
} MlnDimmer;

MlnDimmer *mln_dimmer_new(MlnSite *site, const GPtrArray *displays);
void mln_dimmer_free(MlnDimmer *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnDimmer, mln_dimmer_free)

/* "50% · 175 cd/m²". */
char *mln_dimmer_describe(const MlnDimmer *self, guint percent);
/* Names the displays for which the match does not hold, with the reasons. NULL if there are none.
 */
char *mln_dimmer_describe_doubts(const MlnDimmer *self);
/* The same for one display, with the remedy. NULL for a state that dimming cures. */
const char *mln_dim_state_explain(MlnDimState state);

/* Those of @displays that dimming alone has moved since they were last measured: they were measured
 * at one percent, and are exactly at one percent now. None unless they are the majority. */
GPtrArray *mln_dimming_list_in_step(MlnSite *site, const GPtrArray *displays);

/* The share of the matched luminance that @display's settings give. 0 unless it was matched, and
 * they still give the matched color. */
double mln_dimming_get_share(MlnSite *site, MlnDisplay *display);

/* The features that must be read to judge a display. */
gboolean mln_feature_bears_on_dimming(const MlnFeature *feature);

/* Adds what gives @percent to @settings, whose other values count as held already. Returns
 * MLN_DIM_UNKNOWN, having added nothing; MLN_DIM_OUTDATED, having added only the backlight; or
 * MLN_DIM_HOLDS. */
MlnDimState mln_dimming_put(MlnSite *site, MlnDisplay *display, guint percent,
                            MlnSettings *settings);

/* A step for each of @displays whose response is known. */
MlnBatch *mln_dimming_plan(MlnSite *site, const GPtrArray *displays, guint percent);
