#include "base/late.h"

#include <dlfcn.h>
#include <unistd.h>

/* As the dynamic loader has it. */
#define EXIT_NO_LIBRARY 127

static const char *const files[MLN_N_LIBRARIES] = {
    [MLN_LIBRARY_ICAL] = "libical.so.3",
    [MLN_LIBRARY_GSF] = "libgsf-1.so.114",
    [MLN_LIBRARY_PANGOCAIRO] = "libpangocairo-1.0.so.0",
    [MLN_LIBRARY_SOUP] = "libsoup-3.0.so.0",
};

static gpointer
check(gpointer found)
{
  if (!found) {
    g_printerr("%s\n", dlerror());
    _exit(EXIT_NO_LIBRARY);
  }
  return found;
}

static gpointer
load(gpointer file)
{
  return check(dlopen(file, RTLD_NOW));
}

gpointer
mln_late_find(MlnLibrary library, const char *function)
{
  static GOnce handles[MLN_N_LIBRARIES];

  return check(dlsym(g_once(&handles[library], load, (gpointer)files[library]), function));
}
