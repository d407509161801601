#include "job/health/swap.h"

#include "base/text.h"
#include "model/feature.h"

#include <glib/gi18n.h>

gboolean
mln_swap_is_noticed(MlnDisplay *display)
{
  const char *expected = mln_display_get_field(display, MLN_FIELD_SERIAL);
  MlnValue serial;

  return *expected && mln_display_get_value(display, MLN_SERIAL_NUMBER, &serial) && *serial.text &&
         !mln_text_same_name(serial.text, expected);
}

MlnSettings *
mln_swap_settings(MlnSite *site, MlnDisplay *display, const MlnSettings *last_known, char **source)
{
  const GPtrArray *snapshots = mln_site_get_snapshots(site);
  MlnSettings *settings = mln_settings_new();
  GString *sources = g_string_new(NULL);
  const MlnModel *model = mln_display_get_model(display);
  gboolean is_same_model = FALSE;
  guint tile;

  for (guint i = snapshots->len; settings->len == 0 && i-- > 0;) {
    const MlnSnapshot *snapshot = snapshots->pdata[i];
    const MlnSnapshotEntry *entry =
        snapshot->is_scene ? NULL : mln_snapshot_find(snapshot, display);

    /* One that was taken in standby holds nothing but that. */
    if (entry && entry->values->len > (mln_settings_get(entry->values, MLN_POWER) ? 1 : 0)) {
      mln_settings_put_all(settings, entry->values);
      is_same_model = model && g_strcmp0(entry->model, model->name) == 0;
      g_string_printf(sources, _("the snapshot “%s”"), snapshot->name);
    }
  }
  /* What is known from an earlier run may be older than the snapshot, so it only fills the gaps. */
  const MlnSettings *recalled = mln_display_get_recalled(display);
  guint from_snapshot = settings->len;
  for (guint i = 0; recalled && i < recalled->len; i++)
    if (!mln_settings_get(settings, recalled->items[i].name))
      mln_settings_put(settings, recalled->items[i].name, recalled->items[i].value);
  if (settings->len > from_snapshot || (last_known && last_known->len > 0))
    mln_text_append_item(sources, ", ", _("what the old panel last reported"));
  mln_settings_put_all(settings, last_known);

  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  mln_settings_put_all(settings, mln_display_get_missed(display));
  for (guint i = settings->len; !is_same_model && i-- > 0;)
    if (mln_value_has_code(&settings->items[i].value))
      mln_settings_remove(settings, settings->items[i].name);
  if (wall) {
    g_autoptr(MlnSettings) tiling = mln_wall_tile_settings(wall, tile);

    mln_settings_put_all(settings, tiling);
    g_autofree char *others = g_strdup(sources->str);
    if (*others)
      g_string_printf(sources, _("%s and its tile in the wall"), others);
    else
      g_string_assign(sources, _("its tile in the wall"));
  }
  if (settings->len > 0)
    mln_settings_put(settings, MLN_POWER, mln_value_choice("on"));
  *source = g_string_free(sources, FALSE);
  return settings;
}

void
mln_swap_accept(MlnDisplay *display)
{
  MlnValue serial;

  if (mln_display_get_value(display, MLN_SERIAL_NUMBER, &serial))
    mln_display_set_field(display, MLN_FIELD_SERIAL, serial.text);
}
