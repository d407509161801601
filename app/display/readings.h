/* The last report of each of a display's commands, and why writes failed. Part of MlnDisplay. */
#pragma once

#include "display/display.h"

typedef struct MlnReadings MlnReadings;

MlnReadings *mln_readings_new(const MlnModel *model);
void mln_readings_free(MlnReadings *readings);

/* FALSE if nothing that a reader could see has changed. @report is NULL with an @error. */
gboolean mln_readings_take(MlnReadings *readings, const MlnCommand *command, const MlnBytes *report,
                           const GError *error);

/* Marks as stale what was read before @time. TRUE if anything was. */
gboolean mln_readings_age(MlnReadings *readings, MlnTime time);

/* After a change of input or power: everything is stale, and what was refused may work now. */
void mln_readings_doubt(MlnReadings *readings);

/* The newest data that holds @feature, laid out as its home command. FALSE if there is none. */
gboolean mln_readings_data(const MlnReadings *readings, const MlnFeature *feature, MlnBytes *data);

/* Whether the display has neither reported nor refused @feature yet. */
gboolean mln_readings_is_unanswered(const MlnReadings *readings, const MlnFeature *feature);

MlnReading mln_readings_get(const MlnReadings *readings, const MlnFeature *feature);

/* The first state that blocks @feature and was last read to hold, or NULL. */
const MlnBlock *mln_readings_find_state(const MlnReadings *readings, const MlnFeature *feature);
/* The same, but only if the display has refused @feature. */
const MlnBlock *mln_readings_find_block(const MlnReadings *readings, const MlnFeature *feature);

/* Makes @reading show that @value is on its way. */
void mln_reading_await(MlnReading *reading, const MlnValue *value);

/* Records how a write has ended. @error is NULL if it worked. */
void mln_readings_note_write(MlnReadings *readings, const MlnFeature *feature, const GError *error);
