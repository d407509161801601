/* Samsung's list of holidays, on which a display may skip its timers.
 *
 * The list is one value, whose data has four bytes for each holiday: the first month and day, and
 * the last. On the wire it takes several exchanges, which are a "walk". Reading asks for the count
 * and then for each holiday. Writing deletes them all and then adds each. */
#pragma once

#include "model/model.h"

#define MLN_HOLIDAY_BYTES 4
#define MLN_HOLIDAYS_MAX (MLN_BYTES_MAX / MLN_HOLIDAY_BYTES)

/* The first byte of a Set. */
typedef enum {
  MLN_HOLIDAY_ADD,
  MLN_HOLIDAY_DELETE,
  MLN_HOLIDAY_DELETE_ALL,
} MlnHolidayVerb;

gboolean mln_command_has_holidays(const MlnCommand *command);

/* Formats @list in date order, as in "01-01,12-24/12-26", or "none" if it is empty. */
char *mln_holidays_to_string(const MlnBytes *list);
gboolean mln_holidays_parse(const char *text, MlnBytes *list, GError **error);

/* The progress of a read or write of the list. Initialize it to zero. It restarts by itself after
 * it has ended, or when it is used for another purpose or list. */
typedef struct {
  MlnPurpose purpose;
  guint step;
  guint count;   /* the number of holidays that the display reported */
  MlnBytes list; /* what has been read so far, or all that is to be written */
} MlnHolidayWalk;

MlnRequest mln_holidays_next_get(MlnHolidayWalk *walk, const MlnCommand *command, guint8 id);
MlnRequest mln_holidays_next_set(MlnHolidayWalk *walk, const MlnCommand *command, guint8 id,
                                 const MlnBytes *list);

/* Handles the reply to one step. Returns TRUE if more steps follow. Otherwise @reply is changed
 * into the result of the whole read or write. */
gboolean mln_holidays_hear(MlnHolidayWalk *walk, MlnReply *reply);
