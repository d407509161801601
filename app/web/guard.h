/* The stream from which libsoup reads a request. It fails on what libsoup should not see:
 *
 * - A method that HTTP does not have. libsoup keeps each method's name for ever, so anyone could
 *   fill the memory with them.
 * - A length or an encoding of the body that libsoup does not know. Version 3.2 then leaks the
 * path.
 * - The end of the input. libsoup would take half of a header for a whole request.
 *
 * Signals:
 *   "closed" ()  the stream below is left open */
#pragma once

#include <gio/gio.h>

#define MLN_TYPE_GUARD (mln_guard_get_type())
G_DECLARE_FINAL_TYPE(MlnGuard, mln_guard, MLN, GUARD, GInputStream)

MlnGuard *mln_guard_new(GPollableInputStream *source);
