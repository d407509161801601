#include "site/redrawn.h"

#include "base/text.h"
#include "site/intent.h"
#include "site/site-private.h"
#include "site/tiling.h"

/* Empty if the display is on no wall. */
static char *
describe_drawn(MlnSite *site, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_applied_wall(site, display, &tile);
  g_autoptr(MlnSettings) drawn = wall ? mln_wall_tile_settings(wall, tile) : NULL;
  GString *text = g_string_new(NULL);

  for (guint i = 0; drawn && i < drawn->len; i++) {
    g_autofree char *value = mln_value_to_string(&drawn->items[i].value);

    mln_text_append_item(text, " ", value);
  }
  return g_string_free(text, FALSE);
}

static gboolean
is_redrawn(MlnSite *site, MlnDisplay *display)
{
  const char *tiled_as = mln_display_get_field(display, MLN_FIELD_TILED_AS);
  g_autofree char *drawn = *tiled_as ? describe_drawn(site, display) : NULL;

  return drawn && !g_str_equal(drawn, tiled_as);
}

static gboolean
may_be_drawn(const char *name)
{
  return g_str_equal(name, MLN_INPUT) || g_strv_contains(mln_tile_names, name);
}

gboolean
mln_redrawn_explains(MlnSite *site, MlnDisplay *display, const char *name)
{
  return may_be_drawn(name) && !mln_settings_get(mln_display_get_asked(display), name) &&
         is_redrawn(site, display);
}

void
mln_redrawn_note_tiling(MlnSite *site, MlnDisplay *display)
{
  g_autofree char *drawn = describe_drawn(site, display);

  if (g_str_equal(drawn, mln_display_get_field(display, MLN_FIELD_TILED_AS)))
    return;
  mln_display_set_field(display, MLN_FIELD_TILED_AS, drawn);
  mln_site_note_intent(site, display);
}

static gboolean
holds_drawing(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  MlnValue now;

  for (const MlnSetting *each = intended->items; each < intended->items + intended->len; each++)
    if (mln_redrawn_explains(site, display, each->name) &&
        !(mln_display_get_value(display, each->name, &now) &&
          mln_display_holds(display, each, &now)))
      return FALSE;
  return TRUE;
}

void
mln_redrawn_settle(MlnSite *site, MlnDisplay *display)
{
  if (!*mln_display_get_field(display, MLN_FIELD_TILED_AS)) {
    g_autofree char *drawn = describe_drawn(site, display);

    /* Looking at a site does not write its file. A redrawing will, and this is saved with it. */
    mln_display_set_field(display, MLN_FIELD_TILED_AS, drawn);
  } else if (is_redrawn(site, display) && holds_drawing(site, display)) {
    mln_redrawn_note_tiling(site, display);
  }
}

void
mln_redrawn_adopt(MlnSite *site, MlnWall *wall)
{
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);

    if (!display)
      continue;

    g_autoptr(MlnSettings) drawn = mln_wall_tile_settings(wall, tile);
    g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));
    for (const MlnSetting *each = drawn->items; each < drawn->items + drawn->len; each++)
      if (mln_value_reads_as(mln_settings_get(asked, each->name), &each->value))
        mln_settings_remove(asked, each->name);
    mln_site_set_asked(site, display, asked);
    mln_redrawn_note_tiling(site, display);
  }
}

gboolean
mln_drawing_decides(MlnSite *site, MlnDisplay *display, const char *name)
{
  guint tile;

  return g_strv_contains(mln_tile_names, name) && mln_site_find_applied_wall(site, display, &tile);
}
