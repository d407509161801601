/* Counts the displays that share one monitor ID, by the distinct serial numbers in the replies to a
 * Get. A duplicated reply has the same serial number, and so counts once. */
#pragma once

#include "protocol/codec.h"

typedef struct MlnRoll MlnRoll;

MlnRoll *mln_roll_new(void);
void mln_roll_free(MlnRoll *roll);

/* Call it when the Get is sent. If @adds, the serial numbers from earlier Gets are kept. */
void mln_roll_begin(MlnRoll *roll, const MlnBytes *subject, gboolean adds);
/* Call it for every valid reply from the ID. @is_in_flight says whether the Get is still
 * waiting. */
void mln_roll_hear(MlnRoll *roll, const MlnReply *reply, gboolean is_in_flight);
/* Call it when the Get has been answered. The count can decrease only here. */
void mln_roll_end(MlnRoll *roll);

/* The number of displays, or 0 if it is unknown. @roll may be NULL. */
guint mln_roll_count(const MlnRoll *roll);
