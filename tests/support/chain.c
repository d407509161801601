#include "chain.h"

#include "base/text.h"
#include "link/worker.h"

static void
run_test(gconstpointer func)
{
  ((GTestFunc)func)();
  rig_settle();
  mln_worker_stop();
  rig_settle();
}

void
add_test(const char *path, GTestFunc func)
{
  g_test_add_data_func(path, (gconstpointer)func, run_test);
}

void
start_read(MlnDisplay *display, const char *names, MlnPriority priority, GCancellable *cancellable,
           RigCall *call)
{
  g_auto(GStrv) list = mln_text_split(names, ";");

  mln_display_read_async(display, (const char *const *)list, priority, cancellable, rig_done, call);
}

void
start_write(MlnDisplay *display, const char *settings, MlnWriteFlags flags,
            GCancellable *cancellable, RigCall *call)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);

  mln_display_write_async(display, changes, flags, cancellable, rig_done, call);
}

MlnOutcome *
await(RigCall *call)
{
  g_autoptr(GObject) display = g_async_result_get_source_object(rig_wait(call));
  MlnOutcome *outcome = mln_display_finish(MLN_DISPLAY(display), call->result);

  g_clear_object(&call->result);
  call->times = 0;
  return outcome;
}

int
code_of(const MlnOutcome *outcome)
{
  const GError *error = outcome->connection;

  for (guint i = 0; !error && i < outcome->len; i++)
    error = outcome->items[i].error;
  return !error ? SUCCEEDED : mln_error_is_cancelled(error) ? CANCELLED : error->code;
}

int
await_code(RigCall *call)
{
  g_autoptr(MlnOutcome) outcome = await(call);

  return code_of(outcome);
}

int
read_code(MlnDisplay *display, const char *names)
{
  g_autoptr(MlnOutcome) outcome = rig_read(display, names);

  return code_of(outcome);
}

int
write_code(MlnDisplay *display, const char *settings)
{
  g_autoptr(MlnOutcome) outcome = rig_write(display, settings);

  return code_of(outcome);
}

int
flush_code(MlnDisplay *display, gboolean wait_out)
{
  RigCall call = {0};

  mln_display_flush_async(display, wait_out, NULL, rig_done, &call);
  return await_code(&call);
}

const char *
read_one(MlnDisplay *display, const char *name)
{
  g_autoptr(MlnOutcome) outcome = rig_read(display, name);

  return rig_said(outcome, name);
}

const char *
take_heard(MlnSimLine *line)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < line->heard->len; i++) {
    const MlnRequest *request = &g_array_index(line->heard, MlnSimHeard, i).request;
    g_autofree char *hex = mln_bytes_to_hex(&request->body);

    g_string_append(text, i > 0 ? ", " : "");
    if (request->id != 1)
      g_string_append_printf(text, "%u@", request->id);
    g_string_append(text, hex);
  }
  g_array_set_size(line->heard, 0);
  return g_intern_string(text->str);
}

gint64
heard_at(const MlnSimLine *line, guint index)
{
  g_assert_cmpuint(index, <, line->heard->len);
  return g_array_index(line->heard, MlnSimHeard, index).time / 1000;
}

gint64
now_ms(void)
{
  return mln_clock_now() / 1000;
}

MlnSimPanel *
first_panel(const MlnSimLine *line)
{
  return mln_sim_line_panel(line, 0);
}

void
put_report(MlnSimPanel *panel, const char *name, const char *hex)
{
  MlnBytes *report = &mln_sim_panel_slot(panel, name)->report;

  report->len = 0;
  g_assert_true(mln_bytes_append_hex(report, hex, NULL));
}
