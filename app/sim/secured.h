/* The display's side of Samsung's Secured Protocol, which a line plays under MLN_FAULT_SECURED. */
#pragma once

#include "sim/line.h"

#define MLN_SIM_FACTORY_PIN "0000"

typedef struct {
  char pin[9];
  guint wrong; /* PINs in a row. After three, it takes none. */
} MlnSimLock;

/* It may be changed at any time. */
MlnSimLock *mln_sim_line_get_lock(MlnSimLine *line);

/* One connection, after the greeting. */
typedef struct MlnSimSecured MlnSimSecured;

/* Called with what the controller has sent once its PIN was right, and with no @data when the
 * connection is over. It may free the connection. */
typedef void (*MlnSimSecuredFunc)(gpointer owner, const guint8 *data, gsize len);

/* NULL if this computer has no TLS. */
MlnSimSecured *mln_sim_secured_new(MlnSimLine *line, GSocket *socket, MlnSimSecuredFunc func,
                                   gpointer owner);
void mln_sim_secured_free(MlnSimSecured *self);
void mln_sim_secured_send(MlnSimSecured *self, const MlnBytes *bytes);
