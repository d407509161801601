#include "job/match/notes.h"

#include "base/file.h"
#include "model/registry.h"
#include "site/store/proof-json.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define NOTE_SIZE_MAX 65536
#define SUFFIX ".json"

/* Panels drift, so what was learned is worth resuming from for a working day. */
#define FRESH_MINUTES (12 * 60)

struct MlnNotebook {
  gboolean lasting;
  char *owner;
  int lock; /* -1 until the first note is written */
};

static const MlnFormat format = {.name = "mullion-matching", .version = 1};
static const char *const channels[] = {"red", "green", "blue"};

/* A path -> JsonObject. */
static GHashTable *in_memory;

static char *
path_in_folder(const char *name, const char *suffix)
{
  return g_strconcat(g_get_user_state_dir(), "/mullion/matching/", name, suffix, NULL);
}

static char *
path_of(MlnDisplay *display)
{
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, address, -1);

  return path_in_folder(digest, SUFFIX);
}

static int
minutes_now(void)
{
  return (int)(g_get_real_time() / G_TIME_SPAN_MINUTE);
}

MlnNotebook *
mln_notebook_new(gboolean lasting)
{
  MlnNotebook notebook = {.lasting = lasting, .owner = g_uuid_string_random(), .lock = -1};

  if (!in_memory)
    in_memory =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)json_object_unref);
  return g_memdup2(&notebook, sizeof notebook);
}

void
mln_notebook_free(MlnNotebook *notebook)
{
  g_autofree char *path = path_in_folder(notebook->owner, ".lock");

  if (notebook->lock >= 0) {
    g_unlink(path);
    g_close(notebook->lock, NULL);
  }
  g_free(notebook->owner);
  g_free(notebook);
}

static gboolean
is_held(JsonObject *document)
{
  const char *owner = mln_json_text(document, "owner", NULL);
  g_autofree char *path = path_in_folder(owner, ".lock");
  int lock = g_uuid_string_is_valid(owner) ? g_open(path, O_RDONLY | O_CLOEXEC, 0) : -1;
  gboolean held = lock >= 0 && flock(lock, LOCK_SH | LOCK_NB) != 0;

  if (lock >= 0 && !held)
    g_unlink(path);
  if (lock >= 0)
    g_close(lock, NULL);
  return held;
}

static gboolean
is_fresh(JsonObject *document)
{
  return ABS(minutes_now() - mln_json_number(document, "minute", 0, G_MAXINT, NULL)) <=
         FRESH_MINUTES;
}

static JsonObject *
read_document(const char *path)
{
  g_autoptr(GBytes) bytes =
      g_file_test(path, G_FILE_TEST_IS_REGULAR) ? mln_file_read(path, NOTE_SIZE_MAX, NULL) : NULL;

  return bytes ? mln_json_parse(bytes, &format, NULL) : NULL;
}

void
mln_note_free(MlnNote *note)
{
  mln_settings_free(note->original);
  mln_settings_free(note->held);
  mln_settings_free(note->coming);
  g_array_unref(note->samples);
  g_free(note->conditions);
  g_free(note);
}

void
mln_note_forget(MlnNote *note)
{
  g_array_set_size(note->samples, 0);
  note->before = note->result.light = note->goal = (MlnXyz){0};
}

static MlnSample
read_sample(JsonObject *object, GError **error)
{
  MlnSample sample = {
      .trim = {.level = mln_json_number(object, "level", G_MININT16, G_MAXUINT16, error),
               .kelvin = mln_json_number(object, "kelvin", 0, G_MAXUINT16, error)},
      .light = mln_json_light(object, "light", error)};

  for (guint i = 0; i < 3; i++)
    sample.trim.gains[i] = mln_json_number(object, channels[i], 0, G_MAXUINT16, error);
  return sample;
}

static JsonObject *
sample_to_json(const MlnSample *sample)
{
  JsonObject *object = json_object_new();

  json_object_set_int_member(object, "level", sample->trim.level);
  json_object_set_int_member(object, "kelvin", sample->trim.kelvin);
  for (guint i = 0; i < 3; i++)
    json_object_set_int_member(object, channels[i], sample->trim.gains[i]);
  mln_json_put_light(object, "light", sample->light);
  return object;
}

static MlnNote *
read_note(JsonObject *document)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) samples = mln_json_objects(document, "samples", &error);
  JsonObject *result = mln_json_object(document, "result", &error);
  MlnNote note = {.original = mln_json_settings(document, "original", NULL),
                  .held = mln_json_settings(document, "held", NULL),
                  .coming = mln_json_settings(document, "coming", NULL),
                  .conditions = g_strdup(mln_json_text(document, "conditions", &error)),
                  .samples = g_array_new(FALSE, FALSE, sizeof(MlnSample)),
                  .before = mln_json_light(document, "before", &error),
                  .result = result ? read_sample(result, &error) : (MlnSample){.light = {0}},
                  .goal = mln_json_light(document, "goal", &error)};
  gboolean is_whole = samples->len >= 2 && note.before.y > 0 && is_fresh(document);

  for (guint i = 0; i < samples->len; i++) {
    MlnSample sample = read_sample(samples->pdata[i], &error);

    is_whole &= sample.light.y > 0;
    g_array_append_val(note.samples, sample);
  }
  if (error || !is_whole)
    mln_note_forget(&note);
  return g_memdup2(&note, sizeof note);
}

MlnNote *
mln_notebook_load(const MlnNotebook *notebook, MlnDisplay *display, GError **error)
{
  g_autofree char *path = path_of(display);
  g_autoptr(JsonObject) nothing = json_object_new();
  g_autoptr(JsonObject) read = notebook->lasting ? read_document(path) : NULL;
  JsonObject *document = notebook->lasting ? read : g_hash_table_lookup(in_memory, path);

  if (!document || !is_held(document))
    return read_note(document ? document : nothing);
  mln_fail(error, MLN_ERROR_PORT_BUSY, _("%s is being matched already, by another Mullion"),
           mln_display_get_title(display));
  return NULL;
}

static JsonObject *
note_to_json(const MlnNotebook *notebook, MlnDisplay *display, const MlnNote *note)
{
  JsonObject *document = mln_json_new_document(&format);
  JsonArray *samples = json_array_new();
  const MlnModel *model = mln_display_get_model(display);
  g_autofree char *address = mln_address_to_string(mln_display_get_address(display));

  mln_json_put_text(document, "owner", notebook->owner);
  json_object_set_int_member(document, "minute", minutes_now());
  mln_json_put_text(document, "address", address);
  mln_json_put_text(document, "model", model ? model->name : NULL);
  json_object_set_boolean_member(document, "model-fixed", mln_display_is_pinned(display));
  json_object_set_object_member(document, "original", mln_json_from_settings(note->original));
  json_object_set_object_member(document, "held", mln_json_from_settings(note->held));
  json_object_set_object_member(document, "coming", mln_json_from_settings(note->coming));
  mln_json_put_text(document, "conditions", note->conditions);
  for (guint i = 0; i < note->samples->len; i++)
    json_array_add_object_element(samples,
                                  sample_to_json(&g_array_index(note->samples, MlnSample, i)));
  json_object_set_array_member(document, "samples", samples);
  mln_json_put_light(document, "before", note->before);
  json_object_set_object_member(document, "result", sample_to_json(&note->result));
  mln_json_put_light(document, "goal", note->goal);
  return document;
}

static void
take_lock(MlnNotebook *notebook)
{
  g_autofree char *folder = path_in_folder("", "");
  g_autofree char *path = path_in_folder(notebook->owner, ".lock");

  g_mkdir_with_parents(folder, 0700);
  notebook->lock = g_open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
  flock(notebook->lock, LOCK_EX | LOCK_NB);
}

gboolean
mln_notebook_save(MlnNotebook *notebook, MlnDisplay *display, const MlnNote *note, GError **error)
{
  g_autofree char *path = path_of(display);
  g_autoptr(JsonObject) document = note_to_json(notebook, display, note);

  if (note->original->len == 0 && note->before.y <= 0) {
    if (notebook->lasting)
      g_unlink(path);
    g_hash_table_remove(in_memory, path);
    return TRUE;
  }
  if (!notebook->lasting) {
    g_hash_table_insert(in_memory, g_strdup(path), g_steal_pointer(&document));
    return TRUE;
  }
  if (notebook->lock < 0)
    take_lock(notebook);
  return mln_json_write(path, document, error) || mln_file_blame(error, path);
}

static void
consider(GPtrArray *displays, const char *path)
{
  g_autoptr(JsonObject) document = g_str_has_suffix(path, SUFFIX) ? read_document(path) : NULL;
  g_autoptr(MlnNote) note = document && !is_held(document) ? read_note(document) : NULL;
  const MlnModel *model =
      note ? mln_registry_find(mln_json_text(document, "model", NULL), NULL) : NULL;
  MlnAddress address;

  if (note && note->original->len == 0 && !is_fresh(document))
    g_unlink(path);
  if (model && note->original->len > 0 &&
      mln_address_parse(mln_json_text(document, "address", NULL), &address, NULL))
    g_ptr_array_add(displays,
                    mln_display_new(&address, model, mln_json_flag(document, "model-fixed", NULL)));
}

GPtrArray *
mln_notes_list_disturbed(void)
{
  g_autofree char *folder = path_in_folder("", "");
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  GPtrArray *displays = g_ptr_array_new_with_free_func(g_object_unref);

  for (const char *name; dir && (name = g_dir_read_name(dir));) {
    g_autofree char *path = path_in_folder(name, "");

    consider(displays, path);
  }
  return displays;
}
