#include "rig.h"

#include "base/program.h"
#include "base/text.h"
#include "link/worker.h"
#include "model/registry.h"
#include "outside.h"

#define IDLE_JUMPS_MAX 5000

/* GLib 2.74 leaks each test's folder names on purpose. It has no frame pointers, so a suppression
 * could not tell that leak from real ones. Keeping the names reachable hides only them. */
static void
keep_folder_names(gpointer unused)
{
  static GPtrArray *kept;
  gconstpointer names[] = {g_get_home_dir(),           g_get_user_cache_dir(),
                           g_get_user_config_dir(),    g_get_user_data_dir(),
                           g_get_user_state_dir(),     g_get_user_runtime_dir(),
                           g_get_system_config_dirs(), g_get_system_data_dirs()};

  if (!kept)
    kept = g_ptr_array_new();
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    g_ptr_array_add(kept, (gpointer)names[i]);
}

/* This message is the only sign that GLib gives of a test's start. */
static void
on_glib_debug(const char *domain, GLogLevelFlags level, const char *message, gpointer unused)
{
  if (g_str_has_prefix(message, "g_set_user_dirs: Setting HOME"))
    g_test_queue_destroy(keep_folder_names, NULL);
}

void
rig_freeze(void)
{
  mln_clock_freeze();
  mln_worker_set_threaded(g_getenv("RIG_THREADED") != NULL);
  outside_init();
}

void
rig_init(int *argc, char ***argv)
{
  g_test_init(argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_log_set_handler("GLib", G_LOG_LEVEL_DEBUG, on_glib_debug, NULL);
  mln_program_init();
  rig_freeze();
}

int
rig_run(void)
{
  int status = g_test_run();

  mln_worker_stop();
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  return status;
}

/* Lets the worker and then the main loop run until idle. FALSE means that neither had anything to
 * do after all input had arrived, and so neither has sent anything new. */
static gboolean
take_turns(void)
{
  outside_wait();

  gboolean was_busy = mln_worker_sync();
  while (g_main_context_iteration(NULL, FALSE))
    was_busy = TRUE;
  return was_busy;
}

/* Returns whether there was anything to do. */
static gboolean
settle(void)
{
  gboolean was_busy = FALSE;

  while (take_turns())
    was_busy = TRUE;
  return was_busy;
}

void
rig_settle(void)
{
  settle();
}

void
rig_pass(guint ms)
{
  MlnTime end = mln_clock_now() + MLN_MS(ms);

  for (rig_settle(); mln_clock_now() < end; rig_settle()) {
    MlnTime next = mln_clock_next_deadline();
    mln_clock_advance_to(MIN(next, end));
  }
}

/* If no timer is set, the caller can only be waiting for an event from outside the rig, such as a
 * file monitor's. That takes real time. */
static void
jump(void)
{
  static guint idle_jumps;
  MlnTime next = mln_clock_next_deadline();

  idle_jumps = next == MLN_NEVER ? idle_jumps + 1 : 0;
  g_assert_cmpuint(idle_jumps, <, IDLE_JUMPS_MAX);
  if (next == MLN_NEVER)
    g_usleep(G_TIME_SPAN_MILLISECOND);
  else
    mln_clock_advance_to(next);
}

void
rig_step(void)
{
  /* Settling may have made the caller's condition true, and then the clock must not move. */
  if (settle())
    return;
  jump();
  settle();
}

void
rig_call_clear(RigCall *call)
{
  g_clear_object(&call->result);
}

void
rig_done(GObject *source, GAsyncResult *result, gpointer call)
{
  g_set_object(&((RigCall *)call)->result, result);
  ((RigCall *)call)->times++;
}

GAsyncResult *
rig_wait(RigCall *call)
{
  for (rig_settle(); !call->result; rig_settle())
    jump();
  g_assert_cmpuint(call->times, ==, 1);
  return call->result;
}

const MlnModel *
rig_model(const char *name)
{
  const MlnModel *model = mln_registry_find(name, NULL);

  g_assert_nonnull(model);
  return model;
}

MlnSimLine *
rig_line(const char *model, guint count)
{
  g_autoptr(GError) error = NULL;
  MlnSimLine *line = mln_sim_line_new();

  line->heard = g_array_new(FALSE, FALSE, sizeof(MlnSimHeard));
  for (guint id = 1; id <= count; id++)
    mln_sim_line_add(line, rig_model(model), (guint8)id);
  mln_sim_line_listen(line, "127.0.0.1", 0, &error);
  g_assert_no_error(error);
  return line;
}

void
rig_assert_lawful(const MlnSimLine *line)
{
  for (guint i = 0; i < line->panels->len; i++) {
    const GPtrArray *violations = mln_sim_line_panel(line, i)->violations;

    g_assert_cmpstr(violations->len > 0 ? violations->pdata[0] : NULL, ==, NULL);
  }
}

MlnDisplay *
rig_display(guint16 port, guint8 id, const char *model)
{
  MlnAddress address = {.endpoint = {.place = "127.0.0.1", .port = port}, .id = id};

  return mln_display_new(&address, model ? rig_model(model) : NULL, TRUE);
}

MlnSettings *
rig_settings(const char *text)
{
  g_auto(GStrv) pairs = mln_text_split(text, ";");
  MlnSettings *settings = mln_settings_new();

  for (char **pair = pairs; *pair; pair++) {
    g_auto(GStrv) halves = g_strsplit(*pair, "=", 2);
    mln_settings_put(settings, halves[0], halves[1] ? mln_value_text(halves[1]) : (MlnValue){0});
  }
  return settings;
}

MlnOutcome *
rig_read(MlnDisplay *display, const char *names)
{
  g_auto(GStrv) list = mln_text_split(names, ";");
  g_auto(RigCall) call = {0};

  mln_display_read_async(display, (const char *const *)list, MLN_PRIORITY_USER, NULL, rig_done,
                         &call);
  return mln_display_finish(display, rig_wait(&call));
}

MlnOutcome *
rig_write(MlnDisplay *display, const char *settings)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_auto(RigCall) call = {0};

  mln_display_write_async(display, changes, MLN_WRITE_PLAIN, NULL, rig_done, &call);
  return mln_display_finish(display, rig_wait(&call));
}

const char *
rig_held(MlnSimPanel *panel, const char *name)
{
  MlnValue value = mln_sim_panel_get(panel, name);
  g_autofree char *text = mln_value_to_string(&value);

  return g_intern_string(text);
}

const char *
rig_said(const MlnOutcome *outcome, const char *name)
{
  const MlnItem *item = mln_outcome_item(outcome, name);

  g_assert_nonnull(item);
  g_autofree char *text = item->error ? g_strconcat("error: ", item->error->message, NULL)
                                      : mln_value_to_string(&item->value);
  return g_intern_string(text);
}
