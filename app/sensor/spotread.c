/* The dialogue with one running spotread. It is answered only at a prompt, with one space, and all
 * that it has said since the last prompt tells how things stand. Its exit status says nothing. */

#include "base/text.h"
#include "sensor/argyll.h"
#include "sensor/confine.h"

#include <glib/gi18n.h>
#include <signal.h>

#define TIMEOUT_S 45
#define SAID_MAX 65536
#define CHUNK 4096
#define SETTLE_MS 400
#define GRACE_MS 2000

/* A sensor that has been pulled out fails in the same way for ever. */
#define BREAKDOWNS_MAX 2

#define RESULT "Result is XYZ:"

#define MLN_TYPE_SPOTREAD (mln_spotread_get_type())
G_DECLARE_FINAL_TYPE(MlnSpotread, mln_spotread, MLN, SPOTREAD, MlnSensor)

typedef enum {
  PROMPT_NONE,
  PROMPT_READY,
  PROMPT_RETRY,
  PROMPT_REQUEST,
} Prompt;

typedef struct {
  const char *said;
  const char *meaning;
} Phrase;

struct _MlnSpotread {
  MlnSensor parent_instance;
  char *instrument;
  char *display_type;
  char *correction;

  GCancellable *cancellable;
  GSubprocess *child;
  GString *said;
  Prompt prompt; /* the one that it waits at */
  guint timeout;
  gboolean is_open;
  gboolean triggered;  /* the reading that is asked for has been started */
  const char *misread; /* why that one has failed, or NULL */
  guint breakdowns;
  GError *loss;
};

G_DEFINE_FINAL_TYPE(MlnSpotread, mln_spotread, MLN_TYPE_SENSOR)

static const struct {
  const char *end;
  Prompt prompt;
} prompts[] = {{"key to take a reading:", PROMPT_READY},
               {"key to retry:", PROMPT_RETRY},
               {"to abort:", PROMPT_REQUEST},
               {"to skip:", PROMPT_REQUEST}};

/* In each list the last one stands for anything else. */
static const Phrase requests[] = {
    {"Calibration failed",
     N_("The sensor could not calibrate itself. Check that it is covered, and try again.")},
    {"cap on the instrument", N_("Put the cap on the sensor, so that it can calibrate itself.")},
    {"calibration position", N_("Turn the sensor’s dial to its calibration position.")},
    {"white reference", N_("Put the sensor on its white calibration plate.")},
    {"white test patch",
     N_("Hold the sensor to a tile that shows white, so that it can calibrate itself.")},
    {"", N_("Prepare the sensor for calibration, as its manual says.")},
};

static const Phrase misreads[] = {
    {"Ambient filter", N_("Swing the diffuser away from the sensor’s lens.")},
    {"wrong position", N_("Turn the sensor’s dial to its measuring position.")},
    {"saturated", N_("The tile is too bright for this sensor.")},
    {"too high", N_("The tile is too bright for this sensor.")},
    {"Too bright", N_("The tile is too bright for this sensor.")},
    {"inconsistent", N_("The reading was unsteady. Hold the sensor still.")},
    {"", N_("The sensor could not take a reading.")},
};

static const char will_not_start[] =
    N_("The sensor could not be started. Unplug it, and plug it in again.");

static const Phrase endings[] = {
    {"(Permissions ?)", N_("You have no permission to use the sensor. On Debian, join the group "
                           "“colord”, and log in again.")},
    {"CCMX", N_("The correction file is not a CCMX or CCSS file that suits this sensor.")},
    {"CCSS", N_("The correction file is not a CCMX or CCSS file that suits this sensor.")},
    {"display type matching", N_("The sensor has no such display type.")},
    {"Claiming USB port", N_("Another program is using the sensor, such as colord or DisplayCAL. "
                             "Close that, or stop colord with “sudo systemctl stop colord”.")},
    {"PLD firmware", mln_argyll_firmware_remedy},
    {"Failed to initialise communications", will_not_start},
    {"Instrument initialisation failed", will_not_start},
    {"Sensor overflow", N_("The tile is too bright for this sensor.")},
    {"", N_("The sensor was lost. Check its cable.")},
};

static const char *
meaning_of(const Phrase *phrases, const char *said)
{
  while (!strstr(said, phrases->said))
    phrases++;
  return _(phrases->meaning);
}

static void
kill_child(gpointer data)
{
  g_autoptr(GSubprocess) child = data;

  g_subprocess_force_exit(child);
}

static void
on_child_gone(GObject *child, GAsyncResult *result, gpointer data)
{
  g_autoptr(GSource) killing = data;

  if (g_source_is_destroyed(killing))
    return;
  g_source_destroy(killing);
  kill_child(child);
}

/* It may let go of the instrument properly, if it is quick. */
static void
stop(MlnSensor *sensor)
{
  MlnSpotread *self = MLN_SPOTREAD(sensor);
  GSubprocess *child = g_steal_pointer(&self->child);

  g_cancellable_cancel(self->cancellable);
  g_clear_handle_id(&self->timeout, g_source_remove);
  self->prompt = PROMPT_NONE;
  if (!child)
    return;

  guint killing = g_timeout_add_once(GRACE_MS, kill_child, child);
  g_subprocess_send_signal(child, SIGTERM);
  g_subprocess_wait_async(child, NULL, on_child_gone,
                          g_source_ref(g_main_context_find_source_by_id(NULL, killing)));
}

static void
lose(MlnSpotread *self, const char *cause)
{
  stop(MLN_SENSOR(self));
  if (!self->loss)
    mln_fail(&self->loss, MLN_ERROR_NO_SENSOR, "%s", cause);
  mln_sensor_end(MLN_SENSOR(self), (MlnXyz){0}, g_error_copy(self->loss));
}

static void
on_timeout(gpointer data)
{
  MlnSpotread *self = data;

  self->timeout = 0;
  lose(self, _("The sensor does not answer. Unplug it, and plug it in again."));
}

static void
expect_prompt(MlnSpotread *self)
{
  self->prompt = PROMPT_NONE;
  g_clear_handle_id(&self->timeout, g_source_remove);
  self->timeout = g_timeout_add_once(TIMEOUT_S * 1000, on_timeout, self);
}

/* If it is gone, the end of its output says so. */
static void
answer(MlnSpotread *self)
{
  expect_prompt(self);
  g_output_stream_write(g_subprocess_get_stdin_pipe(self->child), " \n", 2, NULL, NULL);
}

static gboolean
parse_result(const char *said, MlnXyz *light)
{
  const char *result = strstr(said, RESULT);
  double *parts[] = {&light->x, &light->y, &light->z};
  char *end = result ? (char *)result + strlen(RESULT) : NULL;

  for (gsize i = 0; end && i < G_N_ELEMENTS(parts); i++) {
    const char *start = end;

    *parts[i] = g_ascii_strtod(start, &end);
    end = end == start ? NULL : end;
  }
  return end != NULL;
}

static void
trigger(MlnSpotread *self)
{
  self->triggered = TRUE;
  self->misread = NULL;
  answer(self);
}

static void
hear_ready(MlnSpotread *self, const char *said)
{
  MlnSensor *sensor = MLN_SENSOR(self);
  MlnXyz light = {0};
  gboolean has_result = parse_result(said, &light);
  GError *error = NULL;

  if (!self->is_open) {
    self->is_open = TRUE;
    mln_sensor_end(sensor, light, NULL);
  } else if (self->triggered) {
    if (self->misread || !has_result)
      mln_fail(&error, MLN_ERROR_MISREAD, "%s",
               self->misread ? self->misread : meaning_of(misreads, said));
    self->breakdowns = has_result ? 0 : self->breakdowns;
    self->triggered = FALSE;
    mln_sensor_end(sensor, light, error);
  } else if (mln_sensor_is_asked(sensor)) {
    trigger(self);
  } else if (has_result) {
    g_signal_emit_by_name(self, "pressed");
  }
}

static void
hear_prompt(MlnSpotread *self, Prompt prompt, const char *said)
{
  g_clear_handle_id(&self->timeout, g_source_remove);
  self->prompt = prompt;
  if (prompt == PROMPT_READY) {
    hear_ready(self, said);
  } else if (prompt == PROMPT_REQUEST) {
    self->misread = _("The sensor had to be calibrated again.");
    g_signal_emit_by_name(self, "request", meaning_of(requests, said));
  } else if (strstr(said, "communication problem") && ++self->breakdowns >= BREAKDOWNS_MAX) {
    lose(self, meaning_of(endings, ""));
  } else {
    self->misread = meaning_of(misreads, said);
    answer(self);
  }
}

/* FALSE if it has not said a whole one. */
static gboolean
take_prompt(MlnSpotread *self)
{
  const char *first = NULL;
  gsize which = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(prompts); i++) {
    const char *found = strstr(self->said->str, prompts[i].end);

    if (found && (!first || found < first)) {
      first = found;
      which = i;
    }
  }
  if (!first)
    return FALSE;

  gssize len = first - self->said->str + (gssize)strlen(prompts[which].end);
  g_autofree char *said = g_strndup(self->said->str, (gsize)len);
  g_string_erase(self->said, 0, len);
  hear_prompt(self, prompts[which].prompt, said);
  return TRUE;
}

static void listen_on(MlnSpotread *self);

static void
on_output(GObject *stream, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnSpotread) self = user_data;
  g_autoptr(GBytes) bytes = g_input_stream_read_bytes_finish(G_INPUT_STREAM(stream), result, NULL);
  gsize len = 0;
  const char *text = bytes ? g_bytes_get_data(bytes, &len) : NULL;

  for (gsize i = 0; i < len; i++)
    g_string_append_c(self->said, text[i] ? text[i] : ' ');
  while (self->child && take_prompt(self))
    continue;
  if (self->child && (len == 0 || self->said->len > SAID_MAX)) {
    /* Its usage text names every kind of file, so only what stands before it counts. */
    g_auto(GStrv) parts = g_strsplit(self->said->str, "usage: ", 2);

    lose(self, meaning_of(endings, parts[0] ? parts[0] : ""));
  }
  if (self->child)
    listen_on(self);
}

static void
listen_on(MlnSpotread *self)
{
  g_input_stream_read_bytes_async(g_subprocess_get_stdout_pipe(self->child), CHUNK,
                                  G_PRIORITY_DEFAULT, self->cancellable, on_output,
                                  g_object_ref(self));
}

static void
start(MlnSpotread *self, const MlnArgyllEntry *instrument, const MlnArgyllEntry *type,
      GError **error)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_autofree char *number = g_strdup_printf("%u", instrument->number);
  g_autoptr(GString) name = g_string_new(instrument->label);

  g_strv_builder_add_many(builder, "-e", "-x", "-c", number, NULL);
  if (type) {
    g_strv_builder_add_many(builder, "-y", type->id, NULL);
    mln_text_append_item(name, " · ", type->label);
  }
  if (self->correction) {
    g_autofree char *file = g_filename_display_basename(self->correction);

    g_strv_builder_add_many(builder, "-X", self->correction, NULL);
    mln_text_append_item(name, " · ", file);
  }
  g_auto(GStrv) arguments = g_strv_builder_end(builder);
  mln_sensor_set_name(MLN_SENSOR(self), name->str);
  self->child = mln_spotread_spawn((const char *const *)arguments, error);
}

static char *
describe_types(const GPtrArray *types)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < types->len; i++) {
    const MlnArgyllEntry *type = types->pdata[i];

    g_string_append_printf(text, "%s%s (%s)", i > 0 ? ", " : "", type->id, type->label);
  }
  return g_string_free(text, FALSE);
}

/* The numbers shift when a sensor is unplugged, so they are listed anew just before the start. */
static void
on_listed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnSpotread) self = user_data;
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnArgyllList) list = mln_argyll_list_finish(result, &error);
  const MlnArgyllEntry *instrument =
      list ? mln_argyll_find(list->instruments, self->instrument) : NULL;
  const MlnArgyllEntry *type =
      list && self->display_type ? mln_argyll_find(list->display_types, self->display_type) : NULL;
  g_autofree char *types = list ? describe_types(list->display_types) : NULL;

  if (g_cancellable_is_cancelled(self->cancellable))
    return;
  /* One that has been plugged in again has another path. */
  if (list && !instrument && list->instruments->len == 1)
    instrument = list->instruments->pdata[0];
  if (list && !instrument)
    mln_fail_without_sensor(&error);
  else if (list && self->display_type && !type)
    mln_fail(&error, MLN_ERROR_NO_SENSOR, _("The sensor has no display type “%s”; it has: %s"),
             self->display_type, types);
  else if (list)
    start(self, instrument, type, &error);
  if (error) {
    lose(self, error->message);
    return;
  }
  expect_prompt(self);
  listen_on(self);
}

static void
open_sensor(MlnSensor *sensor)
{
  mln_argyll_list_async(MLN_SPOTREAD(sensor)->cancellable, on_listed, g_object_ref(sensor));
}

static void
read_sensor(MlnSensor *sensor)
{
  MlnSpotread *self = MLN_SPOTREAD(sensor);

  if (!self->child)
    lose(self, meaning_of(endings, ""));
  else if (self->prompt == PROMPT_READY)
    trigger(self);
}

static void
proceed(MlnSensor *sensor)
{
  if (MLN_SPOTREAD(sensor)->prompt == PROMPT_REQUEST)
    answer(MLN_SPOTREAD(sensor));
}

static void
mln_spotread_finalize(GObject *object)
{
  MlnSpotread *self = MLN_SPOTREAD(object);

  g_free(self->instrument);
  g_free(self->display_type);
  g_free(self->correction);
  g_object_unref(self->cancellable);
  g_string_free(self->said, TRUE);
  g_clear_error(&self->loss);
  G_OBJECT_CLASS(mln_spotread_parent_class)->finalize(object);
}

static void
mln_spotread_class_init(MlnSpotreadClass *klass)
{
  MlnSensorClass *sensor_class = MLN_SENSOR_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_spotread_finalize;
  sensor_class->settle_ms = SETTLE_MS;
  sensor_class->open = open_sensor;
  sensor_class->read = read_sensor;
  sensor_class->close = stop;
  sensor_class->proceed = proceed;
}

static void
mln_spotread_init(MlnSpotread *self)
{
  self->cancellable = g_cancellable_new();
  self->said = g_string_new(NULL);
}

MlnSensor *
mln_spotread_new(const MlnArgyllChoice *choice)
{
  MlnSpotread *self = g_object_new(MLN_TYPE_SPOTREAD, NULL);

  self->instrument = g_strdup(choice->instrument);
  self->display_type = g_strdup(choice->display_type);
  /* A name that begins with a hyphen would be taken for an option. */
  self->correction = choice->correction ? g_canonicalize_filename(choice->correction, NULL) : NULL;
  return MLN_SENSOR(self);
}
