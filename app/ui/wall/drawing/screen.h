/* What a display's screen shows, as far as its own reports tell. */
#pragma once

#include "site/wall.h"

typedef enum {
  MLN_SCREEN_NONE,    /* there is no display */
  MLN_SCREEN_UNKNOWN, /* it does not answer, or has not said yet that it is on */
  MLN_SCREEN_UNREAD,  /* it is on, but has not said which input or which part it shows */
  MLN_SCREEN_PLANNED,
  MLN_SCREEN_DARK, /* in standby, or with its picture blanked */
  MLN_SCREEN_LIT,
} MlnScreenState;

/* All but @state is zero unless the screen is lit. */
typedef struct {
  MlnScreenState state;
  char input[32];
  MlnSize size;   /* of the whole picture, in tiles, as the audience sees it */
  guint part;     /* which tile of that picture it shows, row by row from 0 */
  guint light[3]; /* how much of the picture's red, green and blue it gives, up to 255 */
} MlnScreen;

/* @display may be NULL. @wall says how it is mounted. */
MlnScreen mln_screen_of(MlnDisplay *display, MlnWall *wall);
/* Matched tiles have unlike settings in order to look alike, so their light is drawn from @share of
 * the matched luminance instead. */
void mln_screen_set_matched(MlnScreen *screen, double share);
gboolean mln_screen_equal(const MlnScreen *a, const MlnScreen *b);
