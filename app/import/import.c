#include "import/listed.h"
#include "site/intent.h"

#include <glib/gi18n.h>

void
mln_listed_free(MlnListed *listed)
{
  g_clear_object(&listed->display);
  g_clear_object(&listed->known);
  mln_settings_free(listed->settings);
  g_free(listed->place.wall);
  g_free(listed);
}

static void
note_clear(MlnRowNote *note)
{
  g_free(note->reason);
  g_free(note->in_site);
  g_free(note->in_list);
}

MlnRowNote *
mln_import_note(MlnImport *import, guint row, MlnRowFate fate, char *reason)
{
  import->skipped += fate == MLN_ROW_SKIPPED ? 1 : 0;
  g_array_append_vals(import->notes, &(MlnRowNote){.row = row, .fate = fate, .reason = reason}, 1);
  return &g_array_index(import->notes, MlnRowNote, import->notes->len - 1);
}

static int
by_row(gconstpointer a, gconstpointer b)
{
  return (int)((const MlnRowNote *)a)->row - (int)((const MlnRowNote *)b)->row;
}

MlnImport *
mln_import_new(const MlnSheet *sheet, const MlnMapping *mapping, MlnSite *site,
               MlnImportOptions options, GError **error)
{
  if (!mln_mapping_has(mapping, &(MlnTable){.end_column = sheet->columns}, MLN_COLUMN_ADDRESS)) {
    mln_fail(error, MLN_ERROR_BAD_FILE, "%s",
             sheet->columns == 0 ? _("It is empty")
                                 : _("No column holds the displays’ addresses. Give one a heading "
                                     "such as “IP Address”"));
    return NULL;
  }

  g_autoptr(MlnImport) import = g_new(MlnImport, 1);
  *import = (MlnImport){.displays = g_ptr_array_new_with_free_func(g_object_unref),
                        .windows_ports = g_ptr_array_new_with_free_func(g_free),
                        .notes = g_array_new(FALSE, FALSE, sizeof(MlnRowNote)),
                        .site = g_object_ref(site),
                        .options = options,
                        .listed = g_ptr_array_new_with_free_func((GDestroyNotify)mln_listed_free),
                        .drafts = g_ptr_array_new_with_free_func((GDestroyNotify)mln_draft_free)};
  g_array_set_clear_func(import->notes, (GDestroyNotify)note_clear);
  if (!mln_import_read_rows(import, sheet, mapping, error))
    return NULL;
  mln_import_recognize(import);
  for (guint i = 0; i < import->listed->len; i++) {
    MlnListed *listed = import->listed->pdata[i];

    if (listed->display)
      mln_import_compare(import, listed);
    if (listed->display && !listed->known)
      g_ptr_array_add(import->displays, g_object_ref(listed->display));
  }
  mln_import_draft_walls(import);
  g_array_sort(import->notes, by_row);
  return g_steal_pointer(&import);
}

gboolean
mln_import_apply(const MlnImport *import, GError **error)
{
  const GPtrArray *all = import->listed;

  /* A serial number from a list does not mean that the display has been seen. */
  for (guint i = 0; i < all->len; i++) {
    const MlnListed *listed = all->pdata[i];

    if (listed->display && !listed->known && (listed->place.wall || listed->settings))
      mln_display_set_planned(listed->display, TRUE);
  }
  if (!mln_site_add_displays(import->site, import->displays, error))
    return FALSE;
  for (guint i = 0; import->options.updates && i < all->len; i++)
    if (((const MlnListed *)all->pdata[i])->differs)
      mln_import_update(all->pdata[i]);
  mln_import_draw_walls(import);
  for (guint i = 0; i < all->len; i++) {
    const MlnListed *listed = all->pdata[i];

    /* mln_import_compare() has left only values that pass the check. */
    if (listed->display && listed->settings && (!listed->known || import->options.updates))
      mln_intent_plan(import->site, listed->known ? listed->known : listed->display,
                      listed->settings, NULL);
  }
  return TRUE;
}

void
mln_import_free(MlnImport *import)
{
  g_ptr_array_unref(import->drafts);
  g_ptr_array_unref(import->listed);
  g_ptr_array_unref(import->displays);
  g_array_unref(import->notes);
  g_ptr_array_unref(import->windows_ports);
  g_object_unref(import->site);
  g_free(import);
}

char *
mln_row_note_describe(const MlnRowNote *note)
{
  return g_strdup_printf(_("Row %u: %s"), note->row, note->reason);
}
