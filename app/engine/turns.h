/* Tells two displays that take turns at one IP address from a panel that has been replaced. A
 * replaced panel stays away, whereas in a conflict its serial number comes back. */
#pragma once

#include "site/site.h"

typedef struct MlnTurns MlnTurns;
typedef void (*MlnTurnsFunc)(MlnDisplay *display, gpointer owner);

/* @checked is called when mln_turns_is_checking() has become FALSE. */
MlnTurns *mln_turns_new(MlnSite *site, MlnDisplay *display, MlnTurnsFunc checked, gpointer owner);
void mln_turns_free(MlnTurns *turns);

/* The display has reported a serial number. A strange one is asked for again on new connections. */
void mln_turns_note_serial(MlnTurns *turns);

/* These two take NULL. The conflict is a sentence for the user, or NULL. */
gboolean mln_turns_is_checking(const MlnTurns *turns);
const char *mln_turns_get_conflict(const MlnTurns *turns);
