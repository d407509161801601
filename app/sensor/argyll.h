/* The sensors that ArgyllCMS finds on USB. */
#pragma once

#include "sensor/sensor.h"

typedef struct {
  char *id; /* an instrument's path, or a display type's selector */
  char *label;
  GStrv aliases; /* further selectors of a display type; may be NULL */
  guint number;  /* an instrument's place in the list, which holds only for the moment */
} MlnArgyllEntry;

typedef struct {
  GPtrArray *instruments; /* MlnArgyllEntry, like the next */
  GPtrArray *display_types;
  gboolean lacks_firmware; /* a sensor has been left out for that reason */
} MlnArgyllList;

void mln_argyll_list_free(MlnArgyllList *list);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnArgyllList, mln_argyll_list_free)

/* From spotread's usage text. */
MlnArgyllList *mln_argyll_list_parse(const char *usage);

void mln_argyll_list_async(GCancellable *cancellable, GAsyncReadyCallback callback,
                           gpointer user_data);

/* It fails unless there is an instrument. */
MlnArgyllList *mln_argyll_list_finish(GAsyncResult *result, GError **error);

/* What to do about a sensor without its firmware. Not yet translated. */
extern const char mln_argyll_firmware_remedy[];

/* The entry of that id, or the first if @id is NULL. NULL if there is none. */
const MlnArgyllEntry *mln_argyll_find(const GPtrArray *entries, const char *id);

/* Each may be NULL. */
typedef struct {
  const char *instrument;
  const char *display_type;
  const char *correction; /* a CCMX or CCSS file */
} MlnArgyllChoice;

/* It starts nothing until it is opened. */
MlnSensor *mln_spotread_new(const MlnArgyllChoice *choice);
