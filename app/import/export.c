/* Writes a list of displays as CSV, in a form that imports back unchanged. */

#include "base/file.h"
#include "import/book.h"
#include "import/import.h"
#include "site/store/json.h"

#define HEADINGS                                                                                   \
  "Name,Host,TCP Port,Monitor ID,Model,Room,MAC Address,Serial Number,Notes,Model Fixed\r\n"

char *
mln_export_csv(const GPtrArray *displays)
{
  GString *csv = g_string_append(mln_csv_new(), HEADINGS);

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
    mln_csv_take(csv, address->id_assumed ? NULL : g_strdup_printf("%u", address->id));
    mln_csv_add(csv, model ? model->name : NULL);
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_ROOM));
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_MAC));
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_SERIAL));
    mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_NOTES));
    mln_csv_add(csv, mln_display_is_pinned(display) ? "yes" : "no");
    mln_csv_end_row(csv);
  }
  return g_string_free(csv, FALSE);
}

gboolean
mln_export_save(const GPtrArray *displays, const char *path, GError **error)
{
  g_autofree char *csv = mln_export_csv(displays);

  return (mln_json_check_absent(path, error) && mln_book_check_absent(path, error) &&
          mln_file_write(path, csv, -1, error)) ||
         mln_file_blame(error, path);
}
