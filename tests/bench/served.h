/* A site for `mullionctl serve`, and what that process costs. */
#pragma once

#include "bench.h"

#define DISPLAYS 100

/* Its displays are called D0, D1 and so on. Returns its path. */
char *write_site(const Farm *farm);

/* A | separates @words. */
GSubprocess *start_ctl(GSubprocessFlags flags, const char *site, const char *words);
/* Returns milliseconds, from before the process starts until it has ended. */
double run_ctl(const char *site, const char *words);

double cpu_seconds(GSubprocess *process);
double resident_megabytes(GSubprocess *process);
