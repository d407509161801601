#include "session/probe.h"

#include "base/error.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/registry.h"

#include <glib/gi18n.h>

void
mln_exchange_init(MlnExchange *exchange, const MlnModel *model, const MlnCodec *codec,
                  MlnRequest request)
{
  static const char *const fences[] = {MLN_POWER, MLN_MODEL_NAME};

  *exchange = (MlnExchange){
      .codec = codec,
      .model = model,
      .request = request,
      .timeout_ms = model->timeout_ms,
      .fence_timeout_ms = model->timeout_ms,
      .gap_ms = model->gap_ms,
      .silence_ms = model->silence_ms,
  };
  for (gsize i = 0; request.id != MLN_ID_BROADCAST && i < G_N_ELEMENTS(fences); i++) {
    const MlnFeature *feature = mln_model_feature_with(model, fences[i], MLN_ACCESS_READ);

    if (feature)
      exchange->fences[exchange->n_fences++] =
          mln_command_get_request(feature->command, request.id);
  }
}

static void
add_ports(GArray *ports, const GPtrArray *models)
{
  for (guint i = 0; i < models->len; i++) {
    guint16 port = ((const MlnModel *)models->pdata[i])->port;
    guint at = 0;

    while (at < ports->len && g_array_index(ports, guint16, at) != port)
      at++;
    if (at == ports->len)
      g_array_append_val(ports, port);
  }
}

GArray *
mln_probe_known_ports(void)
{
  GArray *ports = g_array_new(FALSE, FALSE, sizeof(guint16));

  add_ports(ports, mln_registry_fallbacks());
  add_ports(ports, mln_registry_models());
  return ports;
}

static void
add_table(MlnProbe *probe, const MlnModel *table)
{
  const MlnProbeHints *hints = &probe->hints;

  for (const MlnCodec *codec = table->codec; codec && probe->n_candidates < MLN_PROBE_CANDIDATES;
       codec = codec->dialect) {
    guint tries = probe->n_candidates == 0 ? table->attempts
                  : table->silence_ms      ? 1
                                           : MIN(table->attempts, 2);

    if (hints->id <= codec->max_id && (!hints->codec || hints->codec == codec))
      probe->candidates[probe->n_candidates++] =
          (MlnCandidate){.table = table, .codec = codec, .tries_left = hints->once ? 1 : tries};
  }
}

static gboolean
framing_uses_port(const MlnCodec *framing, guint16 port)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    if (model->port == port && (!framing || model->codec == framing))
      return TRUE;
  }
  return FALSE;
}

gboolean
mln_probe_init(MlnProbe *probe, const MlnProbeHints *hints)
{
  const GPtrArray *fallbacks = mln_registry_fallbacks();
  gboolean port_tells = !hints->codec && framing_uses_port(NULL, hints->port);

  *probe = (MlnProbe){.hints = *hints};
  if (hints->expected)
    add_table(probe, hints->expected);
  for (guint i = 0; !hints->expected && i < fallbacks->len; i++) {
    const MlnModel *table = fallbacks->pdata[i];

    if (!port_tells || framing_uses_port(table->codec, hints->port))
      add_table(probe, table);
  }
  return probe->n_candidates > 0;
}

guint
mln_probe_gap(const MlnProbe *probe)
{
  return probe->candidates[probe->at].table->gap_ms;
}

static const MlnFeature *
feature_of(const MlnProbe *probe, MlnProbeStep step)
{
  const char *name = step == MLN_PROBE_POWER         ? MLN_POWER
                     : step == MLN_PROBE_SHOW_SERIAL ? MLN_SERIAL_NUMBER
                                                     : MLN_MODEL_NAME;

  return mln_model_feature_with(probe->candidates[probe->at].table, name, MLN_ACCESS_READ);
}

void
mln_probe_compose(const MlnProbe *probe, MlnExchange *exchange)
{
  const MlnCandidate *candidate = &probe->candidates[probe->at];

  mln_exchange_init(
      exchange, candidate->table, candidate->codec,
      mln_command_get_request(feature_of(probe, probe->step)->command, probe->hints.id));
  if (probe->step == MLN_PROBE_POWER && (!probe->hints.expected || probe->at > 0))
    exchange->timeout_ms = candidate->table->probe_timeout_ms;
  exchange->is_retry = probe->step == MLN_PROBE_NAME && probe->name_tries > 0;
  /* Only their check codes count, and a fence's reply would be turned away for its own. */
  if (probe->step == MLN_PROBE_SHOW_NAME || probe->step == MLN_PROBE_SHOW_SERIAL)
    exchange->n_fences = 0;
  /* A silence says nothing about a display that may not even speak this framing. */
  if (!probe->hints.expected)
    exchange->silence_ms = 0;
}

static const MlnModel *
fallback_for(const MlnModel *table)
{
  const GPtrArray *fallbacks = mln_registry_fallbacks();

  for (guint i = 0; i < fallbacks->len; i++)
    if (((const MlnModel *)fallbacks->pdata[i])->codec == table->codec)
      return fallbacks->pdata[i];
  return table;
}

static gboolean
is_on(const MlnProbe *probe)
{
  MlnValue value;

  return mln_field_decode(feature_of(probe, MLN_PROBE_POWER), &probe->power, &value) &&
         mln_value_is_choice(&value, "on");
}

static MlnProbeState
conclude(MlnProbe *probe)
{
  const MlnCandidate *candidate = &probe->candidates[probe->at];
  MlnValue value;

  probe->codec = candidate->codec;
  probe->model = candidate->table;
  if (probe->hints.pinned)
    return MLN_PROBE_FOUND;

  probe->provisional = !probe->has_name && feature_of(probe, MLN_PROBE_NAME) && !is_on(probe);
  if (probe->has_name &&
      mln_field_decode(feature_of(probe, MLN_PROBE_NAME), &probe->name, &value)) {
    const MlnModel *match = mln_registry_match(candidate->table->codec, value.text);
    probe->model = match ? match : fallback_for(candidate->table);
  } else if (feature_of(probe, MLN_PROBE_NAME) && !probe->provisional) {
    probe->model = fallback_for(candidate->table);
  }
  return MLN_PROBE_FOUND;
}

static MlnProbeState
try_next(MlnProbe *probe)
{
  for (guint i = 1; i <= probe->n_candidates; i++) {
    guint next = (probe->at + i) % probe->n_candidates;

    if (probe->candidates[next].tries_left > 0) {
      probe->at = next;
      return MLN_PROBE_GOING;
    }
  }
  return MLN_PROBE_FAILED;
}

static void
note_failure(MlnProbe *probe, const MlnResult *result)
{
  probe->damaged |= result->damaged;
  probe->garbled |= result->kind == MLN_RESULT_GARBLED;
  probe->hung_up |= result->kind == MLN_RESULT_LOST;
}

/* TRUE if the damage may be a constant check code, and @step is to find out. */
static gboolean
show_off(MlnProbe *probe, const MlnResult *result, MlnProbeStep step)
{
  if (!result->damaged || !probe->candidates[probe->at].codec->check_may_be_constant ||
      probe->showed_off || !feature_of(probe, MLN_PROBE_SHOW_NAME) ||
      !feature_of(probe, MLN_PROBE_SHOW_SERIAL))
    return FALSE;
  probe->showed_off = TRUE;
  probe->step = step;
  return TRUE;
}

static MlnProbeState
heard_power(MlnProbe *probe, const MlnResult *result)
{
  MlnCandidate *candidate = &probe->candidates[probe->at];
  gboolean answered = result->kind == MLN_RESULT_ANSWERED;
  MlnValue value;

  if (answered && result->reply.kind == MLN_REPLY_REPORT &&
      mln_field_decode(feature_of(probe, MLN_PROBE_POWER), &result->reply.data, &value) &&
      (mln_value_is_choice(&value, "on") || mln_value_is_choice(&value, "off"))) {
    probe->power = result->reply.data;
    probe->step = MLN_PROBE_NAME;
    return probe->hints.pinned || !feature_of(probe, MLN_PROBE_NAME) ? conclude(probe)
                                                                     : MLN_PROBE_GOING;
  }
  gboolean first_complaint = answered && !probe->refused;
  probe->refused |= answered;
  note_failure(probe, result);
  if (show_off(probe, result, MLN_PROBE_SHOW_NAME))
    return MLN_PROBE_GOING;

  gboolean must_rest = candidate->table->silence_ms && !answered && !result->damaged &&
                       result->kind != MLN_RESULT_LOST;
  candidate->tries_left = must_rest ? 0 : candidate->tries_left - 1;

  /* A complaint about a dialect shows that the framing is right. One lost reply to its usual form
   * must not leave the display to a poorer command set. */
  if (first_complaint && probe->at > 0 && candidate[-1].table == candidate->table &&
      candidate[-1].tries_left == 0) {
    probe->candidates[--probe->at].tries_left = 1;
    return MLN_PROBE_GOING;
  }
  return try_next(probe);
}

/* The name decides what every code means, so a bad line must not pass for a display without one. */
static MlnProbeState
heard_name(MlnProbe *probe, const MlnResult *result, gboolean answered)
{
  probe->has_name = answered && result->reply.kind == MLN_REPLY_REPORT;
  probe->name = result->reply.data;
  if (answered)
    return conclude(probe);

  note_failure(probe, result);
  if (show_off(probe, result, MLN_PROBE_SHOW_SERIAL) ||
      ++probe->name_tries < probe->candidates[probe->at].table->attempts)
    return MLN_PROBE_GOING;
  if (!is_on(probe) || result->kind == MLN_RESULT_ANSWERED)
    return conclude(probe);
  if (result->damaged || result->kind == MLN_RESULT_LOST || !result->sent)
    return MLN_PROBE_FAILED;
  if (probe->name_ignored)
    return conclude(probe);

  /* It counts as nameless only if it goes on giving its power state. */
  probe->name_ignored = TRUE;
  probe->name_tries = 0;
  probe->step = MLN_PROBE_POWER;
  for (guint i = 0; i < probe->n_candidates; i++)
    probe->candidates[i].tries_left = i == probe->at ? 1 : 0;
  return MLN_PROBE_GOING;
}

MlnProbeState
mln_probe_heard(MlnProbe *probe, const MlnResult *result)
{
  gboolean answered =
      result->kind == MLN_RESULT_ANSWERED && result->reply.kind != MLN_REPLY_NOT_UNDERSTOOD;

  probe->exchanges++;
  if (result->kind == MLN_RESULT_POSTPONED)
    return MLN_PROBE_GOING;

  switch (probe->step) {
  case MLN_PROBE_POWER:
    return heard_power(probe, result);
  case MLN_PROBE_NAME:
    return heard_name(probe, result, answered);
  case MLN_PROBE_SHOW_NAME:
    probe->step = answered ? MLN_PROBE_POWER : MLN_PROBE_SHOW_SERIAL;
    break;
  case MLN_PROBE_SHOW_SERIAL:
    probe->step = MLN_PROBE_POWER;
    break;
  }
  return MLN_PROBE_GOING;
}

GError *
mln_silence_error(MlnResultKind kind)
{
  if (kind == MLN_RESULT_LOST)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_CONNECTION_LOST,
                               _("The connection was closed without an answer"));
  if (kind == MLN_RESULT_GARBLED)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_GARBLED,
                               _("What came back was not a sound answer"));
  return g_error_new_literal(MLN_ERROR, MLN_ERROR_SILENT, _("The display does not answer"));
}

GError *
mln_probe_error(const MlnProbe *probe)
{
  if (probe->n_candidates == 0)
    return g_error_new(MLN_ERROR, MLN_ERROR_UNIDENTIFIED,
                       _("No display that could be here has the monitor ID %u"), probe->hints.id);
  if (probe->refused)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_UNIDENTIFIED,
                               _("Something answers, but it will not say whether it is on"));
  return mln_silence_error(probe->garbled   ? MLN_RESULT_GARBLED
                           : probe->hung_up ? MLN_RESULT_LOST
                                            : MLN_RESULT_SILENT);
}
