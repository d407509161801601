/* The asynchronous half of MlnDisplay. */

#include "display/block.h"
#include "display/display-private.h"
#include "display/standby.h"
#include "model/feature.h"

static GTask *
new_task(MlnDisplay *self, GCancellable *cancellable, GAsyncReadyCallback callback,
         gpointer user_data)
{
  GTask *task = g_task_new(self, cancellable, callback, user_data);

  /* The outcome says what was done before the cancellation took hold. */
  g_task_set_check_cancellable(task, FALSE);
  return task;
}

static void
call_session(MlnDisplay *self, const MlnCallSpec *spec, GCancellable *cancellable,
             GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = new_task(self, cancellable, callback, user_data);

  mln_session_call(mln_display_ensure_session(self), spec, task);
}

/* A read or a write, whose refusals are explained before it ends. */
typedef struct {
  GTask *task;
  MlnCallKind kind;
  MlnPriority priority;
  MlnOutcome *outcome;
} Explaining;

static void
end_explaining(GObject *source, GAsyncResult *states, gpointer user_data)
{
  g_autofree Explaining *call = user_data;
  g_autoptr(GTask) task = call->task;

  if (states)
    mln_outcome_free(g_task_propagate_pointer(G_TASK(states), NULL));
  mln_display_explain_refusals(MLN_DISPLAY(source), call->outcome);
  g_task_return_pointer(task, call->outcome, (GDestroyNotify)mln_outcome_free);
}

static void
on_answered(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Explaining *call = user_data;
  GCancellable *cancellable = g_task_get_cancellable(call->task);

  call->outcome = g_task_propagate_pointer(G_TASK(result), NULL);
  g_autoptr(MlnSettings) suspects =
      mln_display_list_suspects(MLN_DISPLAY(source), call->outcome, call->kind);
  if (suspects->len == 0 || !MLN_DISPLAY(source)->session)
    end_explaining(source, NULL, call);
  else
    call_session(
        MLN_DISPLAY(source),
        &(MlnCallSpec){.kind = MLN_CALL_READ, .priority = call->priority, .settings = suspects},
        cancellable, end_explaining, call);
}

void
mln_display_call_async(MlnDisplay *self, const MlnCallSpec *spec, GCancellable *cancellable,
                       GAsyncReadyCallback callback, gpointer user_data)
{
  if (spec->kind != MLN_CALL_READ && spec->kind != MLN_CALL_WRITE) {
    call_session(self, spec, cancellable, callback, user_data);
    return;
  }

  Explaining call = {.task = new_task(self, cancellable, callback, user_data),
                     .kind = spec->kind,
                     .priority = spec->priority};
  call_session(self, spec, cancellable, on_answered, g_memdup2(&call, sizeof call));
}

MlnOutcome *
mln_display_finish(MlnDisplay *self, GAsyncResult *result)
{
  MlnOutcome *outcome = g_task_propagate_pointer(G_TASK(result), NULL);

  for (guint i = 0; i < outcome->len; i++)
    outcome->items[i].value.origin =
        mln_display_get_reading(self, outcome->items[i].name).value.origin;
  return outcome;
}

void
mln_display_identify_async(MlnDisplay *self, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data)
{
  mln_display_call_async(self, &(MlnCallSpec){.kind = MLN_CALL_IDENTIFY}, cancellable, callback,
                         user_data);
}

void
mln_display_read_async(MlnDisplay *self, const char *const *names, MlnPriority priority,
                       GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(MlnSettings) asked = mln_settings_new();

  for (; *names; names++)
    mln_settings_put(asked, *names, (MlnValue){0});
  mln_display_call_async(
      self, &(MlnCallSpec){.kind = MLN_CALL_READ, .priority = priority, .settings = asked},
      cancellable, callback, user_data);
}

void
mln_display_reread_serial_async(MlnDisplay *self, GCancellable *cancellable,
                                GAsyncReadyCallback callback, gpointer user_data)
{
  mln_session_hang_up(mln_display_ensure_session(self));
  mln_display_read_async(self, (const char *[]){MLN_SERIAL_NUMBER, NULL}, MLN_PRIORITY_VISIBLE,
                         cancellable, callback, user_data);
}

static void
end_item(MlnDisplay *self, const MlnItem *item)
{
  const MlnFeature *feature = mln_model_feature(self->status.model, item->name);
  if (!feature || !mln_display_ensure_readings(self))
    return;

  mln_readings_note_write(self->readings, feature, item->error);
  /* A reset, a preset or a remote key may have changed anything. */
  if (feature->kind == MLN_KIND_ACTION && feature != self->status.model->save &&
      (!item->error || mln_error_is(item->error, MLN_ERROR_UNCONFIRMED))) {
    mln_readings_age(self->readings, mln_clock_now() + 1);
  } else if (!item->error && feature->kind != MLN_KIND_ACTION &&
             (!(feature->access & MLN_ACCESS_READ) ||
              mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_TIMER_LISTS))) {
    g_autoptr(MlnSettings) remembered = mln_settings_copy(self->remembered);

    mln_settings_put(remembered, item->name, item->value);
    mln_display_set_remembered(self, remembered);
  }
}

static void
on_written(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnDisplay *self = MLN_DISPLAY(source);
  g_autoptr(GTask) task = user_data;
  MlnOutcome *outcome = mln_display_finish(self, result);

  self->writes--;
  for (guint i = 0; i < outcome->len; i++)
    end_item(self, &outcome->items[i]);
  mln_display_emit_changed(self);
  mln_display_emit_written(self, outcome);
  g_signal_emit_by_name(self, "write-ended", g_task_get_task_data(task), outcome);
  g_task_return_pointer(task, outcome, (GDestroyNotify)mln_outcome_free);
}

void
mln_display_begin_write(MlnDisplay *self, struct MlnStep *step, const MlnCallSpec *spec,
                        GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  GTask *task = new_task(self, cancellable, callback, user_data);
  MlnCallSpec full = *spec;

  if (mln_settings_get(spec->settings, MLN_POWER))
    full.habits = mln_display_get_sleep_habits(self);
  self->writes++;
  g_task_set_task_data(task, step, NULL);
  g_signal_emit_by_name(self, "write-begun", step, spec->settings);
  mln_display_call_async(self, &full, cancellable, on_written, task);
}

void
mln_display_write_async(MlnDisplay *self, const MlnSettings *changes, MlnWriteFlags flags,
                        GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  mln_display_begin_write(
      self, NULL, &(MlnCallSpec){.kind = MLN_CALL_WRITE, .flags = flags, .settings = changes},
      cancellable, callback, user_data);
}

void
mln_display_send_raw_async(MlnDisplay *self, const MlnBytes *body, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(MlnSettings) asked = mln_settings_new_one("raw", (MlnValue){0});

  mln_display_call_async(self,
                         &(MlnCallSpec){.kind = MLN_CALL_RAW, .settings = asked, .raw = *body},
                         cancellable, callback, user_data);
}

void
mln_display_flush_async(MlnDisplay *self, gboolean wait_out, GCancellable *cancellable,
                        GAsyncReadyCallback callback, gpointer user_data)
{
  mln_display_call_async(self,
                         &(MlnCallSpec){.kind = wait_out ? MLN_CALL_WAIT_OUT : MLN_CALL_FLUSH},
                         cancellable, callback, user_data);
}

void
mln_display_end_drag(MlnDisplay *self)
{
  if (self->session)
    mln_session_end_drag(self->session);
}

gboolean
mln_display_is_writing(MlnDisplay *self)
{
  return self->writes > 0;
}
