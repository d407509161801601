#include "base/program.h"

#include "config.h"

#include <glib/gi18n.h>
#include <locale.h>
#include <signal.h>
#include <sys/resource.h>

#define DESCRIPTORS_WANTED 65536

void
mln_program_init(void)
{
  const char *locale_dir = g_getenv("MULLION_LOCALEDIR");

  /* Empty means the same as unset. See language.c for why it must exist before any thread does. */
  g_setenv("LANGUAGE", "", FALSE);
  (void)setlocale(LC_ALL, "");
  bindtextdomain(GETTEXT_PACKAGE, locale_dir ? locale_dir : MLN_LOCALEDIR);
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
  textdomain(GETTEXT_PACKAGE);

  /* GLib sets up its number parser at the first use. If another thread holds the lock for that, the
   * wait leaves errno set, and a good number is refused. */
  g_ascii_strtoll("0", NULL, 10);

  /* A full disk or quota must be an error that is reported, not a signal. */
  (void)signal(SIGXFSZ, SIG_IGN);

  /* Each LAN display takes a descriptor, and the usual soft limit is 1,024. */
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < DESCRIPTORS_WANTED) {
    limit.rlim_cur = MIN(limit.rlim_max, DESCRIPTORS_WANTED);
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}
