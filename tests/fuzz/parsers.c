#include "base/text.h"
#include "fuzz/fuzz.h"
#include "import/book.h"
#include "import/import.h"
#include "job/find/places.h"
#include "link/pin-store.h"
#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/loader.h"
#include "sim/replay.h"
#include "site/site-private.h"
#include "site/store/json.h"
#include "site/store/site-file.h"
#include "site/store/site-json.h"
#include "site/store/snapshot-file.h"

static void
check_refusal(gboolean accepted, const GError *error)
{
  g_assert_true(accepted == (error == NULL));
  g_assert_true(accepted || (*error->message && g_utf8_validate(error->message, -1, NULL)));
}

void
fuzz_address(GBytes *bytes)
{
  g_autofree char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));
  g_autoptr(GError) error = NULL;
  MlnSearchPlace place;
  MlnSize size;
  MlnMac mac;

  if (!text)
    return;
  gboolean accepted = mln_address_parse_many(text, addresses, &error);
  check_refusal(accepted, error);
  if (accepted) {
    const MlnAddress *address = &g_array_index(addresses, MlnAddress, 0);
    g_autofree char *written = mln_address_to_string(address);
    MlnAddress again;

    g_assert_true(mln_address_parse(written, &again, NULL));
    g_assert_cmpint(mln_address_compare(address, &again), ==, 0);
    g_assert_cmpuint(address->endpoint.baud, ==, again.endpoint.baud);
  }
  if (mln_search_place_parse(text, &place, NULL))
    g_assert_cmpuint(place.count, <=, MLN_PLACE_HOSTS_MAX);
  if (mln_size_parse(text, &size, NULL))
    g_assert_cmpuint(size.columns * size.rows - 1, <, MLN_WALL_TILES_MAX);
  mln_mac_parse(text, &mac, NULL);
}

/* A table that loads must be safe to use. */
void
fuzz_table(GBytes *bytes)
{
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(MlnModel) model = mln_loader_load_bytes("/nonexistent/fuzz.ini", bytes, mistakes);
  MlnBytes report = {.len = MLN_BYTES_MAX / 2};

  g_assert_true(!model || mistakes->len == 0);
  memset(report.data, 1, report.len);
  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];
    MlnValue value;

    g_free(mln_feature_describe_allowed(feature));
    g_free(mln_compose_as_hex(model->codec, 1, feature, NULL, NULL, NULL, NULL));
    if (mln_field_decode(feature, &report, &value) && mln_feature_accept(feature, &value, NULL))
      g_free(mln_compose_as_hex(model->codec, 1, feature, &value, &report, NULL, NULL));
  }
}

static char *
text_of(JsonObject *document)
{
  char *text = mln_json_to_text(document);

  json_object_unref(document);
  return text;
}

/* What was read can be saved, and reads back the same. */
void
fuzz_site(GBytes *bytes)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnSite) site = mln_site_parse(bytes, &error);

  check_refusal(site != NULL, error);
  if (!site)
    return;
  g_autoptr(JsonObject) ours = mln_site_to_json(site);
  g_autoptr(JsonObject) theirs = mln_site_read_document(bytes, NULL);
  g_autofree char *saved = text_of(mln_json_merge(ours, ours, theirs));
  g_autoptr(GBytes) saved_bytes = g_bytes_new_static(saved, strlen(saved));
  g_autoptr(MlnSite) again = mln_site_parse(saved_bytes, &error);

  g_assert_no_error(error);
  g_autofree char *first = mln_json_to_text(ours);
  g_autofree char *second = text_of(mln_site_to_json(again));
  g_assert_cmpstr(first, ==, second);
}

static char *
snapshot_text(const MlnSnapshot *snapshot)
{
  JsonObject *document = mln_json_new_document(&(MlnFormat){"mullion-snapshot", 1});

  mln_snapshot_to_json(snapshot, document);
  return text_of(document);
}

void
fuzz_snapshot(GBytes *bytes)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_parse(bytes, &error);

  check_refusal(snapshot != NULL, error);
  if (!snapshot)
    return;
  g_free(mln_snapshot_describe_time(snapshot));
  g_autofree char *first = snapshot_text(snapshot);
  g_autoptr(GBytes) saved = g_bytes_new_static(first, strlen(first));
  g_autoptr(MlnSnapshot) again = mln_snapshot_parse(saved, &error);

  g_assert_no_error(error);
  g_autofree char *second = snapshot_text(again);
  g_assert_cmpstr(first, ==, second);
}

static char *
import_and_export(GBytes *bytes)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) book = mln_book_parse(bytes, &error);
  const MlnSheet *sheet = book ? book->pdata[mln_book_guess(book)] : NULL;
  g_autoptr(MlnSite) site = mln_site_new();

  check_refusal(sheet != NULL, error);
  if (!sheet)
    return NULL;
  MlnMapping mapping = mln_mapping_guess(sheet);
  g_autoptr(MlnImport) import = mln_import_new(sheet, &mapping, site, (MlnImportOptions){0}, NULL);
  return import && mln_import_apply(import, NULL) ? mln_export_csv(site, import->displays) : NULL;
}

/* Whatever was imported, its export imports back the same. */
void
fuzz_list(GBytes *bytes)
{
  g_autofree char *first = import_and_export(bytes);
  if (!first)
    return;

  g_autoptr(GBytes) exported = g_bytes_new_static(first, strlen(first));
  g_autofree char *second = import_and_export(exported);
  g_assert_cmpstr(first, ==, second);
}

/* A recording that loads can be set up for replay. */
void
fuzz_recording(GBytes *bytes)
{
  g_autofree char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
  g_autoptr(GError) error = NULL;

  /* The file's reader lets only UTF-8 through. */
  if (!text || !g_utf8_validate(text, -1, NULL))
    return;
  g_autoptr(MlnRecording) recording = mln_recording_parse(text, &error);
  check_refusal(recording != NULL, error);
  for (guint i = 0; recording && i < recording->lines->len; i++)
    mln_sim_line_free(mln_sim_line_new_replay(recording->lines->pdata[i]));
}

/* What is accepted can be stored, and read again. */
void
fuzz_pins(GBytes *bytes)
{
  g_autoptr(GKeyFile) file = g_key_file_new();
  g_autoptr(GError) error = NULL;
  gboolean accepted = mln_pin_store_parse(file, bytes, &error);

  check_refusal(accepted, error);
  if (!accepted)
    return;
  g_autofree char *text = g_key_file_to_data(file, NULL, NULL);
  g_autoptr(GBytes) stored = g_bytes_new_static(text, strlen(text));
  g_autoptr(GKeyFile) again = g_key_file_new();
  g_assert_true(mln_pin_store_parse(again, stored, NULL));
}
