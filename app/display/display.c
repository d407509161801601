#include "base/notify.h"
#include "base/text.h"
#include "display/display-private.h"
#include "model/feature.h"
#include "model/field.h"
#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(MlnDisplay, mln_display, G_TYPE_OBJECT)

enum {
  SIGNAL_CHANGED,
  SIGNAL_ANSWERED,
  SIGNAL_EDITED,
  SIGNAL_WRITTEN,
  SIGNAL_ASKED,
  N_SIGNALS
};
static guint signals[N_SIGNALS];

enum {
  PROP_TITLE = 1,
  PROP_STATE,
  PROP_MODEL,
  PROP_INPUT,
  PROP_WAIT_UNTIL,
  N_PROPS
};
static GParamSpec *properties[N_PROPS];

void
mln_display_emit_changed(MlnDisplay *self)
{
  mln_notify_changes(self, properties, N_PROPS);
  g_signal_emit(self, signals[SIGNAL_CHANGED], 0);
}

static void
emit_edited(MlnDisplay *self)
{
  g_clear_pointer(&self->title, g_free);
  g_signal_emit(self, signals[SIGNAL_EDITED], 0);
  mln_display_emit_changed(self);
}

void
mln_display_emit_written(MlnDisplay *self, const MlnOutcome *outcome)
{
  g_signal_emit(self, signals[SIGNAL_WRITTEN], 0, outcome);
}

void
mln_display_emit_asked(MlnDisplay *self, const MlnAsking *asking)
{
  g_signal_emit(self, signals[SIGNAL_ASKED], 0, asking);
}

MlnReadings *
mln_display_ensure_readings(MlnDisplay *self)
{
  if (!self->readings && self->status.model)
    self->readings = mln_readings_new(self->status.model);
  return self->readings;
}

static void
on_status(GObject *owner, const MlnStatus *status, const GError *trouble)
{
  MlnDisplay *self = MLN_DISPLAY(owner);
  MlnStatus old = self->status;
  gboolean edited = status->model != old.model || status->id != self->address.id ||
                    (self->address.id_assumed && status->codec) ||
                    (status->port && status->port != self->address.endpoint.port);

  mln_display_note_standby(self, status->state);
  self->status = *status;
  self->address.id = status->id;
  self->address.id_assumed &= !status->codec;
  if (status->port)
    self->address.endpoint.port = status->port;
  g_clear_error(&self->trouble);
  self->trouble = trouble ? g_error_copy(trouble) : NULL;

  if (status->model != old.model)
    g_clear_pointer(&self->readings, mln_readings_free);
  if (self->readings && trouble)
    mln_readings_age(self->readings, MLN_NEVER);
  if (self->readings && status->state != old.state && old.state != MLN_STATE_CONNECTING && !trouble)
    mln_readings_doubt(self->readings);
  (edited ? emit_edited : mln_display_emit_changed)(self);
}

/* A display may come to hold what it missed: by its remote control, or because it had it all along.
 */
static void
notice_catching_up(MlnDisplay *self, const MlnCommand *command)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnValue *missed = mln_settings_get(self->missed, (*each)->name);
    MlnValue wanted = missed ? *missed : (MlnValue){0};
    MlnValue now;

    /* An earlier switching may still be on its way, and takes seconds to show. */
    if (g_str_equal((*each)->name, MLN_POWER) && mln_display_is_writing(self))
      continue;
    if (missed && mln_display_get_reading(self, (*each)->name).state != MLN_READING_PENDING &&
        mln_feature_accept(*each, &wanted, NULL) &&
        mln_display_get_value(self, (*each)->name, &now) && mln_feature_took(&wanted, &now)) {
      mln_display_emit_asked(self, &(MlnAsking){.setting = {(*each)->name, now}});
      mln_display_set_one_missed(self, (*each)->name, NULL);
    }
  }
}

static void
on_report(GObject *owner, const MlnCommand *command, const MlnBytes *report, const GError *error)
{
  MlnDisplay *self = MLN_DISPLAY(owner);
  MlnReadings *readings = mln_display_ensure_readings(self);
  const MlnFeature *feature = command->features[0];
  MlnValue before;
  MlnValue now;

  if (report)
    self->last_answer = mln_clock_real();
  /* On another input, or from another panel, every value may be different. */
  if (report &&
      (feature->stage == MLN_STAGE_INPUT ||
       mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CHANGES_OTHERS) ||
       g_str_equal(feature->name, MLN_SERIAL_NUMBER)) &&
      mln_display_get_value(self, feature->name, &before) &&
      mln_field_decode(feature, report, &now) && !mln_value_equal(&before, &now))
    mln_readings_doubt(readings);
  /* The display's own player has stopped. */
  if (report && feature->stage == MLN_STAGE_INPUT && mln_readings_find_block(readings, feature))
    mln_readings_doubt(readings);
  if (mln_command_has_flag(command, MLN_COMMAND_FLAG_TIMER_LISTS) &&
      mln_error_is(error, MLN_ERROR_REFUSED))
    mln_readings_note_write(readings, feature, error);
  gboolean is_news = mln_readings_take(readings, command, report, error);
  if (report)
    g_signal_emit(self, signals[SIGNAL_ANSWERED], 0, command);
  if (report && self->missed)
    notice_catching_up(self, command);
  if (!is_news)
    return;

  if (!*mln_display_get_field(self, MLN_FIELD_SERIAL) && self->status.with_id <= 1 &&
      mln_display_get_value(self, MLN_SERIAL_NUMBER, &now))
    mln_display_set_field(self, MLN_FIELD_SERIAL, now.text);
  if (feature->encoding == MLN_ENCODING_MAC && self->address.endpoint.kind == MLN_ENDPOINT_TCP &&
      !self->fields[MLN_FIELD_MAC] && mln_display_get_value(self, feature->name, &now))
    mln_display_set_field(self, MLN_FIELD_MAC, now.text);
  mln_display_emit_changed(self);
}

static void
on_overheard(GObject *owner, guint8 id)
{
  MlnDisplay *self = MLN_DISPLAY(owner);
  MlnIds ids;

  if (self->fields[MLN_FIELD_LINE_IDS] &&
      mln_ids_parse(self->fields[MLN_FIELD_LINE_IDS], &ids, NULL) && !mln_ids_contain(&ids, id))
    mln_display_set_field(self, MLN_FIELD_LINE_IDS, NULL);
}

gboolean
mln_timeout_parse(const char *text, guint *ms, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  int number;

  if (!mln_text_to_int(clean, 1, MLN_TIMEOUT_MAX_MS, &number))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a timeout: give milliseconds, from 1 to %d"), clean,
                    MLN_TIMEOUT_MAX_MS);
  *ms = (guint)number;
  return TRUE;
}

guint
mln_display_get_timeout(MlnDisplay *self)
{
  guint ms = 0;

  if (self->fields[MLN_FIELD_TIMEOUT])
    mln_timeout_parse(self->fields[MLN_FIELD_TIMEOUT], &ms, NULL);
  return ms;
}

void
mln_display_set_timeout(MlnDisplay *self, guint ms)
{
  g_autofree char *text = ms ? g_strdup_printf("%u", ms) : NULL;

  mln_display_set_field(self, MLN_FIELD_TIMEOUT, text);
}

const char *
mln_display_get_mac(MlnDisplay *self)
{
  for (const GSList *l = self->loans; l; l = l->next)
    if (((const MlnLoan *)l->data)->mac)
      return ((const MlnLoan *)l->data)->mac;
  return self->fields[MLN_FIELD_MAC];
}

static void
configure_session(MlnDisplay *self)
{
  MlnMac mac;
  gboolean has_mac =
      mln_display_get_mac(self) && mln_mac_parse(mln_display_get_mac(self), &mac, NULL);
  guint lent_ms = 0;

  for (const GSList *l = self->loans; l; l = l->next)
    lent_ms = MAX(lent_ms, ((const MlnLoan *)l->data)->timeout_ms);
  if (self->session)
    mln_session_configure(self->session, has_mac ? &mac : NULL, self->remembered,
                          lent_ms ? lent_ms : mln_display_get_timeout(self));
}

void
mln_display_lend(MlnDisplay *self, const MlnLoan *loan)
{
  self->loans = g_slist_prepend(self->loans, (gpointer)loan);
  configure_session(self);
}

void
mln_display_end_loan(MlnDisplay *self, const MlnLoan *loan)
{
  self->loans = g_slist_remove(self->loans, loan);
  configure_session(self);
}

MlnSession *
mln_display_ensure_session(MlnDisplay *self)
{
  static const MlnListener listener = {
      .status = on_status, .report = on_report, .overheard = on_overheard};

  if (!self->session) {
    self->session = mln_session_new(&(MlnSessionSpec){.address = self->address,
                                                      .model = self->status.model,
                                                      .pinned = self->pinned,
                                                      .listener = &listener,
                                                      .owner = G_OBJECT(self)});
    if (self->fields[MLN_FIELD_MAC] || self->fields[MLN_FIELD_TIMEOUT] || self->remembered ||
        self->loans)
      configure_session(self);
  }
  return self->session;
}

static void
drop_session(MlnDisplay *self)
{
  g_clear_pointer(&self->session, mln_session_close);
  g_clear_pointer(&self->readings, mln_readings_free);
  g_clear_error(&self->trouble);
  self->status = (MlnStatus){.model = self->status.model};
}

void
mln_display_disconnect(MlnDisplay *self)
{
  mln_display_cancel_steps(self);
  drop_session(self);
  mln_notify_changes(self, properties, N_PROPS);
}

void
mln_display_relocate(MlnDisplay *self, const MlnAddress *address, const MlnModel *model,
                     gboolean pinned)
{
  /* The user spoke of the line that it was on. */
  if (!mln_address_same(&self->address, address))
    g_clear_pointer(&self->fields[MLN_FIELD_LINE_IDS], g_free);
  self->address = *address;
  mln_display_disconnect(self);
  self->status.model = model;
  self->pinned = pinned && model;
  if (self->pinned && address->endpoint.kind == MLN_ENDPOINT_TCP && !address->endpoint.port)
    self->address.endpoint.port = model->port;
  emit_edited(self);
}

MlnDisplay *
mln_display_new(const MlnAddress *address, const MlnModel *model, gboolean pinned)
{
  MlnDisplay *self = g_object_new(MLN_TYPE_DISPLAY, NULL);

  mln_display_relocate(self, address, model, pinned);
  return self;
}

static void
mln_display_finalize(GObject *object)
{
  MlnDisplay *self = MLN_DISPLAY(object);

  drop_session(self);
  for (MlnField field = 0; field < MLN_N_FIELDS; field++)
    g_free(self->fields[field]);
  g_free(self->title);
  g_free(self->alias);
  mln_settings_free(self->remembered);
  mln_settings_free(self->asked);
  mln_settings_free(self->missed);
  g_clear_pointer(&self->newest, g_hash_table_unref);
  g_clear_pointer(&self->questions, g_hash_table_unref);
  mln_settings_free(self->recalled);

  G_OBJECT_CLASS(mln_display_parent_class)->finalize(object);
}

static char *
describe_input(MlnDisplay *self)
{
  MlnReading input = mln_display_get_state(self) == MLN_STATE_ON
                         ? mln_display_get_reading(self, MLN_INPUT)
                         : (MlnReading){0};

  return input.value.type != MLN_VALUE_NONE ? mln_feature_format(input.feature, &input.value)
                                            : NULL;
}

static void
mln_display_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  MlnDisplay *self = MLN_DISPLAY(object);

  if (id == PROP_TITLE)
    g_value_set_string(value, mln_display_get_title(self));
  else if (id == PROP_STATE)
    g_value_set_uint(value, mln_display_get_state(self));
  else if (id == PROP_MODEL)
    g_value_set_string(value, self->status.model ? self->status.model->label : NULL);
  else if (id == PROP_INPUT)
    g_value_take_string(value, describe_input(self));
  else
    g_value_set_int64(value, self->status.wait_until);
}

static void
mln_display_class_init(MlnDisplayClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_display_finalize;
  G_OBJECT_CLASS(klass)->get_property = mln_display_get_property;
  properties[PROP_TITLE] = g_param_spec_string("title", NULL, NULL, NULL, MLN_PARAM_READABLE);
  properties[PROP_STATE] =
      g_param_spec_uint("state", NULL, NULL, 0, G_MAXUINT, 0, MLN_PARAM_READABLE);
  properties[PROP_MODEL] = g_param_spec_string("model-label", NULL, NULL, NULL, MLN_PARAM_READABLE);
  properties[PROP_INPUT] = g_param_spec_string("input-label", NULL, NULL, NULL, MLN_PARAM_READABLE);
  properties[PROP_WAIT_UNTIL] =
      g_param_spec_int64("wait-until", NULL, NULL, 0, G_MAXINT64, 0, MLN_PARAM_READABLE);
  g_object_class_install_properties(G_OBJECT_CLASS(klass), N_PROPS, properties);
  signals[SIGNAL_CHANGED] = g_signal_new("changed", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL,
                                         NULL, NULL, G_TYPE_NONE, 0);
  signals[SIGNAL_ANSWERED] = g_signal_new("answered", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL,
                                          NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  signals[SIGNAL_EDITED] = g_signal_new("edited", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL,
                                        NULL, NULL, G_TYPE_NONE, 0);
  signals[SIGNAL_WRITTEN] = g_signal_new("written", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL,
                                         NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  signals[SIGNAL_ASKED] = g_signal_new("asked", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                       NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  g_signal_new("write-begun", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               2, G_TYPE_POINTER, G_TYPE_POINTER);
  g_signal_new("write-ended", MLN_TYPE_DISPLAY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               2, G_TYPE_POINTER, G_TYPE_POINTER);
}

static void
mln_display_init(MlnDisplay *self)
{
}

const MlnAddress *
mln_display_get_address(MlnDisplay *self)
{
  return &self->address;
}

const MlnModel *
mln_display_get_model(MlnDisplay *self)
{
  return self->status.model;
}

gboolean
mln_display_is_pinned(MlnDisplay *self)
{
  return self->pinned;
}

const char *
mln_display_get_field(MlnDisplay *self, MlnField field)
{
  if (field == MLN_FIELD_KEY && !self->fields[field])
    self->fields[field] = g_strdup_printf("%08x%04x", g_random_int(), g_random_int() & 0xFFFF);
  return self->fields[field] ? self->fields[field] : "";
}

static char *
clean_lines(const char *text)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

  for (char **line = lines; *line; line++) {
    char *clean = mln_text_clean(*line);
    g_free(*line);
    *line = clean;
  }
  return g_strstrip(g_strjoinv("\n", lines));
}

void
mln_display_set_field(MlnDisplay *self, MlnField field, const char *text)
{
  g_autofree char *clean = mln_text_is_empty(text)    ? NULL
                           : field == MLN_FIELD_NOTES ? clean_lines(text)
                                                      : mln_text_clean(text);

  if (clean && !*clean)
    g_clear_pointer(&clean, g_free);
  if (g_strcmp0(clean, self->fields[field]) == 0)
    return;
  if (field == MLN_FIELD_SERIAL && self->fields[field])
    g_clear_pointer(&self->recalled, mln_settings_free);
  g_free(self->fields[field]);
  self->fields[field] = g_steal_pointer(&clean);
  if (field == MLN_FIELD_MAC || field == MLN_FIELD_TIMEOUT)
    configure_session(self);
  if (field != MLN_FIELD_TILED_AS)
    emit_edited(self);
}

gboolean
mln_display_is_planned(MlnDisplay *self)
{
  return self->fields[MLN_FIELD_PLANNED] != NULL;
}

void
mln_display_set_planned(MlnDisplay *self, gboolean is_planned)
{
  mln_display_set_field(self, MLN_FIELD_PLANNED, is_planned ? "yes" : NULL);
}

void
mln_display_plan_model(MlnDisplay *self, const MlnAddress *address, const MlnModel *model)
{
  mln_display_relocate(self, address, model, model && mln_model_is_only_chosen(model));
}

void
mln_display_set_alias(MlnDisplay *self, const char *alias)
{
  if (g_strcmp0(alias, self->alias) == 0)
    return;
  g_free(self->alias);
  self->alias = g_strdup(alias);
  if (!self->fields[MLN_FIELD_NAME])
    mln_display_emit_changed(self);
}

const char *
mln_display_get_title(MlnDisplay *self)
{
  if (self->fields[MLN_FIELD_NAME])
    return self->fields[MLN_FIELD_NAME];
  if (self->alias)
    return self->alias;
  if (!self->title)
    self->title = mln_address_to_label(&self->address);
  return self->title;
}

const MlnSettings *
mln_display_get_remembered(MlnDisplay *self)
{
  return self->remembered;
}

void
mln_display_set_remembered(MlnDisplay *self, const MlnSettings *remembered)
{
  g_autoptr(MlnSettings) old = self->remembered;

  self->remembered = remembered && remembered->len > 0 ? mln_settings_copy(remembered) : NULL;
  if (!old && !self->remembered)
    return;
  configure_session(self);
  emit_edited(self);
}

const MlnSettings *
mln_display_get_asked(MlnDisplay *self)
{
  return self->asked;
}

void
mln_display_set_asked(MlnDisplay *self, const MlnSettings *asked)
{
  g_autoptr(MlnSettings) old = self->asked;

  self->asked = asked && asked->len > 0 ? mln_settings_copy(asked) : NULL;
  if (self->asked)
    mln_settings_set_origin(self->asked, self->status.model);
  if (mln_display_is_planned(self))
    mln_display_emit_changed(self);
}

const MlnSettings *
mln_display_get_missed(MlnDisplay *self)
{
  return self->missed;
}

void
mln_display_set_missed(MlnDisplay *self, const MlnSettings *missed)
{
  if (mln_settings_equal(self->missed, missed))
    return;

  g_autoptr(MlnSettings) old = self->missed;
  self->missed = missed && missed->len > 0 ? mln_settings_copy(missed) : NULL;
  if (self->missed)
    mln_settings_set_origin(self->missed, self->status.model);
  for (guint i = 0; self->readings && old && i < old->len; i++)
    if (!mln_settings_get(missed, old->items[i].name))
      mln_readings_note_write(self->readings,
                              mln_model_feature(self->status.model, old->items[i].name), NULL);
  emit_edited(self);
}

void
mln_display_set_one_missed(MlnDisplay *self, const char *name, const MlnValue *value)
{
  g_autoptr(MlnSettings) missed = mln_settings_copy(self->missed);

  if (value)
    mln_settings_put(missed, name, *value);
  else
    mln_settings_remove(missed, name);
  mln_display_set_missed(self, missed);
}

const MlnStatus *
mln_display_get_status(MlnDisplay *self)
{
  return &self->status;
}

static gboolean
is_only_planned(MlnDisplay *self)
{
  return mln_display_is_planned(self) && (self->status.state == MLN_STATE_CONNECTING ||
                                          self->status.state == MLN_STATE_UNREACHABLE);
}

MlnState
mln_display_get_state(MlnDisplay *self)
{
  /* A display that others switched on reports "on" while it must still be left alone. */
  if (self->status.wait == MLN_WAIT_STARTING && self->status.wait_until > mln_clock_now() &&
      !self->trouble)
    return MLN_STATE_STARTING;
  if (is_only_planned(self))
    return MLN_STATE_PLANNED;
  if (self->status.state == MLN_STATE_ASLEEP && mln_display_answers_in_standby(self))
    return MLN_STATE_UNREACHABLE;
  return self->status.state;
}

const GError *
mln_display_get_trouble(MlnDisplay *self)
{
  return self->trouble;
}

gint64
mln_display_get_last_answer(MlnDisplay *self)
{
  return self->last_answer;
}

MlnReading
mln_display_get_reading(MlnDisplay *self, const char *name)
{
  const MlnFeature *feature = mln_model_feature(self->status.model, name);
  if (!feature)
    return (MlnReading){.state = MLN_READING_NONE};

  MlnReading reading = mln_readings_get(mln_display_ensure_readings(self), feature);
  const MlnValue *chosen = mln_settings_get(self->remembered, name);
  if (reading.state == MLN_READING_UNKNOWN && !(feature->access & MLN_ACCESS_READ) && chosen)
    reading.value = *chosen;

  const MlnValue *asked = mln_settings_get(self->asked, name);
  MlnValue planned = asked ? *asked : (MlnValue){0};
  if (is_only_planned(self) && planned.type != MLN_VALUE_NONE &&
      reading.state == MLN_READING_UNKNOWN && mln_feature_accept(feature, &planned, NULL))
    reading.value = planned;

  MlnValue claimed;
  if (reading.state != MLN_READING_NONE && mln_display_get_claim(self, name, &claimed) &&
      mln_feature_accept(feature, &claimed, NULL))
    mln_reading_await(&reading, &claimed);
  else
    reading.missed = mln_settings_get(self->missed, name);
  return reading;
}

gboolean
mln_display_get_value(MlnDisplay *self, const char *name, MlnValue *value)
{
  const MlnFeature *feature = mln_model_feature_with(self->status.model, name, MLN_ACCESS_READ);
  MlnBytes data;

  *value = (MlnValue){0};
  if (!feature || !self->readings || !mln_readings_data(self->readings, feature, &data) ||
      !mln_field_decode(feature, &data, value))
    return FALSE;
  value->origin = (MlnOrigin){.model = self->status.model,
                              .max = feature->max_place.size ? mln_field_max(feature, &data) : 0};
  return TRUE;
}
