#include "site/store/state-file.h"

#include "base/file.h"
#include "site/store/keepers.h"

char *
mln_state_name_site(const char *site)
{
  char *real = mln_site_real_path(site);

  /* Even the folder of a new site may not be made until its first change. */
  return real ? real : mln_file_resolve(site);
}

static char *
name_for(const MlnStateKind *kind, const char *site)
{
  g_autofree char *real = mln_state_name_site(site);
  g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA1, real, -1);

  return g_strconcat(kind->folder, "/", sum, kind->suffix, NULL);
}

char *
mln_state_path_for(const MlnStateKind *kind, const char *site)
{
  g_autofree char *name = name_for(kind, site);

  return mln_state_find(name);
}

void
mln_state_announce(const MlnStateKind *kind, const char *site, const char *path)
{
  g_autofree char *name = name_for(kind, site);

  mln_state_link(name, path);
}
