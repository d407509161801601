#include "engine/history/facts.h"

#include "display/describe.h"
#include "engine/history/entry.h"

/* A reading that was taken this shortly before the stored value was overtaken by it, in another
 * process. If it is older still, the clock has been set back. */
#define OVERTAKEN_SPAN (10 * G_TIME_SPAN_SECOND)
/* How long a display may take to show a value that was sent. */
#define ASKED_SPAN G_TIME_SPAN_MINUTE
/* Two processes that watch the same display raise the same alert within this time. */
#define SAME_ALERT_SPAN (2 * G_TIME_SPAN_MINUTE)
/* A poll that brings no news writes to the disk only this often. */
#define ANSWERED_SPAN G_TIME_SPAN_MINUTE

#define RUN(...) mln_database_run(self->database, mln_database_ask(self->database, __VA_ARGS__))

/* One transaction. */
typedef struct {
  MlnDatabase *database;
  GHashTable *ids; /* MlnDisplay -> its row */
  gint64 day;      /* the last one that is known to be listed */
  gboolean has_entries;
} Storing;

/* What the history has of one feature of a display. */
typedef struct {
  MlnValue value; /* MLN_VALUE_NONE if it has never been read */
  gint64 since;
  MlnValue asked;       /* sent, and not yet seen; or MLN_VALUE_NONE */
  const char *asked_by; /* interned */
  gint64 asked_at;
} Held;

MlnFact *
mln_fact_new(const MlnFact *fact)
{
  MlnFact *copy = g_memdup2(fact, sizeof *fact);

  copy->time = fact->time ? fact->time : mln_clock_real();
  copy->display = fact->display ? g_object_ref(fact->display) : NULL;
  copy->text = g_strdup(fact->text);
  return copy;
}

void
mln_fact_free(MlnFact *fact)
{
  g_clear_object(&fact->display);
  g_free(fact->text);
  g_free(fact);
}

gboolean
mln_fact_is_deed(const MlnFact *fact)
{
  return fact->kind >= MLN_FACT_CHANGED;
}

static gint64
find_display(Storing *self, const MlnFact *fact)
{
  MlnDisplay *display = fact->display;
  gint64 id = GPOINTER_TO_INT(g_hash_table_lookup(self->ids, display));

  if (display && !id) {
    const char *key = mln_display_get_field(display, MLN_FIELD_KEY);
    g_autofree char *address = mln_display_format_address(display);

    RUN("INSERT INTO displays (key, address, name) VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE"
        " SET address = ?2, name = ?3 WHERE address IS NOT ?2 OR name IS NOT ?3",
        "sss", key, address, mln_display_get_field(display, MLN_FIELD_NAME));
    id = RUN("SELECT id FROM displays WHERE key = ?", "s", key);
    g_hash_table_insert(self->ids, display, GINT_TO_POINTER((int)id));
  }
  if (display && mln_display_get_last_answer(display))
    RUN("UPDATE displays SET answered = ?2 WHERE id = ?1 AND answered NOT BETWEEN ?2 - ?3 AND ?2 + "
        "?4",
        "iiii", id, mln_display_get_last_answer(display),
        mln_fact_is_deed(fact) ? 0 : ANSWERED_SPAN, ANSWERED_SPAN);
  return id;
}

/* Days are counted instead of measured, so a clock that is wrong by years costs only one day. The
 * values that displays hold are never dropped, since every earlier state is worked out from them.
 */
static void
note_day(Storing *self, gint64 time)
{
  gint64 day = time / G_TIME_SPAN_DAY;

  if (day == self->day)
    return;
  self->day = day;
  if (!RUN("INSERT INTO days VALUES (?, ?) ON CONFLICT DO NOTHING RETURNING 1", "ii", day, time))
    return;

  gint64 dropped =
      RUN("SELECT day FROM days ORDER BY day DESC LIMIT 1 OFFSET ?", "i", (gint64)MLN_HISTORY_DAYS);
  /* A clock that has been set back before the oldest day must not drop what it records. */
  if (dropped <= 0 || dropped >= day)
    return;
  RUN("DELETE FROM days WHERE day <= ?", "i", dropped);
  RUN("DELETE FROM entries WHERE time < ?", "i", (dropped + 1) * G_TIME_SPAN_DAY);
  RUN("DELETE FROM samples WHERE display IN (SELECT id FROM displays) AND hour < ?", "i",
      (dropped + 1) * 24);
}

static Held
read_held(Storing *self, gint64 display, const char *feature)
{
  sqlite3_stmt *row = mln_database_ask(
      self->database,
      "SELECT value, model, max, since, asked, NULL, NULL, asked_by, asked_at FROM held"
      " WHERE display = ? AND feature = ?",
      "is", display, feature);

  if (!mln_database_next(self->database, row))
    return (Held){0};

  Held held = {.value = mln_column_value(row, 0),
               .since = sqlite3_column_int64(row, 3),
               .asked = mln_column_value(row, 4),
               .asked_by = g_intern_string((const char *)sqlite3_column_text(row, 7)),
               .asked_at = sqlite3_column_int64(row, 8)};
  sqlite3_reset(row);
  return held;
}

static const char *
model_of(const MlnValue *value)
{
  return value->origin.model ? value->origin.model->name : NULL;
}

static void
hold(Storing *self, gint64 display, const MlnFact *fact)
{
  RUN("INSERT INTO held (display, feature, value, model, max, since) VALUES (?1, ?2, ?3, ?4, ?5, "
      "?6)"
      " ON CONFLICT DO UPDATE SET value = ?3, model = ?4, max = ?5, since = ?6",
      "isvsii", display, fact->name, &fact->value, model_of(&fact->value),
      (gint64)fact->value.origin.max, fact->time);
}

static void
forget_asked(Storing *self, gint64 display, const char *feature)
{
  RUN("UPDATE held SET asked = NULL, asked_by = NULL, asked_at = NULL WHERE display = ? AND "
      "feature = ?",
      "is", display, feature);
}

/* An entry without @by is never listed. It only says that the value now belongs to another model.
 */
static void
add_change(Storing *self, gint64 display, const MlnFact *fact, const MlnValue *old, const char *by)
{
  RUN("INSERT INTO entries (time, display, who, job, label, feature, old, old_model, old_max, new,"
      " new_model, new_max) VALUES (?, ?, ?, ?, nullif(?, ''), ?, ?, ?, ?, ?, ?, ?)",
      "iisissvsivsi", fact->time, display, by, fact->job, fact->text, fact->name, old,
      model_of(old), (gint64)old->origin.max, &fact->value, model_of(&fact->value),
      (gint64)fact->value.origin.max);
  self->has_entries = TRUE;
}

/* Makes a job's change end at the new value, if nothing else has changed the feature since. That
 * gives one entry for a drag. */
static gboolean
extend_change(Storing *self, gint64 display, const MlnFact *fact)
{
  gint64 id =
      fact->job ? RUN("SELECT iif(job = ?3, id, 0) FROM entries WHERE display = ?1 AND feature = ?2"
                      " ORDER BY time DESC, id DESC LIMIT 1",
                      "isi", display, fact->name, fact->job)
                : 0;

  if (!id)
    return FALSE;
  RUN("UPDATE entries SET new = ?2, time = ?3 WHERE id = ?1", "ivi", id, &fact->value, fact->time);
  RUN("DELETE FROM entries WHERE id = ? AND old = new AND old_model IS new_model", "i", id);
  self->has_entries = TRUE;
  return TRUE;
}

static void
store_changed(Storing *self, gint64 display, const MlnFact *fact)
{
  Held held = read_held(self, display, fact->name);

  if (held.value.type == MLN_VALUE_NONE && fact->before.type != MLN_VALUE_NONE) {
    hold(self, display, fact);
    held.value = fact->before;
  }
  /* Without a fresh reading, a value that the history has already may well have been a change. */
  if (!mln_value_equal(&held.value, &fact->value) || fact->before.type == MLN_VALUE_NONE) {
    if (!extend_change(self, display, fact))
      add_change(self, display, fact, &held.value, fact->by);
    hold(self, display, fact);
  }
  if (mln_value_equal(&held.asked, &fact->value))
    forget_asked(self, display, fact->name);
}

static void
store_seen(Storing *self, gint64 display, const MlnFact *fact)
{
  Held held = read_held(self, display, fact->name);
  gboolean is_same = mln_value_equal(&held.value, &fact->value);
  gboolean was_asked = mln_value_equal(&held.asked, &fact->value) && held.asked_by;

  if (fact->time < held.since && fact->time + OVERTAKEN_SPAN > held.since)
    return;
  if (was_asked || (held.asked_by && fact->time - ASKED_SPAN > held.asked_at))
    forget_asked(self, display, fact->name);
  if (is_same && held.value.origin.model == fact->value.origin.model)
    return;
  if (held.value.type != MLN_VALUE_NONE || was_asked)
    add_change(self, display, fact, &held.value,
               is_same     ? NULL
               : was_asked ? held.asked_by
               : fact->by  ? fact->by
                           : MLN_BY_OUTSIDE);
  hold(self, display, fact);
}

static void
store_asked(Storing *self, gint64 display, const MlnFact *fact)
{
  if (fact->value.type == MLN_VALUE_NONE)
    forget_asked(self, display, fact->name);
  else
    RUN("INSERT INTO held (display, feature, asked, asked_by, asked_at) VALUES (?1, ?2, ?3, ?4, ?5)"
        " ON CONFLICT DO UPDATE SET asked = ?3, asked_by = ?4, asked_at = ?5",
        "isvsi", display, fact->name, &fact->value, fact->by, fact->time);
}

static void
store_sample(Storing *self, gint64 display, const MlnFact *fact)
{
  RUN(g_str_equal(fact->name, MLN_TEMPERATURE)
          ? "INSERT INTO samples (display, hour, temperature) VALUES (?1, ?2, ?3) ON CONFLICT DO"
            " UPDATE SET temperature = ?3 WHERE temperature IS NULL OR temperature < ?3"
          : "INSERT INTO samples (display, hour, hours) VALUES (?1, ?2, ?3) ON CONFLICT DO"
            " UPDATE SET hours = ?3 WHERE hours IS NOT ?3",
      "iiv", display, fact->time / G_TIME_SPAN_HOUR, &fact->value);
}

static void
store_event(Storing *self, gint64 display, const MlnFact *fact)
{
  if (display &&
      RUN("SELECT event = ?2 AND message = ?3 AND time BETWEEN ?4 - ?5 AND ?4 + ?5 FROM entries"
          " WHERE display = ?1 AND feature IS NULL ORDER BY time DESC, id DESC LIMIT 1",
          "issii", display, fact->name, fact->text, fact->time, SAME_ALERT_SPAN))
    return;
  RUN("INSERT INTO entries (time, display, who, event, message, ends) VALUES (?, nullif(?, 0), ?, "
      "?, ?, ?)",
      "iissss", fact->time, display, fact->by, fact->name, fact->text, fact->ends);
  self->has_entries = TRUE;
}

static void
store_reported(Storing *self, gint64 display, const MlnFact *fact)
{
  RUN("INSERT INTO entries (time, display, who, event, message, new) VALUES (?, nullif(?, 0), ?, "
      "?, ?, ?)",
      "iisssv", fact->time, display, fact->by, MLN_EVENT_REPORT, fact->text, &fact->value);
  self->has_entries = TRUE;
}

static void
store(Storing *self, const MlnFact *fact)
{
  gint64 display = find_display(self, fact);

  note_day(self, fact->time);
  switch (fact->kind) {
  case MLN_FACT_LISTED:
    break;
  case MLN_FACT_SAMPLED:
    store_sample(self, display, fact);
    break;
  case MLN_FACT_SEEN:
    store_seen(self, display, fact);
    break;
  case MLN_FACT_ASKED:
    store_asked(self, display, fact);
    break;
  case MLN_FACT_CHANGED:
    store_changed(self, display, fact);
    break;
  case MLN_FACT_ACTED:
    add_change(self, display, fact, &(MlnValue){0}, fact->by);
    break;
  case MLN_FACT_EVENT:
    store_event(self, display, fact);
    break;
  case MLN_FACT_REPORTED:
    store_reported(self, display, fact);
    break;
  }
}

gboolean
mln_facts_store(const GPtrArray *facts, MlnDatabase *database, gboolean *has_entries,
                GError **error)
{
  g_autoptr(GHashTable) ids = g_hash_table_new(NULL, NULL);
  Storing *self = &(Storing){.database = database, .ids = ids, .day = G_MININT64};

  RUN("BEGIN IMMEDIATE", "");
  for (guint i = 0; i < facts->len; i++)
    store(self, facts->pdata[i]);
  RUN("COMMIT", "");
  *has_entries = self->has_entries;
  return mln_database_check(database, error);
}
