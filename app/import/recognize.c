/* Finds the displays of a list in the site: by serial number, then by address, then by name. A
 * serial number or a name counts only if one row and one display have it. */

#include "base/text.h"
#include "import/listed.h"

#include <glib/gi18n.h>

typedef enum {
  KEY_SERIAL,
  KEY_NAME_AND_ROOM,
  KEY_NAME,
  N_KEYS,
} Key;

typedef struct {
  MlnImport *import;
  GHashTable *in_site[N_KEYS]; /* a key -> its MlnDisplay, or NULL if several have it */
  GHashTable *in_list[N_KEYS];
  GHashTable *rows;    /* a display of the site -> the MlnListed that is recognized as it */
  GHashTable *callers; /* a display of the site -> the first MlnListed that has its address */
  gboolean overlaps;   /* the site has a serial number or an address of the list */
} Search;

/* NULL if the display has none. */
static char *
key_of(MlnDisplay *display, Key key)
{
  const char *text =
      mln_display_get_field(display, key == KEY_SERIAL ? MLN_FIELD_SERIAL : MLN_FIELD_NAME);
  g_autofree char *joined = g_strconcat(
      text, "\n", key == KEY_NAME_AND_ROOM ? mln_display_get_field(display, MLN_FIELD_ROOM) : "",
      NULL);

  return *text ? g_utf8_casefold(joined, -1) : NULL;
}

static void
index_display(GHashTable *const *indexes, MlnDisplay *display)
{
  for (Key key = 0; display && key < N_KEYS; key++) {
    char *text = key_of(display, key);

    if (text)
      g_hash_table_insert(indexes[key], text,
                          g_hash_table_contains(indexes[key], text) ? NULL : display);
  }
}

/* NULL if another row is that display. */
static MlnDisplay *
find_by(const Search *search, const MlnListed *listed, Key key)
{
  g_autofree char *text = key_of(listed->display, key);
  MlnDisplay *found = text && g_hash_table_lookup(search->in_list[key], text)
                          ? g_hash_table_lookup(search->in_site[key], text)
                          : NULL;

  return g_hash_table_contains(search->rows, found) ? NULL : found;
}

/* A port or an ID that the list leaves out may be another in the site. */
static MlnDisplay *
find_by_address(const Search *search, const MlnListed *listed)
{
  MlnSite *site = search->import->site;
  MlnAddress address = *mln_display_get_address(listed->display);
  MlnDisplay *found = mln_site_find_address(site, &address);

  if (!listed->has_port)
    address.endpoint.port = 0;
  found = found ? found : mln_site_find_address(site, &address);
  address.id = 0;
  return found || !address.id_assumed ? found : mln_site_find_address(site, &address);
}

static gboolean
contradicts(MlnDisplay *a, MlnDisplay *b, MlnField field)
{
  const char *one = mln_display_get_field(a, field);
  const char *other = mln_display_get_field(b, field);

  return *one && *other && !mln_text_same_name(one, other);
}

/* A list of quite other displays may use the same names, as in "Left" for each room. */
static MlnDisplay *
find_by_name(const Search *search, const MlnListed *listed)
{
  MlnDisplay *found = find_by(search, listed, KEY_NAME_AND_ROOM);

  found = found ? found : find_by(search, listed, KEY_NAME);
  return found && (search->overlaps || !contradicts(found, listed->display, MLN_FIELD_ROOM)) ? found
                                                                                             : NULL;
}

static void
take(const Search *search, MlnListed *listed, MlnDisplay *found)
{
  if (!found)
    return;
  listed->known = g_object_ref(found);
  g_hash_table_insert(search->rows, found, listed);
}

/* A row whose address is new, or belongs to another row's display, goes by its name. That may free
 * the address of the next row, as when every address has gone up by one. */
static void
follow_names(const Search *search, MlnListed *listed)
{
  while (listed && !listed->known) {
    MlnDisplay *holder = find_by_address(search, listed);
    MlnDisplay *found = !holder || g_hash_table_contains(search->rows, holder)
                            ? find_by_name(search, listed)
                            : NULL;

    take(search, listed, found);
    listed = found ? g_hash_table_lookup(search->callers, found) : NULL;
  }
}

/* What the list leaves out stays as the site has it. */
static void
complete_address(const MlnListed *listed)
{
  const MlnAddress *old = mln_display_get_address(listed->known);
  MlnAddress address = *mln_display_get_address(listed->display);

  if (address.id_assumed) {
    address.id = old->id;
    address.id_assumed = old->id_assumed;
  }
  if (!listed->has_port && address.endpoint.kind == old->endpoint.kind) {
    address.endpoint.port = old->endpoint.port;
    address.endpoint.baud = old->endpoint.baud;
  }
  if (!listed->is_export && address.endpoint.port == old->endpoint.port)
    address.endpoint.telnet |= old->endpoint.telnet;
  mln_display_relocate(listed->display, &address, mln_display_get_model(listed->display),
                       mln_display_is_pinned(listed->display));
}

static gboolean
moves_away(const Search *search, MlnDisplay *display)
{
  const MlnListed *listed = g_hash_table_lookup(search->rows, display);

  return listed && listed->display &&
         !mln_address_same(mln_display_get_address(listed->display),
                           mln_display_get_address(display));
}

/* Skips a row that would put a second display at an address. Returns whether it did. */
static gboolean
skip_if_taken(const Search *search, MlnListed *listed, GHashTable *arrivals)
{
  const MlnAddress *address = mln_display_get_address(listed->display);
  MlnDisplay *holder = mln_site_find_address(search->import->site, address);
  g_autofree char *label = mln_address_to_label(address);
  const MlnListed *earlier = g_hash_table_lookup(arrivals, label);
  char *reason = NULL;

  if (listed->known && !moves_away(search, listed->known))
    return FALSE;
  if (holder && !moves_away(search, holder))
    reason = g_strdup_printf(_("%s is the address of “%s” in the site"), label,
                             mln_display_get_title(holder));
  else if (holder && !listed->known && !search->import->options.updates)
    reason = g_strdup_printf(_("%s is the address of “%s” until that display is updated"), label,
                             mln_display_get_title(holder));
  else if (earlier && earlier != listed && earlier->display)
    reason =
        g_strdup_printf(_("Row %u has the same address and monitor ID, %s"), earlier->row, label);
  else
    g_hash_table_insert(arrivals, g_steal_pointer(&label), listed);
  if (!reason)
    return FALSE;
  mln_import_note(search->import, listed->row, MLN_ROW_SKIPPED, reason);
  g_clear_object(&listed->display);
  return TRUE;
}

/* A display whose row is skipped stays where it is, which may be where another row leads. */
static void
skip_clashes(const Search *search, const GPtrArray *all)
{
  g_autoptr(GHashTable) arrivals = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (gboolean is_again = TRUE; is_again;) {
    is_again = FALSE;
    for (guint i = 0; i < all->len; i++)
      for (MlnListed *listed = all->pdata[i];
           listed && listed->display && skip_if_taken(search, listed, arrivals);
           listed = g_hash_table_lookup(search->callers, listed->known))
        is_again |= listed->known != NULL;
  }
}

static void
warn_of_doubles(const Search *search, const MlnListed *listed)
{
  g_autofree char *serial = key_of(listed->display, KEY_SERIAL);
  g_autofree char *name = key_of(listed->display, KEY_NAME);
  gpointer namesake = NULL;

  if (serial && !listed->is_export && !g_hash_table_lookup(search->in_list[KEY_SERIAL], serial))
    mln_import_note(search->import, listed->row, MLN_ROW_TRIMMED,
                    g_strdup(_("Another row has the same serial number")));
  if (name && !listed->known &&
      g_hash_table_lookup_extended(search->in_site[KEY_NAME], name, NULL, &namesake) &&
      !g_hash_table_contains(search->rows, namesake))
    mln_import_note(
        search->import, listed->row, MLN_ROW_TRIMMED,
        g_strdup_printf(_("Taken as a new display, though the site has one called “%s”"),
                        mln_display_get_field(listed->display, MLN_FIELD_NAME)));
}

static void
match_rows(Search *search, const GPtrArray *all)
{
  for (guint i = 0; i < all->len; i++) {
    MlnDisplay *holder = find_by_address(search, all->pdata[i]);

    if (holder && !g_hash_table_contains(search->callers, holder))
      g_hash_table_insert(search->callers, holder, all->pdata[i]);
    take(search, all->pdata[i], find_by(search, all->pdata[i], KEY_SERIAL));
  }
  search->overlaps = g_hash_table_size(search->callers) + g_hash_table_size(search->rows) > 0;
  for (guint i = 0; i < all->len; i++)
    follow_names(search, all->pdata[i]);
  for (guint i = 0; i < all->len; i++) {
    MlnListed *listed = all->pdata[i];
    MlnDisplay *holder = listed->known ? NULL : find_by_address(search, listed);

    if (!g_hash_table_contains(search->rows, holder))
      take(search, listed, holder);
    if (listed->known)
      complete_address(listed);
  }
}

void
mln_import_recognize(MlnImport *import)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(import->site);
  g_autoptr(GPtrArray) all = g_ptr_array_new();
  g_autoptr(GHashTable) rows = g_hash_table_new(NULL, NULL);
  g_autoptr(GHashTable) callers = g_hash_table_new(NULL, NULL);
  Search search = {.import = import, .rows = rows, .callers = callers};

  for (Key key = 0; key < N_KEYS; key++) {
    search.in_site[key] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    search.in_list[key] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  }
  for (guint i = 0; i < displays->len; i++)
    index_display(search.in_site, displays->pdata[i]);
  for (guint i = 0; i < import->listed->len; i++) {
    MlnListed *listed = import->listed->pdata[i];

    index_display(search.in_list, listed->display);
    if (listed->display)
      g_ptr_array_add(all, listed);
  }
  match_rows(&search, all);
  skip_clashes(&search, all);
  for (guint i = 0; i < all->len; i++)
    if (((const MlnListed *)all->pdata[i])->display)
      warn_of_doubles(&search, all->pdata[i]);
  for (Key key = 0; key < N_KEYS; key++) {
    g_hash_table_unref(search.in_site[key]);
    g_hash_table_unref(search.in_list[key]);
  }
}
