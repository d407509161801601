#include "engine/reports/digest.h"

#include "base/text.h"
#include "display/describe.h"
#include "engine/health.h"
#include "engine/history/lines.h"

#include <glib/gi18n.h>

/* These keep a line within what a cell of the PDF holds. */
#define NAMES_MAX 500
#define WHAT_MAX 900

/* The entries of one display that have one asker, and one feature or one kind of event. */
typedef struct {
  MlnServiceLine line; /* @displays has only the name of a display that has left the site */
  MlnDisplay *display;
  const char *feature; /* interned; NULL unless it is a change */
  MlnValue from;
  MlnValue to;
  char *label; /* of the jobs, or NULL if they differ */
} Tally;

struct MlnDigest {
  MlnSite *site;
  GPtrArray *tallies;
  GHashTable *by_key;
  GHashTable *runs; /* the numbers of the timetable's jobs */
};

static void
tally_free(gpointer data)
{
  g_autofree Tally *tally = data;

  g_free(tally->line.displays);
  g_free(tally->line.what);
  g_free(tally->line.by);
  g_free(tally->label);
}

MlnDigest *
mln_digest_new(MlnSite *site)
{
  MlnDigest *self = g_new(MlnDigest, 1);

  *self = (MlnDigest){.site = site,
                      .tallies = g_ptr_array_new_with_free_func(tally_free),
                      .by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                      .runs = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
  return self;
}

void
mln_digest_free(MlnDigest *self)
{
  g_ptr_array_unref(self->tallies);
  g_hash_table_unref(self->by_key);
  g_hash_table_unref(self->runs);
  g_free(self);
}

static Tally *
add_tally(MlnDigest *self, MlnServicePart part, MlnDisplay *display, const char *name,
          const char *what)
{
  Tally *tally = g_new(Tally, 1);

  *tally = (Tally){.line = {.part = part,
                            .displays = g_strdup(display ? "" : name),
                            .what = g_strdup(what),
                            .by = g_strdup("")},
                   .display = display};
  g_ptr_array_add(self->tallies, tally);
  return tally;
}

void
mln_digest_add(MlnDigest *self, MlnServicePart part, MlnDisplay *display, const char *name,
               const char *what)
{
  add_tally(self, part, display, name, what)->line.times = 1;
}

/* A drift alert would repeat the change that caused it, and a write may have changed nothing. */
static gboolean
says_nothing_new(const MlnHistoryEntry *entry)
{
  const char *drift = mln_trouble_name(MLN_TROUBLE_DRIFT);

  if (entry->feature)
    return entry->from.type != MLN_VALUE_NONE && mln_value_equal(&entry->from, &entry->to);
  return g_str_equal(entry->event, MLN_EVENT_REPORT) || g_str_equal(entry->event, drift) ||
         g_str_equal(entry->ends, drift);
}

static void
count(Tally *tally, gint64 time)
{
  tally->line.first = tally->line.times++ == 0 ? time : tally->line.first;
  tally->line.last = time;
}

/* The timetable's changes are routine, so only its runs are counted. */
static void
add_run(MlnDigest *self, const MlnHistoryEntry *entry)
{
  Tally *tally = g_hash_table_lookup(self->by_key, MLN_BY_TIMETABLE);

  if (!tally) {
    tally = add_tally(self, MLN_SERVICE_CHANGED, NULL, "", _("Scenes recalled by the timetable"));
    g_hash_table_insert(self->by_key, g_strdup(MLN_BY_TIMETABLE), tally);
  }
  if (tally->line.times == 0 || (entry->job && !g_hash_table_contains(self->runs, &entry->job)))
    count(tally, entry->time);
  g_hash_table_add(self->runs, g_memdup2(&entry->job, sizeof entry->job));
}

static Tally *
begin_tally(MlnDigest *self, const MlnHistoryEntry *entry, MlnDisplay *display)
{
  gboolean is_outside = g_str_equal(entry->by, MLN_BY_OUTSIDE);
  Tally *tally =
      add_tally(self, entry->feature && !is_outside ? MLN_SERVICE_CHANGED : MLN_SERVICE_FOUND,
                display, *entry->display.name ? entry->display.name : entry->display.address, "");

  tally->feature = g_intern_string(entry->feature);
  tally->from = entry->from;
  tally->label = g_strdup(entry->label);
  g_free(tally->line.by);
  tally->line.by = entry->feature || !is_outside
                       ? mln_history_describe_by(entry->by)
                       : g_strdup(*entry->ends ? _("End of an alert") : _("Alert"));
  return tally;
}

void
mln_digest_add_entry(MlnDigest *self, const MlnHistoryEntry *entry, MlnDisplay *display)
{
  if (says_nothing_new(entry))
    return;
  if (entry->feature && g_str_equal(entry->by, MLN_BY_TIMETABLE)) {
    add_run(self, entry);
    return;
  }

  g_autofree char *key =
      g_strjoin("\n", entry->display.key, entry->by, entry->feature ? entry->feature : entry->event,
                entry->ends, NULL);
  Tally *tally = g_hash_table_lookup(self->by_key, key);
  if (!tally) {
    tally = begin_tally(self, entry, display);
    g_hash_table_insert(self->by_key, g_steal_pointer(&key), tally);
  }
  count(tally, entry->time);
  tally->to = entry->to;
  g_free(tally->line.what);
  tally->line.what = g_strdup(entry->message);
  if (g_strcmp0(tally->label, entry->label) != 0)
    g_clear_pointer(&tally->label, g_free);
}

static void
put_into_words(Tally *tally)
{
  if (!tally->feature)
    return;

  GString *by = g_string_new(tally->line.by);
  g_free(tally->line.what);
  tally->line.what = mln_history_describe_change(tally->feature, &tally->from, &tally->to);
  /* A slider's job is called after its feature, which the line names already. */
  if (tally->label && !g_str_has_prefix(tally->line.what, tally->label))
    mln_text_append_item(by, " · ", tally->label);
  g_free(tally->line.by);
  tally->line.by = g_string_free(by, FALSE);
}

/* Two lines can become one if this is the same: they differ only in time of day, and in the text
 * that is not @shared. */
static char *
describe_likeness(const MlnServiceLine *line, const char *shared)
{
  g_autofree char *first = mln_report_format_time(line->first);
  g_autofree char *last = mln_report_format_time(line->last);

  return g_strdup_printf("%d %u %.10s %.10s\n%s\n%s", line->part, line->times, first, last,
                         line->by, shared);
}

static void
widen(MlnServiceLine *line, const MlnServiceLine *other)
{
  line->first = MIN(line->first, other->first);
  line->last = MAX(line->last, other->last);
}

static const char *
name_of(const Tally *tally)
{
  return tally->display ? mln_display_get_title(tally->display) : tally->line.displays;
}

static int
by_name(gconstpointer a, gconstpointer b)
{
  g_autofree char *first = g_utf8_collate_key_for_filename(name_of(*(const Tally *const *)a), -1);
  g_autofree char *second = g_utf8_collate_key_for_filename(name_of(*(const Tally *const *)b), -1);

  return strcmp(first, second);
}

/* Names the wall or the room if @alike make one up, and otherwise each display. */
static char *
name_displays(MlnSite *site, const GPtrArray *alike)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < alike->len; i++) {
    const Tally *tally = alike->pdata[i];

    if (tally->display)
      g_ptr_array_add(displays, tally->display);
    mln_text_append_item(names, ", ", name_of(tally));
  }

  g_autofree char *group = mln_site_describe_displays(site, displays);
  g_autofree char *first_few = mln_displays_describe(displays);
  if (displays->len == alike->len && (names->len > NAMES_MAX || !g_str_equal(group, first_few)))
    return g_steal_pointer(&group);
  return g_strdup(names->str);
}

/* An array of Tally for each thing that happened to several displays alike. */
static GPtrArray *
group_tallies(const MlnDigest *self)
{
  GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  g_autoptr(GHashTable) by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < self->tallies->len; i++) {
    Tally *tally = self->tallies->pdata[i];

    put_into_words(tally);
    g_autofree char *key = describe_likeness(&tally->line, tally->line.what);
    if (!g_hash_table_contains(by_key, key)) {
      g_ptr_array_add(groups, g_ptr_array_new());
      g_hash_table_insert(by_key, g_strdup(key), groups->pdata[groups->len - 1]);
    }
    g_ptr_array_add(g_hash_table_lookup(by_key, key), tally);
  }
  for (guint i = 0; i < groups->len; i++)
    g_ptr_array_sort(groups->pdata[i], by_name);
  return groups;
}

void
mln_digest_finish(MlnDigest *self, MlnService *service)
{
  g_autoptr(GPtrArray) groups = group_tallies(self);
  g_autoptr(GHashTable) lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < groups->len; i++) {
    const GPtrArray *alike = groups->pdata[i];
    g_autofree char *displays = name_displays(self->site, alike);
    MlnServiceLine line = ((const Tally *)alike->pdata[0])->line;

    line.displays = displays;
    for (guint j = 1; j < alike->len; j++)
      widen(&line, &((const Tally *)alike->pdata[j])->line);

    g_autofree char *key = describe_likeness(&line, displays);
    MlnServiceLine *earlier = g_hash_table_lookup(lines, key);
    if (earlier && strlen(earlier->what) < WHAT_MAX) {
      g_autofree char *what = earlier->what;

      earlier->what = g_strjoin("; ", what, line.what, NULL);
      widen(earlier, &line);
    } else {
      g_hash_table_insert(lines, g_steal_pointer(&key), mln_service_add(service, &line));
    }
  }
}
