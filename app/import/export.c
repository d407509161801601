/* A display list as CSV, which imports back the same. */

#include "base/file.h"
#include "import/book.h"
#include "import/import.h"
#include "site/store/json.h"

char *
mln_export_csv(const GPtrArray *displays)
{
  static const char *const headings[] = {"Name",  "Host",       "TCP Port",    "Monitor ID",
                                         "Model", "Room",       "MAC Address", "Serial Number",
                                         "Notes", "Model Fixed"};
  GString *csv = mln_csv_new();

  mln_csv_add_row(csv, headings, G_N_ELEMENTS(headings));
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const MlnModel *model = mln_display_get_model(display);
    MlnAddress address = *mln_display_get_address(display);
    g_autofree char *port =
        address.endpoint.port ? g_strdup_printf("%u", address.endpoint.port) : NULL;
    g_autofree char *id = g_strdup_printf("%u", address.id);

    address.endpoint.port = 0;
    g_autofree char *host = mln_endpoint_to_string(&address.endpoint);
    const char *cells[] = {mln_display_get_field(display, MLN_FIELD_NAME),
                           host,
                           port ? port : "",
                           id,
                           model ? model->name : "",
                           mln_display_get_field(display, MLN_FIELD_ROOM),
                           mln_display_get_field(display, MLN_FIELD_MAC),
                           mln_display_get_field(display, MLN_FIELD_SERIAL),
                           mln_display_get_field(display, MLN_FIELD_NOTES),
                           mln_display_is_pinned(display) ? "yes" : "no"};
    mln_csv_add_row(csv, cells, G_N_ELEMENTS(cells));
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
