#include "job/match/notes.h"

#include "base/file.h"
#include "site/store/proof-json.h"

#include <glib/gstdio.h>

#define NOTE_SIZE_MAX 65536
#define IN_MEMORY "mln-matching-note"

/* Panels drift, so what was learned is worth resuming from for a working day. */
#define FRESH_MINUTES (12 * 60)

static const MlnFormat format = {.name = "mullion-matching", .version = 1};
static const char *const channels[] = {"red", "green", "blue"};

static char *
path_of(MlnDisplay *display)
{
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, address, -1);

  return g_strconcat(g_get_user_state_dir(), "/mullion/matching/", digest, ".json", NULL);
}

static gboolean
is_fresh(JsonObject *document)
{
  return ABS(mln_clock_minute() - mln_json_number(document, "minute", 0, G_MAXINT, NULL)) <=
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
  g_array_unref(note->samples);
  g_array_unref(note->checks);
  g_free(note->conditions);
  g_free(note);
}

void
mln_note_forget(MlnNote *note)
{
  note->detail = (MlnDetail){0};
  g_array_set_size(note->samples, 0);
  g_array_set_size(note->checks, 0);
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

/* Returns whether each of them has a light. */
static gboolean
read_samples(JsonObject *document, const char *name, GArray *samples, GError **error)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, name, error);
  gboolean is_whole = TRUE;

  for (guint i = 0; i < objects->len; i++) {
    MlnSample sample = read_sample(objects->pdata[i], error);

    is_whole &= sample.light.y > 0;
    g_array_append_val(samples, sample);
  }
  return is_whole;
}

static void
put_samples(JsonObject *document, const char *name, const GArray *samples)
{
  JsonArray *array = json_array_new();

  for (guint i = 0; i < samples->len; i++)
    json_array_add_object_element(array, sample_to_json(&g_array_index(samples, MlnSample, i)));
  json_object_set_array_member(document, name, array);
}

static MlnNote *
read_note(JsonObject *document)
{
  g_autoptr(GError) error = NULL;
  JsonObject *result = mln_json_object(document, "result", &error);
  MlnNote note = {.conditions = g_strdup(mln_json_text(document, "conditions", &error)),
                  .detail = mln_json_detail(document, &error),
                  .samples = g_array_new(FALSE, FALSE, sizeof(MlnSample)),
                  .checks = g_array_new(FALSE, FALSE, sizeof(MlnSample)),
                  .before = mln_json_light(document, "before", &error),
                  .result = result ? read_sample(result, &error) : (MlnSample){.light = {0}},
                  .goal = mln_json_light(document, "goal", &error)};
  gboolean is_whole = read_samples(document, "samples", note.samples, &error) &&
                      read_samples(document, "checks", note.checks, &error) &&
                      note.samples->len >= 2 && note.before.y > 0 && is_fresh(document);

  /* Earlier releases kept only the best reading of a second visit. */
  if (note.checks->len == 0 && note.result.light.y > 0)
    g_array_append_val(note.checks, note.result);
  if (error || !is_whole)
    mln_note_forget(&note);
  return g_memdup2(&note, sizeof note);
}

MlnNote *
mln_note_load(const MlnJournal *journal, MlnDisplay *display)
{
  g_autofree char *path = path_of(display);
  g_autoptr(JsonObject) nothing = json_object_new();
  g_autoptr(JsonObject) read = mln_journal_is_saved(journal) ? read_document(path) : NULL;
  JsonObject *document = read ? read : g_object_get_data(G_OBJECT(display), IN_MEMORY);

  return read_note(document ? document : nothing);
}

static JsonObject *
note_to_json(MlnDisplay *display, const MlnNote *note)
{
  JsonObject *document = mln_json_new_document(&format);
  g_autofree char *address = mln_address_to_string(mln_display_get_address(display));

  json_object_set_int_member(document, "minute", mln_clock_minute());
  mln_json_put_text(document, "address", address);
  mln_json_put_text(document, "conditions", note->conditions);
  put_samples(document, "samples", note->samples);
  put_samples(document, "checks", note->checks);
  mln_json_put_light(document, "before", note->before);
  mln_json_put_detail(document, &note->detail);
  json_object_set_object_member(document, "result", sample_to_json(&note->result));
  mln_json_put_light(document, "goal", note->goal);
  return document;
}

void
mln_note_save(const MlnJournal *journal, MlnDisplay *display, const MlnNote *note)
{
  g_autofree char *path = path_of(display);
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(JsonObject) document = note->before.y > 0 ? note_to_json(display, note) : NULL;

  if (!mln_journal_is_saved(journal))
    g_object_set_data_full(G_OBJECT(display), IN_MEMORY, g_steal_pointer(&document),
                           (GDestroyNotify)json_object_unref);
  else if (!document)
    g_unlink(path);
  else if (g_mkdir_with_parents(folder, 0700) == 0)
    mln_json_write(path, document, NULL);
}
