/* Compares a search's results with a site, and adds them to it. */

#include "job/find/finder-private.h"

#include "base/text.h"
#include "link/serial.h"
#include "model/carry.h"
#include "site/line.h"

#include <glib/gi18n.h>

#define GAPS_LISTED 4

static const MlnFound *
result_at(MlnFinder *self, guint index)
{
  return self->results->pdata[index];
}

/* The site's display with @serial. Some models all report the same serial number, so it must occur
 * once in the results and once in the site. */
static MlnDisplay *
find_serial(MlnFinder *self, MlnSite *site, const char *serial)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  MlnDisplay *holder = NULL;
  guint seen = 0;

  for (guint i = 0; i < self->results->len; i++)
    seen += g_strcmp0(result_at(self, i)->serial, serial) == 0 ? 1 : 0;
  for (guint i = 0; *serial && i < displays->len; i++)
    if (g_str_equal(mln_display_get_field(displays->pdata[i], MLN_FIELD_SERIAL), serial)) {
      holder = displays->pdata[i];
      seen++;
    }
  return seen == 2 ? holder : NULL;
}

/* The result that has @display's serial number at another address, or NULL. */
static const MlnFound *
find_elsewhere(MlnFinder *self, MlnSite *site, MlnDisplay *display)
{
  const char *serial = display ? mln_display_get_field(display, MLN_FIELD_SERIAL) : "";

  for (guint i = 0; *serial && i < self->results->len; i++) {
    const MlnFound *found = self->results->pdata[i];

    if (g_strcmp0(found->serial, serial) == 0 &&
        !mln_address_same(&found->address, mln_display_get_address(display)))
      return find_serial(self, site, serial) ? found : NULL;
  }
  return NULL;
}

/* Within one framing, a model that the user pinned is kept, and so is the stored model of a display
 * that reported no name. */
static gboolean
is_other_model(MlnDisplay *display, const MlnFound *found)
{
  const MlnModel *stored = mln_display_get_model(display);

  return stored && found->model &&
         (stored->codec != found->model->codec ||
          (!mln_carry_is_same_kind(stored, found->model) && *found->model_name &&
           !mln_display_is_pinned(display)));
}

/* The site's display that was given without an ID, if @found shows that its ID is 0 and not 1. */
static MlnDisplay *
find_without_id(MlnFinder *self, MlnSite *site, const MlnFound *found)
{
  MlnAddress assumed = {.endpoint = found->address.endpoint, .id = 1};
  MlnDisplay *display = found->address.id == 0 ? mln_site_find_address(site, &assumed) : NULL;

  for (guint i = 0; display && i < self->results->len; i++)
    if (mln_address_same(&result_at(self, i)->address, &assumed))
      return NULL;
  return display && mln_display_get_address(display)->id_assumed ? display : NULL;
}

MlnStanding
mln_finder_standing(MlnFinder *self, MlnSite *site, const MlnFound *found, MlnDisplay **known)
{
  MlnDisplay *here = mln_site_find_address(site, &found->address);
  MlnDisplay *holder = find_serial(self, site, found->serial);

  if (!holder && !here)
    holder = find_without_id(self, site, found);
  *known = holder ? holder : find_elsewhere(self, site, here) ? NULL : here;
  if (!*known || *known != here)
    return *known ? MLN_STANDING_MOVED : MLN_STANDING_NEW;
  return is_other_model(here, found) ? MLN_STANDING_REPLACED : MLN_STANDING_KNOWN;
}

/* For a serial port, uses a path that stays the same when the adapter is plugged in again. */
static MlnAddress
stable_address(const MlnFound *found)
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
  MlnAddress address = stable_address(found);
  gboolean keeps_model = mln_display_is_pinned(display) && !is_other_model(display, found);

  mln_display_relocate(display, &address,
                       keeps_model ? mln_display_get_model(display) : found->model, keeps_model);
}

/* Fills in the model, port and serial number, which an imported display may lack. The serial number
 * is how a later search recognizes it at another address. */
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

/* If @found has moved, updates its address in the site. */
static void
follow(MlnFinder *self, MlnSite *site, const MlnFound *found)
{
  while (found && !found->problem) {
    MlnDisplay *here = mln_site_find_address(site, &found->address);
    const MlnFound *next = find_elsewhere(self, site, here);
    MlnAddress address = stable_address(found);
    MlnDisplay *display;

    if (mln_finder_standing(self, site, found, &display) == MLN_STANDING_MOVED) {
      gboolean pinned = mln_display_is_pinned(display);
      mln_display_relocate(display, &address,
                           pinned ? mln_display_get_model(display) : found->model, pinned);
    } else if (display) {
      return;
    }
    /* The display that had this address moves too, even if not selected, or two would share it. */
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
    MlnAddress address = stable_address(found);
    MlnDisplay *display;

    if (found->problem)
      continue;
    if (mln_finder_standing(self, site, found, &display) == MLN_STANDING_NEW) {
      display = mln_display_new(&address, found->model, FALSE);
      g_ptr_array_add(fresh, display);
    }
    complete(display, found);
    if (self->search.timeout_ms)
      mln_display_set_timeout(display, self->search.timeout_ms);
  }
  g_ptr_array_sort(fresh, mln_display_compare_addresses);
  return mln_site_add_displays(site, fresh, error);
}

void
mln_finder_review_lines(MlnFinder *self, MlnSite *site)
{
  for (guint i = 0; i < self->results->len; i++) {
    const MlnFound *found = self->results->pdata[i];
    /* Garbled answers at one ID come from displays that share it. */
    if (found->problem ? !mln_error_is(found->problem, MLN_ERROR_GARBLED) &&
                             !mln_error_is(found->problem, MLN_ERROR_SHARED_ID)
                       : mln_site_find_address(site, &found->address) != NULL)
      continue;

    g_autoptr(GPtrArray) line = mln_site_list_line(site, &found->address.endpoint);
    mln_line_set_whole(line, FALSE);
  }
}

/* How many displays were found on @line; 0 if any result there is a problem. */
static guint
count_on(MlnFinder *self, const MlnEndpoint *line)
{
  guint count = 0;

  for (guint i = 0; i < self->results->len; i++) {
    const MlnFound *found = self->results->pdata[i];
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
  GArray *chains = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));

  for (guint i = 0; i < self->searched->len; i++)
    if (count_on(self, &g_array_index(self->searched, MlnEndpoint, i)) > 1)
      g_array_append_vals(chains, &g_array_index(self->searched, MlnEndpoint, i), 1);
  return chains;
}

gboolean
mln_finder_vouch_for(MlnFinder *self, MlnSite *site, const MlnEndpoint *line)
{
  g_autoptr(GPtrArray) known = mln_site_list_line(site, line);
  gboolean matches = known->len == count_on(self, line);

  for (guint i = 0; matches && i < self->results->len; i++) {
    const MlnAddress *address = &result_at(self, i)->address;
    matches = !mln_endpoint_same(&address->endpoint, line) || mln_site_find_address(site, address);
  }
  if (matches)
    mln_line_set_whole(known, TRUE);
  return matches;
}

static void
describe_empty_place(MlnFinder *self, const MlnEndpoint *place, GString *text)
{
  for (guint i = 0; i < self->results->len; i++)
    if (mln_endpoint_same(&result_at(self, i)->address.endpoint, place))
      return;

  g_autofree char *where = mln_endpoint_to_string(place);
  mln_text_append_printf(text, "\n", _("Nothing was found at %s. Only low monitor IDs were tried."),
                         where);
}

GArray *
mln_finder_list_skipped(MlnFinder *self)
{
  GArray *skipped = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

  for (guint i = 1; i < self->results->len; i++) {
    const MlnAddress *before = &result_at(self, i - 1)->address;
    MlnAddress missing = result_at(self, i)->address;

    /* A gap of more than one ID is probably deliberate. */
    if (missing.id-- == before->id + 2 && mln_endpoint_same(&before->endpoint, &missing.endpoint))
      g_array_append_val(skipped, missing);
  }
  return skipped;
}

char *
mln_finder_describe_gaps(MlnFinder *self)
{
  GString *text = g_string_new(NULL);
  g_autoptr(GArray) skipped = mln_finder_list_skipped(self);

  for (guint i = 0; self->results->len > 0 && i < MIN(self->places->len, GAPS_LISTED); i++)
    if (g_array_index(self->places, MlnSearchPlace, i).count <= 1)
      describe_empty_place(self, &g_array_index(self->places, MlnSearchPlace, i).endpoint, text);
  for (guint i = 0; i < MIN(skipped->len, GAPS_LISTED); i++) {
    g_autofree char *where = mln_address_to_label(&g_array_index(skipped, MlnAddress, i));

    mln_text_append_printf(text, "\n", _("%s does not answer, though the IDs beside it do."),
                           where);
  }
  return g_string_free(text, FALSE);
}
