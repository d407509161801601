/* Whoever has the lobby's site: the real window, the engine of `serve`, or nobody. */

#pragma once

#include "books.h"

typedef enum {
  OWNER_NOBODY,
  OWNER_WINDOW,
  OWNER_SERVE,
  OWNER_KINDS,
} OwnerKind;

/* How often either owner is set to read the displays. It reads everything at every fifth time. */
#define POLL_S 10

/* Writes the site's file. */
void owner_prepare(MlnDemo *lobby);
const char *owner_site_path(void);

OwnerKind owner_kind(void);
/* NULL if nobody has the site. */
MlnEngine *owner_engine(void);
gboolean owner_is_busy(void);

/* There must be none yet. */
void owner_start(OwnerKind kind);
void owner_quit(void);
/* Stands for kill -9: the panels hear nothing more from it, and every file is afterwards as it was
 * at this moment. */
void owner_kill(void);

/* From now on, the timetable's runs go into the books while the site has an owner. */
void owner_follow_calendar(void);
/* As pass(), and this is what puts them there. */
void owner_pass(guint ms);
/* How many runs there have been. */
guint owner_count_runs(void);
