#include "link/capture.h"

struct MlnCapture {
  GArray *entries;
};

static GMutex lock;
static MlnTraffic ring[MLN_TRAFFIC_KEPT];
static guint64 last_serial;
static MlnTrafficTap current_tap;
static GSList *captures;

static void
keep(const MlnCapture *capture, const MlnTraffic *entry)
{
  if (capture->entries->len < MLN_CAPTURE_MAX)
    g_array_append_vals(capture->entries, entry, 1);
}

void
mln_traffic_record(MlnTraffic *entry)
{
  entry->real_time = g_get_real_time();
  g_mutex_lock(&lock);
  entry->serial = ++last_serial;
  ring[last_serial % MLN_TRAFFIC_KEPT] = *entry;
  for (const GSList *l = captures; l; l = l->next)
    keep(l->data, entry);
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

char *
mln_traffic_name_line(const MlnEndpoint *endpoint)
{
  return endpoint->kind == MLN_ENDPOINT_SERIAL ? mln_endpoint_device(endpoint)
                                               : mln_endpoint_to_string(endpoint);
}

MlnCapture *
mln_capture_new(void)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
  MlnCapture *capture = g_new(MlnCapture, 1);

  capture->entries = g_array_new(FALSE, FALSE, sizeof(MlnTraffic));
  captures = g_slist_prepend(captures, capture);
  return capture;
}

void
mln_capture_free(MlnCapture *capture)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);

  captures = g_slist_remove(captures, capture);
  g_array_unref(capture->entries);
  g_free(capture);
}

void
mln_capture_add(MlnCapture *capture, const MlnTraffic *entry)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);

  keep(capture, entry);
}

GArray *
mln_capture_take(MlnCapture *capture)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
  GArray *entries = capture->entries;

  capture->entries = g_array_new(FALSE, FALSE, sizeof(MlnTraffic));
  return entries;
}
