#include "ui/today/health-export.h"

#include "base/file.h"
#include "import/book.h"
#include "import/sheet.h"
#include "site/store/json.h"
#include "ui/today/concerns.h"

#define HEADINGS                                                                                   \
  "Name,Address,Room,Model,Power,Input,Temperature,Hours,Self-Diagnosis,Last Answer,Trouble,"      \
  "Details\r\n"

static void
add_row(GString *csv, MlnEngine *engine, MlnDisplay *display)
{
  static const char *const features[] = {MLN_POWER, MLN_INPUT, MLN_TEMPERATURE, MLN_OPERATING_HOURS,
                                         MLN_DIAGNOSIS};
  static const char *const concerns[] = {[MLN_CONCERN_NONE] = "",
                                         [MLN_CONCERN_DIFFERS] = "drift",
                                         [MLN_CONCERN_HOT] = "hot",
                                         [MLN_CONCERN_FAULT] = "fault",
                                         [MLN_CONCERN_REPLACED] = "swapped",
                                         [MLN_CONCERN_CONFLICT] = "conflict",
                                         [MLN_CONCERN_SHARED_ID] = "shared-id",
                                         [MLN_CONCERN_UNREACHABLE] = "unreachable"};
  const MlnModel *model = mln_display_get_model(display);
  gint64 answered = mln_engine_find_last_answer(engine, display);

  mln_csv_add(csv, mln_display_get_title(display));
  mln_csv_take(csv, mln_address_to_string(mln_display_get_address(display)));
  mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_ROOM));
  mln_csv_add(csv, model ? model->name : NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(features); i++) {
    MlnValue value = mln_display_get_reading(display, features[i]).value;

    mln_csv_take(csv, value.type == MLN_VALUE_NONE ? NULL : mln_value_to_string(&value));
  }
  mln_csv_take(csv, answered ? mln_clock_format(answered) : NULL);
  mln_csv_add(csv, concerns[mln_health_get_concern(engine->health, display)]);
  mln_csv_take(csv, mln_concern_explain(engine, display));
  mln_csv_end_row(csv);
}

gboolean
mln_health_export(MlnEngine *engine, GListModel *displays, const char *path, GError **error)
{
  g_autoptr(GString) csv = g_string_append(mln_csv_new(), HEADINGS);

  for (guint i = 0; i < g_list_model_get_n_items(displays); i++) {
    g_autoptr(MlnDisplay) display = g_list_model_get_item(displays, i);

    add_row(csv, engine, display);
  }
  return (mln_json_check_absent(path, error) && mln_book_check_absent(path, error) &&
          mln_file_write(path, csv->str, -1, error)) ||
         mln_file_blame(error, path);
}
