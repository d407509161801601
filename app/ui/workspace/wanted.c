/* The displays that the command line asks a window to open on. */

#include "ui/workspace/workspace.h"

static gboolean
is_named(MlnSite *site, const char *text)
{
  g_autoptr(GPtrArray) displays = mln_site_find_named(site, text);

  return displays->len > 0 || mln_site_find_wall(site, text);
}

/* Parses the -d argument @text and appends to @addresses, unless @text is a name in @site. @site
 * may be NULL. */
static gboolean
read_wanted(MlnSite *site, const char *text, GArray *addresses, GError **error)
{
  if ((site && is_named(site, text)) ||
      mln_address_parse_many(text, addresses, strpbrk(text, ".:@/") ? error : NULL))
    return TRUE;
  return strpbrk(text, ".:@/") ? FALSE
                               : mln_fail(error, MLN_ERROR_BAD_INPUT,
                                          _("The site has no display, wall or room called “%s”; "
                                            "mullionctl list shows them"),
                                          text);
}

gboolean
mln_site_check_wanted(MlnSite *site, const char *const *wanted, GError **error)
{
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

  for (const char *const *text = wanted; text && *text; text++)
    if (!read_wanted(site, *text, addresses, error))
      return FALSE;
  return TRUE;
}

void
mln_workspace_show_wanted(MlnWorkspace *self, const char *const *wanted, const MlnModel *model)
{
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));
  const char *first = wanted[0];
  gboolean first_is_name = is_named(self->engine->site, first);
  g_autoptr(GPtrArray) added = g_ptr_array_new();

  for (const char *const *text = wanted; *text; text++)
    read_wanted(self->engine->site, *text, addresses, NULL);
  if (addresses->len > 0) {
    g_autoptr(MlnEditing) editing =
        mln_job_list_edit(self->engine->jobs, _("Add a Display"), MLN_JOB_PLAIN);

    mln_workspace_add_addresses(self, addresses, model, added);
    /* A bare word is a host name too, but it may well be a misspelt name. */
    for (const char *const *text = wanted; added->len > 0 && *text; text++)
      if (!is_named(self->engine->site, *text) && !strpbrk(*text, ".:@/"))
        mln_editing_remark(editing,
                           _("Nothing in this site is called “%s”, so it was added as a host name"),
                           *text);
  }
  if (first_is_name)
    mln_workspace_select_named(self, first);
}
