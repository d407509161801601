/* Libraries that are loaded at their first use. With what they bring along, these are 50 of the 66
 * that mullionctl would load, and took more than half of a short command's time.
 *
 * A header called late-NAME.h lists the functions that Mullion calls in each. A function that is
 * missing there still works, but links the library to the program again. */
#pragma once

#include <glib.h>

typedef enum {
  MLN_LIBRARY_ICAL,
  MLN_LIBRARY_GSF,
  MLN_LIBRARY_PANGOCAIRO, /* with Pango and Cairo */
  MLN_LIBRARY_SOUP,
  MLN_N_LIBRARIES,
} MlnLibrary;

/* From any thread. If the library is not installed, the program ends with a message, as it would
 * have at its start. */
gpointer mln_late_find(MlnLibrary library, const char *function);

/* A pointer to @function, with the type that its header gives it. */
#define MLN_LATE(library, function)                                                                \
  ((__typeof__(&function))mln_late_find(MLN_LIBRARY_##library, #function))
