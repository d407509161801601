#include "report/recording.h"

#include "base/error.h"
#include "base/file.h"
#include "config.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/summary.h"
#include "protocol/recording.h"
#include "report/scrubber.h"
#include "site/store/json.h"

#include <glib/gi18n.h>

#define SIMULATED_SERIAL "SIM"

typedef struct {
  guint number;
  const MlnCodec *codec; /* of its last request */
  gboolean is_loopback;
  gboolean is_simulated;
  MlnEndpoint endpoint;
  GHashTable *displays; /* ID -> Display */
} Line;

typedef struct {
  const Line *line;
  guint8 id;
  const MlnModel *model;
  const MlnProbed *probed; /* may be NULL */
  GArray *reports;         /* the index in the traffic of each report that it gave */
} Display;

typedef struct {
  GArray *traffic;
  GHashTable *by_name; /* interned name -> Line */
  GPtrArray *lines;
  GPtrArray *displays;
} Recording;

static void
line_free(Line *line)
{
  g_hash_table_unref(line->displays);
  g_free(line);
}

static void
display_free(Display *display)
{
  g_array_unref(display->reports);
  g_free(display);
}

static Line *
line_for(const Recording *self, const char *name)
{
  Line *line = g_hash_table_lookup(self->by_name, name);
  if (line)
    return line;

  line = g_new0(Line, 1);
  line->number = self->lines->len + 1;
  line->displays = g_hash_table_new(NULL, NULL);
  mln_endpoint_parse(name, &line->endpoint, NULL);

  g_autoptr(GInetAddress) ip = g_inet_address_new_from_string(line->endpoint.place);
  line->is_loopback =
      ip ? g_inet_address_get_is_loopback(ip) : g_str_equal(line->endpoint.place, "localhost");
  g_hash_table_insert(self->by_name, (gpointer)name, line);
  g_ptr_array_add(self->lines, line);
  return line;
}

static Display *
display_for(const Recording *self, const Line *line, guint8 id)
{
  Display *display = g_hash_table_lookup(line->displays, GUINT_TO_POINTER(id));
  if (display)
    return display;

  display = g_new(Display, 1);
  *display = (Display){.line = line, .id = id, .reports = g_array_new(FALSE, FALSE, sizeof(guint))};
  g_hash_table_insert(line->displays, GUINT_TO_POINTER(id), display);
  g_ptr_array_add(self->displays, display);
  return display;
}

/* The form of the table's protocol that the frame was sent in. */
static const MlnCodec *
find_codec(const MlnTraffic *sent)
{
  for (const MlnCodec *form = sent->model ? sent->model->codec : NULL; form; form = form->dialect) {
    MlnBytes frame;

    form->encode_request(&sent->request, &frame);
    if (mln_bytes_equal(&frame, &sent->bytes))
      return form;
  }
  return NULL;
}

static const MlnCommand *
find_command(const MlnModel *model, const MlnTraffic *entry)
{
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *command =
      model ? mln_model_match_request(model, &entry->request, &purpose, &data) : NULL;

  return command && purpose == entry->request.purpose ? command : NULL;
}

static gboolean
is_report(const MlnTraffic *entry)
{
  return (entry->kind == MLN_TRAFFIC_ANSWER || entry->kind == MLN_TRAFFIC_WAIVED) &&
         entry->request.purpose == MLN_PURPOSE_GET && entry->reply.kind == MLN_REPLY_REPORT &&
         entry->model;
}

static void
write_entry(GString *text, const MlnTraffic *entry, const Line *line, gboolean is_changed)
{
  static const char *const remarks[MLN_TRAFFIC_WAKE_FAILED + 1] = {
      [MLN_TRAFFIC_WAIVED] = "constant check code",
      [MLN_TRAFFIC_STRAY] = "late, doubled or from another ID",
      [MLN_TRAFFIC_DAMAGED] = "damaged",
      [MLN_TRAFFIC_NOISE] = "not a reply"};
  static const char *const events[MLN_TRAFFIC_WAKE_FAILED + 1] = {
      [MLN_TRAFFIC_TIMEOUT] = "silence",
      [MLN_TRAFFIC_LOST] = "closed",
      [MLN_TRAFFIC_WAKE] = "wake-on-lan",
      [MLN_TRAFFIC_WAKE_FAILED] = "wake-on-lan"};
  g_autofree char *hex = mln_bytes_to_hex(&entry->bytes);
  const char *remark = remarks[entry->kind];

  if (events[entry->kind]) {
    g_string_append(text, events[entry->kind]);
  } else if (entry->kind == MLN_TRAFFIC_SENT || entry->kind == MLN_TRAFFIC_FENCE) {
    const MlnCommand *command = find_command(entry->model, entry);

    g_string_append_printf(text, "> %s %s # %s %s", line->codec ? line->codec->name : "unknown",
                           hex, entry->request.purpose == MLN_PURPOSE_GET ? "get" : "set",
                           command ? command->features[0]->name
                           : entry->model && mln_summary_is_request(entry->model, &entry->request)
                               ? "summary"
                               : "?");
  } else {
    if (!remark && entry->reply.kind != MLN_REPLY_REPORT && entry->reply.kind != MLN_REPLY_DONE)
      remark = "refused";
    g_string_append_printf(text, "< %s%s%s", hex, remark ? " # " : "", remark ? remark : "");
  }
  g_string_append(text, is_changed ? " # replaced\n" : "\n");
}

static char *
write_traffic(const Recording *self)
{
  g_autoptr(MlnScrubber) scrubber = mln_scrubber_new();
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < self->traffic->len; i++) {
    MlnTraffic *entry = &g_array_index(self->traffic, MlnTraffic, i);
    gint64 ms =
        MAX(entry->real_time - g_array_index(self->traffic, MlnTraffic, 0).real_time, 0) / 1000;
    Line *line = line_for(self, entry->endpoint);

    if (entry->kind == MLN_TRAFFIC_SENT || entry->kind == MLN_TRAFFIC_FENCE)
      line->codec = find_codec(entry);
    if (is_report(entry) && line->codec) {
      Display *display = display_for(self, line, entry->reply.id);

      display->model = entry->model;
      g_array_append_val(display->reports, i);
      line->is_simulated |=
          line->is_loopback && entry->reply.data.len > strlen(SIMULATED_SERIAL) &&
          memcmp(entry->reply.data.data, SIMULATED_SERIAL, strlen(SIMULATED_SERIAL)) == 0;
    }

    gboolean is_changed = mln_scrubber_clean(scrubber, entry, line->codec);
    g_string_append_printf(text, "%" G_GINT64_FORMAT " line%u ", ms, line->number);
    write_entry(text, entry, line, is_changed);
  }
  return g_string_free(text, FALSE);
}

/* Puts what a report says into @values. One that changes becomes MLN_VALUE_NONE for good. */
static void
decode_report(const MlnCommand *command, MlnBytes report, MlnSettings *values)
{
  if (!mln_command_take_report(command, &report))
    return;
  if (command->is_shortcut)
    report = mln_field_from_shortcut(command->features[0], &report);
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnValue *earlier = mln_settings_get(values, (*each)->name);
    MlnValue value;

    if ((*each)->access & MLN_ACCESS_READ && mln_field_decode(*each, &report, &value))
      mln_settings_put(values, (*each)->name,
                       !earlier || mln_value_equal(earlier, &value) ? value : (MlnValue){0});
  }
}

static void
write_display(GString *text, const Recording *self, const Display *display)
{
  g_autofree char *name = g_strdup_printf("%u@line%u", display->id, display->line->number);
  const MlnModel *model = display->probed ? display->probed->model : display->model;
  g_autoptr(MlnSettings) values = mln_settings_new();

  g_string_append_printf(text, "\ndisplay %s %s%s\n", name, model->name,
                         display->probed && display->probed->is_identified ? " identified" : "");
  for (char **note = display->probed ? display->probed->notes : NULL; note && *note; note++)
    g_string_append_printf(text, "note %s %s\n", name, *note);
  for (guint i = 0; i < display->reports->len; i++) {
    const MlnTraffic *entry =
        &g_array_index(self->traffic, MlnTraffic, g_array_index(display->reports, guint, i));
    const MlnCommand *command = find_command(model, entry);

    /* The frame alone does not say which sensor was selected, or give a whole list. */
    if (command && command->select.len == 0 && !mln_command_has_holidays(command) &&
        !mln_command_has_flag(command, MLN_COMMAND_FLAG_TIMER_LISTS))
      decode_report(command, entry->reply.data, values);
  }
  for (guint i = 0; i < values->len; i++) {
    g_autofree char *value = values->items[i].value.type == MLN_VALUE_NONE
                                 ? g_strdup("")
                                 : mln_value_to_string(&values->items[i].value);

    if (*value)
      g_string_append_printf(text, "value %s %s %s\n", name, values->items[i].name, value);
  }
}

/* A simulator gives itself away only by its serial number. */
static const char *
name_source(const Recording *self)
{
  gboolean is_any_elsewhere = FALSE;

  for (guint i = 0; i < self->lines->len; i++) {
    const Line *line = self->lines->pdata[i];

    if (line->is_simulated)
      return "simulator";
    is_any_elsewhere |= !line->is_loopback;
  }
  return is_any_elsewhere ? "device" : "loopback";
}

char *
mln_recording_to_text(GArray *traffic, const GArray *probed)
{
  g_autoptr(GHashTable) by_name = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func((GDestroyNotify)line_free);
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func((GDestroyNotify)display_free);
  Recording self = {.traffic = traffic, .by_name = by_name, .lines = lines, .displays = displays};
  g_autofree char *frames = write_traffic(&self);
  GString *text = g_string_new(NULL);

  for (guint i = 0; probed && i < probed->len; i++) {
    const MlnProbed *each = &g_array_index(probed, MlnProbed, i);

    display_for(&self, line_for(&self, each->line), each->id)->probed = each;
  }
  g_string_printf(text,
                  "%s %d\n# Serial numbers, addresses and names have been replaced.\n"
                  "program %s\nmade-by %s\nsource %s\n",
                  MLN_RECORDING_FORMAT, MLN_RECORDING_VERSION, MLN_VERSION,
                  probed ? "probe" : "record", name_source(&self));
  for (guint i = 0; i < lines->len; i++) {
    const MlnEndpoint *endpoint = &((const Line *)lines->pdata[i])->endpoint;

    if (endpoint->kind == MLN_ENDPOINT_SERIAL)
      g_string_append_printf(text, "line line%u serial\n", i + 1);
    else
      g_string_append_printf(text, "line line%u tcp %u\n", i + 1, endpoint->port);
  }
  for (guint i = 0; i < displays->len; i++)
    write_display(text, &self, displays->pdata[i]);
  g_string_append_printf(text, "\n%s%send\n", frames,
                         traffic->len >= MLN_CAPTURE_MAX ? "note The rest was not kept\n" : "");
  return g_string_free(text, FALSE);
}

static gboolean
check_holds_nothing_else(const char *path, GError **error)
{
  g_autoptr(GBytes) old = mln_file_read_old(path, MLN_JSON_SIZE_MAX, error);
  g_autofree char *text = old ? mln_file_decode(old, "ISO-8859-1", NULL, NULL) : NULL;

  return old &&
         (g_bytes_get_size(old) == 0 || (text && g_str_has_prefix(text, MLN_RECORDING_FORMAT)) ||
          mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not a recording, and was not replaced")));
}

gboolean
mln_recording_check_path(const char *path, GError **error)
{
  return (check_holds_nothing_else(path, error) || mln_file_blame(error, path)) &&
         mln_file_check_writable(path, error);
}

gboolean
mln_recording_write(const char *path, const char *text, GError **error)
{
  return mln_recording_check_path(path, error) &&
         (mln_file_write(path, text, -1, error) || mln_file_blame(error, path));
}
