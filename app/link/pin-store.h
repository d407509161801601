/* The PINs of displays that use Samsung's Secured Protocol, by host and port. They are in one file
 * that only this user can read, and in no site. The file also says how each PIN has fared, so that
 * no process sends one that has failed: a display locks itself after a few. Any thread. */
#pragma once

#include "base/address.h"

typedef enum {
  MLN_PIN_NONE,
  MLN_PIN_NEW,
  MLN_PIN_ACCEPTED,
  /* A PIN in one of these states is not sent until it is stored again. */
  MLN_PIN_UNANSWERED, /* it went out once, and the display did not say whether it is right */
  MLN_PIN_WRONG,
  MLN_PIN_LOCKED_OUT,
} MlnPinState;

typedef struct {
  char digits[9];
} MlnPin;

/* The error never repeats @text. */
gboolean mln_pin_parse(const char *text, MlnPin *pin, GError **error);

/* The name that the file and scripts use. */
const char *mln_pin_state_name(MlnPinState state);

/* Stores @pin for each MlnEndpoint, or forgets theirs if @pin is NULL. An endpoint without a port
 * stands for Samsung's. */
gboolean mln_pin_store_put(const GArray *endpoints, const MlnPin *pin, GError **error);

/* For a display that has been given another address. */
void mln_pin_store_copy(const MlnEndpoint *from, const MlnEndpoint *to);

/* Each MlnEndpoint that has a PIN. NULL if the file cannot be read. */
GArray *mln_pin_store_list(GError **error);

MlnPinState mln_pin_store_get_state(const MlnEndpoint *endpoint);

/* Gives the PIN to send now, or says why none may be sent. A new one counts as unanswered from now
 * on, until mln_pin_store_note() is told otherwise. */
gboolean mln_pin_store_take(const MlnEndpoint *endpoint, MlnPin *pin, GError **error);
void mln_pin_store_note(const MlnEndpoint *endpoint, const MlnPin *pin, MlnPinState state);

/* The MLN_ERROR_SECURED for a display that asks for a PIN which is in @state. */
GError *mln_pin_error(MlnPinState state);
