#include "site/line.h"

#include "site/site-private.h"

static const MlnEndpoint *
endpoint_of(MlnDisplay *display)
{
  return &mln_display_get_address(display)->endpoint;
}

GPtrArray *
mln_site_list_line(MlnSite *site, const MlnEndpoint *endpoint)
{
  const GPtrArray *near = mln_site_list_near(site, endpoint);
  MlnDisplay *by_id[G_MAXUINT8 + 1] = {0};
  GPtrArray *line = g_ptr_array_new();

  for (guint i = near->len; i-- > 0;)
    if (mln_endpoint_same(endpoint_of(near->pdata[i]), endpoint))
      by_id[mln_display_get_address(near->pdata[i])->id] = near->pdata[i];
  for (gsize id = 0; id < G_N_ELEMENTS(by_id); id++)
    if (by_id[id])
      g_ptr_array_add(line, by_id[id]);
  return line;
}

GPtrArray *
mln_site_list_chains(MlnSite *site, const GPtrArray *displays)
{
  GPtrArray *chains = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < displays->len; i++) {
    if (g_hash_table_contains(seen, displays->pdata[i]))
      continue;

    g_autoptr(GPtrArray) line = mln_site_list_line(site, endpoint_of(displays->pdata[i]));
    for (guint j = 0; j < line->len; j++)
      g_hash_table_add(seen, line->pdata[j]);
    if (line->len > 1)
      g_ptr_array_add(chains, g_steal_pointer(&line));
  }
  return chains;
}

static char *
list_ids(const GPtrArray *line)
{
  MlnIds ids = {0};

  for (guint i = 0; i < line->len; i++)
    ids.ids[ids.len++] = mln_display_get_address(line->pdata[i])->id;
  return mln_ids_to_string(&ids);
}

char *
mln_line_describe(const GPtrArray *line)
{
  g_autofree char *ids = list_ids(line);
  g_autofree char *endpoint = mln_endpoint_to_string(endpoint_of(line->pdata[0]));

  return g_strjoin("@", ids, endpoint, NULL);
}

gboolean
mln_line_is_whole(const GPtrArray *line)
{
  g_autofree char *ids = list_ids(line);
  gboolean is_whole = line->len > 1;

  for (guint i = 0; is_whole && i < line->len; i++)
    is_whole = g_str_equal(mln_display_get_field(line->pdata[i], MLN_FIELD_LINE_IDS), ids);
  return is_whole;
}

void
mln_line_set_whole(const GPtrArray *line, gboolean is_whole)
{
  g_autofree char *ids = is_whole ? list_ids(line) : NULL;

  for (guint i = 0; i < line->len; i++)
    mln_display_set_field(line->pdata[i], MLN_FIELD_LINE_IDS, ids);
}

/* The steps of @places on the line @endpoint that are not in @taken, to which they are added. */
static GPtrArray *
take_line(const MlnPlaces *places, const MlnEndpoint *endpoint, GHashTable *taken)
{
  const GPtrArray *near = mln_places_list_near(places, endpoint);
  GPtrArray *steps = g_ptr_array_new();

  for (guint i = 0; i < near->len; i++)
    if (mln_endpoint_same(endpoint, endpoint_of(((MlnStep *)near->pdata[i])->display)) &&
        g_hash_table_add(taken, near->pdata[i]))
      g_ptr_array_add(steps, near->pdata[i]);
  return steps;
}

static gboolean
covers(const GPtrArray *steps, const GPtrArray *line)
{
  gboolean has_step[G_MAXUINT8 + 1] = {0};
  gboolean all = TRUE;

  for (guint i = 0; i < steps->len; i++)
    has_step[mln_display_get_address(((const MlnStep *)steps->pdata[i])->display)->id] = TRUE;
  for (guint i = 0; i < line->len; i++)
    all &= has_step[mln_display_get_address(line->pdata[i])->id];
  return all;
}

void
mln_site_allow_broadcasts(MlnSite *site, MlnBatch *batch, gboolean on_trust)
{
  g_autoptr(GPtrArray) candidates = g_ptr_array_new();
  g_autoptr(MlnPlaces) places = mln_places_new();
  g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    MlnStep *step = mln_batch_step(batch, i);

    if (!on_trust && !*mln_display_get_field(step->display, MLN_FIELD_LINE_IDS))
      continue;
    g_ptr_array_add(candidates, step);
    mln_places_add(places, endpoint_of(step->display), step);
  }
  for (guint first = 0; first < candidates->len; first++) {
    if (g_hash_table_contains(taken, candidates->pdata[first]))
      continue;

    const MlnEndpoint *endpoint = endpoint_of(((MlnStep *)candidates->pdata[first])->display);
    g_autoptr(GPtrArray) steps = take_line(places, endpoint, taken);
    g_autoptr(GPtrArray) line = steps->len > 1 ? mln_site_list_line(site, endpoint) : NULL;

    if (!line || !covers(steps, line) || !(on_trust || mln_line_is_whole(line)))
      continue;
    for (guint i = 0; i < steps->len; i++)
      ((MlnStep *)steps->pdata[i])->line_size = steps->len;
  }
}
