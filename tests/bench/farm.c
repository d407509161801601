/* Many simulated lines in one process: farm MODEL HOSTS IDS LATENCY BAUD PORT FIRST-HOST. It prints
 * its port, then a line of figures for each byte on standard input, and ends when that does. */

#include "farm.h"

#include "base/program.h"
#include "model/registry.h"
#include "sim/line.h"

#include <glib-unix.h>

typedef struct {
  GPtrArray *lines;
  GString *requests;
  gboolean running;
} State;

static void
on_served(gpointer owner)
{
  const State *state = owner;
  const MlnSimLine *line = state->lines->pdata[0];

  const MlnRequest *request = &g_array_index(line->heard, MlnSimHeard, 0).request;
  MlnSimPanel *panel =
      mln_sim_line_panel(line, CLAMP(request->id, 1, MAX(line->panels->len, 1)) - 1);
  MlnPurpose purpose = MLN_PURPOSE_GET;
  MlnBytes data;

  mln_model_match_request(panel->model, request, &purpose, &data);
  g_string_append_printf(state->requests, " %" G_GINT64_FORMAT " %u %d %d", line->last_request,
                         request->id, purpose == MLN_PURPOSE_SET,
                         mln_sim_panel_get(panel, "brightness").number);
  g_array_set_size(line->heard, 0);
}

/* On a real clock, a request that this process reads late makes the next seem early. The tests
 * check the gap exactly. */
static guint
count_violations(const MlnSimPanel *panel)
{
  guint count = 0;

  for (guint i = 0; i < panel->violations->len; i++)
    count += !strstr(panel->violations->pdata[i], "too soon");
  return count;
}

static gboolean
on_asked(int fd, GIOCondition condition, gpointer owner)
{
  State *state = owner;
  MlnTime busy = 0;
  guint exchanges = 0;
  guint violations = 0;
  char byte;

  state->running = read(fd, &byte, 1) == 1;
  for (guint i = 0; i < state->lines->len; i++) {
    MlnSimLine *line = state->lines->pdata[i];

    busy = MAX(busy, line->busy_us);
    exchanges += line->exchanges;
    for (guint j = 0; j < line->panels->len; j++)
      violations += count_violations(mln_sim_line_panel(line, j));
    line->busy_us = 0;
    line->exchanges = 0;
  }
  if (state->running)
    g_print("%" G_GINT64_FORMAT " %u %u%s\n", busy, exchanges, violations, state->requests->str);
  g_string_truncate(state->requests, 0);
  return state->running;
}

static guint
number(const char *text)
{
  return (guint)g_ascii_strtoull(text, NULL, 10);
}

int
main(int argc, char **argv)
{
  g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func((GDestroyNotify)mln_sim_line_free);
  g_autoptr(GString) requests = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  State state = {.lines = lines, .requests = requests, .running = TRUE};

  mln_program_init();
  g_assert_cmpint(argc, ==, 8);
  guint16 port = (guint16)number(argv[6]);
  const MlnModel *model = mln_registry_find(argv[1], &error);
  g_assert_no_error(error);
  for (guint i = 0; i < number(argv[2]); i++) {
    g_autofree char *host = farm_host(number(argv[7]) + i);
    MlnSimLine *line = mln_sim_line_new();

    for (guint id = 1; id <= number(argv[3]); id++)
      mln_sim_line_add(line, model, (guint8)id);
    line->latency_ms = number(argv[4]);
    line->baud = number(argv[5]);
    line->served = i == 0 ? on_served : NULL;
    line->heard = i == 0 ? g_array_new(FALSE, FALSE, sizeof(MlnSimHeard)) : NULL;
    line->served_owner = &state;
    mln_sim_line_listen(line, host, port, &error);
    g_assert_no_error(error);
    port = line->port;
    g_ptr_array_add(lines, line);
  }
  g_print("%u\n", port);
  g_unix_fd_add(STDIN_FILENO, G_IO_IN | G_IO_HUP, on_asked, &state);
  while (state.running)
    g_main_context_iteration(NULL, TRUE);
  return 0;
}
