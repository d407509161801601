/* The demo site: simulated displays on loopback, and where each of them hangs. */
#pragma once

#include "sim/line.h"

typedef struct {
  const char *label;
  guint columns;
  guint rows;
  MlnSimPanel *tiles[9]; /* as they hang, row by row */
} MlnDemoWall;

typedef struct {
  GPtrArray *lines;       /* the MlnSimLine of the site's displays */
  GHashTable *panels;     /* a display's key -> MlnSimPanel */
  MlnSimLine *boxed;      /* new displays that share one ID, and are not in the site; may be NULL */
  MlnDemoWall walls[4];   /* those that are not used have no label */
  const char *first_wall; /* the key of the wall to show first, or NULL */
  char *site;             /* the text of a site file that lists the displays */
  GMainContext *context;
  GThread *thread;
  gboolean stopping;
} MlnDemo;

/* It runs in a thread of its own, so that a busy window never makes a display seem silent. */
MlnDemo *mln_demo_new(GError **error);
/* The same, with a finished wall and its scenes as well. Scripts count on the displays and scenes
 * of the plain demo, so only the window gets this one. */
MlnDemo *mln_demo_new_showcase(GError **error);
/* Only one wall, "Lobby wall": 3x2 matched tiles, "Lobby A" to "Lobby F", on one 9600 baud line.
 * Unless it is @threaded, it runs in the caller's context. */
MlnDemo *mln_demo_new_lobby(gboolean threaded, GError **error);
void mln_demo_free(MlnDemo *demo);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnDemo, mln_demo_free)

/* Holds every demo still, so that another thread may touch its lines and panels. */
GMutexLocker *mln_demo_hold(void);
/* The panel that the site lists under @key, or NULL. */
MlnSimPanel *mln_demo_panel(const MlnDemo *demo, const char *key);

/* The line on the loopback port @port, or NULL. */
MlnSimLine *mln_demo_find_line(const MlnDemo *demo, guint16 port);
/* Tells the demo of a display that was added to its site, so that @key finds the panel. */
void mln_demo_adopt(MlnDemo *demo, const char *key, guint16 port, guint8 id);

/* What a tile shows, worked out from its panel's state alone. */
typedef struct {
  gboolean lit;
  double x; /* its crop of the picture, which runs from 0 to 1 both ways */
  double y;
  double width;
  double height;
  double light[3];
  char input[32];
} MlnDemoLook;

/* The width of the seam between two tiles, as a share of a tile's width and height. */
#define MLN_DEMO_SEAM_X 0.03
#define MLN_DEMO_SEAM_Y (MLN_DEMO_SEAM_X * 16 / 9)

/* Any thread. */
MlnDemoLook mln_demo_look(MlnSimPanel *panel);
