#include "report/diagnostic.h"

#include "config.h"

gboolean
mln_feature_is_diagnostic(const MlnFeature *feature)
{
  return !g_str_equal(feature->name, MLN_SERIAL_NUMBER) &&
         !(feature->kind == MLN_KIND_TEXT && feature->access & MLN_ACCESS_WRITE);
}

static const char *
feature_asked(const MlnModel *model, const MlnTraffic *entry)
{
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *command = mln_model_match_request(model, &entry->request, &purpose, &data);

  return command && purpose == MLN_PURPOSE_GET && mln_feature_is_diagnostic(command->features[0])
             ? command->name
             : NULL;
}

/* The file is for the developers, so it is not translated. */
char *
mln_diagnostic_text(const MlnStep *survey, guint64 since)
{
  const MlnStatus *status = mln_display_get_status(survey->display);
  const MlnEndpoint *endpoint = &mln_display_get_address(survey->display)->endpoint;
  g_autofree char *link = endpoint->kind == MLN_ENDPOINT_SERIAL ? mln_endpoint_device(endpoint)
                                                                : mln_endpoint_to_string(endpoint);
  g_autoptr(GArray) traffic = mln_traffic_since(since);
  GString *text = g_string_new(NULL);

  g_string_printf(text, "Mullion %s diagnostic file\ntable: %s\nframing: %s\nlink: %s\n\n",
                  MLN_VERSION, status->model ? status->model->name : "none",
                  status->codec ? status->codec->name : "none",
                  endpoint->kind == MLN_ENDPOINT_SERIAL ? "RS-232" : "LAN");
  for (guint i = 0; i < survey->outcome->len; i++) {
    g_autofree char *value = mln_value_to_string(&survey->outcome->items[i].value);
    g_string_append_printf(text, "%s: %s\n", survey->outcome->items[i].name,
                           survey->outcome->items[i].error ? "(not read)" : value);
  }
  g_string_append_c(text, '\n');
  /* Stray and damaged bytes are left out, since they could be part of the serial number. */
  for (guint i = 0; status->model && i < traffic->len; i++) {
    const MlnTraffic *entry = &g_array_index(traffic, MlnTraffic, i);
    const char *asked = g_str_equal(entry->endpoint, link) && entry->request.id == status->id
                            ? feature_asked(status->model, entry)
                            : NULL;
    g_autofree char *hex = mln_bytes_to_hex(&entry->bytes);

    if (asked && (entry->kind == MLN_TRAFFIC_SENT || entry->kind == MLN_TRAFFIC_FENCE))
      g_string_append_printf(text, "> %s  (get %s)\n", hex, asked);
    else if (asked)
      g_string_append_printf(text, "< %s\n",
                             entry->kind == MLN_TRAFFIC_ANSWER || entry->kind == MLN_TRAFFIC_WAIVED
                                 ? hex
                             : entry->kind == MLN_TRAFFIC_TIMEOUT ? "(nothing)"
                                                                  : "(not an answer)");
  }
  return g_string_free(text, FALSE);
}
