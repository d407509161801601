/* Counts the displays that answer to one monitor ID, from the replies to the Get of the serial
 * number. A reply that only comes twice has the same number both times, and counts once. */
#pragma once

#include "protocol/codec.h"

typedef struct MlnRoll MlnRoll;

MlnRoll *mln_roll_new(void);
void mln_roll_free(MlnRoll *roll);

/* The Get has been sent. With @adds, the numbers from the Gets before it still count. */
void mln_roll_begin(MlnRoll *roll, const MlnBytes *subject, gboolean adds);
/* Takes any sound reply from the ID. @is_in_flight says whether that Get still is. */
void mln_roll_hear(MlnRoll *roll, const MlnReply *reply, gboolean is_in_flight);
/* The Get has been answered. Only now can the count go down. */
void mln_roll_end(MlnRoll *roll);

/* 0 if it is not known. @roll may be NULL. */
guint mln_roll_count(const MlnRoll *roll);
