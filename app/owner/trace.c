#include "owner/trace.h"

#include "display/traffic-text.h"
#include "model/registry.h"

#define TICK_MS 20

struct MlnTrace {
  MlnCli *cli;
  MlnChannel *const *channel;
  MlnCapture *capture;
  guint ticker;
};

static char *
line_of(MlnDisplay *display)
{
  return mln_traffic_name_line(&mln_display_get_address(display)->endpoint);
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

/* Both ends are the same release, so only an entry's two pointers need another form. */
static GVariant *
pack(MlnTraffic entry)
{
  const char *endpoint = g_steal_pointer(&entry.endpoint);
  const MlnModel *model = g_steal_pointer(&entry.model);

  return g_variant_new("(^ay^ay@ay)", endpoint, model ? model->name : "",
                       g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, &entry, sizeof entry, 1));
}

void
mln_trace_unpack(GVariant *body, MlnCapture *capture)
{
  g_autoptr(GVariant) entries = g_variant_get_child_value(body, 0);

  for (gsize i = 0; i < g_variant_n_children(entries); i++) {
    g_autoptr(GVariant) bytes = NULL;
    const char *endpoint;
    const char *model;
    MlnTraffic entry;

    g_variant_get_child(entries, i, "(^&ay^&ay@ay)", &endpoint, &model, &bytes);
    if (g_variant_get_size(bytes) != sizeof entry)
      continue;
    memcpy(&entry, g_variant_get_data(bytes), sizeof entry);
    entry.endpoint = g_intern_string(endpoint);
    entry.model = *model ? mln_registry_find(model, NULL) : NULL;
    mln_capture_add(capture, &entry);
  }
}

void
mln_trace_catch_up(MlnTrace *self)
{
  g_autoptr(GArray) entries = mln_capture_take(self->capture);
  if (entries->len == 0)
    return;

  g_autoptr(MlnSpeaking) speaking = mln_language_enter(self->cli->caller->language);
  g_autoptr(GHashTable) others = list_other_lines(self->cli);
  g_autoptr(GString) text = g_string_new(NULL);
  g_auto(GVariantBuilder) packed = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ayayay)"));
  for (guint i = 0; i < entries->len; i++) {
    const MlnTraffic *entry = &g_array_index(entries, MlnTraffic, i);
    if (g_hash_table_contains(others, entry->endpoint))
      continue;

    g_autofree char *line = self->cli->options.trace ? mln_traffic_format(entry) : NULL;
    if (line)
      g_string_append_printf(text, "%s\n", line);
    if (self->cli->options.record)
      g_variant_builder_add_value(&packed, pack(*entry));
  }
  if (self->cli->options.record && *self->channel)
    mln_channel_send(*self->channel, MLN_MESSAGE_TRAFFIC, g_variant_new("(a(ayayay))", &packed));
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
mln_trace_new(MlnCli *cli, MlnChannel *const *channel)
{
  MlnTrace *self = g_new(MlnTrace, 1);

  *self = (MlnTrace){.cli = cli,
                     .channel = channel,
                     .capture = mln_capture_new(),
                     .ticker = g_timeout_add(TICK_MS, on_tick, self)};
  return self;
}

void
mln_trace_free(MlnTrace *self)
{
  g_source_remove(self->ticker);
  mln_capture_free(self->capture);
  g_free(self);
}
