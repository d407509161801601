/* Writes a list of displays as CSV, in a form that imports back unchanged. */

#include "base/file.h"
#include "import/book.h"
#include "import/import.h"
#include "site/store/json.h"
#include "site/tiling.h"

#define HEADINGS                                                                                   \
  "Name,Host,TCP Port,Monitor ID,Model,Room,MAC Address,Serial Number,Notes,Model Fixed,"
#define WALL_HEADINGS "Wall,Row,Column,Wall Size,"

/* What the display was asked for, taken or not. Its tiling follows from its place. */
static MlnSettings *
list_values(MlnDisplay *display)
{
  MlnSettings *values = mln_settings_copy(mln_display_get_asked(display));

  mln_settings_put_all(values, mln_display_get_missed(display));
  for (guint i = values->len; i-- > 0;)
    if (values->items[i].value.type == MLN_VALUE_NONE ||
        g_strv_contains(mln_tile_names, values->items[i].name))
      mln_settings_remove(values, values->items[i].name);
  return values;
}

static void
add_place(GString *csv, MlnSite *site, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);

  if (!wall) {
    g_string_append(csv, ",,,,");
    return;
  }

  MlnSize size = mln_wall_get_size(wall);
  mln_csv_add(csv, mln_wall_get_name(wall));
  g_string_append_printf(csv, "%u,%u,%ux%u,", tile / size.columns + 1, tile % size.columns + 1,
                         size.columns, size.rows);
}

static void
add_values(GString *csv, const MlnSettings *names, MlnDisplay *display)
{
  g_autoptr(MlnSettings) values = list_values(display);

  for (guint i = 0; i < names->len; i++) {
    const MlnValue *value = mln_settings_get(values, names->items[i].name);

    mln_csv_take(csv, value ? mln_value_to_string(value) : NULL);
  }
}

char *
mln_export_csv(MlnSite *site, const GPtrArray *displays)
{
  GString *csv = g_string_append(mln_csv_new(), HEADINGS);
  g_autoptr(MlnSettings) names = mln_settings_new();
  gboolean has_assumed = FALSE;
  gboolean has_walls = FALSE;
  guint tile;

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) values = list_values(displays->pdata[i]);

    mln_settings_put_all(names, values);
    has_assumed |= mln_display_get_address(displays->pdata[i])->id_assumed;
    has_walls = has_walls || mln_site_find_wall_of(site, displays->pdata[i], &tile);
  }
  g_string_append(csv, has_assumed ? "ID Assumed," : "");
  g_string_append(csv, has_walls ? WALL_HEADINGS : "");
  for (guint i = 0; i < names->len; i++)
    mln_csv_add(csv, names->items[i].name);
  mln_csv_end_row(csv);

  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const MlnModel *model = mln_display_get_model(display);
    const MlnAddress *address = mln_display_get_address(display);
    MlnEndpoint host = address->endpoint;

    host.port = 0;
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_NAME));
    mln_csv_take(csv, mln_endpoint_to_string(&host));
    mln_csv_take(csv,
                 address->endpoint.port ? g_strdup_printf("%u", address->endpoint.port) : NULL);
    mln_csv_take(csv, g_strdup_printf("%u", address->id));
    mln_csv_add(csv, model ? model->name : NULL);
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_ROOM));
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_MAC));
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_SERIAL));
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_NOTES));
    mln_csv_add(csv, mln_display_is_pinned(display) ? "yes" : "no");
    if (has_assumed)
      mln_csv_add(csv, address->id_assumed ? "yes" : "no");
    if (has_walls)
      add_place(csv, site, display);
    add_values(csv, names, display);
    mln_csv_end_row(csv);
  }
  return g_string_free(csv, FALSE);
}

gboolean
mln_export_save(MlnSite *site, const GPtrArray *displays, const char *path, GError **error)
{
  g_autofree char *csv = mln_export_csv(site, displays);

  return (mln_json_check_absent(path, error) && mln_book_check_absent(path, error) &&
          mln_file_write(path, csv, -1, error)) ||
         mln_file_blame(error, path);
}
