#include "base/error.h"
#include "link/pin-store.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/registry.h"
#include "model/summary.h"
#include "protocol/reader.h"
#include "session/probe-private.h"

#include <glib/gi18n.h>

/* The total time to wait for replies, so that a silent address fails within 5 s, including the gaps
 * between requests. budget_of() allows more if that is needed to try every likely protocol. */
#define SILENCE_MS 4850
#define SECOND_TRY_MS 500
/* The longest that a slow display's reply is waited for. */
#define LATEST_MS 3700
#define CLUE_TRIES 2

void
mln_exchange_init(MlnExchange *exchange, const MlnModel *model, const MlnCodec *codec,
                  MlnRequest request)
{
  static const char *const fences[] = {MLN_POWER, MLN_MODEL_NAME};
  const MlnFeature *serial = mln_model_feature_with(model, MLN_SERIAL_NUMBER, MLN_ACCESS_READ);

  *exchange = (MlnExchange){
      .codec = codec,
      .model = model,
      .request = request,
      .timeout_ms = model->timeout_ms,
      .fence_timeout_ms = model->timeout_ms,
      .gap_ms = model->gap_ms,
      .silence_ms = model->silence_ms,
      .asks_serial = serial && request.purpose == MLN_PURPOSE_GET &&
                     mln_bytes_equal(&request.body, &serial->command->get),
  };
  for (gsize i = 0; request.id != MLN_ID_BROADCAST && i < G_N_ELEMENTS(fences); i++) {
    const MlnFeature *feature = mln_model_feature_with(model, fences[i], MLN_ACCESS_READ);

    if (feature)
      exchange->fences[exchange->n_fences++] =
          mln_command_get_request(feature->command, (guint8)request.id);
  }
}

static void
add_ports(GArray *ports, const MlnTableHead *(*peek)(guint index))
{
  for (guint i = 0; peek(i); i++) {
    guint16 port = peek(i)->port;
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

  add_ports(ports, mln_registry_peek_fallback);
  add_ports(ports, mln_registry_peek);
  return ports;
}

/* If other displays on the link have answered, only their protocol is tried, and the one that this
 * display is known or expected to use. */
static gboolean
is_worth_trying(const MlnProbeHints *hints, const MlnModel *table, const MlnCodec *codec)
{
  return !hints->codec || codec == hints->codec || codec == hints->last_form ||
         (table == hints->expected && !mln_codec_is_form_of(hints->codec, table->codec));
}

static void
add_candidate(MlnProbe *probe, const MlnModel *table, const MlnCodec *codec, guint8 id,
              gboolean is_long_shot)
{
  const MlnProbeHints *hints = &probe->hints;
  guint tries = hints->once || is_long_shot ? 1
                : probe->n_candidates == 0  ? table->attempts
                : table->silence_ms         ? 1
                                            : MIN(table->attempts, 2);

  for (guint i = 0; i < probe->n_candidates; i++)
    if (probe->candidates[i].codec == codec && probe->candidates[i].id == id)
      return;
  if (probe->n_candidates < MLN_PROBE_CANDIDATES && mln_codec_has_id(codec, id) &&
      is_worth_trying(hints, table, codec))
    probe->candidates[probe->n_candidates++] = (MlnCandidate){.table = table,
                                                              .codec = codec,
                                                              .id = id,
                                                              .tries_left = tries,
                                                              .is_long_shot = is_long_shot};
}

static void
add_form(MlnProbe *probe, const MlnModel *table, const MlnCodec *codec, gboolean is_long_shot)
{
  add_candidate(probe, table, codec, probe->hints.id, is_long_shot);
  if (probe->hints.or_zero)
    add_candidate(probe, table, codec, 0, is_long_shot);
}

static void
add_table(MlnProbe *probe, const MlnModel *table, gboolean is_long_shot)
{
  for (const MlnCodec *codec = table->codec; codec; codec = codec->dialect)
    add_form(probe, table, codec, is_long_shot);
}

static gboolean
framing_uses_port(const MlnCodec *framing, guint16 port)
{
  const MlnTableHead *head;

  for (guint i = 0; (head = mln_registry_peek(i)); i++)
    if (head->port == port && (!framing || head->codec == framing))
      return TRUE;
  return FALSE;
}

/* Whether the probe may skip the power state and start with the name (a "greeting"). A model that
 * ignores commands in standby has to be asked for its power state anyway. */
static gboolean
may_greet(const MlnProbe *probe)
{
  const MlnModel *model = probe->hints.expected;

  return probe->hints.greets && !probe->hints.pinned && probe->n_candidates > 0 &&
         probe->candidates[0].table == model && *model->match &&
         !mln_model_has_flag(model, MLN_MODEL_FLAG_NO_NAME) &&
         !mln_model_has_flag(model, MLN_MODEL_FLAG_SILENT_IN_STANDBY) && !model->silence_ms &&
         mln_model_feature_with(model, MLN_MODEL_NAME, MLN_ACCESS_READ);
}

static guint
budget_of(const MlnProbe *probe)
{
  guint ms = SECOND_TRY_MS;

  for (guint i = 0; i < probe->n_candidates; i++)
    if (!probe->candidates[i].is_long_shot || probe->hints.once)
      ms += probe->candidates[i].table->probe_timeout_ms;
  return MAX(ms, SILENCE_MS);
}

/* The framing that is tried first on @port when nothing else is known. */
static const MlnCodec *
first_framing_on(guint16 port)
{
  const MlnTableHead *head;

  for (guint turn = 0; (head = mln_registry_peek_fallback(turn)); turn++)
    if (framing_uses_port(head->codec, port))
      return head->codec;
  return mln_registry_peek_fallback(0)->codec;
}

gboolean
mln_probe_init(MlnProbe *probe, const MlnProbeHints *hints)
{
  static const GPtrArray none;
  /* A model that the user chose is the only one to try, so the other tables need not be loaded. */
  const GPtrArray *fallbacks = hints->pinned && hints->expected ? &none : mln_registry_fallbacks();

  *probe = (MlnProbe){.hints = *hints};
  if (hints->or_others && !mln_codec_is_form_of(hints->codec, first_framing_on(hints->port)))
    probe->hints.codec = NULL;

  gboolean port_tells = !probe->hints.codec && framing_uses_port(NULL, hints->port);
  if (hints->expected && hints->last_form)
    add_form(probe, hints->expected, hints->last_form, FALSE);
  if (hints->expected && !(hints->last_form && hints->pinned))
    add_table(probe, hints->expected, hints->last_form != NULL);
  for (guint i = 0; !hints->expected && i < fallbacks->len; i++) {
    const MlnModel *table = fallbacks->pdata[i];

    if (!port_tells || framing_uses_port(table->codec, hints->port))
      add_table(probe, table, FALSE);
  }
  /* Try the other protocols too: a gateway can use any port, and the display may have been
   * replaced. */
  for (guint i = 0; !hints->pinned && !hints->usual_only && i < fallbacks->len; i++)
    add_table(probe, fallbacks->pdata[i], probe->n_candidates > 0);
  probe->is_sure_of_framing = probe->n_candidates == 1 && hints->expected;
  probe->budget_ms = budget_of(probe);
  probe->step = may_greet(probe) ? MLN_PROBE_GREET : MLN_PROBE_POWER;
  return probe->n_candidates > 0;
}

guint
mln_probe_gap(const MlnProbe *probe)
{
  return probe->candidates[probe->at].table->gap_ms;
}

static gboolean
is_expected(const MlnProbe *probe, guint index)
{
  return probe->candidates[index].table == probe->hints.expected;
}

static guint
power_timeout_ms(const MlnProbe *probe, guint index)
{
  const MlnModel *table = probe->candidates[index].table;

  return index == 0 && is_expected(probe, index) && (probe->hints.pinned || probe->hints.codec)
             ? table->timeout_ms
             : table->probe_timeout_ms;
}

/* Returns the index of the next candidate to try, or n_candidates if there is none. Each likely
 * protocol gets one try, and the likeliest a second. Then come the unlikely ones ("long shots"),
 * and then any remaining tries that there is time for. */
static guint
choose_next(const MlnProbe *probe, guint silent_ms)
{
  guint best = probe->n_candidates;
  guint best_rank = G_MAXUINT;

  for (guint i = 1; i <= probe->n_candidates; i++) {
    guint next = (probe->at + i) % probe->n_candidates;
    const MlnCandidate *candidate = &probe->candidates[next];
    guint rank = candidate->is_long_shot ? 1 : candidate->misses < (next == 0 ? 2 : 1) ? 0 : 2;

    /* Reserve time for a last try of the likeliest candidate. A candidate that got a reply is not
     * limited by the time budget. */
    guint kept_ms =
        candidate->is_long_shot && probe->candidates[0].tries_left > 0 ? SECOND_TRY_MS : 0;
    gboolean has_time = silent_ms + power_timeout_ms(probe, next) + kept_ms <= probe->budget_ms ||
                        (candidate->misses > 0 && !candidate->was_silent);

    if (candidate->tries_left > 0 && rank < best_rank && has_time) {
      best = next;
      best_rank = rank;
    }
  }
  return best;
}

static gboolean
asks_summary(const MlnProbe *probe)
{
  return probe->wants_summary && probe->step == MLN_PROBE_POWER;
}

static MlnRequest
request_of(const MlnProbe *probe)
{
  guint8 id = probe->candidates[probe->at].id;

  if (asks_summary(probe))
    return mln_summary_request(probe->candidates[probe->at].table, id);
  if (probe->step == MLN_PROBE_CLUE)
    return (MlnRequest){
        .id = id, .purpose = MLN_PURPOSE_GET, .body = *mln_probe_clue_question(probe)};
  return mln_command_get_request(mln_probe_feature(probe, probe->step)->command, id);
}

void
mln_probe_compose(const MlnProbe *probe, MlnExchange *exchange)
{
  const MlnCandidate *candidate = &probe->candidates[probe->at];

  mln_exchange_init(exchange, candidate->table, candidate->codec, request_of(probe));
  exchange->is_guess = (probe->step == MLN_PROBE_POWER || probe->step == MLN_PROBE_GREET) &&
                       !probe->is_sure_of_framing;
  if (exchange->is_guess) {
    exchange->timeout_ms = power_timeout_ms(probe, probe->at);
    /* Reconnect only once late replies have had time to arrive. The last try may need a new
     * connection. */
    exchange->reconnects =
        probe->silent_ms + exchange->timeout_ms >= probe->budget_ms - (SILENCE_MS - LATEST_MS);
  }
  if (probe->is_slow && probe->step == MLN_PROBE_POWER)
    exchange->timeout_ms = MAX(exchange->timeout_ms, LATEST_MS);
  exchange->is_retry = probe->step == MLN_PROBE_NAME
                           ? probe->name_tries > 0
                           : probe->step == MLN_PROBE_CLUE && probe->clue_tries > 0;
  /* A stale reply is detected anyway if the name is read next, or if this is a greeting, whose
   * reply is accepted only if it is the expected name. */
  exchange->is_checked =
      probe->step == MLN_PROBE_GREET || (probe->step == MLN_PROBE_POWER && !probe->hints.pinned &&
                                         mln_probe_feature(probe, MLN_PROBE_NAME));
  /* These steps only collect checksums. Send no fence (a Get ahead of the request), because its
   * reply would be rejected for a bad checksum. */
  if (probe->step == MLN_PROBE_SHOW_NAME || probe->step == MLN_PROBE_SHOW_SERIAL)
    exchange->n_fences = 0;
  /* Skip the model's pause after a timeout: the display may not use this protocol at all. */
  if (!is_expected(probe, probe->at))
    exchange->silence_ms = 0;
}

void
mln_probe_narrow(MlnProbe *probe, const MlnCodec *spoken)
{
  for (guint i = 0; spoken && i < probe->n_candidates; i++)
    if (probe->candidates[i].is_long_shot && probe->candidates[i].codec != spoken && i != probe->at)
      probe->candidates[i].tries_left = 0;
}

gboolean
mln_probe_follow(MlnProbe *probe, const MlnCodec *spoken)
{
  if (probe->hints.expected || probe->step != MLN_PROBE_POWER || probe->is_sure_of_framing ||
      probe->refused || probe->damaged || probe->name_ignored || probe->asked_again ||
      probe->candidates[probe->at].codec == spoken)
    return FALSE;
  for (guint i = 0; i < probe->n_candidates; i++) {
    const MlnCandidate *candidate = &probe->candidates[i];

    if (candidate->codec == spoken && candidate->misses == 0 && candidate->tries_left > 0) {
      probe->at = i;
      return TRUE;
    }
  }
  return FALSE;
}

static void
note_failure(MlnProbe *probe, const MlnResult *result)
{
  probe->damaged |= result->damaged;
  probe->garbled |= result->kind == MLN_RESULT_GARBLED;
  probe->hung_up |= result->kind == MLN_RESULT_LOST;
}

static MlnProbeState
heard_clue(MlnProbe *probe, const MlnResult *result, gboolean answered)
{
  if (answered && result->reply.kind == MLN_REPLY_REPORT)
    return mln_probe_conclude_with(probe, &result->reply.data);
  if (++probe->clue_tries < CLUE_TRIES)
    return MLN_PROBE_GOING;
  /* A garbled reply or a lost connection fails the probe. Only a refusal or silence shows that the
   * display does not support this Get. */
  note_failure(probe, result);
  return answered || result->kind == MLN_RESULT_SILENT ? mln_probe_conclude_with(probe, NULL)
                                                       : MLN_PROBE_FAILED;
}

static MlnProbeState
try_next(MlnProbe *probe)
{
  guint next = choose_next(probe, probe->silent_ms);

  if (next == probe->n_candidates)
    return MLN_PROBE_FAILED;
  probe->at = next;
  return MLN_PROBE_GOING;
}

static gboolean
is_power_report(const MlnCandidate *candidate, const MlnBytes *bytes)
{
  MlnRequest request = mln_command_get_request(
      mln_model_feature(candidate->table, MLN_POWER)->command, candidate->id);
  MlnReader reader = {.len = bytes->len};
  MlnPiece piece;

  memcpy(reader.data, bytes->data, bytes->len);
  while (mln_reader_next(&reader, candidate->codec, &request, &piece))
    if (piece.kind == MLN_SCAN_FRAME && piece.reply.id == request.id &&
        piece.reply.kind == MLN_REPLY_REPORT &&
        mln_codec_fits(candidate->codec, &request, &piece.reply))
      return TRUE;
  return FALSE;
}

/* Unparsed bytes may be a slow display's reply in a protocol that was tried earlier. If so, makes
 * that protocol the only candidate and returns TRUE. */
static gboolean
recognise_late_reply(MlnProbe *probe, const MlnResult *result)
{
  for (guint i = 0; !probe->is_sure_of_framing && i < probe->n_candidates; i++) {
    MlnCandidate candidate = probe->candidates[i];

    if (candidate.misses == 0 || !is_power_report(&candidate, &result->unclaimed))
      continue;
    candidate.tries_left = candidate.table->attempts;
    probe->candidates[0] = candidate;
    probe->n_candidates = 1;
    probe->at = 0;
    probe->silent_ms = 0;
    probe->is_sure_of_framing = TRUE;
    probe->is_slow = TRUE;
    return TRUE;
  }
  return FALSE;
}

/* Some displays send the same checksum in every reply. If a damaged reply may be such a case, moves
 * to @step, which reads other values to compare their checksums, and returns TRUE. */
static gboolean
show_off(MlnProbe *probe, const MlnResult *result, MlnProbeStep step)
{
  if (!result->damaged || !probe->candidates[probe->at].codec->check_may_be_constant ||
      probe->candidates[probe->at].showed_off || !mln_probe_feature(probe, MLN_PROBE_SHOW_NAME) ||
      !mln_probe_feature(probe, MLN_PROBE_SHOW_SERIAL))
    return FALSE;
  probe->candidates[probe->at].showed_off = TRUE;
  probe->damaged_check = result->reply.check;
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
      mln_field_decode(mln_probe_feature(probe, MLN_PROBE_POWER), &result->reply.data, &value) &&
      (mln_value_is_choice(&value, "on") || mln_value_is_choice(&value, "off"))) {
    if (probe->at > 0 && candidate[-1].table == candidate->table && candidate[-1].was_silent &&
        candidate->codec->check_may_be_constant)
      probe->rival = candidate[-1].codec;
    probe->power = result->reply.data;
    probe->step = MLN_PROBE_NAME;
    return probe->hints.pinned || !mln_probe_feature(probe, MLN_PROBE_NAME)
               ? mln_probe_conclude(probe)
               : MLN_PROBE_GOING;
  }
  if (!answered && recognise_late_reply(probe, result))
    return MLN_PROBE_GOING;
  if (result->kind == MLN_RESULT_SILENT)
    probe->silent_ms += power_timeout_ms(probe, probe->at);
  candidate->misses++;
  candidate->was_silent = !answered && !result->damaged;

  gboolean first_complaint = answered && !probe->refused;
  probe->refused |= answered;
  note_failure(probe, result);
  if (show_off(probe, result, MLN_PROBE_SHOW_NAME))
    return MLN_PROBE_GOING;

  gboolean must_rest = candidate->table->silence_ms && !answered && !result->damaged &&
                       result->kind != MLN_RESULT_LOST;
  candidate->tries_left = must_rest ? 0 : candidate->tries_left - 1;

  /* An error reply to a variant shows that the protocol is right. Try the previous variant once
   * more, so that one lost reply does not leave the display with a smaller command set. */
  if (first_complaint && probe->at > 0 && candidate[-1].table == candidate->table &&
      candidate[-1].tries_left == 0) {
    probe->candidates[--probe->at].tries_left = 1;
    return MLN_PROBE_GOING;
  }
  return try_next(probe);
}

/* Handles the reply to the name Get. The name selects the table, so line errors must not be
 * mistaken for a display that has no name. */
static MlnProbeState
heard_name(MlnProbe *probe, const MlnResult *result, gboolean answered)
{
  probe->has_name = answered && mln_reply_gives_name(&result->reply);
  probe->name_refused = answered && !probe->has_name;
  probe->name = result->reply.data;
  if (answered && mln_probe_asks_unusual_name(probe) && !mln_probe_has_expected_name(probe)) {
    probe->asks_usual_name = TRUE;
    probe->has_name = FALSE;
    return MLN_PROBE_GOING;
  }
  /* A refusal is believed only if it is repeated, or in standby. */
  if (probe->has_name ||
      (answered && ((!mln_probe_is_on(probe) && !result->reply.doubtful) ||
                    ++probe->name_tries >= probe->candidates[probe->at].table->attempts)))
    return mln_probe_conclude(probe);

  if (answered)
    return MLN_PROBE_GOING;

  note_failure(probe, result);
  if (show_off(probe, result, MLN_PROBE_SHOW_SERIAL))
    return MLN_PROBE_GOING;

  gboolean goes_on = ++probe->name_tries < probe->candidates[probe->at].table->attempts;
  /* The rival is the protocol variant whose power Get went unanswered. Use it for the second try
   * only. */
  if (probe->rival && ((probe->name_tries == 1 && goes_on) || probe->name_tries == 2)) {
    const MlnCodec *tried = probe->candidates[probe->at].codec;

    probe->candidates[probe->at].codec = probe->rival;
    probe->rival = tried;
  }
  if (goes_on)
    return MLN_PROBE_GOING;
  if (!mln_probe_is_on(probe) || result->kind == MLN_RESULT_ANSWERED)
    return mln_probe_conclude(probe);
  if (result->damaged || result->kind == MLN_RESULT_LOST || !result->sent)
    return MLN_PROBE_FAILED;
  if (probe->name_ignored)
    return mln_probe_conclude(probe);

  /* Treat the display as nameless only if it still answers the power Get. */
  probe->name_ignored = TRUE;
  probe->name_tries = 0;
  probe->step = MLN_PROBE_POWER;
  for (guint i = 0; i < probe->n_candidates; i++)
    probe->candidates[i].tries_left = i == probe->at ? 1 : 0;
  return MLN_PROBE_GOING;
}

static MlnProbeState
heard_greeting(MlnProbe *probe, const MlnResult *result, gboolean answered)
{
  probe->step = MLN_PROBE_POWER;
  if (!answered)
    return heard_power(probe, result);

  probe->name = result->reply.data;
  probe->has_name = mln_reply_gives_name(&result->reply);
  probe->has_name = mln_probe_has_expected_name(probe);
  return probe->has_name ? mln_probe_conclude(probe) : MLN_PROBE_GOING;
}

/* Handles the reply to the summary Get. An unusable reply does not count as a try, and the ordinary
 * power Get is sent next. */
static MlnProbeState
heard_summary(MlnProbe *probe, const MlnResult *result)
{
  MlnResult power = *result;

  probe->summary_failed = result->kind != MLN_RESULT_ANSWERED ||
                          result->reply.kind != MLN_REPLY_REPORT ||
                          !mln_summary_extract_power(probe->candidates[probe->at].table,
                                                     &result->reply.data, &power.reply.data);
  if (!probe->summary_failed)
    probe->summary = result->reply.data;
  return probe->summary_failed && result->kind == MLN_RESULT_ANSWERED ? MLN_PROBE_GOING
                                                                      : heard_power(probe, &power);
}

MlnProbeState
mln_probe_heard(MlnProbe *probe, const MlnResult *result)
{
  gboolean answered =
      result->kind == MLN_RESULT_ANSWERED && result->reply.kind != MLN_REPLY_NOT_UNDERSTOOD;

  probe->exchanges++;
  if (result->doubts_last && probe->step == MLN_PROBE_NAME && !probe->asked_again) {
    probe->asked_again = TRUE;
    probe->summary.len = 0;
    probe->step = MLN_PROBE_POWER;
    return MLN_PROBE_GOING;
  }
  if (result->kind == MLN_RESULT_POSTPONED)
    return MLN_PROBE_GOING;
  probe->secured = result->secured;
  if (probe->secured)
    return MLN_PROBE_FAILED;

  switch (probe->step) {
  case MLN_PROBE_POWER:
    return (asks_summary(probe) ? heard_summary : heard_power)(probe, result);
  case MLN_PROBE_NAME:
    return heard_name(probe, result, answered);
  case MLN_PROBE_CLUE:
    return heard_clue(probe, result, answered);
  case MLN_PROBE_GREET:
    return heard_greeting(probe, result, answered);
  case MLN_PROBE_SHOW_NAME:
    /* A constant checksum may be correct for this reply by chance, so read the serial number
     * too. */
    probe->step = answered && result->reply.check != probe->damaged_check ? MLN_PROBE_POWER
                                                                          : MLN_PROBE_SHOW_SERIAL;
    break;
  case MLN_PROBE_SHOW_SERIAL:
    probe->step = MLN_PROBE_POWER;
    break;
  }
  return MLN_PROBE_GOING;
}

GError *
mln_silence_error(const MlnResult *result)
{
  MlnResultKind kind = result->kind;

  if (result->secured)
    return mln_pin_error(MLN_PIN_NONE);
  if (kind == MLN_RESULT_LOST)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_CONNECTION_LOST,
                               _("The connection was closed without an answer"));
  if (kind == MLN_RESULT_GARBLED || kind == MLN_RESULT_ANSWERED)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_GARBLED, _("The display’s reply was garbled"));
  return g_error_new_literal(MLN_ERROR, MLN_ERROR_SILENT, _("The display does not answer"));
}

GError *
mln_shared_id_error(guint count, guint8 id)
{
  return g_error_new(MLN_ERROR, MLN_ERROR_SHARED_ID,
                     ngettext("%u display has the monitor ID %u. Each needs an ID of its own.",
                              "%u displays share the monitor ID %u. Each needs an ID of its own.",
                              count),
                     count, id);
}

GError *
mln_shared_address_error(const char *one, const char *other)
{
  /* Translators: each %s is a serial number. */
  return g_error_new(MLN_ERROR, MLN_ERROR_SHARED_ADDRESS,
                     _("Two displays take turns at this IP address: %s and %s. Unplug one from the "
                       "network, and give the other an address of its own."),
                     one, other);
}

GError *
mln_probe_error(const MlnProbe *probe)
{
  if (probe->n_candidates == 0)
    return g_error_new(MLN_ERROR, MLN_ERROR_UNIDENTIFIED,
                       _("No model that Mullion knows can have the monitor ID %u at this address"),
                       probe->hints.id);
  if (probe->refused && !probe->secured)
    return g_error_new_literal(
        MLN_ERROR, MLN_ERROR_UNIDENTIFIED,
        _("A device answers at this address, but does not report whether it is on"));
  return mln_silence_error(&(MlnResult){.secured = probe->secured,
                                        .kind = probe->garbled   ? MLN_RESULT_GARBLED
                                                : probe->hung_up ? MLN_RESULT_LOST
                                                                 : MLN_RESULT_SILENT});
}
