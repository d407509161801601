#include "display/describe.h"

#include "base/text.h"
#include "model/feature.h"
#include "model/field.h"

#include <glib/gi18n.h>

#define NAMES_LISTED 3

const char *
mln_state_label(MlnState state)
{
  switch (state) {
  case MLN_STATE_ON:
    return _("On");
  case MLN_STATE_STANDBY:
    return _("Standby");
  case MLN_STATE_STARTING:
    return _("Starting");
  case MLN_STATE_ASLEEP:
    return _("Asleep");
  case MLN_STATE_UNREACHABLE:
    return _("No answer");
  case MLN_STATE_CONNECTING:
    break;
  }
  return _("Connecting");
}

char *
mln_display_describe_state(MlnDisplay *display)
{
  const MlnStatus *status = mln_display_get_status(display);
  int seconds = (int)((status->wait_until - mln_clock_now() + G_USEC_PER_SEC - 1) / G_USEC_PER_SEC);

  switch (status->wait_until > mln_clock_now() ? status->wait : MLN_WAIT_NONE) {
  case MLN_WAIT_STARTING:
    return g_strdup_printf(_("Starting, %d s"), seconds);
  case MLN_WAIT_STOPPING:
    return g_strdup_printf(_("Switching off, %d s"), seconds);
  case MLN_WAIT_BUSY:
    return g_strdup_printf(_("Busy, %d s"), seconds);
  case MLN_WAIT_SILENCE:
    return g_strdup_printf(_("No answer, next try in %d s"), seconds);
  case MLN_WAIT_NONE:
    break;
  }
  return g_strdup(mln_state_label(mln_display_get_state(display)));
}

char *
mln_displays_describe(const GPtrArray *displays)
{
  guint named = displays->len > NAMES_LISTED ? NAMES_LISTED - 1 : displays->len;
  guint more = displays->len - named;
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < named; i++)
    mln_text_append_item(names, ", ", mln_display_get_title(displays->pdata[i]));
  return more
             ? g_strdup_printf(ngettext("%s and %u more", "%s and %u more", more), names->str, more)
             : g_strdup(names->str);
}

const char *
mln_display_feature_label(MlnDisplay *display, const char *name)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), name);

  return feature ? feature->label : name;
}

char *
mln_display_describe_miss(MlnDisplay *display, const char *name)
{
  MlnReading reading = mln_display_get_reading(display, name);
  const char *title = mln_display_get_title(display);
  gboolean refused = mln_error_is(reading.problem, MLN_ERROR_REFUSED);

  if (mln_display_get_trouble(display))
    return g_strdup_printf(_("%s does not answer, and missed this"), title);
  if (mln_display_get_state(display) == MLN_STATE_STANDBY && !refused)
    return g_strdup_printf(_("%s is in standby, and missed this"), title);
  if (reading.state != MLN_READING_CONFIRMED)
    return refused ? g_strdup_printf(_("%s refused"), title)
                   : g_strdup_printf(_("%s missed this"), title);

  g_autofree char *held = mln_feature_format(reading.feature, &reading.value);
  if (refused)
    return g_strdup_printf(_("%s refused, and is at %s"), title, held);
  return mln_error_is(reading.problem, MLN_ERROR_NOT_APPLIED)
             ? g_strdup_printf(_("%s did not apply the change, and is at %s"), title, held)
             : g_strdup_printf(_("%s missed this, and is at %s"), title, held);
}

static void
advise_on_silence(GString *advice, const MlnAddress *address, const MlnModel *model)
{
  if (address->endpoint.kind == MLN_ENDPOINT_TCP) {
    g_string_printf(
        advice,
        _("The connection works, so check that the monitor ID is %u, that the display’s control "
          "port is set to LAN and not RS-232, and that it is not in deep standby."),
        address->id);
  } else {
    g_string_printf(advice,
                    _("Check that the monitor ID is %u, and that the display’s control port is set "
                      "to RS-232 and not LAN."),
                    address->id);
    mln_text_append_item(advice, " ",
                         model && model->cable ? model->cable
                                               : _("Some models need a straight cable and others a "
                                                   "crossed one: choose the model to see which."));
  }
  if (model && model->setup)
    mln_text_append_item(advice, " ", model->setup);
}

char *
mln_trouble_advice(const GError *error, const MlnAddress *address, const MlnModel *model)
{
  gboolean serial = address->endpoint.kind == MLN_ENDPOINT_SERIAL;
  g_autoptr(GString) advice = g_string_new(NULL);

  if (mln_error_is(error, MLN_ERROR_HOST_UNKNOWN))
    g_string_assign(advice, _("Check the spelling, or use the display’s IP address."));
  else if (mln_error_is(error, MLN_ERROR_HOST_UNREACHABLE))
    g_string_assign(advice, _("Check the address, the network cable and the mains switch, and that "
                              "this computer is on the display’s network."));
  else if (mln_error_is(error, MLN_ERROR_CONNECTION_REFUSED))
    g_string_assign(advice, _("Check the port number, and that LAN control is switched on in the "
                              "display’s menu. Some displays close their port in standby, and wake "
                              "only by Wake-on-LAN, which needs their MAC address."));
  else if (mln_error_is(error, MLN_ERROR_CONNECTION_LOST))
    g_string_assign(advice, serial ? _("Check that the adapter is still plugged in.")
                                   : _("Many displays take one connection at a time: check whether "
                                       "a room controller or another program is connected."));
  else if (mln_error_is(error, MLN_ERROR_PORT_MISSING))
    g_string_assign(advice, _("Check the port’s name, and that the adapter is plugged in."));
  else if (mln_error_is(error, MLN_ERROR_PORT_FORBIDDEN))
    g_string_assign(advice, _("Join the “dialout” group with “sudo adduser $USER dialout”, then "
                              "log out and in again."));
  else if (mln_error_is(error, MLN_ERROR_PORT_BUSY))
    g_string_assign(advice,
                    _("Close the other program, such as a terminal or another Mullion window."));
  else if (mln_error_is(error, MLN_ERROR_SILENT))
    advise_on_silence(advice, address, model);
  else if (mln_error_is(error, MLN_ERROR_GARBLED))
    g_string_assign(
        advice, serial
                    ? _("Two displays may have the same monitor ID, or the baud rate may be wrong.")
                    : _("Two displays may have the same monitor ID, or another service may be on "
                        "this port."));
  else if (mln_error_is(error, MLN_ERROR_UNIDENTIFIED))
    g_string_assign(advice, _("Check the monitor ID, or choose the display’s model yourself."));
  return advice->len > 0 ? g_strdup(advice->str) : NULL;
}

char *
mln_trouble_explain(const GError *error, const MlnAddress *address, const MlnModel *model)
{
  g_autofree char *advice = mln_trouble_advice(error, address, model);

  return advice ? g_strdup_printf("%s. %s", error->message, advice) : g_strdup(error->message);
}

static char *
describe_values(const MlnCommand *command, const MlnBytes *data, MlnIntent intent,
                gboolean with_values)
{
  MlnBytes home =
      command->is_shortcut ? mln_field_from_shortcut(command->features[0], data) : *data;
  GString *text = g_string_new(NULL);

  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *feature = *each;
    MlnValue value;

    if (!(feature->access & (intent == MLN_INTENT_SET ? MLN_ACCESS_WRITE : MLN_ACCESS_READ)))
      continue;
    gboolean known =
        with_values && (intent == MLN_INTENT_SET ? mln_field_decode_set
                                                 : mln_field_decode)(feature, &home, &value);

    if (!known && with_values && feature->kind != MLN_KIND_ACTION)
      continue;
    mln_text_append_item(text, ", ", feature->label);
    if (known) {
      g_autofree char *formatted = mln_feature_format(feature, &value);
      g_string_append_printf(text, ": %s", formatted);
    }
  }
  return g_string_free(text, FALSE);
}

static const MlnCommand *
command_of(const MlnTraffic *entry, MlnIntent *intent, MlnBytes *data)
{
  return entry->model ? mln_model_match_request(entry->model, &entry->request, intent, data) : NULL;
}

static char *
describe_request(const MlnTraffic *entry)
{
  MlnIntent intent;
  MlnBytes data;
  const MlnCommand *command = command_of(entry, &intent, &data);

  for (guint i = 0; !command && entry->model && i < entry->model->n_commands; i++)
    if (mln_bytes_equal(&entry->model->commands[i].select, &entry->request.body))
      return g_strdup_printf(_("Select %s"), entry->model->commands[i].features[0]->label);
  if (!command)
    return g_strdup(_("A command that the model’s table lacks"));

  g_autofree char *values = describe_values(command, &data, intent, intent == MLN_INTENT_SET);
  if (entry->kind == MLN_TRAFFIC_FENCE)
    return g_strdup_printf(_("Get %s, to make sure of the line"), values);
  if (command->features[0]->kind == MLN_KIND_ACTION)
    return g_steal_pointer(&values);
  return intent == MLN_INTENT_GET ? g_strdup_printf(_("Get %s"), values)
                                  : g_strdup_printf(_("Set %s"), values);
}

static char *
describe_reply(const MlnTraffic *entry)
{
  MlnIntent intent;
  MlnBytes data;
  const MlnCommand *command = command_of(entry, &intent, &data);

  switch (entry->reply.kind) {
  case MLN_REPLY_DONE:
    return g_strdup(_("Done"));
  case MLN_REPLY_REFUSED:
    return g_strdup(_("Refused"));
  case MLN_REPLY_TOO_HIGH:
  case MLN_REPLY_TOO_LOW:
    return g_strdup(_("Refused as out of range"));
  case MLN_REPLY_NOT_UNDERSTOOD:
    return g_strdup(_("Not understood"));
  case MLN_REPLY_REPORT:
    break;
  }
  /* Two sensors may share one Get, and then the frame alone does not say which was selected. */
  if (command && command->select.len > 0) {
    MlnValue value;
    if (mln_field_decode(command->features[0], &entry->reply.data, &value))
      return mln_feature_format(command->features[0], &value);
  }
  return command ? describe_values(command, &entry->reply.data, MLN_INTENT_GET, TRUE)
                 : g_strdup(_("A report"));
}

char *
mln_traffic_describe(const MlnTraffic *entry)
{
  g_autofree char *reply = NULL;

  switch (entry->kind) {
  case MLN_TRAFFIC_SENT:
  case MLN_TRAFFIC_FENCE:
    return describe_request(entry);
  case MLN_TRAFFIC_ANSWER:
    return describe_reply(entry);
  case MLN_TRAFFIC_WAIVED:
    reply = describe_reply(entry);
    return g_strdup_printf(_("%s (check code waived: this display always sends the same)"), reply);
  case MLN_TRAFFIC_STRAY:
    return g_strdup(_("Ignored: late, doubled, or from another ID"));
  case MLN_TRAFFIC_DAMAGED:
    return g_strdup(_("Ignored: damaged"));
  case MLN_TRAFFIC_NOISE:
    return g_strdup(_("Ignored: not a reply"));
  case MLN_TRAFFIC_TIMEOUT:
    return g_strdup(_("No answer"));
  case MLN_TRAFFIC_LOST:
    return g_strdup(_("The connection was lost"));
  case MLN_TRAFFIC_WAKE:
    break;
  }
  return g_strdup(_("Wake-on-LAN sent"));
}

char *
mln_traffic_address(const MlnTraffic *entry)
{
  return g_strdup_printf("%u@%s",
                         entry->kind == MLN_TRAFFIC_STRAY ? entry->reply.id : entry->request.id,
                         entry->endpoint);
}

char *
mln_traffic_time(const MlnTraffic *entry)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(entry->real_time / G_USEC_PER_SEC);

  return g_strdup_printf("%02d:%02d:%02d.%03d", g_date_time_get_hour(time),
                         g_date_time_get_minute(time), g_date_time_get_second(time),
                         (int)(entry->real_time / 1000 % 1000));
}

const char *
mln_traffic_arrow(const MlnTraffic *entry)
{
  if (entry->kind == MLN_TRAFFIC_SENT || entry->kind == MLN_TRAFFIC_FENCE)
    return "→";
  return entry->bytes.len > 0 ? "←" : "·";
}

char *
mln_traffic_format(const MlnTraffic *entry)
{
  g_autofree char *time = mln_traffic_time(entry);
  g_autofree char *address = mln_traffic_address(entry);
  g_autofree char *hex = mln_bytes_to_hex(&entry->bytes);
  g_autofree char *meaning = mln_traffic_describe(entry);

  return g_strdup_printf("%s %s %s %s%s%s", time, address, mln_traffic_arrow(entry), hex,
                         *hex ? "  " : "", meaning);
}
