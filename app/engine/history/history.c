/* Queues facts, stores them, and deals with a file that cannot be used. */

#include "base/file.h"
#include "engine/history/history-private.h"
#include "engine/history/place.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

#define STORE_DELAY_MS 1000
#define RETRY_MS 10000
/* The queue is stored at this length, so that no transaction takes long. */
#define FACTS_PER_STORE 500
/* While nothing can be stored, the queue takes readings and other facts up to these lengths. */
#define READINGS_MAX 10000
#define FACTS_MAX 30000

/* How long to wait for another program's transaction. A command has no later chance. */
#define WAIT_BRIEFLY_MS 40
#define WAIT_LAST_MS 2000

struct _MlnHistory {
  GObject parent_instance;

  MlnSite *site;
  gboolean is_simulated;
  char *site_path;       /* the file that the site had when this last looked; may be NULL */
  MlnDatabase *database; /* NULL until it is needed, and while it cannot be opened */
  gboolean has_begun;    /* a missing file is made */
  gboolean is_absent;    /* it has been looked for in vain */
  gboolean keeps_running;
  gboolean has_listed; /* the database has all of the site's displays */

  GPtrArray *facts;
  gboolean has_deeds;
  MlnTimer store_timer;
  MlnTimer changed_timer;
  GError *trouble;
  gboolean has_told;
};

G_DEFINE_FINAL_TYPE(MlnHistory, mln_history, G_TYPE_OBJECT)

static gboolean
is_in_memory(const MlnHistory *self)
{
  return self->is_simulated || !self->site_path;
}

static void G_GNUC_PRINTF(2, 3) tell(MlnHistory *self, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_signal_emit_by_name(self, "trouble", text);
}

/* Sets the file aside if @error says that it is damaged. TRUE if a new one can be begun. */
static gboolean
discard_if_damaged(MlnHistory *self, const GError *error)
{
  if (!mln_error_is(error, MLN_ERROR_BAD_FILE) || is_in_memory(self))
    return FALSE;

  gboolean is_gone = self->database && mln_database_has_moved(self->database);
  g_autofree char *path = mln_history_path_for(self->site);
  g_clear_pointer(&self->database, mln_database_close);
  g_autofree char *aside = is_gone ? NULL : mln_history_set_aside(path);
  g_autofree char *name = aside ? g_filename_display_name(aside) : NULL;

  if (aside)
    tell(self, _("The history was damaged, so it begins anew. The old one is kept as %s"), name);
  return aside || is_gone;
}

static void
note_trouble(MlnHistory *self, const GError *error)
{
  g_autofree char *path = error ? mln_history_path_for(self->site) : NULL;
  /* Another program usually has the lock only for a moment. */
  gboolean may_pass = !self->trouble && g_error_matches(error, G_IO_ERROR, G_IO_ERROR_BUSY) &&
                      (self->keeps_running || !self->has_deeds);

  g_clear_error(&self->trouble);
  self->has_told &= error != NULL;
  if (!error)
    return;
  self->trouble = g_error_copy(error);
  if (path)
    mln_file_blame(&self->trouble, path);
  if (!self->has_told && !may_pass) {
    self->has_told = TRUE;
    tell(self, _("The history is not being kept. %s"), self->trouble->message);
  }
}

/* It leaves the database NULL without an error if there is no history, and none is wanted yet. */
static gboolean
open_database(MlnHistory *self, guint wait_ms, GError **error)
{
  GError *cause = NULL;

  if (self->database && mln_database_has_moved(self->database))
    g_clear_pointer(&self->database, mln_database_close);
  if (self->database) {
    mln_database_set_wait(self->database, wait_ms);
    return TRUE;
  }
  if (self->is_absent && !self->has_begun)
    return TRUE;
  self->has_listed = FALSE;
  self->database = is_in_memory(self)
                       ? mln_database_open(NULL, 0, &cause)
                       : mln_history_open_for(self->site, self->has_begun, wait_ms, &cause);
  self->is_absent = !self->database && !cause;
  if (cause)
    g_propagate_error(error, cause);
  return !cause;
}

/* The history knows its site by the displays, so it lists also those that never answer. */
static gboolean
list_displays(MlnHistory *self, GError **error)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);
  g_autoptr(GPtrArray) facts = g_ptr_array_new_with_free_func((GDestroyNotify)mln_fact_free);
  gboolean has_entries;

  for (guint i = 0; i < displays->len; i++) {
    MlnFact *fact =
        mln_fact_new(&(MlnFact){.kind = MLN_FACT_LISTED, .display = displays->pdata[i]});

    fact->time = ((const MlnFact *)self->facts->pdata[0])->time;
    g_ptr_array_add(facts, fact);
  }
  self->has_listed = mln_facts_store(facts, self->database, &has_entries, error);
  return self->has_listed;
}

static gboolean
try_storing(MlnHistory *self, guint wait_ms, GError **error)
{
  gboolean has_entries = FALSE;

  if (!open_database(self, wait_ms, error))
    return FALSE;
  /* The readings stay, since the command may yet change something. */
  if (!self->database)
    return TRUE;
  if ((self->has_begun && !self->has_listed && !list_displays(self, error)) ||
      !mln_facts_store(self->facts, self->database, &has_entries, error))
    return FALSE;
  g_ptr_array_set_size(self->facts, 0);
  self->has_deeds = FALSE;
  if (has_entries && !mln_timer_is_set(&self->changed_timer))
    mln_timer_set(&self->changed_timer, 0);
  return TRUE;
}

static void
store(MlnHistory *self, guint wait_ms)
{
  g_autoptr(GError) error = NULL;

  mln_timer_stop(&self->store_timer);
  if (self->facts->len == 0)
    return;
  if (!try_storing(self, wait_ms, &error) && discard_if_damaged(self, error)) {
    g_clear_error(&error);
    try_storing(self, wait_ms, &error);
  }
  /* Only a file that is opened afresh shows that it is no longer write-protected. */
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_FAILED) && !is_in_memory(self))
    g_clear_pointer(&self->database, mln_database_close);
  if (error)
    mln_timer_set_in(&self->store_timer, self->trouble ? RETRY_MS : STORE_DELAY_MS);
  note_trouble(self, error);
}

static guint
choose_wait(const MlnHistory *self)
{
  return self->has_told                            ? 0
         : self->keeps_running || !self->has_deeds ? WAIT_BRIEFLY_MS
                                                   : WAIT_LAST_MS;
}

void
mln_history_flush(MlnHistory *self)
{
  store(self, choose_wait(self));
}

void
mln_history_commit(MlnHistory *self)
{
  if (self->has_deeds)
    mln_history_flush(self);
}

void
mln_history_add(MlnHistory *self, const MlnFact *fact)
{
  gboolean is_deed = mln_fact_is_deed(fact);

  self->has_begun |= is_deed || fact->kind == MLN_FACT_ASKED;
  if ((self->trouble || !self->has_begun) &&
      self->facts->len >= (is_deed ? FACTS_MAX : READINGS_MAX))
    return;
  g_ptr_array_add(self->facts, mln_fact_new(fact));
  self->has_deeds |= is_deed;
  if (!self->trouble && self->facts->len % FACTS_PER_STORE == 0)
    mln_history_flush(self);
  else if (!mln_timer_is_set(&self->store_timer))
    mln_timer_set_in(&self->store_timer, STORE_DELAY_MS);
}

void
mln_history_add_event(MlnHistory *self, const char *by, MlnDisplay *display, const char *event,
                      const char *message, const char *ends)
{
  mln_history_add(self, &(MlnFact){.kind = MLN_FACT_EVENT,
                                   .display = display,
                                   .name = g_intern_string(event),
                                   .by = g_intern_string(by),
                                   .ends = g_intern_string(ends),
                                   .text = (char *)message});
  if (!self->trouble)
    mln_timer_set(&self->store_timer, 0);
}

void
mln_history_add_report(MlnHistory *self, MlnJob *job, gboolean is_whole_site)
{
  MlnBatch *survey = mln_job_get_outcome(job);
  MlnFact fact = {.kind = MLN_FACT_REPORTED,
                  .time = mln_clock_real(),
                  .by = mln_job_get_by(job),
                  .text = (char *)mln_job_get_label(job)};

  if (is_whole_site)
    mln_history_add(self, &fact);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);
    const MlnValue *serial = mln_outcome_value(step->outcome, MLN_SERIAL_NUMBER);

    fact.display = step->display;
    fact.value = serial ? *serial : (MlnValue){0};
    if (mln_site_has_display(self->site, step->display))
      mln_history_add(self, &fact);
  }
  mln_history_commit(self);
}

MlnDatabase *
mln_history_begin_reading(MlnHistory *self, GError **error)
{
  g_autoptr(GError) cause = NULL;

  if (!self->trouble)
    mln_history_flush(self);
  if (!open_database(self, self->keeps_running ? choose_wait(self) : WAIT_LAST_MS, &cause) &&
      !discard_if_damaged(self, cause)) {
    g_autofree char *path = mln_history_path_for(self->site);

    if (path)
      mln_file_blame(&cause, path);
    g_propagate_prefixed_error(error, g_steal_pointer(&cause), "%s ",
                               _("The history cannot be read."));
  }
  return self->database;
}

gboolean
mln_history_end_reading(MlnHistory *self, GError **error)
{
  g_autoptr(GError) cause = NULL;

  if (mln_database_check(self->database, &cause))
    return TRUE;
  discard_if_damaged(self, cause);
  g_propagate_prefixed_error(error, g_steal_pointer(&cause), "%s ",
                             _("The history cannot be read."));
  return FALSE;
}

/* A site that is saved under another name takes a copy of its history along. */
static void
on_site_edited(MlnHistory *self)
{
  g_autoptr(GError) error = NULL;

  if (g_strcmp0(self->site_path, mln_site_get_path(self->site)) == 0)
    return;
  g_free(self->site_path);
  self->site_path = g_strdup(mln_site_get_path(self->site));
  if (self->is_simulated)
    return;

  g_autoptr(MlnDatabase) old = g_steal_pointer(&self->database);
  self->is_absent = FALSE;
  if (old)
    self->database = mln_history_copy_for(self->site, old, WAIT_BRIEFLY_MS, &error);
  if (error)
    tell(self, _("The history could not be copied to the new name. %s"), error->message);
}

static void
on_displays_changed(MlnHistory *self)
{
  self->has_listed = FALSE;
}

static void
emit_changed(gpointer self)
{
  g_signal_emit_by_name(self, "changed");
}

static void
mln_history_finalize(GObject *object)
{
  MlnHistory *self = MLN_HISTORY(object);

  mln_timer_stop(&self->store_timer);
  mln_timer_stop(&self->changed_timer);
  g_clear_pointer(&self->database, mln_database_close);
  g_clear_error(&self->trouble);
  g_ptr_array_unref(self->facts);
  g_free(self->site_path);
  g_object_unref(self->site);
  G_OBJECT_CLASS(mln_history_parent_class)->finalize(object);
}

static void
mln_history_dispose(GObject *object)
{
  MlnHistory *self = MLN_HISTORY(object);

  store(self, self->has_deeds && !self->has_told ? WAIT_LAST_MS : WAIT_BRIEFLY_MS);
  G_OBJECT_CLASS(mln_history_parent_class)->dispose(object);
}

static void
mln_history_class_init(MlnHistoryClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_history_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_history_finalize;
  g_signal_new("changed", MLN_TYPE_HISTORY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("trouble", MLN_TYPE_HISTORY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_STRING);
}

static void
mln_history_init(MlnHistory *self)
{
  self->facts = g_ptr_array_new_with_free_func((GDestroyNotify)mln_fact_free);
  mln_timer_init(&self->store_timer, (MlnTimerFunc)mln_history_flush, self);
  mln_timer_init(&self->changed_timer, emit_changed, self);
}

MlnHistory *
mln_history_new(MlnSite *site, gboolean is_simulated)
{
  MlnHistory *self = g_object_new(MLN_TYPE_HISTORY, NULL);

  self->site = g_object_ref(site);
  self->is_simulated = is_simulated;
  self->site_path = g_strdup(mln_site_get_path(site));
  g_signal_connect_object(site, "edited", G_CALLBACK(on_site_edited), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(mln_site_get_displays(site), "items-changed",
                          G_CALLBACK(on_displays_changed), self, G_CONNECT_SWAPPED);
  return self;
}

MlnSite *
mln_history_get_site(MlnHistory *self)
{
  return self->site;
}

void
mln_history_begin(MlnHistory *self)
{
  self->has_begun = TRUE;
}

void
mln_history_keep_running(MlnHistory *self)
{
  self->has_begun = TRUE;
  self->keeps_running = TRUE;
}

const GError *
mln_history_get_trouble(MlnHistory *self)
{
  return self->has_told ? self->trouble : NULL;
}
