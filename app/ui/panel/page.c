#include "ui/panel/page.h"

#include "model/loader.h"
#include "site/dimming.h"
#include "ui/panel/row.h"
#include "ui/panel/tile-picker.h"
#include "ui/panel/week-view.h"

/* Frame compensation settings differ from model to model. So in a group, such a row applies only to
 * the members that have that setting. */
static gboolean
is_per_model(const MlnFeature *feature)
{
  return g_str_has_prefix(feature->name, "frame-comp");
}

const MlnPage *
mln_page_find(const char *name)
{
  const GPtrArray *pages = mln_loader_pages();

  for (guint i = 0; i < pages->len; i++)
    if (g_strcmp0(((const MlnPage *)pages->pdata[i])->name, name) == 0)
      return pages->pdata[i];
  return NULL;
}

gboolean
mln_page_query_matches(MlnPageQuery query, const MlnFeature *feature)
{
  const MlnSection *section = feature->section;
  gboolean is_rare = mln_feature_has_flag(feature, MLN_FEATURE_FLAG_MORE);

  return section->page && section->page == query.page &&
         (!query.section || g_str_equal(section->name, query.section)) &&
         query.rows != (is_rare ? MLN_ROWS_USUAL : MLN_ROWS_RARE);
}

gboolean
mln_feature_suits_many(const MlnFeature *feature)
{
  return !(feature->access & MLN_ACCESS_WRITE &&
           (mln_feature_is_own(feature) ||
            (feature->kind == MLN_KIND_RANGE &&
             (feature->warning || g_str_has_prefix(feature->name, "tile-")))));
}

static int
by_section(gconstpointer a, gconstpointer b)
{
  return (int)(*(const MlnFeature *const *)a)->section->order -
         (int)(*(const MlnFeature *const *)b)->section->order;
}

GPtrArray *
mln_page_features(MlnGroup *group, MlnPageQuery query)
{
  const GPtrArray *displays = mln_group_displays(group);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  GPtrArray *features = g_ptr_array_new();

  for (guint i = 0; i < displays->len; i++) {
    const MlnModel *model = mln_display_get_model(displays->pdata[i]);
    if (!model || !g_hash_table_add(seen, (gpointer)model))
      continue;

    for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
         feature++)
      if ((model == mln_group_model(group) || is_per_model(feature)) &&
          mln_page_query_matches(query, feature) &&
          (displays->len == 1 || mln_feature_suits_many(feature)) &&
          g_hash_table_add(seen, (gpointer)feature->name))
        g_ptr_array_add(features, (gpointer)feature);
  }
  g_ptr_array_sort(features, by_section);
  return features;
}

gboolean
mln_page_has_rows(MlnGroup *group, MlnPageQuery query)
{
  g_autoptr(GPtrArray) features = mln_page_features(group, query);

  for (guint i = 0; i < features->len; i++)
    if (mln_group_get(group, ((const MlnFeature *)features->pdata[i])->name).feature)
      return TRUE;
  return FALSE;
}

gboolean
mln_page_awaits(MlnGroup *group, MlnPageQuery query, MlnState state)
{
  if (mln_group_count(group, state) == 0)
    return FALSE;

  g_autoptr(GPtrArray) features = mln_page_features(group, query);
  for (guint i = 0; i < features->len; i++) {
    const char *name = ((const MlnFeature *)features->pdata[i])->name;

    if (mln_group_awaits(group, name, state) && !mln_group_get(group, name).feature)
      return TRUE;
  }
  return FALSE;
}

gboolean
mln_page_is_offered(MlnGroup *group, MlnPageQuery query)
{
  return mln_page_has_rows(group, query) || mln_page_awaits(group, query, MLN_STATE_ON);
}

static MlnGroup *
group_for(MlnGroup *group, const MlnFeature *feature)
{
  const GPtrArray *displays = mln_group_displays(group);
  g_autoptr(GPtrArray) able = g_ptr_array_new();

  for (guint i = 0; is_per_model(feature) && i < displays->len; i++)
    if (mln_model_feature(mln_display_get_model(displays->pdata[i]), feature->name))
      g_ptr_array_add(able, displays->pdata[i]);
  return able->len > 0 && able->len < displays->len ? mln_group_new(able) : g_object_ref(group);
}

static void
follow_rows(GtkWidget *section)
{
  const GPtrArray *rows = g_object_get_data(G_OBJECT(section), "rows");
  gboolean any = FALSE;

  for (guint i = 0; i < rows->len; i++)
    any |= gtk_widget_get_visible(rows->pdata[i]);
  gtk_widget_set_visible(section, any);
}

static GtkWidget *
add_section(GtkBox *box, const char *title)
{
  g_autofree char *markup = g_markup_escape_text(title ? title : "", -1);
  GtkWidget *section =
      g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", markup, "visible", FALSE, NULL);

  g_object_set_data_full(G_OBJECT(section), "rows", g_ptr_array_new(),
                         (GDestroyNotify)g_ptr_array_unref);
  gtk_box_append(box, section);
  return section;
}

/* Whether @feature sets the light of several displays that were matched to each other. Equal steps
 * of it would undo the match. */
static gboolean
is_matched_level(MlnSite *site, MlnGroup *group, const MlnFeature *feature)
{
  const GPtrArray *displays = mln_group_displays(group);

  if (displays->len < 2)
    return FALSE;
  for (guint i = 0; i < displays->len; i++) {
    const MlnFeature *level = mln_model_light_level(mln_display_get_model(displays->pdata[i]));

    if (!level || !g_str_equal(level->name, feature->name))
      return FALSE;
  }

  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(site, displays);
  return dimmer->is_offered && dimmer->has_one_white && dimmer->displays[MLN_DIM_UNKNOWN]->len == 0;
}

static GtkWidget *
add_row(GtkWidget *section, MlnWorkspace *workspace, MlnGroup *whole, const MlnFeature *feature,
        gboolean is_narrow)
{
  g_autoptr(MlnGroup) group = group_for(whole, feature);
  gboolean is_keypad = feature->kind == MLN_KIND_ACTION && g_str_equal(feature->name, "key") &&
                       mln_group_get(group, feature->name).feature;
  GtkWidget *row = is_keypad ? mln_keypad_new(workspace, group, feature)
                   : mln_tile_picker_stands_for(group, feature)
                       ? mln_tile_picker_new(workspace, mln_group_single(group))
                   : is_matched_level(workspace->engine->site, whole, feature)
                       ? mln_light_row_new(workspace, group, feature)
                       : mln_row_new(workspace, group, feature);

  if (is_narrow && MLN_IS_ROW(row))
    mln_row_make_narrow(MLN_ROW(row));
  if (is_narrow && is_keypad)
    g_object_set(row, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 18, "halign",
                 GTK_ALIGN_FILL, NULL);
  adw_preferences_group_add(ADW_PREFERENCES_GROUP(section), row);
  g_ptr_array_add(g_object_get_data(G_OBJECT(section), "rows"), row);
  MLN_CONNECT(row, "notify::visible", follow_rows, section);
  follow_rows(section);
  return row;
}

static const char *
title_of(const MlnSection *section, MlnGroup *group)
{
  if (g_str_equal(section->name, "tile"))
    return mln_group_model(group)->tiling_name;
  return section->label;
}

GtkWidget *
mln_page_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query, gboolean is_narrow)
{
  g_autoptr(GPtrArray) features = mln_page_features(group, query);
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                             is_narrow ? 14 : 24, NULL);
  GHashTable *rows = g_hash_table_new(g_str_hash, g_str_equal);
  GtkWidget *picker = NULL;
  gboolean is_schedule =
      features->len > 0 && query.rows != MLN_ROWS_RARE && g_str_equal(query.page->name, "schedule");
  gboolean has_clocks = FALSE;
  const MlnSection *current = NULL;
  GtkWidget *section = NULL;

  if (is_schedule)
    gtk_box_append(box, mln_week_view_new(workspace, group));
  for (guint i = 0; i < features->len; i++) {
    const MlnFeature *feature = features->pdata[i];

    if (feature->section != current) {
      gboolean is_clock = is_schedule && g_str_equal(feature->section->name, "clock");

      current = feature->section;
      has_clocks |= is_clock;
      if (is_clock)
        gtk_box_append(box, mln_clock_list_new(workspace, group));
      section = add_section(box, is_clock || query.section ? NULL : title_of(current, group));
    }
    gboolean is_picked = mln_tile_picker_stands_for(group, feature);
    GtkWidget *row =
        is_picked && picker ? picker : add_row(section, workspace, group, feature, is_narrow);

    picker = is_picked ? row : picker;
    g_hash_table_insert(rows, (gpointer)feature->name, row);
  }
  if (is_schedule && !has_clocks)
    gtk_box_append(box, mln_clock_list_new(workspace, group));
  g_object_set_data_full(G_OBJECT(box), "by-name", rows, (GDestroyNotify)g_hash_table_unref);
  return GTK_WIDGET(box);
}

GtkWidget *
mln_page_find_row(GtkWidget *page, const char *name)
{
  return g_hash_table_lookup(g_object_get_data(G_OBJECT(page), "by-name"), name);
}
