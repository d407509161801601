#include "link/traffic.h"

static GMutex lock;
static MlnTraffic ring[MLN_TRAFFIC_KEPT];
static guint64 last_serial;
static MlnTrafficTap current_tap;

void
mln_traffic_record(MlnTraffic *entry)
{
  entry->real_time = g_get_real_time();
  g_mutex_lock(&lock);
  entry->serial = ++last_serial;
  ring[last_serial % MLN_TRAFFIC_KEPT] = *entry;
  g_mutex_unlock(&lock);
  if (current_tap)
    current_tap(entry);
}

GArray *
mln_traffic_since(guint64 serial)
{
  GArray *entries = g_array_new(FALSE, FALSE, sizeof(MlnTraffic));

  g_mutex_lock(&lock);
  if (last_serial > MLN_TRAFFIC_KEPT)
    serial = MAX(serial, last_serial - MLN_TRAFFIC_KEPT);
  while (serial < last_serial)
    g_array_append_vals(entries, &ring[++serial % MLN_TRAFFIC_KEPT], 1);
  g_mutex_unlock(&lock);
  return entries;
}

guint64
mln_traffic_last_serial(void)
{
  g_mutex_lock(&lock);
  guint64 serial = last_serial;
  g_mutex_unlock(&lock);
  return serial;
}

void
mln_traffic_set_tap(MlnTrafficTap tap)
{
  current_tap = tap;
}
