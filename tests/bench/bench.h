/* What the benchmarks share: simulated displays in another process, medians, and the table. */
#pragma once

#include <gio/gio.h>

#define BENCH_RUNS 5

/* Whether @job is among the program's arguments, or there are none. */
gboolean bench_wanted(char **argv, const char *job);

/* It sorts @values. */
double bench_median(double *values, guint count);

/* Runs the main loop for so long. */
void bench_pass(guint ms);
/* Prints one row of the table. */
void bench_report(const char *job, gboolean met, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The program's exit status: whether any row missed its target. */
int bench_status(void);

typedef struct {
  const char *model;
  guint hosts; /* each is a line of its own, on a loopback address of its own */
  guint ids;   /* on each line, from 1; with none, a line accepts and stays silent */
  guint latency_ms;
  guint baud;
  guint16 port;     /* 0 for any */
  guint first_host; /* how many addresses to leave for other farms */
} FarmSpec;

typedef struct {
  GSubprocess *process;
  GDataInputStream *out;
  guint16 port;
  guint first_host;
} Farm;

Farm *farm_start(const FarmSpec *spec);
void farm_stop(Farm *farm);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Farm, farm_stop)

/* HOST:PORT of the @index-th line. */
char *farm_address(const Farm *farm, guint index);

typedef struct {
  gint64 time; /* on the monotonic clock, which all processes share */
  guint8 id;
  gboolean is_set;
  int brightness; /* of its display, once it had the request */
} FarmRequest;

typedef struct {
  double busy_s; /* of the line that was busy longest */
  guint exchanges;
  GArray *requests; /* FarmRequest, of the first line */
} FarmStats;

/* What has happened since the last call. It aborts if a display was sent what its manual forbids.
 */
FarmStats farm_take_stats(Farm *farm);
void farm_stats_clear(FarmStats *stats);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FarmStats, farm_stats_clear)
