#include "job/find/sweep.h"

#include "base/error.h"
#include "model/field.h"
#include "model/registry.h"
#include "session/probe.h"

#include <glib/gi18n.h>

/* Unless every ID is to be tried, the sweep ends after this many absent IDs in a row. */
#define ABSENT_RUN 16
#define ABSENT_RUN_SLOW 3

#define SERIAL_ROUNDS_MAX 256

/* In the passes for other makers, so many IDs get the full wait. */
#define PATIENT_IDS 4

/* How many new connections a lone LAN display is asked on, in case another has its IP address. */
#define RECHECKS 2

#define WAIT_MARGIN_MS 8
#define WAIT_LEAST_MS 30

typedef enum {
  ID_UNTRIED,
  ID_ABSENT,
  ID_AGAIN, /* its answer came late, or garbled: it gets a second try with the full wait */
  ID_GARBLED,
  ID_FOUND,
} IdState;

struct MlnSweep {
  MlnTalker talker;
  MlnSweepSpec spec;
  guint8 states[MLN_ID_MAX + 1];
  GHashTable *models; /* ID -> the MlnModel that was found there, or drew a garbled reply */
  guint next;         /* in spec.ids */
  guint absent_run;
  guint displays;
  const MlnCodec *codec;   /* the framing in which a display has answered */
  const MlnCodec *suspect; /* the framing that got a garbled reply */
  gint64 slowest_us;
  guint64 turn;

  /* Once a thorough sweep has been through the IDs, it goes through them again in each other
   * framing, since a gateway may have several makers behind it. */
  guint pass;
  const MlnCodec *other;                    /* the framing of such a pass; NULL in the first */
  const MlnCodec *framings[MLN_ID_MAX + 1]; /* of each display that was found */

  MlnExchange recheck;   /* the first display's Get of its serial number; no codec if it has none */
  MlnBytes first_serial; /* and its report */
  const MlnFeature *first_feature;
  guint rechecks;

  gboolean probing;
  gboolean second_try;
  MlnProbe probe;
  const MlnFeature *serial; /* set while the serial number is being read */
  guint serial_tries;
  guint serial_rounds;    /* how often that Get has been answered */
  guint counted;          /* the displays known at this ID after the previous round */
  MlnBytes serial_report; /* empty if none has come */

  MlnTimer timer;
  gboolean ending;
  GError *error;
};

void
mln_found_free(MlnFound *found)
{
  g_free(found->model_name);
  g_free(found->serial);
  g_clear_error(&found->problem);
  g_free(found);
}

static void
report(const MlnSweep *sweep, guint8 id, MlnFound found)
{
  found.address = (MlnAddress){.endpoint = sweep->spec.endpoint, .id = id};
  sweep->spec.found(g_memdup2(&found, sizeof found), sweep->spec.owner);
}

static void
note_model(MlnSweep *sweep, guint8 id, const MlnModel *model)
{
  if (!sweep->models)
    sweep->models = g_hash_table_new(NULL, NULL);
  g_hash_table_insert(sweep->models, GUINT_TO_POINTER(id), (gpointer)model);
}

static const MlnModel *
model_at(const MlnSweep *sweep, guint id)
{
  return sweep->models ? g_hash_table_lookup(sweep->models, GUINT_TO_POINTER(id)) : NULL;
}

/* Two displays garble only the ID that they share. If every ID is garbled, the port belongs to
 * another service, and nothing is reported. */
static void
report_duplicates(const MlnSweep *sweep)
{
  if (sweep->displays == 0 && !memchr(sweep->states, ID_ABSENT, sizeof sweep->states))
    return;
  for (guint id = 0; id <= MLN_ID_MAX; id++)
    if (sweep->states[id] == ID_GARBLED)
      report(
          sweep, (guint8)id,
          (MlnFound){.sharing = model_at(sweep, id),
                     .problem = g_error_new(
                         MLN_ERROR, MLN_ERROR_GARBLED,
                         _("The answers are garbled: two displays probably have the monitor ID %u"),
                         id)});
}

/* This runs last, since a second display's reply may arrive while other IDs are being tried. */
static void
report_shared_ids(const MlnSweep *sweep)
{
  for (guint id = 0; id <= MLN_ID_MAX; id++) {
    guint count = mln_link_count_displays(sweep->talker.link, (guint8)id);

    if (sweep->states[id] == ID_FOUND && count > 1)
      report(sweep, (guint8)id,
             (MlnFound){.problem = mln_shared_id_error(count, (guint8)id),
                        .sharing = model_at(sweep, id),
                        .sharers = count});
  }
}

static void
conclude(gpointer owner)
{
  g_autofree MlnSweep *sweep = owner;

  mln_timer_stop(&sweep->timer);
  report_shared_ids(sweep);
  mln_talker_leave(&sweep->talker);
  report_duplicates(sweep);
  sweep->spec.ended(sweep->displays, sweep->codec, sweep->error, sweep->spec.owner);
  g_clear_error(&sweep->error);
  g_clear_pointer(&sweep->models, g_hash_table_unref);
}

void
mln_sweep_cancel(MlnSweep *sweep)
{
  sweep->probing = FALSE;
  sweep->ending = TRUE;
  mln_timer_set(&sweep->timer, 0);
}

static guint
count_state(const MlnSweep *sweep, IdState state)
{
  guint count = 0;

  for (guint id = 0; id <= MLN_ID_MAX; id++)
    count += sweep->states[id] == state ? 1 : 0;
  return count;
}

static gboolean
has_more(const MlnSweep *sweep)
{
  const MlnSweepSpec *spec = &sweep->spec;

  if (sweep->next == spec->ids->len)
    return FALSE;
  if (sweep->displays > 0)
    return spec->every_id ||
           sweep->absent_run < (mln_probe_gap(&sweep->probe) ? ABSENT_RUN_SLOW : ABSENT_RUN);

  /* After a garbled ID, try one more, to tell a shared ID from another service on this port. */
  guint garbled = count_state(sweep, ID_GARBLED);
  /* Few framings have an ID 0, so it does not count. */
  guint zeros = memchr(spec->ids->ids, 0, sweep->next + 1) ? 1 : 0;
  return garbled < 2 && sweep->next < spec->blind_ids + garbled + zeros;
}

static gboolean
begin_probe(MlnSweep *sweep, guint8 id, gboolean second_try)
{
  const MlnCodec *spoken = sweep->other   ? sweep->other
                           : sweep->codec ? sweep->codec
                                          : mln_link_spoken(sweep->talker.link);
  MlnProbeHints hints = {.id = id,
                         .port = sweep->spec.endpoint.port,
                         .codec = spoken ? spoken : sweep->suspect,
                         .usual_only = sweep->spec.usual_only,
                         .once = !sweep->spec.thorough || (sweep->other && !second_try)};
  MlnProbe probe;

  sweep->probing = mln_probe_init(&probe, &hints);
  if (sweep->probing)
    sweep->probe = probe;
  sweep->second_try = second_try;
  sweep->turn = mln_link_next_turn();
  return sweep->probing;
}

/* Every form of every framing but the one that was found first. */
static GPtrArray *
list_other_forms(const MlnSweep *sweep)
{
  const GPtrArray *fallbacks = mln_registry_fallbacks();
  GPtrArray *forms = g_ptr_array_new();

  for (guint i = 0; i < fallbacks->len; i++)
    for (const MlnCodec *form = ((const MlnModel *)fallbacks->pdata[i])->codec; form;
         form = form->dialect)
      if (form != sweep->codec)
        g_ptr_array_add(forms, (gpointer)form);
  return forms;
}

static gboolean
begin_next_pass(MlnSweep *sweep)
{
  g_autoptr(GPtrArray) forms = list_other_forms(sweep);

  if (!sweep->spec.thorough || sweep->displays == 0 || sweep->pass == forms->len)
    return FALSE;
  sweep->other = forms->pdata[sweep->pass++];
  sweep->next = 0;
  return TRUE;
}

/* The first pass of a thorough sweep counts as half of it. */
static void
report_progress(const MlnSweep *sweep)
{
  g_autoptr(GPtrArray) forms = sweep->other ? list_other_forms(sweep) : NULL;
  guint len = sweep->spec.ids->len;
  guint done = forms ? len + ((sweep->pass - 1) * len + sweep->next) / forms->len : sweep->next;

  sweep->spec.progress(sweep->spec.thorough ? done / 2 : done, sweep->spec.owner);
}

static gboolean
is_worth_asking(const MlnSweep *sweep, guint8 id)
{
  return sweep->states[id] != ID_GARBLED &&
         !mln_codec_is_form_of(sweep->other, sweep->framings[id]);
}

/* Two LAN displays with one IP address take turns, and a new connection may reach the other. */
static gboolean
begin_recheck(MlnSweep *sweep)
{
  if (sweep->displays != 1 || !sweep->recheck.codec || sweep->rechecks == RECHECKS ||
      sweep->spec.endpoint.kind != MLN_ENDPOINT_TCP ||
      mln_link_count_displays(sweep->talker.link, (guint8)sweep->recheck.request.id) > 1)
    return FALSE;
  sweep->rechecks++;
  sweep->probing = TRUE;
  sweep->turn = mln_link_next_turn();
  mln_link_hang_up(sweep->talker.link);
  return TRUE;
}

static void
advance(MlnSweep *sweep)
{
  const guint8 *again = memchr(sweep->states, ID_AGAIN, sizeof sweep->states);

  sweep->serial = NULL;
  if (again && begin_probe(sweep, (guint8)(again - sweep->states), TRUE))
    return;
  while (has_more(sweep) || begin_next_pass(sweep)) {
    report_progress(sweep);

    guint8 id = sweep->spec.ids->ids[sweep->next++];
    if (is_worth_asking(sweep, id) && begin_probe(sweep, id, FALSE))
      return;
  }
  if (!begin_recheck(sweep))
    mln_sweep_cancel(sweep);
}

static gboolean
demand(MlnTalker *talker, MlnDemand *demand)
{
  const MlnSweep *sweep = (const MlnSweep *)talker;

  if (sweep->probing)
    *demand = (MlnDemand){
        .priority = MLN_PRIORITY_VISIBLE,
        .turn = sweep->turn,
        .id = sweep->rechecks ? (guint8)sweep->recheck.request.id : sweep->probe.hints.id,
        .gap_ms = sweep->rechecks ? sweep->recheck.gap_ms : mln_probe_gap(&sweep->probe),
        .is_probe = TRUE};
  return sweep->probing;
}

static void
compose_request(const MlnSweep *sweep, MlnExchange *exchange)
{
  const MlnProbe *probe = &sweep->probe;

  if (sweep->rechecks) {
    *exchange = sweep->recheck;
    return;
  }
  if (sweep->serial) {
    mln_exchange_init(exchange, probe->model, probe->codec,
                      mln_command_get_request(sweep->serial->command, probe->hints.id));
    exchange->is_retry = sweep->serial_rounds > 0;
    exchange->awaits_others = sweep->serial_rounds > 0 && !has_more(sweep);
    return;
  }
  mln_probe_compose(probe, exchange);

  /* An absent ID gets a little more than the slowest answer so far. The last gets the full wait, so
   * that late answers to those before it are still heard. */
  gboolean is_last = sweep->next == sweep->spec.ids->len ||
                     probe->hints.id == exchange->codec->max_id ||
                     (!sweep->spec.every_id &&
                      sweep->absent_run + 1 >= (exchange->gap_ms ? ABSENT_RUN_SLOW : ABSENT_RUN));
  guint measured_ms = (guint)(sweep->slowest_us * 5 / 4000) + WAIT_MARGIN_MS;

  if (probe->step != MLN_PROBE_POWER)
    return;
  exchange->is_guess &= !sweep->second_try;
  exchange->timeout_ms = MAX(exchange->timeout_ms, measured_ms);
  if (sweep->codec && !sweep->second_try && !is_last &&
      (sweep->other ? sweep->next > PATIENT_IDS : !sweep->spec.thorough))
    exchange->timeout_ms =
        MIN(exchange->timeout_ms, MAX(measured_ms, MAX(WAIT_LEAST_MS, exchange->gap_ms)));
}

static gboolean
compose(MlnTalker *talker, MlnExchange *exchange)
{
  const MlnSweep *sweep = (const MlnSweep *)talker;

  compose_request(sweep, exchange);
  exchange->timeout_ms = MAX(exchange->timeout_ms, sweep->spec.timeout_ms);
  exchange->fence_timeout_ms = MAX(exchange->fence_timeout_ms, sweep->spec.timeout_ms);
  return TRUE;
}

static char *
text_of(const MlnFeature *feature, const MlnBytes *report)
{
  MlnValue value = {0};

  if (feature && report)
    mln_field_decode(feature, report, &value);
  return g_strdup(value.text);
}

static void
take_display(MlnSweep *sweep)
{
  const MlnProbe *probe = &sweep->probe;
  const MlnBytes *serial = sweep->serial_report.len > 0 ? &sweep->serial_report : NULL;

  if (serial && sweep->displays == 1) {
    mln_exchange_init(&sweep->recheck, probe->model, probe->codec,
                      mln_command_get_request(sweep->serial->command, probe->hints.id));
    sweep->first_serial = *serial;
    sweep->first_feature = sweep->serial;
  }
  if (mln_link_count_displays(sweep->talker.link, probe->hints.id) <= 1)
    report(sweep, probe->hints.id,
           (MlnFound){.model = probe->model,
                      .serial = text_of(sweep->serial, serial),
                      .model_name = text_of(mln_model_feature(probe->model, MLN_MODEL_NAME),
                                            probe->has_name ? &probe->name : NULL)});
  advance(sweep);
}

static void
take_failure(MlnSweep *sweep)
{
  const MlnProbe *probe = &sweep->probe;
  guint8 *state = &sweep->states[probe->hints.id];

  if (probe->secured) {
    report(sweep, probe->hints.id, (MlnFound){.problem = mln_probe_error(probe)});
    mln_sweep_cancel(sweep);
    return;
  }
  /* A display may answer another maker's framing with noise, which is no sign of a second one. */
  gboolean garbled = probe->garbled && (!sweep->other || probe->damaged);
  if (*state != ID_FOUND)
    *state = !garbled ? ID_ABSENT : sweep->second_try ? ID_GARBLED : ID_AGAIN;
  sweep->absent_run = *state == ID_ABSENT ? sweep->absent_run + 1 : 0;
  if (*state == ID_ABSENT && !memchr(sweep->states, ID_GARBLED, sizeof sweep->states))
    sweep->suspect = NULL;
  advance(sweep);
}

/* Reads the serial number at least twice, and again for as long as that reveals more displays with
 * this ID. The first reply alone does not show whether the ID is shared. */
static void
heard_serial(MlnSweep *sweep, const MlnResult *result)
{
  guint count = mln_link_count_displays(sweep->talker.link, sweep->probe.hints.id);

  if (result->kind == MLN_RESULT_POSTPONED)
    return;
  if (result->kind != MLN_RESULT_ANSWERED) {
    if (sweep->probe.model->silence_ms || ++sweep->serial_tries >= 2)
      take_display(sweep);
    return;
  }
  if (result->reply.kind == MLN_REPLY_REPORT)
    sweep->serial_report = result->reply.data;
  sweep->serial_rounds++;
  if (sweep->serial_rounds == 1 ||
      (count > MAX(sweep->counted, 1) && sweep->serial_rounds < SERIAL_ROUNDS_MAX))
    sweep->counted = count;
  else
    take_display(sweep);
}

static void
heard_recheck(MlnSweep *sweep, const MlnResult *result)
{
  gboolean reports = result->kind == MLN_RESULT_ANSWERED && result->reply.kind == MLN_REPLY_REPORT;
  g_autofree char *first = text_of(sweep->first_feature, &sweep->first_serial);
  g_autofree char *now = text_of(sweep->first_feature, reports ? &result->reply.data : NULL);
  guint8 id = (guint8)sweep->recheck.request.id;

  if (result->kind == MLN_RESULT_POSTPONED)
    return;
  if (*first && *now && !g_str_equal(first, now) &&
      mln_link_count_displays(sweep->talker.link, id) <= 1)
    report(sweep, id, (MlnFound){.problem = mln_shared_address_error(first, now)});
  else if (reports && begin_recheck(sweep))
    return;
  mln_sweep_cancel(sweep);
}

static void
heard(MlnTalker *talker, const MlnResult *result)
{
  MlnSweep *sweep = (MlnSweep *)talker;
  MlnProbe *probe = &sweep->probe;
  gboolean answered = result->kind == MLN_RESULT_ANSWERED;

  if (sweep->ending)
    return;
  if (sweep->rechecks) {
    heard_recheck(sweep, result);
    return;
  }
  if (sweep->serial) {
    heard_serial(sweep, result);
    return;
  }
  if (answered && probe->step == MLN_PROBE_POWER)
    sweep->slowest_us = MAX(sweep->slowest_us, result->elapsed);
  if (result->kind == MLN_RESULT_GARBLED && !model_at(sweep, probe->hints.id))
    note_model(sweep, probe->hints.id, probe->candidates[probe->at].table);
  if (result->kind == MLN_RESULT_GARBLED && !sweep->suspect)
    sweep->suspect = probe->candidates[probe->at].codec;

  MlnProbeState state = mln_probe_heard(probe, result);
  if (state == MLN_PROBE_FAILED)
    take_failure(sweep);
  if (state != MLN_PROBE_FOUND)
    return;

  /* One address cannot name two displays, even if each hears only its own framing. */
  if (sweep->framings[probe->hints.id]) {
    report(sweep, probe->hints.id, (MlnFound){.problem = mln_shared_id_error(2, probe->hints.id)});
    advance(sweep);
    return;
  }
  sweep->states[probe->hints.id] = ID_FOUND;
  note_model(sweep, probe->hints.id, probe->model);
  sweep->framings[probe->hints.id] = probe->model->codec;
  sweep->codec = sweep->other ? sweep->codec : probe->codec;
  sweep->displays++;
  sweep->absent_run = 0;
  sweep->serial_tries = 0;
  sweep->serial_rounds = 0;
  sweep->serial_report.len = 0;
  sweep->serial = mln_model_feature_with(probe->model, MLN_SERIAL_NUMBER, MLN_ACCESS_READ);
  if (!sweep->serial)
    take_display(sweep);
}

static void
overheard(MlnTalker *talker, const MlnReply *reply)
{
  MlnSweep *sweep = (MlnSweep *)talker;

  if (reply->kind == MLN_REPLY_REPORT && sweep->states[reply->id] == ID_ABSENT &&
      !(sweep->second_try && reply->id == sweep->probe.hints.id))
    sweep->states[reply->id] = ID_AGAIN;
}

static void
unreachable(MlnTalker *talker, const GError *error)
{
  MlnSweep *sweep = (MlnSweep *)talker;

  if (mln_error_is(error, MLN_ERROR_SECURED) && sweep->displays == 0)
    report(sweep, sweep->probe.hints.id, (MlnFound){.problem = g_error_copy(error)});
  /* Some displays take no new connection for a moment after the last. */
  sweep->error = sweep->rechecks ? NULL : g_error_copy(error);
  mln_sweep_cancel(sweep);
}

static void
dismiss(MlnTalker *talker)
{
  conclude(talker);
}

MlnSweep *
mln_sweep_start(const MlnSweepSpec *spec)
{
  static const MlnTalkerClass klass = {.demand = demand,
                                       .compose = compose,
                                       .heard = heard,
                                       .unreachable = unreachable,
                                       .dismiss = dismiss,
                                       .overheard = overheard};
  MlnSweep *sweep = g_new(MlnSweep, 1);

  *sweep = (MlnSweep){.talker = {.klass = &klass, .connect_ms = spec->connect_ms}, .spec = *spec};
  mln_timer_init(&sweep->timer, conclude, sweep);
  mln_talker_join(&sweep->talker, &spec->endpoint);
  advance(sweep);
  mln_talker_wake(&sweep->talker);
  return sweep;
}
