/* Keeps a site and its file in step. Every save reads the file first and merges with it, under a
 * lock on its folder, so that nothing another program wrote is lost. */

#include "site/store/site-file.h"

#include "base/file.h"
#include "base/text.h"
#include "site/site-private.h"
#include "site/store/site-json.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define FILE_OF_SITE "mln-site-file"
#define SAVE_DELAY_MS 400
#define RETRY_DELAY_MS 10000

/* While its thread runs, only that thread touches the documents. */
typedef struct {
  GThread *thread;
  GSource *done;
  char *path;
  JsonObject *base;
  JsonObject *ours;
  gboolean has_changes;
  gboolean needs_file; /* nothing will write it again if it has gone */
  char *digest;        /* of the file as it was last seen, and then as it is left */

  JsonObject *merged; /* set if the file held anything new */
  GError *error;
} MlnSaver;

struct _MlnSiteFile {
  GObject parent_instance;

  MlnSite *site; /* which owns this */
  char *path;
  JsonObject *base; /* the site as it was when it last agreed with the file */
  char *digest;     /* of the file then; NULL if that is not known */
  guint64 edits;    /* the site's count, when it was last looked at */
  gboolean keeps_saved;
  gboolean only_follows;
  gboolean aloof; /* the site takes in nothing from the file */
  gboolean dirty;
  guint save_timer;
  MlnSaver *saver;
  GFileMonitor *monitor;
  GError *trouble;
};

G_DEFINE_FINAL_TYPE(MlnSiteFile, mln_site_file, G_TYPE_OBJECT)

static void plan_save(MlnSiteFile *self);
static void close_file(MlnSiteFile *self);

static void
mln_site_file_finalize(GObject *object)
{
  MlnSiteFile *self = MLN_SITE_FILE(object);

  g_clear_pointer(&self->base, json_object_unref);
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
  close_file(file);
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
  self->base = mln_site_to_json(self->site);
  return site;
}

static void
merge_with_file(MlnSaver *saver)
{
  g_autofree char *seen = g_steal_pointer(&saver->digest);
  g_autoptr(JsonObject) theirs = read_file(saver->path, &saver->digest, &saver->error);
  /* A file that a person wrote differs from ours in spelling, which is not worth taking in again.
   */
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

static gpointer
save_locked(gpointer data)
{
  MlnSaver *saver = data;
  g_autofree char *target = mln_file_resolve(saver->path);
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *usual = mln_site_default_path();

  if (saver->has_changes && g_str_equal(saver->path, usual))
    g_mkdir_with_parents(folder, 0700);
  /* Where a file system has no locks, the merge still keeps all but a write in the same instant. */
  int lock = g_open(folder, O_RDONLY | O_CLOEXEC, 0);
  if (lock >= 0)
    flock(lock, LOCK_EX);
  merge_with_file(saver);
  if (lock >= 0)
    g_close(lock, NULL);
  g_source_set_ready_time(saver->done, 0);
  return NULL;
}

/* @document as this release would write it: without members that it does not know, which would
 * otherwise count as deleted here. */
static JsonObject *
as_ours(JsonObject *document)
{
  g_autoptr(MlnSite) site = mln_site_new();

  mln_site_load_json(site, document);
  return mln_site_to_json(site);
}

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
end_save(MlnSiteFile *self)
{
  g_autofree MlnSaver *saver = g_steal_pointer(&self->saver);
  if (!saver)
    return;

  g_thread_join(saver->thread);
  g_source_destroy(saver->done);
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
  set_trouble(self, saver->error);

  g_source_unref(saver->done);
  g_clear_pointer(&saver->merged, json_object_unref);
  g_clear_error(&saver->error);
  json_object_unref(saver->base);
  json_object_unref(saver->ours);
  g_free(saver->digest);
  g_free(saver->path);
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

  g_clear_handle_id(&self->save_timer, g_source_remove);
  end_save(self);
  MlnSaver *saver = g_new(MlnSaver, 1);
  *saver = (MlnSaver){.done = g_source_new(&funcs, sizeof(GSource)),
                      .path = g_strdup(self->path),
                      .base = json_object_ref(self->base),
                      .ours = mln_site_to_json(self->site),
                      .has_changes = self->dirty,
                      .needs_file = self->only_follows,
                      .digest = g_strdup(self->digest)};
  g_source_set_callback(saver->done, NULL, self, NULL);
  g_source_attach(saver->done, NULL);
  self->dirty = FALSE;
  self->saver = saver;
  saver->thread = g_thread_new("mullion-saver", save_locked, saver);
}

static void
on_save_due(gpointer file)
{
  MlnSiteFile *self = file;

  self->save_timer = 0;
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

  if (self->keeps_saved && self->path && !self->save_timer)
    self->save_timer = g_timeout_add_once(self->trouble && self->dirty ? RETRY_DELAY_MS : delay,
                                          on_save_due, self);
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
  if (self->trouble)
    g_propagate_error(error, g_error_copy(self->trouble));
  return !self->trouble;
}

void
mln_site_keep_unsaved(MlnSite *site)
{
  MlnSiteFile *self = mln_site_file_of(site);

  self->aloof = TRUE;
  g_clear_pointer(&self->base, json_object_unref);
  self->base = mln_site_to_json(self->site);
}

void
mln_site_keep_saved(MlnSite *site)
{
  MlnSiteFile *self = mln_site_file_of(site);
  /* What changes is the file, and not a link to it. */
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
  close_file(self);
  g_autoptr(JsonObject) document = mln_site_to_json(self->site);
  gboolean written = mln_json_write(path, document, error) || mln_file_blame(error, path);
  if (written) {
    g_free(self->path);
    self->path = g_canonicalize_filename(path, NULL);
    g_clear_pointer(&self->base, json_object_unref);
    self->base = g_steal_pointer(&document);
    g_clear_pointer(&self->digest, g_free);
    self->dirty = FALSE;
    set_trouble(self, NULL);
    g_signal_emit_by_name(self->site, "edited");
  }
  if (self->keeps_saved)
    mln_site_keep_saved(site);
  return written;
}

static void
close_file(MlnSiteFile *self)
{
  end_save(self);
  if (self->keeps_saved && self->dirty)
    mln_site_save(self->site, NULL);
  g_clear_handle_id(&self->save_timer, g_source_remove);
  g_clear_object(&self->monitor);
}
