#include "ui/window/last-shown.h"

#include "site/store/site-file.h"

#define KEY "last-shown"
#define SITES_KEPT 8

/* The site's path, URI-escaped because a path need not be UTF-8. NULL if the site has no file. */
static char *
uri_of(const MlnWorkspace *workspace)
{
  const char *path = mln_site_get_path(workspace->engine->site);

  return path ? g_uri_escape_string(path, "/", FALSE) : NULL;
}

/* Each record begins with its date and a space. */
static char *
todays_prefix(void)
{
  g_autoptr(GDateTime) now = mln_clock_local();

  return g_date_time_format(now, "%Y-%m-%d ");
}

static char *
describe(const MlnChoiceOfDisplays *choice)
{
  return choice->is_site ? g_strdup("site:")
         : choice->wall  ? g_strconcat("wall:", mln_wall_get_key(choice->wall), NULL)
         : choice->room  ? g_strconcat("room:", choice->room, NULL)
         : choice->displays->len > 0
             ? g_strconcat("display:",
                           mln_display_get_field(choice->displays->pdata[0], MLN_FIELD_KEY), NULL)
             : NULL;
}

void
mln_last_shown_note(MlnWorkspace *workspace, const MlnChoiceOfDisplays *choice)
{
  g_autoptr(GVariant) old = g_settings_get_value(workspace->settings, KEY);
  g_autofree char *site = uri_of(workspace);
  g_autofree char *shown = describe(choice);
  GVariantBuilder builder;

  if (!site || !shown)
    return;

  g_autofree char *today = todays_prefix();
  g_autofree char *record = g_strconcat(today, shown, NULL);
  g_variant_builder_init(&builder, G_VARIANT_TYPE("a{ss}"));
  g_variant_builder_add(&builder, "{ss}", site, record);
  for (gsize i = 0; i < MIN(g_variant_n_children(old), SITES_KEPT); i++) {
    const char *other;
    const char *what;

    g_variant_get_child(old, i, "{&s&s}", &other, &what);
    if (!g_str_equal(other, site))
      g_variant_builder_add(&builder, "{ss}", other, what);
  }
  g_settings_set_value(workspace->settings, KEY, g_variant_builder_end(&builder));
}

static GObject *
find(MlnSite *site, const char *kind, const char *name)
{
  GListModel *list =
      g_str_equal(kind, "wall") ? mln_site_get_walls(site) : mln_site_get_displays(site);

  if (g_str_equal(kind, "site"))
    return g_object_ref(G_OBJECT(site));
  for (guint i = 0; i < g_list_model_get_n_items(list); i++) {
    g_autoptr(GObject) item = g_list_model_get_item(list, i);

    if (g_str_equal(kind, "room") &&
        g_str_equal(mln_display_get_field(MLN_DISPLAY(item), MLN_FIELD_ROOM), name))
      return G_OBJECT(gtk_string_object_new(name));
    if (g_str_equal(MLN_IS_WALL(item) ? mln_wall_get_key(MLN_WALL(item))
                                      : mln_display_get_field(MLN_DISPLAY(item), MLN_FIELD_KEY),
                    name))
      return g_steal_pointer(&item);
  }
  return NULL;
}

gboolean
mln_last_shown_select(MlnWorkspace *workspace)
{
  g_autoptr(GVariant) all = g_settings_get_value(workspace->settings, KEY);
  g_autofree char *site = uri_of(workspace);
  g_autofree char *today = todays_prefix();
  const char *shown = NULL;

  if (!site || !g_variant_lookup(all, site, "&s", &shown) || !g_str_has_prefix(shown, today) ||
      !strchr(shown, ':'))
    return FALSE;

  g_auto(GStrv) parts = g_strsplit(shown + strlen(today), ":", 2);
  g_autoptr(GObject) item = find(workspace->engine->site, parts[0], parts[1]);
  if (item)
    mln_workspace_select_one(workspace, item);
  return item != NULL;
}
