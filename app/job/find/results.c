/* What a search has found means for a site. */

#include "job/find/finder.h"

#include "link/serial.h"
#include "site/line.h"

#include <glib/gi18n.h>

#define GAPS_LISTED 4

/* Some displays all give one serial number, so only one that is unique on both sides counts. */
static MlnDisplay *
find_serial(MlnFinder *self, MlnSite *site, const char *serial)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  MlnDisplay *holder = NULL;
  guint seen = 0;

  for (guint i = 0; i < mln_finder_get_results(self)->len; i++)
    seen +=
        g_strcmp0(((const MlnFound *)mln_finder_get_results(self)->pdata[i])->serial, serial) == 0
            ? 1
            : 0;
  for (guint i = 0; *serial && i < displays->len; i++)
    if (g_str_equal(mln_display_get_field(displays->pdata[i], MLN_FIELD_SERIAL), serial)) {
      holder = displays->pdata[i];
      seen++;
    }
  return seen == 2 ? holder : NULL;
}

/* Where @display has turned up, if that is not where the site has it. */
static const MlnFound *
find_elsewhere(MlnFinder *self, MlnSite *site, MlnDisplay *display)
{
  const char *serial = display ? mln_display_get_field(display, MLN_FIELD_SERIAL) : "";

  for (guint i = 0; *serial && i < mln_finder_get_results(self)->len; i++) {
    const MlnFound *found = mln_finder_get_results(self)->pdata[i];

    if (g_strcmp0(found->serial, serial) == 0 &&
        !mln_address_same(&found->address, mln_display_get_address(display)))
      return find_serial(self, site, serial) ? found : NULL;
  }
  return NULL;
}

/* The user's choice of a sibling stands, and so does the model of one that gave no name. */
static gboolean
is_other_model(MlnDisplay *display, const MlnFound *found)
{
  const MlnModel *stored = mln_display_get_model(display);

  return stored && found->model &&
         (stored->codec != found->model->codec ||
          (stored != found->model && *found->model_name && !mln_display_is_pinned(display)));
}

MlnStanding
mln_finder_standing(MlnFinder *self, MlnSite *site, const MlnFound *found, MlnDisplay **known)
{
  MlnDisplay *here = mln_site_find_address(site, &found->address);
  MlnDisplay *holder = find_serial(self, site, found->serial);

  *known = holder ? holder : find_elsewhere(self, site, here) ? NULL : here;
  if (!*known || *known != here)
    return *known ? MLN_STANDING_MOVED : MLN_STANDING_NEW;
  return is_other_model(here, found) ? MLN_STANDING_REPLACED : MLN_STANDING_KNOWN;
}

static MlnAddress
lasting_address(const MlnFound *found)
{
  MlnAddress address = found->address;
  g_autofree char *path = address.endpoint.kind == MLN_ENDPOINT_SERIAL
                              ? mln_serial_stable_path(address.endpoint.place)
                              : NULL;

  if (path && strlen(path) < sizeof address.endpoint.place)
    g_strlcpy(address.endpoint.place, path, sizeof address.endpoint.place);
  return address;
}

void
mln_found_adopt(const MlnFound *found, MlnDisplay *display)
{
  MlnAddress address = lasting_address(found);
  gboolean keeps_model = mln_display_is_pinned(display) && !is_other_model(display, found);

  mln_display_relocate(display, &address,
                       keeps_model ? mln_display_get_model(display) : found->model, keeps_model);
}

/* An imported display may lack these, and without a serial number it is not known when it moves. */
static void
complete(MlnDisplay *display, const MlnFound *found)
{
  MlnAddress address = *mln_display_get_address(display);

  address.endpoint.port = found->address.endpoint.port;
  if (!mln_display_get_model(display) || is_other_model(display, found))
    mln_display_relocate(display, &address, found->model, FALSE);
  if (!*mln_display_get_field(display, MLN_FIELD_SERIAL))
    mln_display_set_field(display, MLN_FIELD_SERIAL, found->serial);
}

static void
follow(MlnFinder *self, MlnSite *site, const MlnFound *found)
{
  while (found && !found->problem) {
    MlnDisplay *here = mln_site_find_address(site, &found->address);
    const MlnFound *next = find_elsewhere(self, site, here);
    MlnAddress address = lasting_address(found);
    MlnDisplay *display;

    if (mln_finder_standing(self, site, found, &display) == MLN_STANDING_MOVED) {
      gboolean pinned = mln_display_is_pinned(display);
      mln_display_relocate(display, &address,
                           pinned ? mln_display_get_model(display) : found->model, pinned);
    } else if (display) {
      return;
    }
    /* The one that had this address goes too, ticked or not, or two would share it. */
    found = next;
  }
}

gboolean
mln_finder_add_to_site(MlnFinder *self, MlnSite *site, const GPtrArray *results, GError **error)
{
  g_autoptr(GPtrArray) fresh = g_ptr_array_new_with_free_func(g_object_unref);

  mln_finder_review_lines(self, site);
  /* Those that moved go first, since they may leave an address free for a new one. */
  for (guint i = 0; i < results->len; i++)
    follow(self, site, results->pdata[i]);
  for (guint i = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];
    MlnAddress address = lasting_address(found);
    MlnDisplay *display;

    if (found->problem)
      continue;
    if (mln_finder_standing(self, site, found, &display) == MLN_STANDING_NEW) {
      display = mln_display_new(&address, found->model, FALSE);
      g_ptr_array_add(fresh, display);
    }
    complete(display, found);
    if (mln_finder_get_timeout(self))
      mln_display_set_timeout(display, mln_finder_get_timeout(self));
  }
  g_ptr_array_sort(fresh, mln_display_compare_addresses);
  return mln_site_add_displays(site, fresh, error);
}

void
mln_finder_review_lines(MlnFinder *self, MlnSite *site)
{
  const GPtrArray *results = mln_finder_get_results(self);

  for (guint i = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];
    /* Garbled answers at one ID come from displays that share it. */
    if (found->problem ? !mln_error_is(found->problem, MLN_ERROR_GARBLED) &&
                             !mln_error_is(found->problem, MLN_ERROR_SHARED_ID)
                       : mln_site_find_address(site, &found->address) != NULL)
      continue;

    g_autoptr(GPtrArray) line = mln_site_list_line(site, &found->address.endpoint);
    mln_line_set_whole(line, FALSE);
  }
}

/* 0 if there was a problem on it. */
static guint
count_on(const GPtrArray *results, const MlnEndpoint *line)
{
  guint count = 0;

  for (guint i = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];
    if (!mln_endpoint_same(&found->address.endpoint, line))
      continue;
    if (found->problem)
      return 0;
    count++;
  }
  return count;
}

GArray *
mln_finder_list_chains(MlnFinder *self)
{
  const GArray *searched = mln_finder_get_searched_lines(self);
  GArray *chains = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));

  for (guint i = 0; i < searched->len; i++)
    if (count_on(mln_finder_get_results(self), &g_array_index(searched, MlnEndpoint, i)) > 1)
      g_array_append_vals(chains, &g_array_index(searched, MlnEndpoint, i), 1);
  return chains;
}

gboolean
mln_finder_vouch_for(MlnFinder *self, MlnSite *site, const MlnEndpoint *line)
{
  const GPtrArray *results = mln_finder_get_results(self);
  g_autoptr(GPtrArray) known = mln_site_list_line(site, line);
  gboolean matches = known->len == count_on(results, line);

  for (guint i = 0; matches && i < results->len; i++) {
    const MlnAddress *address = &((const MlnFound *)results->pdata[i])->address;
    matches = !mln_endpoint_same(&address->endpoint, line) || mln_site_find_address(site, address);
  }
  if (matches)
    mln_line_set_whole(known, TRUE);
  return matches;
}

static void
describe_empty_place(const GPtrArray *results, const MlnEndpoint *place, GString *text)
{
  for (guint i = 0; i < results->len; i++)
    if (mln_endpoint_same(&((const MlnFound *)results->pdata[i])->address.endpoint, place))
      return;

  g_autofree char *where = mln_endpoint_to_string(place);
  g_string_append(text, text->len > 0 ? "\n" : "");
  g_string_append_printf(text, _("Nothing was found at %s. Its monitor ID may not be a low one."),
                         where);
}

GArray *
mln_finder_list_skipped(MlnFinder *self)
{
  const GPtrArray *results = mln_finder_get_results(self);
  GArray *skipped = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

  for (guint i = 1; i < results->len; i++) {
    const MlnAddress *before = &((const MlnFound *)results->pdata[i - 1])->address;
    MlnAddress missing = ((const MlnFound *)results->pdata[i])->address;

    /* A wider gap is more likely a way of numbering. */
    if (missing.id-- == before->id + 2 && mln_endpoint_same(&before->endpoint, &missing.endpoint))
      g_array_append_val(skipped, missing);
  }
  return skipped;
}

char *
mln_finder_describe_gaps(MlnFinder *self)
{
  const GPtrArray *results = mln_finder_get_results(self);
  const GArray *places = mln_finder_get_places(self);
  GString *text = g_string_new(NULL);
  g_autoptr(GArray) skipped = mln_finder_list_skipped(self);

  for (guint i = 0; results->len > 0 && i < MIN(places->len, GAPS_LISTED); i++)
    if (g_array_index(places, MlnSearchPlace, i).count <= 1)
      describe_empty_place(results, &g_array_index(places, MlnSearchPlace, i).endpoint, text);
  for (guint i = 0; i < MIN(skipped->len, GAPS_LISTED); i++) {
    g_autofree char *where = mln_address_to_label(&g_array_index(skipped, MlnAddress, i));

    g_string_append(text, text->len > 0 ? "\n" : "");
    g_string_append_printf(text, _("%s does not answer, though the IDs beside it do."), where);
  }
  return g_string_free(text, FALSE);
}
