#include "display/traffic-text.h"

#include "base/text.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/registry.h"
#include "model/summary.h"

#include <glib/gi18n.h>

static char *
describe_values(const MlnCommand *command, const MlnBytes *data, MlnPurpose purpose,
                gboolean with_values)
{
  MlnBytes home =
      command->is_shortcut ? mln_field_from_shortcut(command->features[0], data) : *data;
  GString *text = g_string_new(NULL);

  /* One frame carries only a part of the holidays. */
  with_values &= !mln_command_has_holidays(command);
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *feature = *each;
    MlnValue value;

    if (!(feature->access & (purpose == MLN_PURPOSE_SET ? MLN_ACCESS_WRITE : MLN_ACCESS_READ)))
      continue;
    gboolean known =
        with_values && (purpose == MLN_PURPOSE_SET ? mln_field_decode_set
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

/* With no @report, only the names of its values. */
static char *
describe_summary(const MlnModel *model, const MlnBytes *report)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < model->summary.len; i++) {
    const MlnCommand *command = model->summary.commands[i];
    MlnBytes own = {0};

    if (report ? mln_summary_extract(model, report, command, &own)
               : mln_summary_covers(model, command)) {
      g_autofree char *values = describe_values(command, &own, MLN_PURPOSE_GET, report != NULL);

      mln_text_append_item(text, ", ", values);
    }
  }
  return g_string_free(text, FALSE);
}

static const MlnCommand *
command_of(const MlnTraffic *entry, MlnPurpose *purpose, MlnBytes *data)
{
  return entry->model ? mln_model_match_request(entry->model, &entry->request, purpose, data)
                      : NULL;
}

static char *
describe_request(const MlnTraffic *entry)
{
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *command = command_of(entry, &purpose, &data);

  if (mln_summary_is_request(entry->model, &entry->request)) {
    g_autofree char *names = describe_summary(entry->model, NULL);

    return g_strdup_printf(_("Get %s"), names);
  }
  for (guint i = 0; !command && entry->model && i < entry->model->n_commands; i++)
    if (mln_bytes_equal(&entry->model->commands[i].select, &entry->request.body))
      return g_strdup_printf(_("Select %s"), entry->model->commands[i].features[0]->label);
  if (!command && entry->model &&
      mln_registry_identifies_with(entry->model->codec, &entry->request.body))
    return g_strdup(_("Ask which model it is"));
  if (!command)
    return g_strdup(_("A command that the model’s table lacks"));

  g_autofree char *values = describe_values(command, &data, purpose, purpose == MLN_PURPOSE_SET);
  if (entry->kind == MLN_TRAFFIC_FENCE)
    return g_strdup_printf(_("Get %s, to clear any late reply"), values);
  if (command->features[0]->kind == MLN_KIND_ACTION)
    return g_steal_pointer(&values);
  return purpose == MLN_PURPOSE_GET ? g_strdup_printf(_("Get %s"), values)
                                    : g_strdup_printf(_("Set %s"), values);
}

static char *
describe_reply(const MlnTraffic *entry)
{
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *command = command_of(entry, &purpose, &data);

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
  if (mln_summary_is_request(entry->model, &entry->request))
    return describe_summary(entry->model, &entry->reply.data);
  /* Two sensors may share one Get, and then the frame alone does not say which was selected. */
  if (command && command->select.len > 0) {
    MlnValue value;
    if (mln_field_decode(command->features[0], &entry->reply.data, &value))
      return mln_feature_format(command->features[0], &value);
  }
  return command ? describe_values(command, &entry->reply.data, MLN_PURPOSE_GET, TRUE)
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
    return g_strdup_printf(_("%s (checksum ignored: this display always sends the same one)"),
                           reply);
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
  case MLN_TRAFFIC_WAKE_FAILED:
    return g_strdup(_("Wake-on-LAN could not be sent on any network"));
  case MLN_TRAFFIC_WAKE:
    break;
  }
  return g_strdup(_("Wake-on-LAN sent"));
}

char *
mln_traffic_address(const MlnTraffic *entry)
{
  if (entry->kind == MLN_TRAFFIC_STRAY)
    return g_strdup_printf("%u@%s", entry->reply.id, entry->endpoint);
  if (entry->request.id == MLN_ID_BROADCAST)
    return g_strconcat("*@", entry->endpoint, NULL);
  return g_strdup_printf("%u@%s", entry->request.id, entry->endpoint);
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
