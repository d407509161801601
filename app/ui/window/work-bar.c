#include "ui/window/work-bar.h"

/* A job that ends sooner than this is never shown. */
#define DELAY_MS 300
#define PULSE_MS 150

struct _MlnWorkBar {
  AdwBin parent_instance;

  GtkRevealer *revealer;
  GtkLabel *label;
  GtkProgressBar *progress;

  MlnJobList *jobs;
  GBindingGroup *job_bindings; /* these two follow the job that is shown */
  GSignalGroup *job_signals;
  MlnTimer delay;
  MlnTimer pulse;
};

G_DEFINE_FINAL_TYPE(MlnWorkBar, mln_work_bar, ADW_TYPE_BIN)

/* The newest job that is worth a progress bar, or NULL. */
static MlnJob *
find_job(const MlnWorkBar *self)
{
  const GPtrArray *running = mln_job_list_get_running(self->jobs);

  for (guint i = running->len; i-- > 0;) {
    MlnJob *job = running->pdata[i];

    if (mln_job_is_running(job) &&
        (mln_job_get_flags(job) & (MLN_JOB_ANNOUNCED | MLN_JOB_LOOKS) || mln_job_is_slow(job)))
      return job;
  }
  return NULL;
}

/* The bar pulses until the first display is done. */
static void
pulse(gpointer owner)
{
  MlnWorkBar *self = owner;
  g_autoptr(MlnJob) job = g_signal_group_dup_target(self->job_signals);

  if (!job || mln_job_get_progress(job) > 0)
    return;
  gtk_progress_bar_pulse(self->progress);
  mln_timer_set_in(&self->pulse, PULSE_MS);
}

static void
show_newest(gpointer owner)
{
  MlnWorkBar *self = owner;
  MlnJob *job = find_job(self);

  g_binding_group_set_source(self->job_bindings, job);
  g_signal_group_set_target(self->job_signals, job);
  gtk_revealer_set_reveal_child(self->revealer, job != NULL);
  pulse(self);
}

static void
on_started(MlnWorkBar *self)
{
  if (!mln_timer_is_set(&self->delay))
    mln_timer_set_in(&self->delay, DELAY_MS);
}

static void
on_cancel(MlnWorkBar *self)
{
  g_autoptr(MlnJob) job = g_signal_group_dup_target(self->job_signals);

  if (job)
    mln_job_cancel(job);
}

void
mln_work_bar_follow(MlnWorkBar *self, MlnJobList *jobs)
{
  self->jobs = g_object_ref(jobs);
  MLN_CONNECT(jobs, "started", on_started, self);
}

static void
mln_work_bar_dispose(GObject *object)
{
  MlnWorkBar *self = MLN_WORK_BAR(object);

  mln_timer_stop(&self->delay);
  mln_timer_stop(&self->pulse);
  g_clear_object(&self->job_bindings);
  g_clear_object(&self->job_signals);
  g_clear_object(&self->jobs);
  G_OBJECT_CLASS(mln_work_bar_parent_class)->dispose(object);
}

static void
mln_work_bar_class_init(MlnWorkBarClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_work_bar_dispose;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("window/work-bar.ui"));
  MLN_CHILD(MlnWorkBar, revealer);
  MLN_CHILD(MlnWorkBar, label);
  MLN_CHILD(MlnWorkBar, progress);
  MLN_CALLBACK(on_cancel);
}

/* A job of `mullionctl set` or `restore` has no label of its own. */
static gboolean
name_job(GBinding *binding, const GValue *label, GValue *shown, gpointer unused)
{
  const char *text = g_value_get_string(label);

  g_value_set_string(shown, text && *text ? text : _("Change from the Command Line"));
  return TRUE;
}

static void
mln_work_bar_init(MlnWorkBar *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->delay, show_newest, self);
  mln_timer_init(&self->pulse, pulse, self);

  self->job_bindings = g_binding_group_new();
  g_binding_group_bind_full(self->job_bindings, "label", self->label, "label", G_BINDING_DEFAULT,
                            name_job, NULL, NULL, NULL);
  g_binding_group_bind(self->job_bindings, "progress", self->progress, "fraction",
                       G_BINDING_DEFAULT);

  self->job_signals = g_signal_group_new(MLN_TYPE_JOB);
  g_signal_group_connect_swapped(self->job_signals, "notify::progress", G_CALLBACK(pulse), self);
  g_signal_group_connect_swapped(self->job_signals, "notify::running", G_CALLBACK(show_newest),
                                 self);
}
