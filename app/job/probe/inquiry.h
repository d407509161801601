/* The probe command and the compatibility report: asks displays for everything that they will tell,
 * with nothing but Gets, and records that. Main thread only. */
#pragma once

#include "display/display.h"
#include "job/probe/questions.h"

#define MLN_TYPE_INQUIRY (mln_inquiry_get_type())
G_DECLARE_FINAL_TYPE(MlnInquiry, mln_inquiry, MLN, INQUIRY, GObject)

typedef struct {
  MlnDisplay *display;   /* as it was given */
  const MlnModel *model; /* NULL if it was not identified */
  GError *error;         /* why it was not asked everything, or NULL */
  gboolean is_on;
  GArray *questions; /* MlnQuestion */
  GArray *fits;      /* MlnFit, the best first; NULL unless it is on and no table knows it */
} MlnInquired;

/* Each reply gets at least @timeout_ms, and the display's own timeout. */
MlnInquiry *mln_inquiry_new(const GPtrArray *displays, guint timeout_ms);

/* Call it once. There is no finish function. */
void mln_inquiry_run_async(MlnInquiry *self, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* From 0 to 1. */
double mln_inquiry_get_progress(MlnInquiry *self);

/* The rest is for when it has ended. */
const MlnInquired *mln_inquiry_get_result(MlnInquiry *self, guint index);
/* The recording, or NULL if no display could be sent anything. */
const char *mln_inquiry_get_text(MlnInquiry *self);

/* What was found, in a sentence or two, apart from the error. */
char *mln_inquired_describe(const MlnInquired *inquired);
