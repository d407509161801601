#include "job/probe/inquiry.h"

#include "base/error.h"
#include "base/text.h"
#include "link/talk.h"
#include "model/holidays.h"
#include "model/registry.h"
#include "report/recording.h"
#include "session/probe.h"

#include <glib/gi18n.h>

#define TRIES 2
#define RUNNERS_UP 2

typedef struct {
  MlnInquired result;
  MlnInquiry *inquiry;
  MlnDisplay *stand_in; /* it knows nothing yet, so the whole identification is recorded */
  MlnAddress address;
  guint timeout_ms;
  gboolean is_unknown;
  MlnTalk *talk;
  guint at; /* among the questions */
  guint tries;
  MlnHolidayWalk walk;
  gboolean has_ended;
} Subject;

struct _MlnInquiry {
  GObject parent_instance;
  GPtrArray *subjects;
  guint left;
  GTask *task;
  MlnCapture *capture;
  char *text;
};

G_DEFINE_FINAL_TYPE(MlnInquiry, mln_inquiry, G_TYPE_OBJECT)

static void
subject_free(Subject *subject)
{
  g_object_unref(subject->result.display);
  g_clear_error(&subject->result.error);
  g_clear_pointer(&subject->result.questions, g_array_unref);
  g_clear_pointer(&subject->result.fits, g_array_unref);
  g_clear_object(&subject->stand_in);
  g_free(subject);
}

static GStrv
list_notes(const Subject *subject)
{
  const MlnInquired *result = &subject->result;
  g_autoptr(GStrvBuilder) notes = g_strv_builder_new();

  if (!result->is_on)
    g_strv_builder_add(notes, "It was in standby");
  if (result->error)
    g_strv_builder_add(notes, "It stopped answering");
  for (guint i = 0;
       result->fits && i < MIN(result->fits->len, mln_fits_count_best(result->fits) + RUNNERS_UP);
       i++) {
    const MlnFit *fit = &g_array_index(result->fits, MlnFit, i);
    g_autofree char *note = g_strdup_printf(
        "Fit %u: %s explains %u of %u reports, and is wrong about %u Gets", i + 1, fit->table->name,
        fit->explained, mln_questions_count_reports(result->questions), fit->wrong);

    g_strv_builder_add(notes, note);
  }
  return g_strv_builder_end(notes);
}

static void
probed_clear(MlnProbed *probed)
{
  g_strfreev(probed->notes);
}

/* Adds "ID@LINE" for each place at which the display may have been asked. */
static void
add_places(GHashTable *places, const Subject *subject)
{
  g_autoptr(GArray) ports = mln_probe_known_ports();
  MlnEndpoint endpoint = subject->address.endpoint;
  gboolean seeks_port = endpoint.kind == MLN_ENDPOINT_TCP && !endpoint.port;

  for (guint i = 0; i < (seeks_port ? ports->len : 1); i++) {
    if (seeks_port)
      endpoint.port = g_array_index(ports, guint16, i);

    g_autofree char *line = mln_traffic_name_line(&endpoint);
    g_hash_table_add(places, g_strdup_printf("%u@%s", subject->address.id, line));
    if (subject->address.id_assumed)
      g_hash_table_add(places, g_strdup_printf("0@%s", line));
  }
}

/* The window or serve may have gone on with other work meanwhile, which is left out. */
static char *
write_recording(MlnInquiry *self)
{
  g_autoptr(GArray) all = mln_capture_take(self->capture);
  g_autoptr(GArray) traffic = g_array_new(FALSE, FALSE, sizeof(MlnTraffic));
  g_autoptr(GArray) probed = g_array_new(FALSE, FALSE, sizeof(MlnProbed));
  g_autoptr(GHashTable) places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  g_array_set_clear_func(probed, (GDestroyNotify)probed_clear);
  for (guint i = 0; i < self->subjects->len; i++) {
    const Subject *subject = self->subjects->pdata[i];
    g_autofree char *line = mln_traffic_name_line(&subject->address.endpoint);

    add_places(places, subject);
    if (subject->result.model)
      g_array_append_vals(
          probed,
          &(MlnProbed){.line = g_intern_string(line),
                       .id = subject->address.id,
                       .model = subject->result.model,
                       .is_identified = !mln_display_is_pinned(subject->result.display),
                       .notes = list_notes(subject)},
          1);
  }
  for (guint i = 0; i < all->len; i++) {
    const MlnTraffic *entry = &g_array_index(all, MlnTraffic, i);
    g_autofree char *place = g_strdup_printf("%u@%s", entry->request.id, entry->endpoint);

    if (entry->model && entry->request.purpose == MLN_PURPOSE_GET &&
        g_hash_table_contains(places, place))
      g_array_append_vals(traffic, entry, 1);
  }
  return traffic->len > 0 ? mln_recording_to_text(traffic, probed) : NULL;
}

static void
count_down(MlnInquiry *self)
{
  if (--self->left > 0)
    return;

  g_autoptr(GTask) task = g_steal_pointer(&self->task);
  self->text = write_recording(self);
  g_clear_pointer(&self->capture, mln_capture_free);
  g_task_return_boolean(task, TRUE);
}

/* Takes @error, which may be NULL. */
static void
end_subject(Subject *subject, GError *error)
{
  MlnInquired *result = &subject->result;

  result->error = error;
  if (!error && subject->is_unknown && result->is_on)
    result->fits = mln_questions_rank(result->questions, result->model);
  subject->has_ended = TRUE;
  g_clear_pointer(&subject->talk, mln_talk_free);
  g_clear_object(&subject->stand_in);
  count_down(subject->inquiry);
}

/* The command of a question that takes several exchanges, or NULL. */
static const MlnCommand *
find_holidays(const MlnQuestion *question)
{
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *command = mln_model_match_request(
      question->table, &(MlnRequest){.body = question->get}, &purpose, &data);

  return command && mln_command_has_holidays(command) ? command : NULL;
}

static void
ask(Subject *subject)
{
  const GArray *questions = subject->result.questions;
  GError *error = NULL;
  MlnExchange exchange;

  if (subject->at == questions->len ||
      g_cancellable_set_error_if_cancelled(g_task_get_cancellable(subject->inquiry->task),
                                           &error)) {
    end_subject(subject, error);
    return;
  }

  /* No length is expected, since a report of another length is what a probe is there to find. */
  const MlnQuestion *question = &g_array_index(questions, MlnQuestion, subject->at);
  const MlnCommand *holidays = find_holidays(question);
  guint8 id = subject->address.id;
  mln_exchange_init(
      &exchange, subject->result.model, mln_display_get_status(subject->stand_in)->codec,
      holidays ? mln_holidays_next_get(&subject->walk, holidays, id)
               : (MlnRequest){.id = id, .purpose = MLN_PURPOSE_GET, .body = question->get});
  exchange.model = question->table;
  exchange.is_retry = subject->tries > 0;
  exchange.timeout_ms = MAX(exchange.timeout_ms, subject->timeout_ms);
  exchange.fence_timeout_ms = MAX(exchange.fence_timeout_ms, subject->timeout_ms);
  mln_talk_send(subject->talk, &exchange);
}

/* After a silence the link asks for the power state first. If that goes unanswered too, the request
 * is not sent, and the display counts as gone. */
static void
on_heard(const MlnResult *result, const GError *error, gpointer owner)
{
  Subject *subject = owner;
  MlnQuestion *question = &g_array_index(subject->result.questions, MlnQuestion, subject->at);

  if (error) {
    end_subject(subject, g_error_copy(error));
    return;
  }
  if (result->kind == MLN_RESULT_POSTPONED) {
    ask(subject);
    return;
  }

  gboolean is_settled =
      result->kind == MLN_RESULT_ANSWERED || (result->kind == MLN_RESULT_SILENT && result->sent);
  if (!is_settled && ++subject->tries < TRIES) {
    ask(subject);
  } else if (!is_settled && (!result->sent || result->secured)) {
    end_subject(subject, mln_silence_error(result));
  } else {
    MlnReply reply = result->reply;
    gboolean is_answered = result->kind == MLN_RESULT_ANSWERED;

    if (!is_answered || !find_holidays(question) || !mln_holidays_hear(&subject->walk, &reply)) {
      question->has_report = is_answered && reply.kind == MLN_REPLY_REPORT;
      question->report = reply.data;
      subject->at++;
    }
    subject->tries = 0;
    ask(subject);
  }
}

static gboolean
is_unknown(MlnDisplay *display)
{
  const MlnStatus *status = mln_display_get_status(display);
  MlnValue name;

  if (mln_display_is_pinned(display) || !(status->model->fallback || status->is_nameless))
    return FALSE;
  return !mln_display_get_value(display, MLN_MODEL_NAME, &name) ||
         !mln_registry_match(status->model->codec, name.text);
}

static void
on_identified(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Subject *subject = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(source), result);
  const MlnStatus *status = mln_display_get_status(MLN_DISPLAY(source));

  if (outcome->connection) {
    end_subject(subject, g_error_copy(outcome->connection));
    return;
  }
  subject->address.id = status->id;
  subject->address.id_assumed = FALSE;
  if (status->port)
    subject->address.endpoint.port = status->port;
  subject->is_unknown = is_unknown(subject->stand_in);
  subject->result.model = status->model;
  subject->result.is_on = status->state != MLN_STATE_STANDBY;

  const MlnValue *version = mln_outcome_value(outcome, MLN_PROTOCOL_VERSION);
  subject->result.questions =
      mln_questions_list(status->model, version ? mln_version_of(version->text) : 0,
                         subject->is_unknown, subject->result.is_on);
  subject->talk = mln_talk_new_shared(&subject->address.endpoint, on_heard, subject);
  ask(subject);
}

void
mln_inquiry_run_async(MlnInquiry *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                      gpointer user_data)
{
  self->task = g_task_new(self, cancellable, callback, user_data);
  self->capture = mln_capture_new();
  self->left = self->subjects->len + 1;
  for (guint i = 0; i < self->subjects->len; i++) {
    Subject *subject = self->subjects->pdata[i];
    gboolean is_pinned = mln_display_is_pinned(subject->result.display);
    const MlnModel *model = mln_display_get_model(subject->result.display);

    if (model && subject->address.endpoint.kind == MLN_ENDPOINT_TCP &&
        !subject->address.endpoint.port)
      subject->address.endpoint.port = model->port;
    subject->stand_in = mln_display_new(&subject->address, is_pinned ? model : NULL, is_pinned);
    mln_display_set_timeout(subject->stand_in, subject->timeout_ms);
    mln_display_read_async(subject->stand_in,
                           (const char *[]){MLN_POWER, MLN_PROTOCOL_VERSION, NULL},
                           MLN_PRIORITY_VISIBLE, cancellable, on_identified, subject);
  }
  count_down(self);
}

static void
mln_inquiry_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_INQUIRY(object)->subjects);
  g_free(MLN_INQUIRY(object)->text);
  G_OBJECT_CLASS(mln_inquiry_parent_class)->finalize(object);
}

static void
mln_inquiry_class_init(MlnInquiryClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_inquiry_finalize;
}

static void
mln_inquiry_init(MlnInquiry *self)
{
  self->subjects = g_ptr_array_new_with_free_func((GDestroyNotify)subject_free);
}

MlnInquiry *
mln_inquiry_new(const GPtrArray *displays, guint timeout_ms)
{
  MlnInquiry *self = g_object_new(MLN_TYPE_INQUIRY, NULL);

  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    Subject subject = {.result.display = g_object_ref(display),
                       .inquiry = self,
                       .address = *mln_display_get_address(display),
                       .timeout_ms = MAX(timeout_ms, mln_display_get_timeout(display))};

    g_ptr_array_add(self->subjects, g_memdup2(&subject, sizeof subject));
  }
  return self;
}

double
mln_inquiry_get_progress(MlnInquiry *self)
{
  double sum = 0;

  for (guint i = 0; i < self->subjects->len; i++) {
    const Subject *subject = self->subjects->pdata[i];

    sum += subject->has_ended ? 1
           : subject->at > 0  ? (double)subject->at / subject->result.questions->len
                              : 0;
  }
  return sum / MAX(self->subjects->len, 1);
}

const MlnInquired *
mln_inquiry_get_result(MlnInquiry *self, guint index)
{
  return &((const Subject *)self->subjects->pdata[index])->result;
}

const char *
mln_inquiry_get_text(MlnInquiry *self)
{
  return self->text;
}

char *
mln_inquired_describe(const MlnInquired *inquired)
{
  GString *text = g_string_new(NULL);
  guint reports = inquired->model ? mln_questions_count_reports(inquired->questions) : 0;

  if (inquired->model)
    g_string_printf(text,
                    ngettext("The display answered %u of %u question.",
                             "The display answered %u of %u questions.", inquired->questions->len),
                    reports, inquired->questions->len);
  if (inquired->model && !inquired->is_on)
    mln_text_append_item(text, " ", _("It is in standby, and tells more when it is on."));
  if (inquired->fits) {
    const MlnFit *best = &g_array_index(inquired->fits, MlnFit, 0);

    /* Translators: a model's label, its name for --model, and a number of answers. */
    mln_text_append_printf(text, " ",
                           _("No model table knows its name. The best fit is %s (%s), which "
                             "explains %u of the answers."),
                           best->table->label, best->table->name, best->explained);

    g_autoptr(GString) equals = g_string_new(NULL);
    for (guint i = 1; i < mln_fits_count_best(inquired->fits); i++)
      mln_text_append_item(equals, ", ", g_array_index(inquired->fits, MlnFit, i).table->name);
    if (equals->len > 0)
      /* Translators: one or more names of model tables. */
      mln_text_append_printf(text, " ", _("Reading alone cannot tell it from: %s."), equals->str);
  }
  return g_string_free(text, FALSE);
}
