/* The journals on disk. Each engine has one file, and holds a lock beside it while it runs. */
#include "base/file.h"
#include "base/text.h"
#include "display/claims.h"
#include "job/journal-private.h"
#include "model/registry.h"
#include "site/store/json.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define KEPT_MINUTES (30 * 24 * 60)
/* After this long, a display that is in standby may well be meant to be. */
#define POWER_KEPT_MINUTES 60

static const MlnFormat journal_format = {.name = "mullion-journal", .version = 1};
/* Earlier releases kept the originals in the matching notes, under the same member names. */
static const MlnFormat notes_format = {.name = "mullion-matching", .version = 1};

char *
mln_journal_path(const char *folder, const char *name, const char *suffix)
{
  return g_strconcat(g_get_user_state_dir(), "/mullion/", folder, "/", name, suffix, NULL);
}

int
mln_journal_take_lock(const char *folder, const char *name)
{
  g_autofree char *path = mln_journal_path(folder, name, ".lock");
  int lock = g_open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);

  if (lock < 0 || flock(lock, LOCK_EX | LOCK_NB) == 0)
    return lock;
  g_close(lock, NULL);
  return -1;
}

void
mln_journal_drop_lock(const char *folder, const char *name, int lock)
{
  g_autofree char *path = mln_journal_path(folder, name, ".lock");

  if (lock >= 0) {
    g_unlink(path);
    g_close(lock, NULL);
  }
}

void
mln_journal_unlock(MlnJournal *journal)
{
  mln_journal_drop_lock("journal", journal->name, journal->lock);
  journal->lock = -1;
}

static JsonObject *
entry_to_json(const MlnJournalEntry *entry)
{
  JsonObject *object = json_object_new();
  g_autofree char *address = mln_address_to_string(mln_display_get_address(entry->display));

  mln_json_put_text(object, "job", entry->label);
  json_object_set_int_member(object, "minute", entry->minute);
  mln_json_put_text(object, "address", address);
  mln_json_put_text(object, "model", entry->model->name);
  json_object_set_boolean_member(object, "model-fixed", mln_display_is_pinned(entry->display));
  mln_json_put_text(object, "serial", entry->serial);
  json_object_set_object_member(object, "original", mln_json_from_settings(entry->original));
  json_object_set_object_member(object, "held", mln_json_from_settings(entry->held));
  json_object_set_object_member(object, "coming", mln_json_from_settings(entry->coming));
  return object;
}

gboolean
mln_journal_save(MlnJournal *journal, GError **error)
{
  if (!journal->name || !journal->is_dirty)
    return TRUE;

  g_autofree char *folder = mln_journal_path("journal", "", "");
  g_autofree char *path = mln_journal_path("journal", journal->name, ".json");
  g_autoptr(JsonObject) document = mln_json_new_document(&journal_format);
  JsonArray *changes = json_array_new();

  json_object_set_array_member(document, "changes", changes);
  for (guint i = 0; i < journal->entries->len; i++)
    if (((const MlnJournalEntry *)journal->entries->pdata[i])->model)
      json_array_add_object_element(changes, entry_to_json(journal->entries->pdata[i]));
  if (json_array_get_length(changes) == 0) {
    g_unlink(path);
    mln_journal_unlock(journal);
  } else {
    g_mkdir_with_parents(folder, 0700);
    if (journal->lock < 0)
      journal->lock = mln_journal_take_lock("journal", journal->name);
    if (!mln_json_write(path, document, error))
      return mln_file_blame(error, path);
  }
  journal->is_dirty = FALSE;
  return TRUE;
}

/* The names, without ".json", of the files in a folder, except the journal's own. */
static GStrv
list_files(const MlnJournal *journal, const char *folder)
{
  g_autofree char *path = mln_journal_path(folder, "", "");
  g_autoptr(GDir) dir = journal->name ? g_dir_open(path, 0, NULL) : NULL;
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();

  for (const char *file; dir && (file = g_dir_read_name(dir));) {
    g_autofree char *name =
        g_str_has_suffix(file, ".json") ? g_strndup(file, strlen(file) - strlen(".json")) : NULL;

    if (name && !g_str_equal(name, journal->name))
      g_strv_builder_add(names, name);
  }
  return g_strv_builder_end(names);
}

static JsonObject *
read_document(const char *path, const MlnFormat *format, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read_old(path, MLN_JSON_SIZE_MAX, error);

  return bytes ? mln_json_parse(bytes, format, error) : NULL;
}

/* @displays may be NULL. */
static MlnDisplay *
find_address(const GPtrArray *displays, const MlnAddress *address)
{
  for (guint i = 0; displays && i < displays->len; i++)
    if (mln_address_same(mln_display_get_address(displays->pdata[i]), address))
      return displays->pdata[i];
  return NULL;
}

/* The first of @displays that one of @changes is about, or NULL. */
static MlnDisplay *
find_mentioned(const GPtrArray *changes, const GPtrArray *displays)
{
  MlnDisplay *found = NULL;
  MlnAddress address;

  for (guint i = 0; !found && i < changes->len; i++)
    if (mln_address_parse(mln_json_text(changes->pdata[i], "address", NULL), &address, NULL))
      found = find_address(displays, &address);
  return found;
}

/* Whether the engine that wrote the journal @name is still running. */
static gboolean
is_in_use(const char *name)
{
  int lock = mln_journal_take_lock("journal", name);

  mln_journal_drop_lock("journal", name, lock);
  return lock < 0;
}

gboolean
mln_journal_check_free(const MlnJournal *journal, const GPtrArray *displays, GError **error)
{
  g_auto(GStrv) names = list_files(journal, "journal");

  for (char **name = names; *name; name++) {
    g_autofree char *path = mln_journal_path("journal", *name, ".json");
    g_autoptr(JsonObject) document = read_document(path, &journal_format, NULL);
    g_autoptr(GPtrArray) changes = document ? mln_json_objects(document, "changes", NULL) : NULL;
    MlnDisplay *busy = changes ? find_mentioned(changes, displays) : NULL;

    if (busy && is_in_use(*name))
      return mln_fail(error, MLN_ERROR_PORT_BUSY, _("%s is being changed by another Mullion"),
                      mln_display_get_title(busy));
  }
  return TRUE;
}

static MlnSettings *
read_settings(JsonObject *change, const char *member, const MlnModel *model, GError **error)
{
  MlnSettings *settings = mln_json_settings(change, member, error);

  /* No job records an action, such as a factory reset. */
  for (guint i = settings->len; i-- > 0;)
    if (!mln_feature_can_be_undone(mln_model_feature(model, settings->items[i].name)))
      mln_settings_remove(settings, settings->items[i].name);
  return settings;
}

/* Adds @change as a left-over entry. With no @journal, only checks it. */
static gboolean
read_entry(MlnJournal *journal, MlnSite *site, const GPtrArray *displays, JsonObject *change,
           GError **error)
{
  g_autoptr(GError) wrong = NULL;
  const char *model_name = mln_json_text(change, "model", &wrong);
  const MlnModel *model = mln_registry_find(model_name, wrong ? NULL : &wrong);
  const char *serial = mln_json_text(change, "serial", &wrong);
  g_autofree char *label = mln_text_clean(mln_json_text(change, "job", &wrong));
  int minute = mln_json_number(change, "minute", 0, G_MAXINT, &wrong);
  gboolean is_pinned = mln_json_flag(change, "model-fixed", &wrong);
  g_autoptr(MlnSettings) original = read_settings(change, "original", model, &wrong);
  g_autoptr(MlnSettings) held = read_settings(change, "held", model, &wrong);
  g_autoptr(MlnSettings) coming = read_settings(change, "coming", model, &wrong);
  MlnAddress address;

  if (wrong || !mln_address_parse(mln_json_text(change, "address", NULL), &address, &wrong)) {
    g_propagate_error(error, g_steal_pointer(&wrong));
    return FALSE;
  }
  int age = minute ? mln_clock_minute() - minute : 0;

  if (!journal || age > KEPT_MINUTES)
    return TRUE;
  if (age > POWER_KEPT_MINUTES)
    mln_settings_remove(original, MLN_POWER);

  /* A command may name a display that is in no site, and whose model is not known yet. */
  MlnDisplay *named = find_address(displays, &address);
  MlnDisplay *known = named ? named : mln_site_find_address(site, &address);
  g_autoptr(MlnDisplay) display = known && mln_display_get_model(known) == model
                                      ? g_object_ref(known)
                                      : mln_display_new(&address, model, is_pinned);
  MlnJournalEntry *entry = mln_journal_open(journal, display, label);

  if (known && known != display)
    mln_journal_set_alias(entry, known);
  entry->model = model;
  entry->serial = *serial ? g_strdup(serial) : NULL;
  entry->minute = mln_clock_minute() - age;
  mln_settings_put_all(entry->original, original);
  mln_settings_put_all(entry->held, held);
  mln_settings_put_all(entry->coming, coming);
  mln_journal_close(entry);
  return TRUE;
}

/* Takes all of @changes or none. TRUE means that their file is no longer needed. */
static gboolean
adopt_changes(MlnJournal *journal, MlnSite *site, const GPtrArray *changes,
              const GPtrArray *displays, GError **error)
{
  if (displays && !find_mentioned(changes, displays))
    return FALSE;
  for (guint i = 0; i < changes->len; i++)
    if (!read_entry(NULL, site, displays, changes->pdata[i], error))
      return FALSE;

  guint before = journal->entries->len;
  for (guint i = 0; i < changes->len; i++)
    read_entry(journal, site, displays, changes->pdata[i], NULL);
  if (mln_journal_save(journal, error))
    return TRUE;
  g_ptr_array_set_size(journal->entries, (int)before);
  return FALSE;
}

static void
adopt_journal(MlnJournal *journal, MlnSite *site, const char *name, const GPtrArray *displays,
              GError **error)
{
  g_autofree char *path = mln_journal_path("journal", name, ".json");
  int lock = mln_journal_take_lock("journal", name);
  g_autoptr(JsonObject) document = lock >= 0 && g_file_test(path, G_FILE_TEST_EXISTS)
                                       ? read_document(path, &journal_format, error)
                                       : NULL;
  g_autoptr(GPtrArray) changes = document ? mln_json_objects(document, "changes", error) : NULL;

  if (changes && !*error && adopt_changes(journal, site, changes, displays, error))
    g_unlink(path);
  if (*error)
    mln_file_blame(error, path);
  mln_journal_drop_lock("journal", name, lock);
}

/* A note's conditions are "sensor; serial number; name=value; …", where the serial may be missing.
 */
static void
adopt_note(MlnJournal *journal, MlnSite *site, const char *name, const GPtrArray *displays)
{
  g_autofree char *path = mln_journal_path("matching", name, ".json");
  g_autoptr(JsonObject) note = read_document(path, &notes_format, NULL);
  JsonObject *original = note ? mln_json_object(note, "original", NULL) : NULL;

  if (!original || json_object_get_size(original) == 0)
    return;

  const char *owner = mln_json_text(note, "owner", NULL);
  const char *lock_name = g_uuid_string_is_valid(owner) ? owner : name;
  g_auto(GStrv) conditions = g_strsplit(mln_json_text(note, "conditions", NULL), "; ", 3);
  g_autoptr(GPtrArray) changes = g_ptr_array_new();
  int lock = mln_journal_take_lock("matching", lock_name);

  if (g_strv_length(conditions) > 1 && !strchr(conditions[1], '='))
    mln_json_put_text(note, "serial", conditions[1]);
  mln_json_put_text(note, "job", _("Match Colors"));
  /* Those releases put the originals back however old they were. */
  int minute = mln_json_number(note, "minute", 0, G_MAXINT, NULL);
  json_object_set_int_member(note, "minute", mln_clock_minute());
  g_ptr_array_add(changes, note);
  if (lock >= 0 && adopt_changes(journal, site, changes, displays, NULL)) {
    json_object_set_int_member(note, "minute", minute);
    json_object_remove_member(note, "original");
    mln_json_write(path, note, NULL);
  }
  mln_journal_drop_lock("matching", lock_name, lock);
}

gboolean
mln_journal_adopt(MlnJournal *journal, MlnSite *site, const GPtrArray *displays, GError **error)
{
  if (displays && displays->len == 0)
    return TRUE;

  g_auto(GStrv) journals = list_files(journal, "journal");
  g_auto(GStrv) notes = list_files(journal, "matching");
  gboolean has_read_all = TRUE;

  for (char **name = journals; *name; name++) {
    GError *unread = NULL;

    adopt_journal(journal, site, *name, displays, &unread);
    if (unread)
      g_propagate_error(has_read_all ? error : NULL, unread);
    has_read_all &= !unread;
  }
  for (char **name = notes; *name; name++)
    adopt_note(journal, site, *name, displays);
  return has_read_all;
}
