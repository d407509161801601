/* Stores the PINs for Samsung's Secured Protocol, by host and port. They are kept in one file that
 * only this user can read, never in a site file. The file also records whether each PIN was
 * accepted, so that no process resends a wrong one: a display locks itself after a few. Any thread
 * may use it. */
#pragma once

#include "base/address.h"

typedef enum {
  MLN_PIN_NONE,
  MLN_PIN_NEW,
  MLN_PIN_ACCEPTED,
  /* A PIN in one of these states is not sent until it is stored again. */
  MLN_PIN_UNANSWERED, /* sent once, and the display did not say whether it is right */
  MLN_PIN_WRONG,
  MLN_PIN_LOCKED_OUT,
} MlnPinState;

typedef struct {
  char digits[9];
} MlnPin;

/* Checks that @text is 4 to 8 digits. The error never quotes @text, which is secret. */
gboolean mln_pin_parse(const char *text, MlnPin *pin, GError **error);

/* The name that the file and scripts use. */
const char *mln_pin_state_name(MlnPinState state);

/* Loads the contents of a file of PINs into @file, and checks them. */
gboolean mln_pin_store_parse(GKeyFile *file, GBytes *bytes, GError **error);

/* Stores @pin for each MlnEndpoint in @endpoints, or removes their PINs if @pin is NULL. An
 * endpoint without a port means Samsung's port, 1515. */
gboolean mln_pin_store_put(const GArray *endpoints, const MlnPin *pin, GError **error);

/* Copies an accepted PIN to a display's new address. */
void mln_pin_store_copy(const MlnEndpoint *from, const MlnEndpoint *to);

/* Each MlnEndpoint that has a PIN. NULL if the file cannot be read. */
GArray *mln_pin_store_list(GError **error);

MlnPinState mln_pin_store_get_state(const MlnEndpoint *endpoint);

/* Gets the PIN to send now, or fails with the reason why none may be sent. A new PIN is marked
 * MLN_PIN_UNANSWERED until mln_pin_store_note() records the display's reply. */
gboolean mln_pin_store_take(const MlnEndpoint *endpoint, MlnPin *pin, GError **error);
void mln_pin_store_note(const MlnEndpoint *endpoint, const MlnPin *pin, MlnPinState state);

/* The MLN_ERROR_SECURED error to report when a display asks for a PIN that is in @state. */
GError *mln_pin_error(MlnPinState state);
