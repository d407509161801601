/* What was asked of the lobby's six panels, worked out from the gestures alone, and what follows
 * from that for the simulator's own state. Any breach ends the program. */

#pragma once

#include "../drive.h"

#define PANELS 6

typedef enum {
  POWER,
  INPUT,
  BACKLIGHT,
  CONTRAST,
  TILE_ENABLED,
  TILE_COLUMNS,
  TILE_ROWS,
  TILE_POSITION,
  FEATURES,
} Feature;

extern const char *const feature_names[FEATURES];

typedef enum {
  ASKS_NOTHING,
  ASKS_VALUE,
  ASKS_SHIFT,
  ASKS_AGAIN, /* whatever was asked before */
} AskKind;

/* A choice counts as its code, and a switch as 0 or 1. */
typedef struct {
  AskKind kind;
  int number;
} Ask;

typedef struct {
  Ask of[PANELS][FEATURES];
} Asks;

/* Takes the panels as they are for the first state. */
void ledger_open(MlnDemo *lobby);
void ledger_close(void);

MlnSimPanel *ledger_panel(guint panel);
MlnDisplay *ledger_display(guint panel);
int ledger_number(Feature feature, MlnValue value);
int ledger_held(guint panel, Feature feature);

/* Call it before the gesture, which may reach a panel at once, and ledger_file() after it. */
void ledger_ask(const Asks *asks);
/* Ties what was just asked to the history's newest step, unless the gesture made none. */
void ledger_file(const MlnJob *newest_before);
const MlnJob *ledger_newest(void);
/* Presses Undo or Redo, if there is anything on that side. */
gboolean ledger_undo(MlnUndoSide side);

/* While a panel is not willing, it may miss what is asked, but must be named for it. */
void ledger_set_willing(guint panel, gboolean willing);
/* The same for what is on its way to it just now. */
void ledger_interrupt(guint panel);
/* Nothing is known of what another panel holds, or is given. */
void ledger_replace(guint panel);
gboolean ledger_is_replaced(guint panel);

/* Once all jobs have ended. */
void ledger_judge(void);
/* Whether every panel that was not replaced holds its first state. */
gboolean ledger_is_as_at_first(void);
