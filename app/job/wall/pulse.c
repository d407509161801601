#include "job/wall/pulse.h"

#include "base/file.h"
#include "model/registry.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define BEAT_MS 450
#define RETRY_MS 15000
#define NOTE_SIZE_MAX 4096
#define GROUP "pulse"

typedef struct {
  MlnDisplay *display;
  const char *feature;
  int original;
  gboolean has_original;
  gboolean away;
  gboolean lasting;
  MlnTime until; /* 0 once it is to stop */
  gboolean calling;
  gboolean failed;
  MlnTimer timer;
  char *path;
  int lock; /* held on the note, to show that its owner is alive */
} Pulse;

static GList *pulses;
static MlnPulseTroubleFunc trouble_func;
static gpointer trouble_data;

static void beat(gpointer owner);

void
mln_pulse_set_trouble_func(MlnPulseTroubleFunc func, gpointer user_data)
{
  trouble_func = func;
  trouble_data = user_data;
}

static char *
notes_folder(void)
{
  return g_build_filename(g_get_user_state_dir(), "mullion", "pulses", NULL);
}

static void
rest_at(Pulse *pulse, int value)
{
  g_autoptr(MlnSettings) resting = mln_settings_new_one(pulse->feature, mln_value_number(value));

  pulse->original = value;
  mln_display_set_resting(pulse->display, resting);
}

/* What is asked for meanwhile wins, so the pulse stops, and comes to rest there. */
static void
on_asked(Pulse *pulse, const MlnSettings *settings)
{
  const MlnValue *value = mln_settings_get(settings, pulse->feature);

  if (value && value->type == MLN_VALUE_NUMBER && pulse->has_original)
    rest_at(pulse, value->number);
  if (value || mln_settings_get(settings, MLN_POWER))
    mln_pulse_stop(pulse->display);
}

static Pulse *
pulse_new(MlnDisplay *display)
{
  Pulse *pulse = g_new(Pulse, 1);

  *pulse = (Pulse){.display = g_object_ref(display), .lock = -1};
  mln_timer_init(&pulse->timer, beat, pulse);
  g_signal_connect_swapped(display, "asked", G_CALLBACK(on_asked), pulse);
  pulses = g_list_prepend(pulses, pulse);
  return pulse;
}

static void
pulse_free(Pulse *pulse)
{
  pulses = g_list_remove(pulses, pulse);
  mln_timer_stop(&pulse->timer);
  g_signal_handlers_disconnect_by_data(pulse->display, pulse);
  mln_display_set_resting(pulse->display, NULL);
  if (pulse->lock >= 0)
    g_close(pulse->lock, NULL);
  g_object_unref(pulse->display);
  g_free(pulse->path);
  g_free(pulse);
}

static Pulse *
find(MlnDisplay *display)
{
  for (const GList *l = pulses; l; l = l->next)
    if (mln_address_same(mln_display_get_address(((Pulse *)l->data)->display),
                         mln_display_get_address(display)))
      return l->data;
  return NULL;
}

static gboolean
lock_note(Pulse *pulse, const char *path)
{
  pulse->path = g_strdup(path);
  pulse->lock = g_open(path, O_RDONLY | O_CLOEXEC, 0);
  return pulse->lock >= 0 && flock(pulse->lock, LOCK_EX | LOCK_NB) == 0;
}

static gboolean
write_note(Pulse *pulse, GError **error)
{
  g_autoptr(GKeyFile) note = g_key_file_new();
  g_autofree char *address = mln_address_to_string(mln_display_get_address(pulse->display));
  g_autofree char *folder = notes_folder();
  g_autofree char *name = g_uuid_string_random();
  g_autofree char *path = g_build_filename(folder, name, NULL);

  g_key_file_set_integer(note, GROUP, "version", 1);
  g_key_file_set_string(note, GROUP, "address", address);
  g_key_file_set_string(note, GROUP, "model", mln_display_get_model(pulse->display)->name);
  g_key_file_set_boolean(note, GROUP, "pinned", mln_display_is_pinned(pulse->display));
  g_key_file_set_string(note, GROUP, "feature", pulse->feature);
  g_key_file_set_integer(note, GROUP, "value", pulse->original);
  g_autofree char *text = g_key_file_to_data(note, NULL, NULL);
  g_mkdir_with_parents(folder, 0700);
  if (!mln_file_write(path, text, -1, error))
    return FALSE;
  lock_note(pulse, path);
  return TRUE;
}

static void
report(const Pulse *pulse, const GError *error)
{
  if (trouble_func && !pulse->failed)
    trouble_func(pulse->display, error, trouble_data);
}

static void
on_written(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Pulse *pulse = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(pulse->display, result);
  const GError *error = mln_outcome_error(outcome);
  gboolean going_on = pulse->until > mln_clock_now();

  pulse->calling = FALSE;
  if (!error && !going_on && !pulse->away) {
    if (pulse->path)
      g_unlink(pulse->path);
    pulse_free(pulse);
    return;
  }
  if (error) {
    report(pulse, error);
    pulse->until = 0;
    mln_display_set_resting(pulse->display, NULL);
  }
  mln_timer_set_in(&pulse->timer, error && !pulse->away ? RETRY_MS : going_on ? BEAT_MS : 0);
  pulse->failed = error != NULL;
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Pulse *pulse = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(pulse->display, result);
  g_autoptr(GError) error =
      mln_outcome_error(outcome) ? g_error_copy(mln_outcome_error(outcome)) : NULL;

  pulse->calling = FALSE;
  /* It may be on its way to another value. */
  rest_at(pulse, mln_display_get_claim(pulse->display, pulse->feature, NULL)
                     ? mln_display_get_reading(pulse->display, pulse->feature).value.number
                     : outcome->items[0].value.number);
  pulse->has_original = !error && pulse->until && (!pulse->lasting || write_note(pulse, &error));
  if (error)
    report(pulse, error);
  if (pulse->has_original)
    beat(pulse);
  else
    pulse_free(pulse);
}

static void
beat(gpointer owner)
{
  Pulse *pulse = owner;
  int max = mln_display_get_reading(pulse->display, pulse->feature).max;

  pulse->away = !pulse->away && pulse->until > mln_clock_now();
  pulse->calling = TRUE;
  g_autoptr(MlnSettings) change = mln_settings_new_one(
      pulse->feature, mln_value_number(!pulse->away                    ? pulse->original
                                       : pulse->original > max * 2 / 5 ? max / 20
                                                                       : max));
  mln_display_write_async(pulse->display, change, MLN_WRITE_PLAIN, NULL, on_written, pulse);
}

void
mln_pulse_start(MlnDisplay *display, guint ms, gboolean lasting)
{
  const MlnFeature *feature = mln_model_light_level(mln_display_get_model(display));
  Pulse *pulse = find(display);

  if (!pulse) {
    pulse = pulse_new(display);
    pulse->feature = feature ? feature->name : "brightness";
    pulse->lasting = lasting;
    pulse->calling = TRUE;
    mln_display_read_async(display, (const char *[]){pulse->feature, NULL}, MLN_PRIORITY_USER, NULL,
                           on_read, pulse);
  }
  pulse->until = ms ? mln_clock_now() + MLN_MS(ms) : MLN_NEVER;
  pulse->failed = FALSE;
  if (!pulse->calling)
    mln_timer_set(&pulse->timer, 0);
}

void
mln_pulse_stop(MlnDisplay *display)
{
  for (const GList *l = pulses; l; l = l->next) {
    Pulse *pulse = l->data;

    if (display && pulse != find(display))
      continue;
    pulse->until = 0;
    if (!pulse->calling)
      mln_timer_set(&pulse->timer, 0);
  }
}

gboolean
mln_pulse_is_on(MlnDisplay *display)
{
  const Pulse *pulse = find(display);

  return pulse && pulse->until > mln_clock_now();
}

gboolean
mln_pulse_is_busy(void)
{
  for (const GList *l = pulses; l; l = l->next)
    if (!((Pulse *)l->data)->failed)
      return TRUE;
  return FALSE;
}

static void
recover_note(const char *path)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, NOTE_SIZE_MAX, NULL);
  g_autoptr(GKeyFile) note = g_key_file_new();
  g_autoptr(GError) error = NULL;
  MlnAddress address;

  if (!bytes || g_bytes_get_size(bytes) == 0 ||
      !g_key_file_load_from_bytes(note, bytes, G_KEY_FILE_NONE, NULL))
    return;
  g_autofree char *where = g_key_file_get_string(note, GROUP, "address", NULL);
  g_autofree char *model_name = g_key_file_get_string(note, GROUP, "model", NULL);
  const MlnModel *model = model_name ? mln_registry_find(model_name, NULL) : NULL;
  int original = g_key_file_get_integer(note, GROUP, "value", &error);
  if (error || !mln_model_light_level(model) || !where || !mln_address_parse(where, &address, NULL))
    return;

  g_autoptr(MlnDisplay) display =
      mln_display_new(&address, model, g_key_file_get_boolean(note, GROUP, "pinned", NULL));
  Pulse *pulse = pulse_new(display);
  pulse->feature = mln_model_light_level(model)->name;
  pulse->original = original;
  pulse->has_original = TRUE;
  if (lock_note(pulse, path))
    beat(pulse);
  else
    pulse_free(pulse);
}

void
mln_pulse_recover(void)
{
  g_autofree char *folder = notes_folder();
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; dir && (name = g_dir_read_name(dir));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);

    if (g_uuid_string_is_valid(name))
      recover_note(path);
  }
}

void
mln_pulse_abandon(void)
{
  for (GList *l = pulses, *next; l; l = next) {
    next = l->next;
    if (!((Pulse *)l->data)->calling)
      pulse_free(l->data);
  }
}
