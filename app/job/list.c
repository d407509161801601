#include "job/list.h"

#include "job/job-private.h"

#include <glib/gi18n.h>

struct _MlnJobList {
  GObject parent_instance;
  MlnJobList *parent; /* may be NULL */
  MlnSite *site;
  MlnJournal *journal;
  MlnJobPolicy policy;
  guint64 reserved_order; /* or 0 */
  GPtrArray *running;
  gboolean is_undoable;
  MlnUndoStack undo;
};

struct MlnEditing {
  MlnJobList *jobs;
  MlnJob *job;
  MlnSiteEdit *edit;
};

G_DEFINE_FINAL_TYPE(MlnJobList, mln_job_list, G_TYPE_OBJECT)

static void
mln_job_list_finalize(GObject *object)
{
  MlnJobList *self = MLN_JOB_LIST(object);

  mln_undo_stack_clear(&self->undo);
  g_ptr_array_unref(self->running);
  mln_journal_unref(self->journal);
  g_object_unref(self->site);
  g_clear_object(&self->parent);
  G_OBJECT_CLASS(mln_job_list_parent_class)->finalize(object);
}

static void
mln_job_list_class_init(MlnJobListClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_job_list_finalize;
  g_signal_new("started", MLN_TYPE_JOB_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               MLN_TYPE_JOB);
  g_signal_new("ended", MLN_TYPE_JOB_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               MLN_TYPE_JOB);
  g_signal_new("undo-changed", MLN_TYPE_JOB_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_job_list_init(MlnJobList *self)
{
  self->running = g_ptr_array_new_with_free_func(g_object_unref);
}

MlnJobList *
mln_job_list_new(MlnSite *site, MlnJobListFlags flags)
{
  MlnJobList *self = g_object_new(MLN_TYPE_JOB_LIST, NULL);

  self->site = g_object_ref(site);
  self->journal = mln_journal_new(!(flags & MLN_JOBS_SIMULATED));
  self->is_undoable = (flags & MLN_JOBS_UNDOABLE) != 0;
  self->policy.by = g_intern_static_string(self->is_undoable ? MLN_BY_WINDOW : MLN_BY_COMMAND);
  self->policy.planning = self->is_undoable ? MLN_PLANNING_WHERE_PLANNED : MLN_PLANNING_NONE;
  return self;
}

MlnJobList *
mln_job_list_new_for(MlnJobList *parent, const char *by)
{
  MlnJobList *self = g_object_new(MLN_TYPE_JOB_LIST, NULL);

  self->parent = g_object_ref(parent);
  self->site = g_object_ref(parent->site);
  self->journal = mln_journal_ref(parent->journal);
  self->policy = (MlnJobPolicy){.by = g_intern_string(by), .stagger_ms = parent->policy.stagger_ms};
  return self;
}

MlnSite *
mln_job_list_get_site(MlnJobList *self)
{
  return self->site;
}

MlnJournal *
mln_job_list_get_journal(MlnJobList *self)
{
  return self->journal;
}

void
mln_job_list_set_stagger(MlnJobList *self, guint ms)
{
  self->policy.stagger_ms = ms;
}

void
mln_job_list_set_broadcast(MlnJobList *self, gboolean broadcast)
{
  self->policy.broadcast = broadcast;
}

void
mln_job_list_set_planning(MlnJobList *self, MlnPlanning planning)
{
  self->policy.planning = planning;
}

void
mln_job_list_reserve_order(MlnJobList *self)
{
  self->reserved_order = mln_batch_next_order();
}

const GPtrArray *
mln_job_list_get_running(MlnJobList *self)
{
  return self->running;
}

static void
on_ended(MlnJobList *self, MlnJob *job)
{
  g_signal_handlers_disconnect_by_data(job, self);
  g_ptr_array_remove(self->running, job);
  if (!(job->flags & MLN_JOB_LIVE)) {
    mln_undo_stack_review(&self->undo, job);
    g_signal_emit_by_name(self, "undo-changed");
  }
  g_signal_emit_by_name(self, "ended", job);
}

MlnJob *
mln_job_list_make(MlnJobList *self, const char *label, MlnJobFlags flags)
{
  gboolean recorded = self->is_undoable && !(flags & (MLN_JOB_LOOKS | MLN_JOB_TEMPORARY));
  MlnJob *job = mln_job_new(self->site, self->journal, label,
                            flags | (recorded ? 0 : MLN_JOB_UNRECORDED), self->policy);

  if (self->reserved_order && !(flags & (MLN_JOB_LOOKS | MLN_JOB_TEMPORARY))) {
    job->order = self->reserved_order;
    self->reserved_order = 0;
  }
  return job;
}

static MlnJob *
own(MlnJobList *self, MlnJob *job)
{
  g_ptr_array_add(self->running, job);
  g_signal_connect_object(job, "ended", G_CALLBACK(on_ended), self, G_CONNECT_SWAPPED);
  g_signal_emit_by_name(self, "undo-changed");
  g_signal_emit_by_name(self, "started", job);
  return self->parent ? own(self->parent, g_object_ref(job)) : job;
}

MlnJob *
mln_job_list_add(MlnJobList *self, MlnJob *job)
{
  if (!(job->flags & MLN_JOB_UNRECORDED) && mln_job_has_effect(job))
    mln_undo_stack_record(&self->undo, job);
  return own(self, job);
}

void
mln_job_list_retry(MlnJobList *self, MlnJob *job)
{
  g_return_if_fail(!mln_job_is_running(job) && mln_job_can_retry(job));
  mln_job_repeat(job);
  own(self, g_object_ref(job));
}

MlnEditing *
mln_job_list_edit(MlnJobList *self, const char *label, MlnJobFlags flags)
{
  MlnEditing editing = {.jobs = g_object_ref(self),
                        .job = mln_job_list_make(self, label, flags),
                        .edit = mln_site_edit_begin(self->site)};

  return g_memdup2(&editing, sizeof editing);
}

void
mln_editing_remark(MlnEditing *editing, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_free(editing->job->remark);
  editing->job->remark = g_strdup_vprintf(format, arguments);
  va_end(arguments);
}

void
mln_editing_end(MlnEditing *editing)
{
  mln_job_keep_edit(editing->job, editing->edit);
  mln_job_skip(editing->job);
  mln_job_list_add(editing->jobs, editing->job);
  g_object_unref(editing->jobs);
  g_free(editing);
}

const MlnUndoEntry *
mln_job_list_peek(MlnJobList *self, MlnUndoSide side)
{
  return mln_undo_stack_peek(&self->undo, side);
}

/* Runs @batch as @like ran its own, but not on displays that have left the site since. */
static void
run_like(MlnJobList *self, MlnJob *job, const MlnJob *like, MlnBatch *batch)
{
  for (guint i = mln_batch_len(batch); i-- > 0;)
    if (!mln_site_has_display(self->site, mln_batch_step(batch, i)->display))
      mln_batch_remove(batch, i);
  (like->compares ? mln_job_restore : mln_job_write)(job, batch, NULL);
}

static MlnJob *
undo(MlnJobList *self, const MlnUndoEntry *entry)
{
  g_autofree char *label = g_strdup_printf(_("Undo “%s”"), entry->label);
  MlnJob *job = mln_job_list_make(self, label, MLN_JOB_ANNOUNCED | MLN_JOB_UNRECORDED);
  g_autoptr(MlnBatch) reverse = mln_job_plan_reverse(entry->first);

  mln_job_when_done(job, _("“%s” was undone"), entry->label);
  entry->first->abandoned = TRUE;
  if (entry->first->running && entry->first->written->len == 0)
    mln_job_cancel(entry->first);
  mln_job_undo_edits(entry->first);
  run_like(self, job, entry->first, reverse);
  return job;
}

static MlnJob *
redo(MlnJobList *self, MlnUndoEntry *entry)
{
  g_autofree char *label = g_strdup_printf(_("Redo “%s”"), entry->label);
  MlnJob *job = mln_job_list_make(self, label, MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) again = mln_batch_new();

  for (guint i = 0; i < entry->first->edits->len; i++) {
    mln_site_edit_redo(entry->first->edits->pdata[i]);
    g_ptr_array_add(job->edits, mln_site_edit_ref(entry->first->edits->pdata[i]));
  }
  for (guint i = 0; i < entry->last->written->len; i++)
    mln_batch_add_again(again, entry->last->written->pdata[i]);
  mln_job_when_done(job, _("“%s” was redone"), entry->label);
  run_like(self, job, entry->last, again);
  g_set_object(&entry->first, job);
  g_set_object(&entry->last, job);
  return job;
}

MlnJob *
mln_job_list_undo(MlnJobList *self, MlnUndoSide side)
{
  MlnUndoEntry *entry = mln_undo_stack_peek(&self->undo, side);

  if (!entry)
    return NULL;
  mln_undo_stack_move(&self->undo, side);
  return own(self, side == MLN_SIDE_UNDO ? undo(self, entry) : redo(self, entry));
}

MlnJob *
mln_job_list_put_back(MlnJobList *self, MlnJob *job)
{
  const MlnUndoEntry *newest = mln_undo_stack_peek(&self->undo, MLN_SIDE_UNDO);

  if (newest && newest->first == job)
    return mln_job_list_undo(self, MLN_SIDE_UNDO);

  g_autoptr(MlnBatch) reverse = mln_job_plan_reverse(job);
  MlnJob *back = mln_job_list_make(self, _("Put Back"), MLN_JOB_ANNOUNCED);
  mln_job_when_done(back, _("“%s” was undone"), job->label);
  mln_job_write(back, reverse, NULL);
  return mln_job_list_add(self, back);
}
