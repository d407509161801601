#include "engine/turns.h"

#include "base/text.h"
#include "session/probe.h"
#include "site/line.h"
#include "site/swap.h"

/* Nobody changes a panel twice in this time. A conflict is over when one display has had the
 * address to itself for as long, and for ALONE_READS readings. */
#define TURN_MS (10 * 60 * 1000)
#define ALONE_READS 3
#define CHECKS 2
#define PANELS_MAX 32

typedef struct {
  char serial[MLN_TEXT_MAX];
  MlnTime seen_at;
  guint turns;
} Panel;

struct MlnTurns {
  MlnSite *site;
  MlnDisplay *display;
  MlnTurnsFunc checked;
  gpointer owner;

  GArray *panels; /* Panel; the one that answered last is first */
  MlnTime changed_at;
  guint reads; /* since then */
  GError *conflict;
  GCancellable *checking; /* NULL unless a check is under way */
  guint checks_left;
};

MlnTurns *
mln_turns_new(MlnSite *site, MlnDisplay *display, MlnTurnsFunc checked, gpointer owner)
{
  MlnTurns turns = {.site = site,
                    .display = display,
                    .checked = checked,
                    .owner = owner,
                    .panels = g_array_new(FALSE, FALSE, sizeof(Panel))};

  return g_memdup2(&turns, sizeof turns);
}

void
mln_turns_free(MlnTurns *turns)
{
  g_cancellable_cancel(turns->checking);
  g_clear_object(&turns->checking);
  g_array_unref(turns->panels);
  g_clear_error(&turns->conflict);
  g_free(turns);
}

static void
on_checked(GObject *display, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);
  MlnTurns *turns = user_data;

  /* It has been freed. */
  if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
    return;
  if (--turns->checks_left > 0 && !turns->conflict && !mln_outcome_error(outcome)) {
    mln_display_reread_serial_async(turns->display, turns->checking, on_checked, turns);
    return;
  }
  g_clear_object(&turns->checking);
  turns->checked(turns->display, turns->owner);
}

/* On a daisy chain, serial numbers that alternate point to a shared monitor ID instead. */
static gboolean
is_alone_on_lan(const MlnTurns *turns)
{
  const MlnEndpoint *endpoint = &mln_display_get_address(turns->display)->endpoint;
  g_autoptr(GPtrArray) line = mln_site_list_line(turns->site, endpoint);

  return endpoint->kind == MLN_ENDPOINT_TCP && line->len == 1 &&
         mln_display_get_status(turns->display)->with_id <= 1;
}

/* Removes the panel with @serial from the list, or makes a new one. */
static Panel
take_panel(const MlnTurns *turns, const char *serial)
{
  Panel panel = {0};

  g_strlcpy(panel.serial, serial, sizeof panel.serial);
  for (guint i = 0; i < turns->panels->len; i++)
    if (mln_text_same_name(g_array_index(turns->panels, Panel, i).serial, serial)) {
      panel = g_array_index(turns->panels, Panel, i);
      g_array_remove_index(turns->panels, i);
      break;
    }
  return panel;
}

/* Another panel answers than the last time. */
static void
note_turn(MlnTurns *turns, const char *serial)
{
  MlnTime now = mln_clock_now();
  Panel panel = take_panel(turns, serial);
  /* A panel that is back once, after a long time, has been away for repair. */
  gboolean alternates =
      panel.turns > 1 || (panel.turns == 1 && now < panel.seen_at + MLN_MS(TURN_MS));

  if (alternates && !turns->conflict && is_alone_on_lan(turns))
    turns->conflict =
        mln_shared_address_error(serial, g_array_index(turns->panels, Panel, 0).serial);
  panel.turns++;
  g_array_prepend_val(turns->panels, panel);
  g_array_set_size(turns->panels, MIN(turns->panels->len, PANELS_MAX));
  turns->changed_at = now;
  turns->reads = 0;

  if (!turns->conflict && !turns->checking && mln_swap_is_noticed(turns->display) &&
      is_alone_on_lan(turns)) {
    turns->checking = g_cancellable_new();
    turns->checks_left = CHECKS;
    mln_display_reread_serial_async(turns->display, turns->checking, on_checked, turns);
  }
}

void
mln_turns_note_serial(MlnTurns *turns)
{
  MlnValue serial;

  if (!mln_display_get_value(turns->display, MLN_SERIAL_NUMBER, &serial) || !*serial.text)
    return;
  if (turns->panels->len == 0 ||
      !mln_text_same_name(g_array_index(turns->panels, Panel, 0).serial, serial.text))
    note_turn(turns, serial.text);
  g_array_index(turns->panels, Panel, 0).seen_at = mln_clock_now();
  if (++turns->reads >= ALONE_READS && mln_clock_now() >= turns->changed_at + MLN_MS(TURN_MS))
    g_clear_error(&turns->conflict);
}

gboolean
mln_turns_is_checking(const MlnTurns *turns)
{
  return turns && turns->checking;
}

const char *
mln_turns_get_conflict(const MlnTurns *turns)
{
  return turns && turns->conflict ? turns->conflict->message : NULL;
}
