/* Drives the real window in this process, finding widgets by the names that a user sees or hears.
 * The displays are the demo's, on real sockets and the real clock. */
#pragma once

#include "ui/window/window.h"

/* When to give up waiting. Only a test that is about to fail ever waits this long: a minute, or the
 * seconds in DRIVE_PATIENCE. */
gint64 drive_deadline(void);
/* Prints the text on screen, and fails. */
G_GNUC_NORETURN void drive_give_up(const char *where, const char *what);

#define UNTIL(condition)                                                                           \
  for (gint64 give_up = drive_deadline(); !(condition); drive_pass(10))                            \
    if (g_get_monotonic_time() > give_up)                                                          \
  drive_give_up(G_STRLOC, #condition)

typedef struct {
  GSettings *settings;
  MlnWorkspace *workspace;
  GtkWidget *window;
  MlnDemo *demo;
  gboolean owns_demo;
} Drive;

extern Drive drive;

void drive_init(void);
void drive_finish(void);

/* The demo that scripts get, which has no scenes. The window shows its first display. */
void drive_open_demo(void);
/* The demo that users get, which opens on the Atrium wall. */
void drive_open_showcase(void);

/* The demo's displays run, but the window has the site at @path, which need not exist. */
void drive_open_site(const char *path);

/* The site at @path, which is made to list @lobby's displays if it does not exist. */
void drive_open_lobby_as_usual(MlnDemo *lobby, const char *path);
/* The same, but with the first display in place of the Today page. */
void drive_open_lobby(MlnDemo *lobby, const char *path);
/* Closes every window, and waits until the workspace is gone. */
void drive_close(void);

void drive_pass(guint ms);
/* Whether anything that was asked for is still under way. */
gboolean drive_is_busy(void);
void drive_dismiss_toast(void);

/* The widget of @type that is on screen in any window, the newest first, and whose label, title or
 * accessible name is @name. NULL if there is none. */
GtkWidget *drive_find(GType type, const char *name);

/* The same, waiting until it is there and sensitive. */
GtkWidget *drive_get(GType type, const char *name);

/* Whether a label on screen holds @text. */
gboolean drive_shows(const char *text);

/* The label or inscription on screen inside @widget that says just @text, or NULL. */
GtkWidget *drive_find_text(GtkWidget *widget, const char *text);
/* The button of that name, or NULL. It may be insensitive. */
GtkWidget *drive_find_button(const char *name);
/* The first control on screen that has no accessible name, or NULL. */
GtkWidget *drive_find_nameless(void);

/* A button, or else an item in the menu of a banner. */
void drive_click(const char *name);
/* The same without waiting. FALSE if there is nothing to click. */
gboolean drive_try_click(const char *name);
void drive_action(const char *name);
void drive_type(const char *name, const char *text);
/* Answers the file chooser that is open, or about to be. */
void drive_save_as(const char *path);
void drive_choose(const char *name, const char *item);
const char *drive_chosen(const char *name);
void drive_slide(const char *name, int value);
int drive_slider(const char *name);
/* A display's page of settings, or a wall's. */
void drive_page(const char *name);
/* Opens or closes More on that page. */
void drive_more(void);
/* Types @text into the site's search, and presses Enter. */
void drive_search(const char *text);
/* One of the pages behind the sidebar's Today entry, such as "health". */
void drive_site_page(const char *name);
/* The row called @title under a wall's "Control" or "Set Up". FALSE if either is not on screen. */
gboolean drive_try_tool(const char *tab, const char *title);
/* A step of a wall's set-up. */
void drive_step(const char *title);

/* Selects the display, wall or room called @name, and waits until all of it has answered. */
void drive_select(const char *name);
MlnDisplay *drive_display(const char *name);

/* GTK handles all waiting input before it begins a frame, and lays the window out in it. */
void drive_await_frame(GtkWidget *window);
/* Runs xdotool, with the pointer first moved to a point in @widget: 0 to 1 across, in the middle.
 * It waits until @widget stands still, and afterwards until GTK has handled the input. */
void drive_pointer(GtkWidget *widget, double across, const char *command);

/* The simulated display behind a name in the demo. Touch it only under mln_demo_hold(). */
MlnSimPanel *drive_panel(const char *name);

/* Whether it holds @value, as mullionctl would write it. */
gboolean drive_holds(const char *name, const char *feature, const char *value);
void drive_put(const char *name, const char *feature, MlnValue value);
void drive_manner(const char *name, const char *feature, MlnSimManner manner);
void drive_unplug(const char *name, gboolean dead);

/* The summary and body of each desktop notification so far, a line each. */
const char *drive_notifications(void);
