#include "engine/reports/reports.h"

#include "base/text.h"
#include "engine/health.h"
#include "engine/reports/digest.h"
#include "job/wall/hand-over.h"
#include "site/fuller.h"
#include "site/intent.h"

#include <glib/gi18n.h>

/* The key that the history gives an event of the whole site. */
#define WHOLE_SITE ""

/* The last report on one display, or on the whole site. */
typedef struct {
  gint64 time;
  char *serial; /* from the last report that could read it; may be NULL */
  char *name;
} Mark;

typedef struct {
  MlnHistory *history;
  gint64 since;
  gint64 asked; /* later reports do not count, such as this one's first try */
} Request;

typedef struct {
  gint64 since;         /* or 0, to go by the marks */
  GHashTable *marks;    /* a display's key -> Mark */
  GHashTable *displays; /* a key -> MlnDisplay, for those in the report */
  MlnDigest *digest;
} Gathering;

static void
mark_free(gpointer data)
{
  g_autofree Mark *mark = data;

  g_free(mark->serial);
  g_free(mark->name);
}

static const char *
key_of(MlnDisplay *display)
{
  return mln_display_get_field(display, MLN_FIELD_KEY);
}

static void
put_mark(GHashTable *marks, const char *key, gint64 time, const char *serial, const char *name)
{
  const Mark *old = g_hash_table_lookup(marks, key);
  Mark mark = {.time = time,
               .serial = g_strdup(!mln_text_is_empty(serial) ? serial
                                  : old                      ? old->serial
                                                             : NULL),
               .name = g_strdup(name)};

  g_hash_table_insert(marks, g_strdup(key), g_memdup2(&mark, sizeof mark));
}

static void
read_mark(const MlnHistoryEntry *entry, gpointer marks)
{
  put_mark(marks, entry->display.key, entry->time,
           entry->to.type == MLN_VALUE_TEXT ? entry->to.text : NULL,
           *entry->display.name ? entry->display.name : entry->display.address);
}

static gint64
time_of(GHashTable *marks, const char *key)
{
  const Mark *mark = g_hash_table_lookup(marks, key);

  return mark ? mark->time : 0;
}

/* A hand-over that was made on another computer is in the site, and not in this history. */
static void
add_hand_overs(GHashTable *marks, MlnSite *site, const GPtrArray *displays, gint64 until)
{
  const GPtrArray *snapshots = mln_site_get_snapshots(site);

  for (guint i = 0; i < snapshots->len; i++) {
    const MlnSnapshot *snapshot = snapshots->pdata[i];
    gint64 taken;

    if (!mln_snapshot_is_baseline(snapshot) || !mln_clock_parse(snapshot->taken, &taken, NULL) ||
        taken > until)
      continue;
    for (guint j = 0; j < displays->len; j++) {
      const char *key = key_of(displays->pdata[j]);
      const MlnSnapshotEntry *entry = mln_snapshot_find(snapshot, displays->pdata[j]);

      /* A snapshot's time is cut to the second, so it is never after its own report's mark. */
      if (entry && taken > time_of(marks, key) && !(entry->is_kept && time_of(marks, key)))
        put_mark(marks, key, taken, entry->serial, entry->name);
    }
  }
}

/* A display that no report has covered goes by the last report on the whole site. */
static gint64
find_start(const Gathering *gathering, const char *key)
{
  gint64 own = time_of(gathering->marks, key);
  gint64 site = time_of(gathering->marks, WHOLE_SITE);

  return gathering->since ? gathering->since : MAX(own, site);
}

static void
gather(const MlnHistoryEntry *entry, gpointer data)
{
  const Gathering *gathering = data;

  if (entry->time > find_start(gathering, entry->display.key))
    mln_digest_add_entry(gathering->digest, entry,
                         g_hash_table_lookup(gathering->displays, entry->display.key));
}

static void
add_replacement(const Gathering *gathering, const MlnStep *step)
{
  const Mark *mark = g_hash_table_lookup(gathering->marks, key_of(step->display));
  const char *was =
      mark && mark->serial ? mark->serial : mln_display_get_field(step->display, MLN_FIELD_SERIAL);
  const MlnValue *is = mln_outcome_value(step->outcome, MLN_SERIAL_NUMBER);
  g_autofree char *text = NULL;

  if (!mark && time_of(gathering->marks, WHOLE_SITE))
    text = is && *is->text
               ? g_strdup_printf(_("Added to the site, with serial number %s"), is->text)
               : g_strdup(_("Added to the site"));
  else if (*was && is && *is->text && !mln_text_same_name(was, is->text))
    text = g_strdup_printf(_("New panel: serial number %s → %s"), was, is->text);
  if (text)
    mln_digest_add(gathering->digest, MLN_SERVICE_REPLACED, step->display, NULL, text);
}

/* Displays that the last report on the whole site covered, or a later one, and that have gone. */
static void
add_departures(const Gathering *gathering)
{
  g_autoptr(GList) keys =
      g_list_sort(g_hash_table_get_keys(gathering->marks), (GCompareFunc)strcmp);

  for (const GList *key = keys; key; key = key->next) {
    const Mark *mark = g_hash_table_lookup(gathering->marks, key->data);
    if (g_str_equal(key->data, WHOLE_SITE) ||
        g_hash_table_contains(gathering->displays, key->data) ||
        mark->time < time_of(gathering->marks, WHOLE_SITE))
      continue;

    g_autofree char *text =
        mark->serial
            ? g_strdup_printf(_("Removed from the site, with serial number %s"), mark->serial)
            : g_strdup(_("Removed from the site"));
    mln_digest_add(gathering->digest, MLN_SERVICE_REPLACED, NULL, mark->name, text);
  }
}

static void
add_open_points(MlnDigest *digest, MlnSite *site, const MlnStep *step)
{
  if (step->outcome->connection) {
    mln_digest_add(digest, MLN_SERVICE_OPEN, step->display, NULL,
                   step->outcome->connection->message);
    return;
  }

  g_autofree char *fault = mln_display_describe_fault(step->display);
  g_autoptr(GArray) differences = mln_intent_compare(site, step->display);
  if (fault)
    mln_digest_add(digest, MLN_SERVICE_OPEN, step->display, NULL, fault);
  for (guint i = 0; i < differences->len; i++) {
    g_autofree char *text =
        mln_difference_describe(step->display, &g_array_index(differences, MlnDifference, i));

    mln_digest_add(digest, MLN_SERVICE_OPEN, step->display, NULL, text);
  }
}

/* Fills in which time @service covers. */
static void
describe_span(MlnService *service, const Gathering *gathering, const GPtrArray *displays,
              MlnHistory *history)
{
  gint64 begins = mln_history_get_start(history);
  gint64 latest = 0;

  for (guint i = 0; i < displays->len; i++) {
    gint64 start = find_start(gathering, key_of(displays->pdata[i]));

    service->since = i == 0 ? start : MIN(service->since, start);
    latest = MAX(latest, start);
  }

  g_autofree char *since = mln_report_format_time(service->since);
  g_autofree char *beginning = mln_report_format_time(begins);
  GString *text = g_string_new(NULL);
  if (gathering->since)
    g_string_printf(text, _("It covers the time since %s."), since);
  else if (!latest)
    g_string_assign(text, _("There is no earlier report, so it covers the whole history."));
  else if (latest - service->since < G_TIME_SPAN_MINUTE)
    g_string_printf(text, _("It covers the time since the last report, of %s."), since);
  else
    g_string_assign(text, _("It covers the time since the last report on each display."));
  if (begins > service->since + G_TIME_SPAN_MINUTE)
    mln_text_append_printf(
        text, " ", _("The history on this computer begins on %s, and nothing earlier is listed."),
        beginning);
  if (mln_history_get_trouble(history))
    mln_text_append_printf(text, " ", "%s: %s", _("The history may be incomplete"),
                           mln_history_get_trouble(history)->message);
  service->span = g_string_free(text, FALSE);
}

static gboolean
is_whole_site(MlnSite *site, const GPtrArray *displays)
{
  guint count = 0;

  for (guint i = 0; i < displays->len; i++)
    count += mln_site_has_display(site, displays->pdata[i]) ? 1 : 0;
  return count == g_list_model_get_n_items(mln_site_get_displays(site));
}

static MlnService *
list_service(MlnBatch *survey, gpointer data, GError **error)
{
  const Request *request = data;
  MlnSite *site = mln_history_get_site(request->history);
  gint64 until = request->since ? request->since : request->asked;
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(survey);
  g_autoptr(GHashTable) marks = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, mark_free);
  g_autoptr(GHashTable) by_key = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(MlnDigest) digest = mln_digest_new(site);
  g_autoptr(MlnService) service = mln_service_new();
  Gathering gathering = {request->since, marks, by_key, digest};
  gboolean is_whole = is_whole_site(site, displays);

  if (!mln_history_read(request->history,
                        &(MlnHistoryQuery){.until = until + 1, .event = MLN_EVENT_REPORT},
                        read_mark, marks, error))
    return NULL;
  add_hand_overs(marks, site, displays, until);
  for (guint i = 0; i < displays->len; i++)
    g_hash_table_insert(by_key, (gpointer)key_of(displays->pdata[i]), displays->pdata[i]);
  describe_span(service, &gathering, displays, request->history);

  /* A display that has left the site was last reported on no later than the others. */
  gint64 site_mark = request->since ? 0 : time_of(marks, WHOLE_SITE);
  MlnHistoryQuery query = {.since = is_whole && site_mark ? site_mark : service->since,
                           .displays = is_whole ? NULL : displays};
  if (!mln_history_read(request->history, &query, gather, &gathering, error))
    return NULL;
  for (guint i = 0; i < displays->len; i++) {
    add_replacement(&gathering, mln_batch_step(survey, i));
    add_open_points(digest, site, mln_batch_step(survey, i));
  }
  if (is_whole)
    add_departures(&gathering);
  mln_digest_finish(digest, service);
  return g_steal_pointer(&service);
}

static void
record(MlnHistory *self, GParamSpec *pspec, MlnJob *job)
{
  if (mln_job_is_running(job) || !mln_report_job_get_outcome(job)->is_written)
    return;

  g_autoptr(GPtrArray) displays = mln_batch_list_displays(mln_job_get_outcome(job));
  mln_history_add_report(self, job, is_whole_site(mln_history_get_site(self), displays));
}

static void
request_free(gpointer data)
{
  g_autofree Request *request = data;

  g_object_unref(request->history);
}

MlnJob *
mln_history_start_report(MlnHistory *self, MlnJobList *jobs, const GPtrArray *displays,
                         const MlnReportOrder *order)
{
  MlnJob *job;

  /* The survey's readings are what later changes are noticed against. */
  mln_history_begin(self);
  if (order->is_service) {
    Request request = {g_object_ref(self), order->since, mln_clock_real()};

    job = mln_jobs_service_report(jobs, displays, order->path, order->by_eye, list_service,
                                  g_memdup2(&request, sizeof request), request_free);
  } else {
    job = mln_jobs_hand_over(jobs, displays, order->path, order->by_eye);
  }
  g_signal_connect_object(job, "notify::running", G_CALLBACK(record), self, G_CONNECT_SWAPPED);
  return job;
}

static void
note_time(const MlnHistoryEntry *entry, gpointer times)
{
  if (g_str_equal(entry->display.key, WHOLE_SITE))
    g_array_prepend_vals(times, &entry->time, 1);
}

GArray *
mln_history_list_reports(MlnHistory *self)
{
  GArray *times = g_array_new(FALSE, FALSE, sizeof(gint64));

  mln_history_read(self, &(MlnHistoryQuery){.event = MLN_EVENT_REPORT}, note_time, times, NULL);
  return times;
}
