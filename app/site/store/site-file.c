/* Keeps a site and its file in step. Every save reads the file first and merges with it, under a
 * lock on its folder, so that nothing another program wrote is lost. */

#include "site/store/site-file.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "site/site-private.h"
#include "site/store/site-json.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define FILE_OF_SITE "mln-site-file"
#define SAVE_DELAY_MS 400
#define RETRY_DELAY_MS 10000

/* How long a save waits for the folder's lock. A command gets only one try. A site that is kept
 * saved tries again later, and its window does not respond while it waits to close. */
#define LOCK_WAIT_ONCE_MS 10000
#define LOCK_WAIT_KEPT_MS 3000
#define LOCK_POLL_MS 10

/* One save, which runs on its own thread. A save without changes only reloads the file. The main
 * thread must not touch the JSON documents until it has joined that thread. */
typedef struct {
  GThread *thread;
  GSource *done; /* the thread makes it ready as it ends */
  guint lock_wait_ms;
  int stop_waiting; /* atomic; the main thread sets it to end the wait for the lock */
  char *path;
  JsonObject *base;
  JsonObject *ours;
  gboolean has_changes;
  gboolean needs_file; /* a missing file is an error, since this site will never write one */
  char *digest;        /* the file's checksum: as last seen before the save, and as left after it */

  JsonObject *merged; /* set if the file held changes that the site lacks */
  GError *error;
  GList *flushes; /* the GTask that this save ends; only for the main thread */
} MlnSaver;

struct _MlnSiteFile {
  GObject parent_instance;

  MlnSite *site; /* owns this object */
  char *path;
  JsonObject *base;          /* the site as it was when it last agreed with the file */
  GPtrArray *base_snapshots; /* the MlnSnapshot that @base lacks until a save needs them, or NULL */
  char *digest;              /* the file's checksum at that time, or NULL if unknown */
  guint64 edits;             /* the site's edit counter at its last "edited" signal */
  gboolean keeps_saved;
  gboolean only_follows;
  gboolean aloof; /* changes in the file are not loaded into the site */
  gboolean dirty; /* there are changes that no save has picked up yet */
  MlnTimer save_timer;
  MlnSaver *saver;
  GList *flushes; /* GTask, waiting for the next save to begin */
  GFileMonitor *monitor;
  GError *trouble;
};

G_DEFINE_FINAL_TYPE(MlnSiteFile, mln_site_file, G_TYPE_OBJECT)

static void plan_save(MlnSiteFile *self);
static void on_save_due(gpointer file);
static gboolean close_file(MlnSiteFile *self, GError **error);

static void
mln_site_file_finalize(GObject *object)
{
  MlnSiteFile *self = MLN_SITE_FILE(object);

  g_clear_pointer(&self->base, json_object_unref);
  g_clear_pointer(&self->base_snapshots, g_ptr_array_unref);
  g_clear_error(&self->trouble);
  g_free(self->path);
  g_free(self->digest);
  G_OBJECT_CLASS(mln_site_file_parent_class)->finalize(object);
}

static void
mln_site_file_class_init(MlnSiteFileClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_site_file_finalize;
  g_signal_new("trouble", MLN_TYPE_SITE_FILE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
mln_site_file_init(MlnSiteFile *self)
{
  mln_timer_init(&self->save_timer, on_save_due, self);
}

static void
on_edited(MlnSiteFile *self)
{
  if (self->edits == self->site->edits || self->only_follows)
    return;
  self->edits = self->site->edits;
  self->dirty = TRUE;
  plan_save(self);
}

static void
on_site_disposed(gpointer file, GObject *site)
{
  g_autoptr(GError) error = NULL;

  /* No window is left to show the error in. */
  if (!close_file(file, &error))
    g_message(_("The last changes were not saved. %s"), error->message);
}

MlnSiteFile *
mln_site_file_of(MlnSite *site)
{
  MlnSiteFile *self = g_object_get_data(G_OBJECT(site), FILE_OF_SITE);

  if (!self) {
    self = g_object_new(MLN_TYPE_SITE_FILE, NULL);
    self->site = site;
    self->edits = site->edits;
    g_object_set_data_full(G_OBJECT(site), FILE_OF_SITE, self, g_object_unref);
    g_object_weak_ref(G_OBJECT(site), on_site_disposed, self);
    g_signal_connect_swapped(site, "edited", G_CALLBACK(on_edited), self);
    g_signal_connect_swapped(site, "intended", G_CALLBACK(on_edited), self);
  }
  return self;
}

static void
set_trouble(MlnSiteFile *self, const GError *error)
{
  if (!error && !self->trouble)
    return;
  g_clear_error(&self->trouble);
  self->trouble = error ? g_error_copy(error) : NULL;
  g_signal_emit_by_name(self, "trouble");
}

gboolean
mln_site_is_unsaved(MlnSite *site)
{
  return mln_site_file_of(site)->dirty;
}

const GError *
mln_site_get_trouble(MlnSite *site)
{
  return mln_site_file_of(site)->trouble;
}

const char *
mln_site_get_path(MlnSite *site)
{
  return mln_site_file_of(site)->path;
}

char *
mln_site_dup_title(MlnSite *site)
{
  const char *path = mln_site_get_path(site);
  g_autofree char *usual = mln_site_default_path();

  if (!mln_text_is_empty(mln_site_get_name(site)))
    return g_strdup(mln_site_get_name(site));
  if (!path || g_str_equal(path, usual))
    return g_strdup(_("My Displays"));

  g_autofree char *file = g_filename_display_basename(path);
  char *suffix = strrchr(file, '.');
  if (suffix && suffix != file)
    *suffix = '\0';
  return mln_text_clean(file);
}

char *
mln_site_default_path(void)
{
  return g_build_filename(g_get_user_data_dir(), "mullion", "default" MLN_SITE_SUFFIX, NULL);
}

static JsonObject *
read_file(const char *path, char **digest, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, MLN_JSON_SIZE_MAX, error);

  *digest = bytes ? g_compute_checksum_for_bytes(G_CHECKSUM_SHA1, bytes) : NULL;
  return bytes ? mln_site_read_document(bytes, error) : NULL;
}

static char *
digest_as_written(JsonObject *document)
{
  g_autofree char *text = mln_json_to_text(document);

  return g_compute_checksum_for_string(G_CHECKSUM_SHA1, text, -1);
}

/* Takes the site as it is for the base of the next merge. A snapshot never changes, so a reference
 * stands in for it. */
static void
note_base(MlnSiteFile *self)
{
  g_clear_pointer(&self->base, json_object_unref);
  g_clear_pointer(&self->base_snapshots, g_ptr_array_unref);
  self->base = mln_site_to_json_without_snapshots(self->site);
  self->base_snapshots = g_ptr_array_new_with_free_func((GDestroyNotify)mln_snapshot_unref);
  for (guint i = 0; i < self->site->snapshots->len; i++)
    g_ptr_array_add(self->base_snapshots, mln_snapshot_ref(self->site->snapshots->pdata[i]));
}

static JsonObject *
dup_whole_base(MlnSiteFile *self)
{
  g_autoptr(GPtrArray) lacking = g_steal_pointer(&self->base_snapshots);

  if (lacking)
    mln_site_json_add_snapshots(self->base, lacking);
  return json_object_ref(self->base);
}

MlnSite *
mln_site_parse(GBytes *bytes, GError **error)
{
  g_autoptr(JsonObject) document = mln_site_read_document(bytes, error);
  MlnSite *self = document ? mln_site_new() : NULL;

  if (self)
    mln_site_load_json(self, document);
  return self;
}

MlnSite *
mln_site_open(const char *path, gboolean create, GError **error)
{
  g_autoptr(GError) cause = NULL;
  g_autofree char *digest = NULL;
  g_autoptr(JsonObject) document = read_file(path, &digest, &cause);

  if (!document && !(create && g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_NOT_FOUND))) {
    mln_fail(error, MLN_ERROR_BAD_FILE, "%s", cause->message);
    mln_file_blame(error, path);
    return NULL;
  }
  MlnSite *site = mln_site_new();
  MlnSiteFile *self = mln_site_file_of(site);

  self->path = g_canonicalize_filename(path, NULL);
  self->digest = g_steal_pointer(&digest);
  if (document)
    mln_site_load_json(self->site, document);
  note_base(self);
  return site;
}

static void
merge_with_file(MlnSaver *saver)
{
  g_autofree char *seen = g_steal_pointer(&saver->digest);
  g_autoptr(JsonObject) theirs = read_file(saver->path, &saver->digest, &saver->error);
  /* Compare checksums, not contents: a file that a person wrote may never equal the document that
   * we would write, and would be loaded again at every save. */
  gboolean is_new = g_strcmp0(seen, saver->digest) != 0;

  if (!saver->needs_file && g_error_matches(saver->error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND))
    g_clear_error(&saver->error);
  if (saver->error)
    return;

  g_autoptr(JsonObject) merged =
      theirs ? mln_json_merge(saver->base, saver->ours, theirs) : json_object_ref(saver->ours);
  if (saver->has_changes && !(theirs && json_object_equal(merged, theirs))) {
    if (!mln_json_write(saver->path, merged, &saver->error))
      return;
    g_free(saver->digest);
    saver->digest = digest_as_written(merged);
  }
  if (is_new && !json_object_equal(merged, saver->ours))
    saver->merged = g_steal_pointer(&merged);
}

/* flock() has no timeout and cannot be cancelled, so this polls it. FALSE if another program still
 * has the lock. On a file system without locks it returns TRUE: the merge then still keeps the
 * other program's changes, unless both write at the same instant. */
static gboolean
wait_for_lock(const MlnSaver *saver, int folder)
{
  gint64 give_up_at = g_get_monotonic_time() + MLN_MS(saver->lock_wait_ms);

  while (flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    if (g_atomic_int_get(&saver->stop_waiting) || g_get_monotonic_time() >= give_up_at)
      return FALSE;
    g_usleep(MLN_MS(LOCK_POLL_MS));
  }
  return TRUE;
}

static void
save_locked(MlnSaver *saver)
{
  g_autofree char *target = mln_file_resolve(saver->path);
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *usual = mln_site_default_path();

  /* Opening a named pipe would block for ever, with the lock held. */
  if (g_file_test(target, G_FILE_TEST_EXISTS) && !g_file_test(target, G_FILE_TEST_IS_REGULAR)) {
    mln_fail(&saver->error, MLN_ERROR_BAD_FILE, _("It is not a regular file"));
    return;
  }
  if (saver->has_changes && g_str_equal(saver->path, usual))
    g_mkdir_with_parents(folder, 0700);

  int lock = g_open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);
  /* A reload goes ahead even without the lock, since it cannot damage the file. */
  if (lock < 0 || wait_for_lock(saver, lock) || !saver->has_changes)
    merge_with_file(saver);
  else
    g_set_error_literal(&saver->error, G_IO_ERROR, G_IO_ERROR_BUSY,
                        _("Another program has locked the folder that this file is in"));
  if (lock >= 0)
    g_close(lock, NULL);
}

static gpointer
run_saver(gpointer data)
{
  MlnSaver *saver = data;

  save_locked(saver);
  g_source_set_ready_time(saver->done, 0);
  mln_clock_release();
  return NULL;
}

/* @document as this release would write it, without the members that it does not know. If the base
 * of a merge kept those members, the merge would conclude that we had deleted them. */
static JsonObject *
as_ours(JsonObject *document)
{
  g_autoptr(MlnSite) site = mln_site_new();

  mln_site_load_json(site, document);
  return mln_site_to_json(site);
}

/* Loads the file's changes into the site, keeping any edits made while the save ran. */
static void
take_in(MlnSiteFile *self, const MlnSaver *saver)
{
  g_autoptr(JsonObject) now = mln_site_to_json(self->site);
  g_autoptr(JsonObject) both = mln_json_merge(saver->ours, now, saver->merged);

  mln_site_load_json(self->site, both);
  json_object_unref(self->base);
  self->base = self->dirty ? as_ours(saver->merged) : mln_site_to_json(self->site);
  g_signal_emit_by_name(self->site, "edited");
}

static void
end_flushes(MlnSiteFile *self, GList *flushes)
{
  for (const GList *l = flushes; l; l = l->next)
    if (self->trouble)
      g_task_return_error(l->data, g_error_copy(self->trouble));
    else
      g_task_return_boolean(l->data, TRUE);
  g_list_free_full(flushes, g_object_unref);
}

/* Waits for the running save, if there is one, and applies its result. */
static void
end_save(MlnSiteFile *self)
{
  g_autofree MlnSaver *saver = g_steal_pointer(&self->saver);
  if (!saver)
    return;

  g_thread_join(saver->thread);
  g_source_destroy(saver->done);
  /* A save that has succeeded leaves a whole base. */
  if (!saver->error)
    g_clear_pointer(&self->base_snapshots, g_ptr_array_unref);
  if (saver->error) {
    self->dirty |= saver->has_changes;
    mln_file_blame(&saver->error, saver->path);
  } else if (saver->merged && !self->aloof) {
    take_in(self, saver);
  } else {
    json_object_unref(self->base);
    self->base = json_object_ref(saver->ours);
  }
  if (!saver->error) {
    g_free(self->digest);
    self->digest = g_steal_pointer(&saver->digest);
  }
  /* A wait that we cut short is not a failure: the next save has the same changes to write. */
  if (!saver->stop_waiting || !g_error_matches(saver->error, G_IO_ERROR, G_IO_ERROR_BUSY)) {
    set_trouble(self, saver->error);
    end_flushes(self, saver->flushes);
  } else {
    self->flushes = g_list_concat(saver->flushes, self->flushes);
  }
  if (self->flushes)
    mln_timer_set_in(&self->save_timer, 0);

  g_source_unref(saver->done);
  g_clear_pointer(&saver->merged, json_object_unref);
  g_clear_error(&saver->error);
  json_object_unref(saver->base);
  json_object_unref(saver->ours);
  g_free(saver->digest);
  g_free(saver->path);
}

/* Like end_save(), but a save that is still waiting for the lock gives up at once. */
static void
interrupt_save(MlnSiteFile *self)
{
  if (self->saver)
    g_atomic_int_set(&self->saver->stop_waiting, TRUE);
  end_save(self);
}

static gboolean
on_saved(GSource *source, GSourceFunc callback, gpointer file)
{
  MlnSiteFile *self = file;

  end_save(self);
  if (self->dirty)
    plan_save(self);
  return G_SOURCE_REMOVE;
}

static void
begin_save(MlnSiteFile *self)
{
  static GSourceFuncs funcs = {.dispatch = on_saved};

  interrupt_save(self);
  mln_timer_stop(&self->save_timer);
  MlnSaver *saver = g_new(MlnSaver, 1);
  *saver = (MlnSaver){.done = g_source_new(&funcs, sizeof(GSource)),
                      .lock_wait_ms = self->keeps_saved ? LOCK_WAIT_KEPT_MS : LOCK_WAIT_ONCE_MS,
                      .path = g_strdup(self->path),
                      .base = dup_whole_base(self),
                      .ours = mln_site_to_json(self->site),
                      .has_changes = self->dirty,
                      .needs_file = self->only_follows,
                      .digest = g_strdup(self->digest),
                      .flushes = g_steal_pointer(&self->flushes)};
  g_source_set_callback(saver->done, NULL, self, NULL);
  g_source_attach(saver->done, NULL);
  self->dirty = FALSE;
  self->saver = saver;
  mln_clock_hold();
  saver->thread = g_thread_new("mullion-saver", run_saver, saver);
}

static void
on_save_due(gpointer file)
{
  MlnSiteFile *self = file;

  if (self->saver)
    plan_save(self);
  else
    begin_save(self);
}

static void
plan_save(MlnSiteFile *self)
{
  /* A large site takes longer to write out, so it waits longer for the next change. */
  guint delay = SAVE_DELAY_MS + MIN(g_list_model_get_n_items(mln_site_get_displays(self->site)) * 2,
                                    RETRY_DELAY_MS);

  if (self->keeps_saved && self->path && !mln_timer_is_set(&self->save_timer))
    mln_timer_set_in(&self->save_timer, self->trouble && self->dirty ? RETRY_DELAY_MS : delay);
}

gboolean
mln_site_save(MlnSite *site, GError **error)
{
  MlnSiteFile *self = mln_site_file_of(site);

  if (!self->path)
    return TRUE;

  self->dirty = TRUE;
  begin_save(self);
  end_save(self);
  if (self->dirty)
    plan_save(self);
  if (self->trouble)
    g_propagate_error(error, g_error_copy(self->trouble));
  return !self->trouble;
}

gboolean
mln_site_flush(MlnSite *site, GError **error)
{
  MlnSiteFile *self = mln_site_file_of(site);

  interrupt_save(self);
  return (!self->dirty && !self->trouble) || mln_site_save(site, error);
}

void
mln_site_flush_async(MlnSite *site, GAsyncReadyCallback callback, gpointer user_data)
{
  MlnSiteFile *self = mln_site_file_of(site);
  GList *flush = g_list_append(NULL, g_task_new(site, NULL, callback, user_data));

  self->dirty |= self->trouble != NULL;
  if (self->path && self->dirty) {
    self->flushes = g_list_concat(self->flushes, flush);
    if (!self->saver)
      begin_save(self);
  } else if (self->saver) {
    self->saver->flushes = g_list_concat(self->saver->flushes, flush);
  } else {
    end_flushes(self, flush);
  }
}

gboolean
mln_site_flush_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean(G_TASK(result), error);
}

gboolean
mln_site_refresh(MlnSite *site)
{
  MlnSiteFile *self = mln_site_file_of(site);

  interrupt_save(self);
  if (self->dirty)
    plan_save(self);

  g_autoptr(GBytes) bytes =
      self->path ? mln_file_read_old(self->path, MLN_JSON_SIZE_MAX, NULL) : NULL;
  if (!bytes || g_bytes_get_size(bytes) == 0)
    return FALSE;

  g_autofree char *digest = g_compute_checksum_for_bytes(G_CHECKSUM_SHA1, bytes);
  if (g_strcmp0(digest, self->digest) == 0)
    return TRUE;
  begin_save(self);
  end_save(self);
  if (self->dirty)
    plan_save(self);
  return !self->trouble;
}

void
mln_site_keep_unsaved(MlnSite *site)
{
  MlnSiteFile *self = mln_site_file_of(site);

  self->aloof = TRUE;
  note_base(self);
}

void
mln_site_keep_saved(MlnSite *site)
{
  MlnSiteFile *self = mln_site_file_of(site);
  /* Monitor a symbolic link's target, since a save replaces the target and not the link. */
  g_autofree char *target = self->path ? mln_file_resolve(self->path) : NULL;
  g_autoptr(GFile) file = target ? g_file_new_for_path(target) : NULL;

  self->keeps_saved = TRUE;
  g_clear_object(&self->monitor);
  self->monitor = file ? g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL) : NULL;
  if (self->monitor)
    g_signal_connect_object(self->monitor, "changed", G_CALLBACK(plan_save), self,
                            G_CONNECT_SWAPPED);
}

void
mln_site_follow(MlnSite *site)
{
  mln_site_file_of(site)->only_follows = TRUE;
  mln_site_file_of(site)->dirty = FALSE;
  mln_site_keep_saved(site);
}

static gboolean
is_own_file(const MlnSiteFile *self, const char *path)
{
  g_autofree char *own = self->path ? realpath(self->path, NULL) : NULL;
  g_autofree char *other = realpath(path, NULL);

  return own && other && g_str_equal(own, other);
}

gboolean
mln_site_has_file(MlnSite *site, const char *path)
{
  return g_strcmp0(path, mln_site_get_path(site)) == 0 || is_own_file(mln_site_file_of(site), path);
}

gboolean
mln_site_save_as(MlnSite *site, const char *path, GError **error)
{
  MlnSiteFile *self = mln_site_file_of(site);
  g_autoptr(GBytes) old = mln_file_read_old(path, MLN_JSON_SIZE_MAX, error);
  g_autoptr(JsonObject) replaced = NULL;

  if (is_own_file(self, path))
    return mln_site_save(self->site, error);
  if (!old || (g_bytes_get_size(old) > 0 && !(replaced = mln_site_read_document(old, error)))) {
    g_prefix_error(error, "%s", _("It was not replaced. "));
    return mln_file_blame(error, path);
  }
  /* Changes that the old file cannot take are not lost: they go into the new one. */
  close_file(self, NULL);
  g_autoptr(JsonObject) document = mln_site_to_json(self->site);
  gboolean written = mln_json_write(path, document, error) || mln_file_blame(error, path);
  if (written) {
    g_free(self->path);
    self->path = g_canonicalize_filename(path, NULL);
    g_clear_pointer(&self->base, json_object_unref);
    g_clear_pointer(&self->base_snapshots, g_ptr_array_unref);
    self->base = g_steal_pointer(&document);
    g_clear_pointer(&self->digest, g_free);
    self->dirty = FALSE;
    set_trouble(self, NULL);
    g_signal_emit_by_name(self->site, "edited");
  }
  if (self->keeps_saved)
    mln_site_keep_saved(site);
  if (self->dirty)
    plan_save(self);
  return written;
}

/* Saves the last changes of a site that is kept saved, and stops monitoring its file. */
static gboolean
close_file(MlnSiteFile *self, GError **error)
{
  interrupt_save(self);

  gboolean saved = !self->keeps_saved || !self->dirty || mln_site_save(self->site, error);
  mln_timer_stop(&self->save_timer);
  g_clear_object(&self->monitor);
  return saved;
}
