/* The manual says what the tables say. */

#include "support/tables.h"

#include "base/text.h"
#include "model/loader.h"
#include "model/registry.h"

#define FEATURES_HEAD                                                                              \
  "# Features by maker\n\n"                                                                        \
  "This page is generated from the model tables. `mullionctl features --model MODEL` gives one\n"  \
  "[model's](models.md) ranges and choices. Most displays are offered a feature only if they\n"    \
  "answer when it is read.\n\n"                                                                    \
  "| Mark | Meaning |\n|---|---|\n"                                                                \
  "| ● | Mullion can read and write it |\n"                                                      \
  "| R | It can only be read |\n"                                                                  \
  "| W | It can only be written, or is an action |\n"                                              \
  "| ( ) | Not every model table of that maker has it in this way |\n"

/* A model's label starts with its maker. The tables for unknown displays belong to none. */
static const char *const makers[] = {"AG Neovo", "Hitachi", "iiyama", "LG",
                                     "NEC",      "Philips", "Planar", "Samsung"};

static const char *
maker_of(const MlnModel *model)
{
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++)
    if (g_str_has_prefix(model->label, makers[i]))
      return makers[i];
  g_assert_true(g_str_has_prefix(model->label, "Unknown") ||
                g_str_has_prefix(model->label, "Nameless"));
  return NULL;
}

static void
append_cell(GString *page, const char *name, const char *maker)
{
  const GPtrArray *models = mln_registry_models();
  MlnAccess some = 0;
  MlnAccess all = MLN_ACCESS_BOTH;

  for (guint i = 0; i < models->len; i++) {
    const MlnFeature *feature = mln_model_feature(models->pdata[i], name);

    if (maker_of(models->pdata[i]) != maker)
      continue;
    some |= feature ? feature->access : 0;
    all &= feature ? feature->access : 0;
  }
  const char *mark = some == MLN_ACCESS_BOTH    ? "●"
                     : some == MLN_ACCESS_READ  ? "R"
                     : some == MLN_ACCESS_WRITE ? "W"
                                                : "";
  g_string_append_printf(page, some == all ? " %s |" : " (%s) |", mark);
}

static void
append_row(GString *page, const MlnFeature *feature)
{
  g_autofree char *head = g_strdup_printf("\n| `%s` |", feature->name);

  if (strstr(page->str, head))
    return;
  g_string_append_printf(page, "%s %s |", head, feature->label);
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++)
    append_cell(page, feature->name, makers[i]);
}

/* The features on one page of the window, or with NULL those that are above the pages. */
static void
append_table(GString *page, const MlnPage *shown_on)
{
  const GPtrArray *models = mln_registry_models();

  g_string_append_printf(page, "\n## %s\n\n| Feature | In the window |",
                         shown_on ? shown_on->label : "Always in view");
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++)
    g_string_append_printf(page, " %s |", makers[i]);
  g_string_append(page, "\n|---|---|");
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++)
    g_string_append(page, ":-:|");
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (guint n = 0; n < model->n_features; n++)
      if (model->features[n].section->page == shown_on)
        append_row(page, &model->features[n]);
  }
  g_string_append_c(page, '\n');
}

/* With MULLION_RECORD set to a file's name, this writes the page there first. */
static void
test_features_page(void)
{
  const GPtrArray *pages = mln_loader_pages();
  g_autoptr(GString) page = g_string_new(FEATURES_HEAD);

  for (guint i = 0; i <= pages->len; i++)
    append_table(page, i ? pages->pdata[i - 1] : NULL);
  if (g_getenv("MULLION_RECORD"))
    g_assert_true(g_file_set_contents(g_getenv("MULLION_RECORD"), page->str, -1, NULL));

  g_autofree char *text = read_test_file("../data/docs/features.md");
  if (!g_str_equal(text, page->str))
    g_test_fail_printf("run MULLION_RECORD=$PWD/data/docs/features.md tests/run docs");
}

/* The loader's own message lists the keys, so there is no second list to keep. */
static void
test_every_key_is_documented(void)
{
  static const char text[] = "[model]\nformat=1\nx=\n[feature a]\nx=\n[command a]\nx=\n";
  g_autofree char *page = read_test_file("../data/docs/model-tables.md");
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GBytes) bytes = g_bytes_new_static(text, strlen(text));
  g_autoptr(MlnModel) model = mln_loader_load_bytes("t.ini", bytes, mistakes);

  g_assert_null(model);
  for (guint i = 0; i < 3; i++) {
    assert_contains((const char *)mistakes->pdata[i], "This group takes:");
    g_auto(GStrv) keys = mln_text_split(strrchr(mistakes->pdata[i], ':') + 1, " ");

    for (char **key = keys; *key; key++) {
      g_autofree char *row = g_strdup_printf("\n| `%s` |", *key);

      if (!strstr(page, row))
        g_test_fail_printf("model-tables.md has no row for “%s”", *key);
    }
  }
}

void
add_doc_tests(void)
{
  g_test_add_func("/docs/features-page", test_features_page);
  g_test_add_func("/docs/every-key", test_every_key_is_documented);
}
