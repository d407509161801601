#include "verdict.h"

#include "owner.h"
#include "script.h"
#include "site/intent.h"
#include "site/store/site-file.h"

#define STEP_MS 1000
/* Long enough for an owner to read everything, though some of the line's panels are dead. */
#define QUIET_MS (9 * POLL_S * 1000)
#define PATIENCE_MS (60 * 60 * 1000)

typedef enum {
  STANDING_HEALTHY,
  STANDING_WRONG,
  STANDING_OPEN,
} Standing;

static Tally tally;

static void
settle(void)
{
  guint quiet = 0;

  script_wait();
  for (guint waited = 0; quiet < (owner_engine() ? QUIET_MS : 20000); waited += STEP_MS) {
    guint runs = owner_count_runs();

    if (waited > PATIENCE_MS)
      g_error("Things do not settle");
    owner_pass(STEP_MS);
    quiet = owner_is_busy() || owner_count_runs() != runs ? 0 : quiet + STEP_MS;
  }
  books_note_rest(owner_engine() != NULL);
}

static MlnDisplay *
display_of(MlnSite *site, guint panel)
{
  g_autoptr(MlnDisplay) display = g_list_model_get_item(mln_site_get_displays(site), panel);

  return display;
}

/* Checks what the site's file intends against the books, and then the panel against that. */
static Standing
judge_panel(MlnSite *stored, guint panel)
{
  g_autoptr(MlnSettings) intent = mln_intent_list(stored, display_of(stored, panel));
  gboolean is_dead = books_panel(panel)->dead;
  gboolean is_on = mln_sim_panel_is_on(books_panel(panel));
  Standing standing = is_dead ? STANDING_WRONG : STANDING_HEALTHY;

  g_assert_cmpuint(books_panel(panel)->violations->len, ==, 0);
  for (Feature feature = 0; feature < FEATURES; feature++) {
    const char *name = feature_names[feature];
    g_autofree char *intended = mln_value_to_string(mln_settings_get(intent, name));
    const char *held = books_held(panel, feature);
    gboolean is_hidden = !is_on && feature != POWER;

    if (!books_may_intend(panel, feature, intended))
      g_error("%s is meant to hold %s=%s, which was not the last thing asked for",
              books_name(panel), name, intended);
    if (g_str_equal(held, intended) &&
        !(is_hidden && mln_settings_get(mln_display_get_missed(display_of(stored, panel)), name)))
      continue;
    if (!is_dead && !is_hidden && owner_engine() && books_must_hold(panel, feature))
      g_error("%s is willing, and holds %s=%s and not %s", books_name(panel), name, held, intended);
    standing = is_hidden && standing != STANDING_WRONG ? STANDING_OPEN : STANDING_WRONG;
  }
  return standing;
}

static void
judge_naming(const char *where, guint panel, Standing standing, gboolean is_named)
{
  if (standing == STANDING_WRONG && !is_named)
    g_error("%s is not as intended, and %s does not name it", books_name(panel), where);
  if (standing == STANDING_HEALTHY && is_named)
    g_error("%s is healthy, and %s names it", books_name(panel), where);
}

static void
judge_status(const Standing *standings)
{
  guint runs = owner_count_runs();
  g_autoptr(JsonObject) output = script_query("status");
  JsonArray *displays = json_object_get_array_member(output, "displays");

  for (guint panel = 0; panel < PANELS && owner_count_runs() == runs; panel++) {
    JsonObject *display = json_array_get_object_element(displays, panel);

    judge_naming("status", panel, standings[panel],
                 json_object_get_size(json_object_get_object_member(display, "differences")) +
                         json_object_get_size(json_object_get_object_member(display, "errors")) >
                     0);
  }
}

static gboolean
records(JsonObject *entry, const Change *change)
{
  if (books_find_feature(json_object_get_string_member_with_default(entry, "feature", NULL)) !=
          change->feature ||
      books_find_panel(json_object_get_string_member(entry, "name")) != change->panel)
    return FALSE;

  g_autofree char *to = json_to_string(json_object_get_member(entry, "to"), FALSE);
  const char *by = json_object_get_string_member(entry, "by");
  gint64 time;

  g_assert_true(mln_clock_parse(json_object_get_string_member(entry, "time"), &time, NULL));
  /* Of two who ask for one value at once, either may have been the one to change it. */
  return g_str_equal(g_strstrip(g_strdelimit(to, "\"", ' ')), change->value) &&
         time > change->since - G_TIME_SPAN_SECOND && time <= change->until &&
         (g_str_equal(by, change->by) || books_has_asked(by, change));
}

static void
judge_history(guint first)
{
  const GArray *changes = books_get_changes();
  guint count = changes->len;
  gint64 since = G_MAXINT64;

  for (guint i = first; i < count; i++)
    since = MIN(since, g_array_index(changes, Change, i).since);
  if (first == count)
    return;

  g_autofree char *time = mln_clock_format(since);
  g_autofree char *line = g_strconcat("history --since ", time, NULL);
  g_autoptr(JsonObject) output = script_query(line);
  JsonArray *entries = json_object_get_array_member(output, "history");
  for (guint i = first; i < count; i++) {
    const Change *change = &g_array_index(changes, Change, i);
    guint found = 0;

    while (found < json_array_get_length(entries) &&
           !records(json_array_get_object_element(entries, found), change))
      found++;
    if (found == json_array_get_length(entries))
      g_error("The history lacks %s=%s on %s, by %s at %s", feature_names[change->feature],
              change->value, books_name(change->panel), change->by,
              mln_clock_format(change->until));
  }
}

void
judge(void)
{
  static guint changes_judged;
  Standing standings[PANELS];

  settle();
  g_print("  judge\n");

  g_autoptr(MlnSite) stored = mln_site_open(owner_site_path(), FALSE, NULL);
  for (guint panel = 0; panel < PANELS; panel++) {
    MlnEngine *engine = owner_engine();

    standings[panel] = judge_panel(stored, panel);
    if (engine)
      judge_naming("Health", panel, standings[panel],
                   mln_health_get_concern(engine->health, display_of(engine->site, panel)));
    tally.healthy += standings[panel] == STANDING_HEALTHY;
    tally.named += standings[panel] == STANDING_WRONG;
    tally.open += standings[panel] == STANDING_OPEN;
  }
  if (!owner_engine() || below(3) == 0)
    judge_status(standings);

  guint first = changes_judged;
  changes_judged = books_get_changes()->len;
  judge_history(first);
  tally.verdicts++;
}

guint
judge_whole_history(void)
{
  judge_history(0);
  return books_get_changes()->len;
}

Tally
get_tally(void)
{
  return tally;
}
