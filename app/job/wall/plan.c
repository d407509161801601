/* A wall of displays that have not been delivered yet. */

#include "job/wall/plan.h"

#include "base/text.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

#define LAST_HOST 254

static gboolean
count_up(const MlnWallOrder *order, guint steps, MlnAddress *address, GError **error)
{
  g_autoptr(GInetAddress) first = g_inet_address_new_from_string(order->first.endpoint.place);

  *address = order->first;
  if (steps == 0)
    return TRUE;
  if (order->is_chain) {
    address->id = (guint8)(address->id + steps);
    address->id_assumed = FALSE;
    return order->first.id + steps <= MLN_ID_MAX ||
           mln_fail(error, MLN_ERROR_BAD_INPUT, _("The monitor IDs would run past %d"), MLN_ID_MAX);
  }
  if (!first || g_inet_address_get_family(first) != G_SOCKET_FAMILY_IPV4)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Only an IP address such as 192.0.2.10 can be counted up, so these displays "
                      "must be a daisy chain"));

  const guint8 *octets = g_inet_address_to_bytes(first);
  g_snprintf(address->endpoint.place, sizeof address->endpoint.place, "%u.%u.%u.%u", octets[0],
             octets[1], octets[2], octets[3] + steps);
  return octets[3] + steps <= LAST_HOST ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("The IP addresses would run past .%d"), LAST_HOST);
}

MlnWall *
mln_wall_order_draw(const MlnWallOrder *order, MlnSite *site, GError **error)
{
  g_autofree char *usual = mln_site_name_new_wall(site);
  g_autoptr(MlnWall) wall =
      mln_wall_new(NULL, mln_text_is_empty(order->name) ? usual : order->name, order->size);

  if (mln_site_find_wall(site, mln_wall_get_name(wall))) {
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("The site has a wall called “%s” already"),
             mln_wall_get_name(wall));
    return NULL;
  }
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnAddress address;

    if (!count_up(order, tile, &address, error) ||
        !mln_codec_check_id(order->model->codec, address.id, order->model->label, error))
      return NULL;
    if (mln_site_find_address(site, &address)) {
      mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is in the site already"),
               mln_display_get_title(mln_site_find_address(site, &address)));
      return NULL;
    }

    g_autoptr(MlnDisplay) display = mln_display_new(&address, NULL, FALSE);
    mln_display_plan_model(display, &address, order->model);
    mln_display_set_planned(display, TRUE);
    mln_wall_place(wall, tile, display);
  }
  return mln_tiling_check(wall, error) ? g_steal_pointer(&wall) : NULL;
}

gboolean
mln_jobs_plan_wall(MlnJobList *jobs, MlnWall *wall, GError **error)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Plan a Wall"), MLN_JOB_PLAIN);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);

  if (!mln_site_add_displays(mln_job_list_get_site(jobs), displays, error))
    return FALSE;
  mln_site_add_wall(mln_job_list_get_site(jobs), wall);
  return TRUE;
}
