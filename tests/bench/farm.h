#pragma once

#include <glib.h>

/* The first 250 lines are in one /24. */
#define FARM_FIRST_BLOCK "127.77.0.0/24"

static inline char *
farm_host(guint index)
{
  return g_strdup_printf("127.77.%u.%u", index / 250, index % 250 + 1);
}
