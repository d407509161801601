#include "site/swap.h"

#include "base/text.h"
#include "model/carry.h"
#include "model/feature.h"
#include "model/registry.h"
#include "site/fuller.h"
#include "site/line.h"

#include <glib/gi18n.h>

gboolean
mln_swap_is_noticed(MlnDisplay *display)
{
  const char *expected = mln_display_get_field(display, MLN_FIELD_SERIAL);
  MlnValue serial;

  return *expected && mln_display_get_status(display)->with_id <= 1 &&
         mln_display_get_value(display, MLN_SERIAL_NUMBER, &serial) && *serial.text &&
         !mln_text_same_name(serial.text, expected);
}

static void
fill_gaps(MlnSettings *settings, const MlnSettings *more)
{
  for (guint i = 0; more && i < more->len; i++)
    if (!mln_settings_get(settings, more->items[i].name))
      mln_settings_put(settings, more->items[i].name, more->items[i].value);
}

/* Whether @entry was read from the new panel, as by a report that ran before anyone set it up. */
static gboolean
is_from_new_panel(const MlnSnapshotEntry *entry, MlnDisplay *display)
{
  MlnValue serial;

  return mln_swap_is_noticed(display) &&
         mln_display_get_value(display, MLN_SERIAL_NUMBER, &serial) &&
         mln_text_same_name(entry->serial, serial.text);
}

/* Whether @older may supply the settings that @newest lacks. An entry of another model is from an
 * earlier panel, unless @newest has a fallback table because the display failed to give its
 * name. */
static gboolean
may_fill_gaps(const MlnSnapshotEntry *older, const MlnSnapshotEntry *newest)
{
  const MlnModel *model = mln_registry_find(newest->model, NULL);

  return g_str_equal(older->model, newest->model) ||
         (model && mln_carry_is_same_kind(mln_registry_find(older->model, NULL), model)) ||
         (model && (model->fallback || model == mln_registry_nameless(model->codec)));
}

/* Fills @settings from the snapshots, newest first, because a snapshot may hold only some settings.
 * Returns whether all of those values were read from @display's present model. */
static gboolean
take_from_snapshots(MlnSite *site, MlnDisplay *display, MlnSettings *settings, GString *sources)
{
  const GPtrArray *snapshots = mln_site_get_snapshots(site);
  const MlnModel *model = mln_display_get_model(display);
  const MlnSnapshotEntry *newest = NULL;
  gboolean is_same_model = TRUE;

  /* Entries copied from earlier snapshots (is_kept) are older, so a second pass takes them. */
  for (guint i = 2 * snapshots->len; i-- > 0;) {
    const MlnSnapshot *snapshot = snapshots->pdata[i % snapshots->len];
    const MlnSnapshotEntry *entry =
        snapshot->is_scene ? NULL : mln_snapshot_find(snapshot, display);
    guint before = settings->len;

    if (!entry || entry->is_kept != (i < snapshots->len) || mln_entry_has_only_power(entry) ||
        is_from_new_panel(entry, display) || (newest && !may_fill_gaps(entry, newest)))
      continue;
    newest = newest ? newest : entry;
    fill_gaps(settings, entry->values);
    if (settings->len > before) {
      g_autofree char *name = g_strdup_printf(_("the snapshot “%s”"), snapshot->name);

      is_same_model &=
          model && mln_carry_is_same_kind(mln_registry_find(entry->model, NULL), model);
      if (!strstr(sources->str, name))
        mln_text_append_item(sources, ", ", name);
    }
  }
  return newest && is_same_model;
}

MlnSettings *
mln_swap_settings(MlnSite *site, MlnDisplay *display, const MlnSettings *last_known, char **source)
{
  MlnSettings *settings = mln_settings_new();
  GString *sources = g_string_new(NULL);
  gboolean is_same_model = take_from_snapshots(site, display, settings, sources);
  guint from_snapshot = settings->len;
  guint tile;

  /* Values remembered from an earlier run may be older than the snapshot, so they only fill
   * gaps. */
  fill_gaps(settings, mln_display_get_recalled(display));
  if (settings->len > from_snapshot || (last_known && last_known->len > 0))
    mln_text_append_item(sources, ", ", _("what the old panel last reported"));
  mln_settings_put_all(settings, last_known);

  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  const MlnSettings *asked = mln_display_get_asked(display);
  for (guint i = 0; asked && i < asked->len; i++)
    if (asked->items[i].value.type != MLN_VALUE_NONE &&
        !mln_settings_get(last_known, asked->items[i].name))
      mln_settings_put(settings, asked->items[i].name, asked->items[i].value);
  if (settings->len > 0 && sources->len == 0)
    g_string_assign(sources, _("what the old panel was asked for"));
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

static GPtrArray *
list_silent(MlnSite *site, const MlnAddress *shared, const MlnIds *answering)
{
  GPtrArray *line = mln_site_list_line(site, &shared->endpoint);

  for (guint i = line->len; i-- > 0;) {
    guint8 id = mln_display_get_address(line->pdata[i])->id;

    if (id == shared->id ||
        (answering ? mln_ids_contain(answering, id)
                   : !mln_error_is(mln_display_get_trouble(line->pdata[i]), MLN_ERROR_SILENT)))
      g_ptr_array_remove_index(line, i);
  }
  return line;
}

gboolean
mln_swap_is_id_shared(MlnSite *site, MlnDisplay *display)
{
  const MlnAddress *address = mln_display_get_address(display);
  const GError *trouble = mln_display_get_trouble(display);

  if (!mln_error_is(trouble, MLN_ERROR_GARBLED) || address->id > MLN_FACTORY_ID_MAX)
    return !trouble && mln_display_get_status(display)->with_id > 1;

  /* Where answers collide, the signs are garble at the factory's ID, and silence at another. */
  g_autoptr(GPtrArray) silent = list_silent(site, address, NULL);
  return silent->len > 0;
}

MlnDisplay *
mln_swap_find_vacant(MlnSite *site, const MlnAddress *shared, const MlnIds *answering)
{
  g_autoptr(GPtrArray) silent = list_silent(site, shared, answering);

  return silent->len == 1 && mln_site_find_address(site, shared) ? silent->pdata[0] : NULL;
}

char *
mln_swap_describe_shared_id(MlnSite *site, MlnDisplay *display)
{
  const MlnAddress *address = mln_display_get_address(display);
  MlnDisplay *vacant = mln_swap_find_vacant(site, address, NULL);

  if (!vacant)
    return g_strdup_printf(_("Another panel shares the monitor ID %u with %s"), address->id,
                           mln_display_get_title(display));
  return g_strdup_printf(
      _("A new panel shares the monitor ID %u with %s. It probably replaces %s, and needs ID %u"),
      address->id, mln_display_get_title(display), mln_display_get_title(vacant),
      mln_display_get_address(vacant)->id);
}
