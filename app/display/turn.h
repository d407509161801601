/* Makes the last thing asked of a display win. Each step of a batch takes a turn at its display. A
 * newer turn takes over the features that it shares with older ones, and waits for them only where
 * the order matters. What a turn still owns when it fails, the display has missed. */

#pragma once

#include "display/display.h"

typedef enum {
  MLN_TURN_READS,    /* it waits for every older change, and holds up nobody */
  MLN_TURN_WRITES,   /* it goes at once, unless it switches off or the display is yet to be switched
                        on */
  MLN_TURN_COMPARES, /* what it writes depends on what it reads, so it waits for every older change
                      */
} MlnTurnKind;

typedef void (*MlnTurnFunc)(gpointer owner);

typedef struct {
  MlnDisplay *display;
  MlnTurnKind kind;
  guint64 order;       /* of asking */
  gboolean catches_up; /* so undoing it leaves the display behind again */
  /* These are the owner's, and the turn fills in the last two. MLN_VALUE_NONE in @asked only
   * withdraws what older turns asked for. */
  MlnSettings *asked;
  const MlnSettings
      *leaves_missed;  /* what the display is to be behind in afterwards; may be NULL */
  MlnSettings *before; /* what held before; for a reader, before newer turns changed it */
  MlnSettings *missed_before;
  /* Set if it may be undone. While this lives, a later turn may still fill in @before. */
  GObject *keeper;

  MlnTurnFunc start; /* called once, perhaps inside mln_turns_advance() of another turn */
  gpointer owner;
} MlnTurnSpec;

typedef struct MlnTurn MlnTurn;

/* Features that a newer turn has asked for already are taken out of @spec's asked. */
MlnTurn *mln_turn_take(const MlnTurnSpec *spec);
/* Starts whichever of @display's turns may start. */
void mln_turns_advance(MlnDisplay *display);
/* Settles what is left by @outcome, and frees the turn. */
void mln_turn_end(MlnTurn *turn, const MlnOutcome *outcome);

void mln_turn_cancel(MlnTurn *turn);
GCancellable *mln_turn_cancellable(const MlnTurn *turn);
gboolean mln_turn_may_start(const MlnTurn *turn);
/* What is still its own to write. */
const MlnSettings *mln_turn_own(const MlnTurn *turn);
/* Puts @carried in place of its own values. What @carried lacks is no longer asked for. */
void mln_turn_replace(MlnTurn *turn, const MlnSettings *carried);
/* Takes back a setting that it has settled. FALSE if a newer turn has asked for it since. */
gboolean mln_turn_claim_again(MlnTurn *turn, const MlnSetting *setting);
gboolean mln_turn_switches_on(const MlnTurn *turn);
/* Whether a newer turn has taken anything from it. */
gboolean mln_turn_is_overtaken(const MlnTurn *turn);

/* Those of its own features that must be read before they are written, so that this turn or an
 * earlier one can be undone. */
MlnSettings *mln_turn_list_unknown(const MlnTurn *turn);
/* Notes that @name held @value just now, before this turn wrote it. */
void mln_turn_note_before(MlnTurn *turn, const char *name, const MlnValue *value);
/* The last known value, if it will do for one that cannot be read. */
gboolean mln_turn_get_stand_in(const MlnTurn *turn, const char *name, MlnValue *value);
/* Nothing more will be found out, so the last known values stand in. Call it before writing. */
void mln_turn_end_learning(MlnTurn *turn);
/* Its Power On has been handed to the display, which keeps the order from there on. */
void mln_turn_note_switched_on(MlnTurn *turn);
/* @name is done with, ahead of the turn's end. */
void mln_turn_settle(MlnTurn *turn, const char *name, const GError *error);

/* Not an action, a clock, or what asks first. @feature is NULL while the model is unknown. */
gboolean mln_feature_can_be_undone(const MlnFeature *feature);
