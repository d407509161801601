#include "owner/trace.h"

#include "display/traffic-text.h"

#define TICK_MS 20

struct MlnTrace {
  MlnCli *cli;
  guint64 serial; /* of the last entry that was dealt with */
  guint ticker;
};

/* As MlnTraffic names it. */
static char *
line_of(MlnDisplay *display)
{
  const MlnEndpoint *endpoint = &mln_display_get_address(display)->endpoint;

  return endpoint->kind == MLN_ENDPOINT_SERIAL ? mln_endpoint_device(endpoint)
                                               : mln_endpoint_to_string(endpoint);
}

static GHashTable *
list_other_lines(const MlnCli *cli)
{
  GHashTable *lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GPtrArray) all =
      cli->engine && cli->targets->len > 0 ? mln_site_list_displays(cli->engine->site) : NULL;

  for (guint i = 0; all && i < all->len; i++)
    g_hash_table_add(lines, line_of(all->pdata[i]));
  for (guint i = 0; i < cli->targets->len; i++) {
    g_autofree char *line = line_of(cli->targets->pdata[i]);

    g_hash_table_remove(lines, line);
  }
  return lines;
}

void
mln_trace_catch_up(MlnTrace *self)
{
  g_autoptr(GArray) entries = mln_traffic_since(self->serial);
  if (entries->len == 0)
    return;

  g_autoptr(MlnSpeaking) speaking = mln_language_enter(self->cli->caller->language);
  g_autoptr(GHashTable) others = list_other_lines(self->cli);
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint i = 0; i < entries->len; i++) {
    const MlnTraffic *entry = &g_array_index(entries, MlnTraffic, i);
    g_autofree char *line =
        g_hash_table_contains(others, entry->endpoint) ? NULL : mln_traffic_format(entry);

    self->serial = entry->serial;
    if (line)
      g_string_append_printf(text, "%s\n", line);
  }
  if (text->len > 0)
    mln_cli_prompt(self->cli, text->str);
}

static gboolean
on_tick(gpointer self)
{
  mln_trace_catch_up(self);
  return G_SOURCE_CONTINUE;
}

MlnTrace *
mln_trace_new(MlnCli *cli)
{
  MlnTrace *self = g_new(MlnTrace, 1);

  *self = (MlnTrace){.cli = cli,
                     .serial = mln_traffic_last_serial(),
                     .ticker = g_timeout_add(TICK_MS, on_tick, self)};
  return self;
}

void
mln_trace_free(MlnTrace *self)
{
  g_source_remove(self->ticker);
  g_free(self);
}
