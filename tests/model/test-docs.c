/* The manual says what the tables say. */

#include "support/tables.h"

#include "base/text.h"
#include "model/loader.h"
#include "model/registry.h"

/* Names the models that have @name with just @access. */
static void
append_cell(GString *table, const char *name, MlnAccess access)
{
  const GPtrArray *models = mln_registry_models();
  g_autoptr(GString) cell = g_string_new(NULL);

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];
    const MlnFeature *feature = mln_model_feature(model, name);

    if (feature && feature->access == access &&
        (!mln_model_has_flag(model, MLN_MODEL_FLAG_NO_NAME) || !g_str_equal(name, MLN_MODEL_NAME)))
      mln_text_append_item(cell, ", ", model->name);
  }
  g_string_append_printf(table, " %s |", cell->str);
}

static void
append_row(GString *table, const MlnFeature *feature)
{
  g_autofree char *head = g_strdup_printf("\n| `%s` |", feature->name);

  if (strstr(table->str, head))
    return;
  g_string_append_printf(table, "%s %s |", head, feature->label);
  append_cell(table, feature->name, MLN_ACCESS_BOTH);
  append_cell(table, feature->name, MLN_ACCESS_READ);
  append_cell(table, feature->name, MLN_ACCESS_WRITE);
}

static char *
table_of(const MlnPage *page)
{
  const GPtrArray *models = mln_registry_models();
  GString *table = g_string_new(NULL);

  g_string_printf(table,
                  "### %s\n\n| Feature | In the window | Read and written | Only read | Only "
                  "written |\n|---|---|---|---|---|",
                  page ? page->label : "Always in view");
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (guint n = 0; n < model->n_features; n++)
      if (model->features[n].section->page == page)
        append_row(table, &model->features[n]);
  }
  return g_string_free(g_string_append(table, "\n\n"), FALSE);
}

static void
test_feature_tables(void)
{
  g_autofree char *text = read_test_file("../data/docs/models.md");
  const GPtrArray *pages = mln_loader_pages();
  g_autoptr(GString) tables = g_string_new(NULL);

  for (guint i = 0; i <= pages->len; i++) {
    g_autofree char *table = table_of(i ? pages->pdata[i - 1] : NULL);

    g_string_append(tables, table);
  }
  if (!g_str_has_suffix(g_strchomp(text), g_strchomp(tables->str))) {
    g_printerr("%s\n", tables->str);
    g_test_fail_printf("models.md must end with the tables on standard error");
  }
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
  g_test_add_func("/docs/feature-tables", test_feature_tables);
  g_test_add_func("/docs/every-key", test_every_key_is_documented);
}
