/* Reads the history. */

#include "base/text.h"
#include "engine/history/history-private.h"
#include "job/control/control.h"
#include "model/feature.h"

#include <glib/gi18n.h>

/* The year 9000. A later time is damage, and could not be shown. */
#define TIME_MAX (G_GINT64_CONSTANT(221845392000) * G_USEC_PER_SEC)

/* Runs with a database, and reports nothing: a failure is found afterwards. */
typedef void (*ReadFunc)(MlnDatabase *database, gpointer data);

static gboolean
read_with(MlnHistory *self, ReadFunc func, gpointer data, GError **error)
{
  GError *cause = NULL;
  MlnDatabase *database = mln_history_begin_reading(self, &cause);

  if (cause) {
    g_propagate_error(error, cause);
    return FALSE;
  }
  if (database)
    func(database, data);
  return !database || mln_history_end_reading(self, error);
}

static gint64
find_id(MlnDatabase *database, MlnDisplay *display)
{
  return mln_database_run(database,
                          mln_database_ask(database, "SELECT id FROM displays WHERE key = ?", "s",
                                           mln_display_get_field(display, MLN_FIELD_KEY)));
}

/* The displays' rows as a JSON array, which a statement can take as one parameter; or NULL. */
static char *
list_ids(MlnDatabase *database, const GPtrArray *displays)
{
  g_autoptr(GString) ids = g_string_new(NULL);

  for (guint i = 0; displays && i < displays->len; i++)
    mln_text_append_printf(ids, ",", "%" G_GINT64_FORMAT, find_id(database, displays->pdata[i]));
  return displays ? g_strdup_printf("[%s]", ids->str) : NULL;
}

/* The text of one column. Neighbouring rows mostly have the same, so it is cleaned only once. */
typedef struct {
  char *stored;
  char *clean;
} Cell;

static const char *
read_cell(Cell *cells, sqlite3_stmt *row, int column)
{
  Cell *cell = &cells[column];
  const char *stored = (const char *)sqlite3_column_text(row, column);

  if (!stored)
    return "";
  if (g_strcmp0(stored, cell->stored) != 0) {
    g_free(cell->stored);
    g_free(cell->clean);
    *cell = (Cell){.stored = g_strdup(stored), .clean = mln_column_dup_text(row, column)};
  }
  return cell->clean;
}

static void
clear_cells(Cell *cells, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    g_free(cells[i].stored);
    g_free(cells[i].clean);
  }
}

static MlnHistorySubject
read_subject(Cell *cells, sqlite3_stmt *row)
{
  return (MlnHistorySubject){.key = read_cell(cells, row, 0),
                             .address = read_cell(cells, row, 1),
                             .name = read_cell(cells, row, 2)};
}

typedef struct {
  const MlnHistoryQuery *query;
  MlnHistoryEntryFunc on_entry;
  MlnHistorySampleFunc on_sample;
  gpointer user_data;
} Listing;

static void
read_entries(MlnDatabase *database, gpointer data)
{
  const Listing *listing = data;
  const MlnHistoryQuery *query = listing->query;
  g_autofree char *ids = list_ids(database, query->displays);
  Cell cells[9] = {0};
  sqlite3_stmt *row = mln_database_ask(
      database,
      "SELECT key, address, name, who, label, feature, event, message, ends, time, job,"
      " old, old_model, old_max, new, new_model, new_max"
      " FROM entries INDEXED BY entries_by_time LEFT JOIN displays ON displays.id = display"
      " WHERE time >= ?1 AND time < ?2 AND who NOT NULL"
      " AND (?3 IS NULL OR display IN (SELECT value FROM json_each(?3)))"
      " AND (?4 IS NULL OR who = ?4 OR instr(who, ?4 || ':') = 1) AND (?5 IS NULL OR feature = ?5)"
      " AND (?6 IS NULL OR event = ?6) ORDER BY time, entries.id",
      "iissss", MAX(query->since, 0), query->until ? MIN(query->until, TIME_MAX) : TIME_MAX, ids,
      query->by, query->feature, query->event);

  while (mln_database_next(database, row)) {
    gboolean is_change = sqlite3_column_type(row, 5) != SQLITE_NULL;
    gint64 time = sqlite3_column_int64(row, 9);

    listing->on_entry(&(MlnHistoryEntry){.time = CLAMP(time, 0, TIME_MAX),
                                         .display = read_subject(cells, row),
                                         .by = read_cell(cells, row, 3),
                                         .job = sqlite3_column_int64(row, 10),
                                         .label = read_cell(cells, row, 4),
                                         .feature = is_change ? read_cell(cells, row, 5) : NULL,
                                         .from = mln_column_value(row, 11),
                                         .to = mln_column_value(row, 14),
                                         .event = is_change ? NULL : read_cell(cells, row, 6),
                                         .message = read_cell(cells, row, 7),
                                         .ends = read_cell(cells, row, 8)},
                      listing->user_data);
  }
  clear_cells(cells, G_N_ELEMENTS(cells));
}

gboolean
mln_history_read(MlnHistory *self, const MlnHistoryQuery *query, MlnHistoryEntryFunc func,
                 gpointer user_data, GError **error)
{
  return read_with(self, read_entries,
                   &(Listing){.query = query, .on_entry = func, .user_data = user_data}, error);
}

static int
read_number(sqlite3_stmt *row, int column)
{
  return sqlite3_column_type(row, column) == SQLITE_INTEGER ? sqlite3_column_int(row, column)
                                                            : MLN_SAMPLE_NONE;
}

static void
read_samples(MlnDatabase *database, gpointer data)
{
  const Listing *listing = data;
  const MlnHistoryQuery *query = listing->query;
  g_autofree char *ids = list_ids(database, query->displays);
  Cell cells[3] = {0};
  sqlite3_stmt *row = mln_database_ask(
      database,
      "SELECT key, address, name, hour, temperature, hours FROM displays CROSS JOIN samples"
      " ON display = id WHERE hour BETWEEN ?1 AND ?2"
      " AND (?3 IS NULL OR id IN (SELECT value FROM json_each(?3))) ORDER BY hour, id",
      "iis", MAX(query->since, 0) / G_TIME_SPAN_HOUR,
      (query->until ? MIN(query->until - 1, TIME_MAX) : TIME_MAX) / G_TIME_SPAN_HOUR, ids);

  while (mln_database_next(database, row)) {
    gint64 hour = sqlite3_column_int64(row, 3);

    listing->on_sample(
        &(MlnHistorySample){.time = CLAMP(hour, 0, TIME_MAX / G_TIME_SPAN_HOUR) * G_TIME_SPAN_HOUR,
                            .display = read_subject(cells, row),
                            .temperature = read_number(row, 4),
                            .hours = read_number(row, 5)},
        listing->user_data);
  }
  clear_cells(cells, G_N_ELEMENTS(cells));
}

gboolean
mln_history_read_samples(MlnHistory *self, const MlnHistoryQuery *query, MlnHistorySampleFunc func,
                         gpointer user_data, GError **error)
{
  return read_with(self, read_samples,
                   &(Listing){.query = query, .on_sample = func, .user_data = user_data}, error);
}

static gint64
find_start(MlnDatabase *database)
{
  gint64 start = mln_database_run(
      database, mln_database_ask(database, "SELECT began FROM days ORDER BY day LIMIT 1", ""));

  /* A whole second, as times are printed, and one that is before the first entry. */
  return (CLAMP(start, 1, TIME_MAX) - 1) / G_USEC_PER_SEC * G_USEC_PER_SEC;
}

static void
read_start(MlnDatabase *database, gpointer start)
{
  *(gint64 *)start = find_start(database);
}

gint64
mln_history_get_start(MlnHistory *self)
{
  gint64 start = 0;

  read_with(self, read_start, &start, NULL);
  return start;
}

gboolean
mln_history_take_part(MlnHistory *self, MlnHistoryQuery *rest, MlnHistoryQuery *part)
{
  gint64 start = mln_history_get_start(self);
  gint64 end = (MAX(rest->since, start) / G_TIME_SPAN_DAY + 1) * G_TIME_SPAN_DAY;

  *part = *rest;
  if (!start || end > mln_clock_real() || (rest->until && end >= rest->until))
    return FALSE;
  part->until = rest->since = end;
  return TRUE;
}

static void
read_day_before(MlnDatabase *database, gpointer data)
{
  gint64 *time = data;
  gint64 last = (*time - 1) / G_TIME_SPAN_DAY;
  gint64 day = mln_database_run(
      database, mln_database_ask(database, "SELECT max(day) FROM days WHERE day <= ?", "i", last));

  *time = CLAMP(day, 0, last) * G_TIME_SPAN_DAY;
}

gint64
mln_history_find_day_before(MlnHistory *self, gint64 time)
{
  gint64 found = time;

  read_with(self, read_day_before, &found, NULL);
  return found < time ? found : 0;
}

typedef struct {
  MlnDisplay *display;
  gint64 time;
} Answer;

static void
read_answer(MlnDatabase *database, gpointer data)
{
  Answer *answer = data;

  answer->time = mln_database_run(
      database, mln_database_ask(database, "SELECT answered FROM displays WHERE key = ?", "s",
                                 mln_display_get_field(answer->display, MLN_FIELD_KEY)));
}

gint64
mln_history_get_last_answer(MlnHistory *self, MlnDisplay *display)
{
  Answer answer = {.display = display, .time = mln_display_get_last_answer(display)};

  if (!answer.time)
    read_with(self, read_answer, &answer, NULL);
  return CLAMP(answer.time, 0, TIME_MAX);
}

typedef struct {
  const GPtrArray *displays;
  gint64 time;
  gint64 start;
  MlnBatch *batch;
} Planning;

/* A display held what its next change replaced. If it has not changed since, it held what it holds
 * now. So nothing that is older than the time is needed. A setting that was first read later, and
 * has not changed, is left out, unless the display has missed a change of it: that request is what
 * there is to take back. */
static void
plan_step(MlnDatabase *database, MlnStep *step, gint64 time)
{
  g_autoptr(GString) unknown = g_string_new(NULL);
  sqlite3_stmt *row = mln_database_ask(
      database,
      "SELECT held.feature, value, model, max, old, old_model, old_max, id, since FROM held"
      " LEFT JOIN entries ON id = (SELECT id FROM entries AS next WHERE next.display = ?1"
      " AND next.feature = held.feature AND next.time > ?2 ORDER BY next.time, next.id LIMIT 1)"
      " WHERE held.display = ?1",
      "ii", find_id(database, step->display), time);

  while (mln_database_next(database, row)) {
    g_autofree char *name = mln_column_dup_text(row, 0);
    MlnValue now = mln_column_value(row, 1);
    gboolean has_changed = sqlite3_column_type(row, 7) != SQLITE_NULL;
    gboolean was_held = now.type != MLN_VALUE_NONE && sqlite3_column_int64(row, 8) <= time;
    MlnValue then = has_changed ? mln_column_value(row, 4) : now;
    const MlnValue *missed = mln_settings_get(mln_display_get_missed(step->display), name);
    const MlnFeature *feature = mln_model_feature(then.origin.model, name);

    feature = feature ? feature : mln_model_feature(mln_display_get_model(step->display), name);
    if (!feature || !feature->is_setting || !(has_changed || was_held || missed))
      continue;
    if (then.type == MLN_VALUE_NONE) {
      mln_text_append_item(unknown, ", ", feature->label);
      continue;
    }
    MlnValue wanted = missed ? *missed : now;
    /* A value from a file or a command line may still be text. */
    if (missed && mln_value_equal(&now, &then) && mln_feature_accept(feature, &wanted, NULL)) {
      wanted.origin = now.origin;
      now = wanted;
    }
    mln_settings_put(step->settings, name, then);
    mln_settings_put(step->before, name, now);
  }
  if (unknown->len > 0)
    step->note = g_strdup_printf(
        _("Left as it is, since the history does not know what it was then: %s."), unknown->str);
  else if (step->settings->len == 0)
    step->note =
        g_strdup(_("The history has none of its settings from then, so it is left as it is."));
}

static void
plan(MlnDatabase *database, gpointer data)
{
  Planning *planning = data;

  planning->start = find_start(database);
  for (guint i = 0; i < planning->displays->len; i++)
    plan_step(database, mln_batch_add(planning->batch, planning->displays->pdata[i], NULL),
              planning->time);
}

MlnBatch *
mln_history_plan(MlnHistory *self, const GPtrArray *displays, gint64 time, GError **error)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();
  Planning planning = {.displays = displays, .time = time, .batch = batch};

  if (!read_with(self, plan, &planning, error))
    return NULL;

  g_autofree char *asked = mln_clock_format(time);
  g_autofree char *start = mln_clock_format(planning.start);
  if (time > mln_clock_real())
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is in the future"), asked);
  else if (!planning.start)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("This site has no history yet"));
  else if (time < planning.start)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("The history does not go back to %s: it begins at %s"),
             asked, start);
  else
    return g_steal_pointer(&batch);
  return NULL;
}

MlnJob *
mln_jobs_put_back_to(MlnJobList *jobs, MlnBatch *plan, gint64 time)
{
  g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(time / G_USEC_PER_SEC);
  /* Translators: the name of a job, with the date and the time as in g_date_time_format(). */
  /* xgettext:no-c-format */
  g_autofree char *label = g_date_time_format(local, _("Put Back to %a %-d %b, %H:%M"));

  return mln_jobs_restore(jobs, label ? label : "", plan);
}
