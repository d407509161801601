#include "books.h"

#include "model/feature.h"

/* After a jump in time, a run starts within this long. */
#define LATE (MLN_MS(MLN_TIMEKEEPER_TICK_MS) + G_TIME_SPAN_SECOND)

const char *const feature_names[FEATURES] = {MLN_POWER, MLN_INPUT, "backlight", "contrast"};

static struct {
  MlnDemo *lobby;
  GPtrArray *requests; /* the oldest first */
  guint rested;        /* how many of them had ended at the last rest */
  Request *last_run;
  GArray *changes;
  const char *seen[PANELS][FEATURES];
  gint64 changed_at[PANELS][FEATURES]; /* 0 if the remote control changed it */
  Panels dead;
  Panels unwell; /* dead or refusing at some time since the last rest */
  Panels refusing;
} books;

MlnSimPanel *
books_panel(guint panel)
{
  return books.lobby->walls[0].tiles[panel];
}

const char *
books_name(guint panel)
{
  return (const char *const[]){
      "Lobby A", "Lobby B", "Lobby C", "Lobby D", "Lobby E", "Lobby F"}[panel];
}

guint
books_find_panel(const char *name)
{
  guint panel = 0;

  while (panel < PANELS && g_strcmp0(books_name(panel), name) != 0)
    panel++;
  return panel;
}

Feature
books_find_feature(const char *name)
{
  Feature feature = 0;

  while (feature < FEATURES && g_strcmp0(feature_names[feature], name) != 0)
    feature++;
  return feature;
}

const char *
books_held(guint panel, Feature feature)
{
  MlnValue value = mln_sim_panel_get(books_panel(panel), feature_names[feature]);
  g_autofree char *text = mln_value_to_string(&value);

  if (feature == POWER)
    return g_intern_string(mln_sim_panel_is_on(books_panel(panel)) ? "on" : "off");
  return g_intern_string(text);
}

static void
note_changes(gpointer unused)
{
  for (guint panel = 0; panel < PANELS; panel++)
    for (Feature feature = 0; feature < FEATURES; feature++) {
      const char *held = books_held(panel, feature);

      if (held != books.seen[panel][feature])
        books.changed_at[panel][feature] = mln_clock_real();
      books.seen[panel][feature] = held;
    }
}

void
books_open(MlnDemo *lobby)
{
  books.lobby = lobby;
  books.requests = g_ptr_array_new_with_free_func(g_free);
  books.changes = g_array_new(FALSE, FALSE, sizeof(Change));
  note_changes(NULL);
  memset(books.changed_at, 0, sizeof books.changed_at);
  ((MlnSimLine *)lobby->lines->pdata[0])->served = note_changes;
}

static Request *
request_at(guint index)
{
  return books.requests->pdata[index];
}

static gboolean
is_run(const Request *request)
{
  return g_str_equal(request->by, MLN_BY_TIMETABLE);
}

static void
excuse(Request *request, Feature first, Panels panels)
{
  for (Feature feature = first; feature < FEATURES; feature++)
    request->excused[feature] |= panels;
}

/* Those that are in standby, or may be before a request that comes now has reached them. */
static Panels
list_maybe_off(void)
{
  Panels panels = 0;

  for (guint panel = 0; panel < PANELS; panel++)
    panels |= mln_sim_panel_is_on(books_panel(panel)) ? 0 : 1U << panel;
  for (guint i = books.rested; i < books.requests->len; i++)
    panels |= request_at(i)->values.of[POWER] ? request_at(i)->panels : 0;
  return panels;
}

/* A run that yields to a Power Off leaves a panel in standby alone altogether. */
static void
let_yield(Request *run, const Request *newer)
{
  gboolean is_off = g_strcmp0(newer->values.of[POWER], "off") == 0;

  for (Feature feature = 0; feature < FEATURES; feature++)
    if (is_off || newer->values.of[feature]) {
      run->may_yield[feature] |= newer->panels;
      run->excused[feature] |= newer->panels;
    }
}

static Request *
file(guint index, Request given)
{
  Request *request = g_memdup2(&given, sizeof given);

  request->filed_at = mln_clock_real();
  for (Feature feature = 0; feature < FEATURES; feature++)
    request->values.of[feature] = g_intern_string(given.values.of[feature]);
  /* The timetable gives a display that was away its scene when it is back. */
  excuse(request, POWER, is_run(request) ? books.refusing : books.unwell);
  if (!request->values.of[POWER])
    excuse(request, INPUT, list_maybe_off());
  /* It has taken over an earlier Power On, which the earlier values may have been waiting for. */
  for (guint i = 0; request->values.of[POWER] && i < index; i++)
    excuse(request_at(i), INPUT, request->panels);
  if (books.last_run && g_strcmp0(request->values.of[POWER], "off") == 0 && !is_run(request) &&
      (books.last_run->may_be_lost || request->filed_at < books.last_run->filed_at + LATE))
    let_yield(books.last_run, request);
  g_ptr_array_insert(books.requests, (gint)index, request);
  return request;
}

Request *
books_ask(const char *by, Panels panels, const Values *values)
{
  return file(books.requests->len,
              (Request){.by = by, .time = mln_clock_real(), .panels = panels, .values = *values});
}

void
books_run(gint64 time, const Values *values)
{
  guint index = books.requests->len;

  while (index > 0 && !is_run(request_at(index - 1)) && request_at(index - 1)->time >= time)
    index--;

  Request *run = file(
      index,
      (Request){.by = MLN_BY_TIMETABLE, .time = time, .panels = ALL_PANELS, .values = *values});
  for (guint i = index + 1; i < books.requests->len; i++)
    if (request_at(i)->values.of[POWER]) {
      excuse(run, INPUT, request_at(i)->panels);
      let_yield(run, request_at(i));
    }
  /* With no owner, a command that is under way when a run is due may count as the newer. */
  for (guint i = index; i-- > 0 && request_at(i)->ended_alone_at >= time;)
    let_yield(run, request_at(i));
  books.last_run = run;
  books.rested = MIN(books.rested, index);
}

void
books_use_remote(guint panel, Feature feature, const char *text)
{
  MlnValue value;

  g_assert_true(mln_feature_parse(
      mln_model_feature(books_panel(panel)->model, feature_names[feature]), text, &value, NULL));
  mln_sim_panel_put(books_panel(panel), feature_names[feature], value);
  books.seen[panel][feature] = books_held(panel, feature);
  books.changed_at[panel][feature] = 0;
  for (guint i = 0; i < books.requests->len; i++)
    excuse(request_at(i), POWER, 1U << panel);
  /* Until the next poll, Mullion goes by what the panel held before. */
  books.unwell |= 1U << panel;
  books.refusing |= 1U << panel;
}

void
books_set_health(guint panel, gboolean is_dead, MlnSimManner manner)
{
  Panels bit = 1U << panel;

  books_panel(panel)->dead = is_dead;
  books_panel(panel)->manner = manner;
  books.dead = is_dead ? books.dead | bit : books.dead & ~bit;
  if (!is_dead && manner == MLN_SIM_OBEYS)
    return;
  books.unwell |= bit;
  books.refusing |= is_dead ? 0 : bit;
  for (guint i = 0; i < books.requests->len; i++)
    if (is_run(request_at(i)) ? !is_dead : i >= books.rested)
      excuse(request_at(i), POWER, bit);
}

void
books_set_deaf(gboolean is_deaf)
{
  for (guint panel = 0; panel < PANELS; panel++)
    books_panel(panel)->dead = is_deaf || books.dead & 1U << panel;
}

void
books_note_owner_gone(gboolean was_killed)
{
  for (guint i = books.rested; i < books.requests->len; i++) {
    Request *request = request_at(i);

    request->may_be_lost |= is_run(request) || (was_killed && !request->is_safe);
    if (!is_run(request))
      excuse(request, POWER, was_killed ? ALL_PANELS : 0);
  }
}

void
books_note_rest(gboolean has_owner)
{
  /* An owner makes up for the latest run, if that was cut off. */
  if (has_owner && books.last_run)
    books.last_run->may_be_lost = FALSE;
  books.rested = books.requests->len;
  books.unwell = books.dead;
  books.refusing = 0;
  for (guint panel = 0; panel < PANELS; panel++)
    books.refusing |= books_panel(panel)->manner == MLN_SIM_OBEYS ? 0 : 1U << panel;
  books.unwell |= books.refusing;
}

static gboolean
concerns(const Request *request, guint panel, Feature feature)
{
  return request->panels & 1U << panel && request->values.of[feature];
}

gboolean
books_may_intend(guint panel, Feature feature, const char *value)
{
  for (guint i = books.requests->len; i-- > 0;) {
    const Request *request = request_at(i);
    gboolean is_certain = !request->may_be_lost && !(request->may_yield[feature] & 1U << panel);

    if (concerns(request, panel, feature) &&
        (g_str_equal(request->values.of[feature], value) || is_certain))
      return g_str_equal(request->values.of[feature], value);
  }
  return FALSE;
}

gboolean
books_must_hold(guint panel, Feature feature)
{
  for (guint i = books.requests->len; i-- > 0;)
    if (concerns(request_at(i), panel, feature))
      return !(request_at(i)->excused[feature] & 1U << panel);
  return FALSE;
}

void
books_acknowledge(const char *by, guint panel, Feature feature, const char *value, gint64 since)
{
  Change change = {g_intern_string(by),    panel, feature,
                   g_intern_string(value), since, mln_clock_real()};

  note_changes(NULL);
  if (books.seen[panel][feature] == change.value && books.changed_at[panel][feature] >= since &&
      books.changed_at[panel][feature] <= change.until)
    g_array_append_val(books.changes, change);
}

const GArray *
books_get_changes(void)
{
  return books.changes;
}

gboolean
books_has_asked(const char *by, const Change *change)
{
  for (guint i = 0; i < books.requests->len; i++)
    if (ABS(request_at(i)->filed_at - change->since) < 10 * G_TIME_SPAN_MINUTE &&
        g_str_equal(request_at(i)->by, by) &&
        concerns(request_at(i), change->panel, change->feature) &&
        request_at(i)->values.of[change->feature] == change->value)
      return TRUE;
  return FALSE;
}
