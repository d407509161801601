/* Checks a listed display's settings, and compares it with the site's. An empty cell says nothing,
 * so it is no difference. */

#include "import/cells.h"
#include "import/listed.h"
#include "model/carry.h"
#include "model/feature.h"
#include "model/registry.h"
#include "site/intent.h"

#include <glib/gi18n.h>

static const struct {
  MlnField field;
  const char *name;
  MlnColumn column;
} texts[] = {{MLN_FIELD_NAME, "name", MLN_COLUMN_NAME},
             {MLN_FIELD_ROOM, "room", MLN_COLUMN_ROOM},
             {MLN_FIELD_MAC, "mac", MLN_COLUMN_MAC},
             {MLN_FIELD_SERIAL, "serial", MLN_COLUMN_SERIAL},
             {MLN_FIELD_NOTES, "notes", MLN_COLUMN_NOTES}};

static char *
describe_difference(const MlnListed *listed, const char *label, const char *in_site,
                    const char *in_list)
{
  const char *title = mln_display_get_title(listed->known);
  g_autofree char *old = mln_cell_quote(in_site);
  g_autofree char *now = mln_cell_quote(in_list);

  /* Translators: a display's name, what differs (such as "Room"), and its two values. */
  return *old ? g_strdup_printf(_("%s: %s is “%s” in the site, and “%s” in the list"), title, label,
                                old, now)
              : g_strdup_printf(_("%s: %s is not in the site, and is “%s” in the list"), title,
                                label, now);
}

void
mln_import_note_difference(MlnImport *import, MlnListed *listed, const char *field,
                           const char *label, const char *in_site, const char *in_list)
{
  if (!*in_list || g_str_equal(in_site, in_list))
    return;

  MlnRowNote *note = mln_import_note(import, listed->row, MLN_ROW_DIFFERS,
                                     describe_difference(listed, label, in_site, in_list));
  note->field = field;
  note->in_site = g_strdup(in_site);
  note->in_list = g_strdup(in_list);
  import->differing += listed->differs ? 0 : 1;
  listed->differs = TRUE;
}

/* A list may name only the maker's usual table, where the site has found the exact one. */
static gboolean
changes_model(const MlnListed *listed)
{
  const MlnModel *old = mln_display_get_model(listed->known);
  const MlnModel *model = mln_display_get_model(listed->display);

  return model && model != old && !(model->fallback && mln_carry_is_same_kind(model, old)) &&
         (!old || listed->is_export || !model->fallback || model->codec != old->codec);
}

static gboolean
is_pinned_after(const MlnListed *listed)
{
  return mln_display_is_pinned(listed->is_export && mln_display_get_model(listed->display)
                                   ? listed->display
                                   : listed->known);
}

/* Reads @text as a value of @model, or if that is NULL as one of any model. */
static const MlnFeature *
parse_value(const MlnModel *model, const char *name, const char *text, MlnValue *value,
            GError **error)
{
  const GPtrArray *models = mln_registry_models();
  g_autofree char *tidy = mln_cell_tidy_number(text);
  const char *label = name;

  for (guint i = 0; i < models->len; i++) {
    const MlnFeature *feature = mln_model_feature(models->pdata[i], name);

    label = feature ? feature->label : label;
    if (!feature || (model && model != models->pdata[i]))
      continue;
    if (mln_feature_parse(feature, feature->kind == MLN_KIND_RANGE ? tidy : text, value,
                          model ? error : NULL))
      return feature;
    if (model)
      return NULL;
  }

  g_autofree char *quoted = mln_cell_quote(text);
  if (model)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s has no such setting"), model->label);
  else
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("No model takes “%s” for %s"), quoted, label);
  return NULL;
}

/* Adds @given to @checked if @display can be asked for it, and if that would change the site. */
static void
check_setting(MlnImport *import, MlnListed *listed, MlnDisplay *display, const MlnSetting *given,
              const MlnSettings *intended, MlnSettings *checked)
{
  g_autoptr(GError) error = NULL;
  MlnValue value = {0};
  const MlnFeature *feature =
      parse_value(mln_display_get_model(display), given->name, given->value.text, &value, &error);
  g_autoptr(MlnSettings) one = mln_settings_new_one(given->name, value);

  if (!feature || !mln_intent_check_plan(display, one, &error)) {
    mln_import_note(import, listed->row, MLN_ROW_TRIMMED,
                    g_strdup_printf(_("Imported without %s: %s"), given->name, error->message));
    return;
  }

  const MlnValue *old = mln_settings_get(intended, given->name);
  g_autofree char *in_site = old ? mln_value_to_string(old) : g_strdup("");
  g_autofree char *in_list = mln_value_to_string(&value);
  if (!g_str_equal(in_site, in_list))
    mln_settings_put(checked, given->name, value);
  if (listed->known)
    mln_import_note_difference(import, listed, feature->name, feature->label, in_site, in_list);
}

static void
check_settings(MlnImport *import, MlnListed *listed)
{
  g_autoptr(MlnSettings) given = g_steal_pointer(&listed->settings);
  g_autoptr(MlnSettings) checked = mln_settings_new();
  g_autoptr(MlnSettings) intended =
      listed->known ? mln_intent_list(import->site, listed->known) : NULL;
  MlnDisplay *display = listed->known && !changes_model(listed) ? listed->known : listed->display;

  for (guint i = 0; i < given->len; i++)
    check_setting(import, listed, display, &given->items[i], intended, checked);
  if (checked->len > 0)
    listed->settings = g_steal_pointer(&checked);
}

static void
compare_details(MlnImport *import, MlnListed *listed)
{
  const MlnModel *old = mln_display_get_model(listed->known);
  g_autofree char *in_site = mln_address_to_string(mln_display_get_address(listed->known));
  g_autofree char *in_list = mln_address_to_string(mln_display_get_address(listed->display));
  g_autofree char *label = mln_address_to_label(mln_display_get_address(listed->known));

  import->known++;
  mln_import_note(import, listed->row, MLN_ROW_KNOWN,
                  g_strdup_printf(_("%s is in the site already"), label));
  mln_import_note_difference(import, listed, "address", mln_column_label(MLN_COLUMN_ADDRESS),
                             in_site, in_list);
  if (changes_model(listed))
    mln_import_note_difference(import, listed, "model", mln_column_label(MLN_COLUMN_MODEL),
                               old ? old->name : "", mln_display_get_model(listed->display)->name);
  mln_import_note_difference(import, listed, "model-fixed", mln_column_label(MLN_COLUMN_FIXED),
                             mln_display_is_pinned(listed->known) ? "yes" : "no",
                             is_pinned_after(listed) ? "yes" : "no");
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    mln_import_note_difference(import, listed, texts[i].name, mln_column_label(texts[i].column),
                               mln_display_get_field(listed->known, texts[i].field),
                               mln_display_get_field(listed->display, texts[i].field));
}

void
mln_import_compare(MlnImport *import, MlnListed *listed)
{
  if (listed->known)
    compare_details(import, listed);
  if (listed->settings)
    check_settings(import, listed);
}

void
mln_import_update(const MlnListed *listed)
{
  const MlnAddress *address = mln_display_get_address(listed->display);
  g_autofree char *in_site = mln_address_to_string(mln_display_get_address(listed->known));
  g_autofree char *in_list = mln_address_to_string(address);
  gboolean is_other_model = changes_model(listed);

  if (is_other_model)
    mln_display_set_field(listed->known, MLN_FIELD_MISSING_MODEL, NULL);
  if (is_other_model || !g_str_equal(in_site, in_list) ||
      is_pinned_after(listed) != mln_display_is_pinned(listed->known))
    mln_display_relocate(listed->known, address,
                         mln_display_get_model(is_other_model ? listed->display : listed->known),
                         is_pinned_after(listed));
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    if (*mln_display_get_field(listed->display, texts[i].field))
      mln_display_set_field(listed->known, texts[i].field,
                            mln_display_get_field(listed->display, texts[i].field));
}
