#include "ui/workspace/layout.h"

GPtrArray *
mln_layout_free_displays(MlnSite *site)
{
  GPtrArray *displays = mln_site_list_displays(site);
  guint tile;

  for (guint i = displays->len; i-- > 0;) {
    const MlnModel *model = mln_display_get_model(displays->pdata[i]);

    if ((model && !mln_model_feature(model, MLN_TILE_ENABLED)) ||
        mln_site_find_wall_of(site, displays->pdata[i], &tile))
      g_ptr_array_remove_index_fast(displays, i);
  }
  g_ptr_array_sort(displays, mln_display_compare_addresses);
  return displays;
}

static gboolean
are_neighbors(MlnDisplay *a, MlnDisplay *b)
{
  return mln_display_get_model(a) == mln_display_get_model(b) &&
         g_str_equal(mln_display_get_field(a, MLN_FIELD_ROOM),
                     mln_display_get_field(b, MLN_FIELD_ROOM));
}

GPtrArray *
mln_layout_candidates(MlnSite *site, MlnWall *wall)
{
  g_autoptr(GPtrArray) free_ones = mln_layout_free_displays(site);
  GPtrArray *displays = mln_wall_list_displays(wall);
  gboolean gaps[MLN_WALL_TILES_MAX];
  guint room = mln_wall_list_gaps(wall, gaps);
  guint own = displays->len;

  /* Free displays with the same model and room as the wall's most likely belong to it, so they are
   * sorted together with the wall's displays. The other free displays come last. */
  for (guint likely = 2; own < room && likely-- > 0;) {
    for (guint i = 0; i < free_ones->len; i++)
      if ((own > 0 && are_neighbors(displays->pdata[0], free_ones->pdata[i])) == (likely > 0))
        g_ptr_array_add(displays, g_object_ref(free_ones->pdata[i]));
    if (likely)
      g_ptr_array_sort(displays, mln_display_compare_addresses);
  }
  if (own >= room)
    g_ptr_array_sort(displays, mln_display_compare_addresses);
  return displays;
}

GPtrArray *
mln_layout_left_over(MlnSite *site, MlnWall *wall)
{
  g_autoptr(GPtrArray) placed = mln_wall_list_displays(wall);
  GPtrArray *displays = mln_layout_free_displays(site);

  for (guint i = displays->len; i-- > 0;)
    if (placed->len == 0 ||
        !mln_endpoint_same(&mln_display_get_address(displays->pdata[i])->endpoint,
                           &mln_display_get_address(placed->pdata[0])->endpoint))
      g_ptr_array_remove_index(displays, i);
  return displays;
}

void
mln_layout_reflow(MlnWall *wall, MlnWall *before)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(before);
  g_autoptr(MlnWall) guess = mln_wall_copy(before);

  g_ptr_array_sort(displays, mln_display_compare_addresses);
  mln_wall_fill(guess, displays, (MlnCabling){0});
  if (mln_wall_get_applied(before)->len == 0 && mln_wall_same_layout(guess, before))
    mln_wall_fill(wall, displays, (MlnCabling){0});
}

void
mln_layout_place(MlnWorkspace *workspace, MlnWall *wall, guint tile, MlnDisplay *display)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(workspace->engine->jobs, _("Place the Displays"), MLN_JOB_PLAIN);
  guint old;
  MlnWall *other = display && !mln_wall_find(wall, display, &old)
                       ? mln_site_find_wall_of(workspace->engine->site, display, &old)
                       : NULL;

  if (other) {
    mln_editing_remark(editing, _("%s was taken off %s"), mln_display_get_title(display),
                       mln_wall_get_name(other));
    mln_wall_place(other, old, NULL);
  }
  mln_wall_place(wall, tile, display);
}

/* Guesses a wall size for @count displays: the squarest grid that they fill exactly. If that would
 * be a long strip, returns a near-square grid with some empty tiles. */
static MlnSize
likely_size(guint count)
{
  guint rows = 1;

  while ((rows + 1) * (rows + 1) <= count && rows < MLN_WALL_SIDE_MAX)
    rows++;
  for (guint fewer = rows; count > 1 && fewer > 0; fewer--)
    if (count % fewer == 0 && count / fewer <= MIN(fewer * 4, MLN_WALL_SIDE_MAX))
      return (MlnSize){.columns = count / fewer, .rows = fewer};
  if (count < 2)
    return (MlnSize){2, 2};

  guint columns = MIN((count + rows - 1) / rows, MLN_WALL_SIDE_MAX);
  return (MlnSize){.columns = columns,
                   .rows = MIN((count + columns - 1) / columns, MLN_WALL_SIDE_MAX)};
}

/* The largest set of displays that are on no wall and have the same model and room. */
static GPtrArray *
likely_members(MlnSite *site)
{
  g_autoptr(GPtrArray) free_ones = mln_layout_free_displays(site);
  GPtrArray *best = g_ptr_array_new();

  for (guint i = 0; i < MIN(free_ones->len, MLN_WALL_TILES_MAX); i++) {
    g_autoptr(GPtrArray) alike = g_ptr_array_new();

    for (guint j = i; j < free_ones->len && alike->len < MLN_WALL_TILES_MAX; j++)
      if (are_neighbors(free_ones->pdata[i], free_ones->pdata[j]))
        g_ptr_array_add(alike, free_ones->pdata[j]);
    if (alike->len > best->len) {
      g_ptr_array_unref(best);
      best = g_steal_pointer(&alike);
    }
  }
  return best;
}

static char *
name_for(MlnSite *site, const GPtrArray *members)
{
  const char *room =
      members->len > 0 ? mln_display_get_field(members->pdata[0], MLN_FIELD_ROOM) : "";
  g_autofree char *name = g_strdup_printf(_("%s wall"), room);
  g_autoptr(GPtrArray) taken = mln_site_find_named(site, name);

  return *room && taken->len == 0 ? g_steal_pointer(&name) : mln_site_name_new_wall(site);
}

void
mln_layout_new_wall(MlnWorkspace *workspace, const GPtrArray *displays)
{
  g_autoptr(GPtrArray) members = g_ptr_array_new();
  guint tile;

  for (guint i = 0; displays && i < displays->len; i++)
    if (!mln_site_find_wall_of(workspace->engine->site, displays->pdata[i], &tile))
      g_ptr_array_add(members, displays->pdata[i]);
  if (members->len < 2) {
    g_ptr_array_unref(members);
    members = likely_members(workspace->engine->site);
  }
  g_ptr_array_sort(members, mln_display_compare_addresses);

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(workspace->engine->jobs, _("New Wall"), MLN_JOB_PLAIN);
  g_autofree char *name = name_for(workspace->engine->site, members);
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, name, likely_size(members->len));
  mln_wall_fill(wall, members, (MlnCabling){0});
  mln_site_add_wall(workspace->engine->site, wall);
  mln_workspace_select_one(workspace, G_OBJECT(wall));
}
