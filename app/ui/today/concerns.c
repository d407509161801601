#include "ui/today/concerns.h"

#include "base/text.h"
#include "display/describe.h"
#include "site/intent.h"
#include "site/swap.h"

#include <glib/gi18n.h>

#define DIFFERENCES_LISTED 2
#define DISPLAYS_LISTED 3

static gint64
start_of_day(int days_from_today)
{
  g_autoptr(GDateTime) now = mln_clock_local();
  g_autoptr(GDateTime) day = g_date_time_add_days(now, days_from_today);
  g_autoptr(GDateTime) start =
      g_date_time_new(g_date_time_get_timezone(now), g_date_time_get_year(day),
                      g_date_time_get_month(day), g_date_time_get_day_of_month(day), 0, 0, 0);

  return g_date_time_to_unix(start) * G_USEC_PER_SEC;
}

gint64
mln_moment_yesterday(void)
{
  return start_of_day(-1);
}

char *
mln_moment_describe(gint64 time)
{
  g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(time / G_USEC_PER_SEC);
  g_autofree char *clock = g_date_time_format(local, "%H:%M");

  if (time < start_of_day(-1) || time >= start_of_day(1))
    return g_date_time_format(local, "%Y-%m-%d %H:%M");
  /* Translators: %s is a time of day. */
  return time < start_of_day(0) ? g_strdup_printf(_("Yesterday %s"), clock)
                                : g_steal_pointer(&clock);
}

gint64
mln_engine_find_last_answer(MlnEngine *engine, MlnDisplay *display)
{
  gint64 in_this_run = mln_display_get_last_answer(display);

  return in_this_run ? in_this_run : mln_history_get_last_answer(engine->history, display);
}

static char *
explain_silence(MlnEngine *engine, MlnDisplay *display)
{
  gint64 time = mln_engine_find_last_answer(engine, display);
  g_autofree char *moment = time ? mln_moment_describe(time) : NULL;

  return moment ? g_strdup_printf(_("Last answer: %s"), moment)
                : g_strdup(_("No answer from it is on record"));
}

static char *
explain_differences(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(GArray) differences = mln_intent_compare(site, display);
  guint more = differences->len - MIN(differences->len, DIFFERENCES_LISTED);
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < differences->len - more; i++) {
    g_autofree char *sentence =
        mln_difference_describe(display, &g_array_index(differences, MlnDifference, i));

    mln_text_append_item(text, ". ", sentence);
  }
  if (more > 0)
    mln_text_append_printf(
        text, ". ", ngettext("%u more setting differs", "%u more settings differ", more), more);
  if (text->len == 0)
    g_string_assign(text, mln_concern_label(MLN_CONCERN_DIFFERS));
  return g_string_free(text, FALSE);
}

char *
mln_concern_explain(MlnEngine *engine, MlnDisplay *display)
{
  MlnConcern concern = mln_health_get_concern(engine->health, display);
  char *fault = concern == MLN_CONCERN_FAULT ? mln_display_describe_fault(display) : NULL;
  MlnValue degrees;

  if (fault)
    return fault;
  if (concern == MLN_CONCERN_UNREACHABLE)
    return explain_silence(engine, display);
  if (concern == MLN_CONCERN_DIFFERS)
    return explain_differences(engine->site, display);
  if (concern == MLN_CONCERN_CONFLICT)
    return g_strdup(mln_health_get_conflict(engine->health, display));
  if (concern == MLN_CONCERN_SHARED_ID)
    return mln_swap_describe_shared_id(engine->site, display);
  if (concern == MLN_CONCERN_REPLACED)
    return g_strdup(_("A panel with another serial number answers at its address"));
  if (concern == MLN_CONCERN_HOT && mln_display_get_value(display, MLN_TEMPERATURE, &degrees))
    return g_strdup_printf(_("It is at %d °C, and the limit is %d °C"), degrees.number,
                           mln_health_get_limit(engine->health));
  return g_strdup(concern ? mln_concern_label(concern) : "");
}

char *
mln_problem_explain(MlnEngine *engine, const MlnProblem *problem)
{
  const GPtrArray *displays = problem->displays;
  g_autofree char *first = mln_concern_explain(engine, displays->pdata[0]);
  g_autoptr(GString) each = g_string_new(NULL);
  gboolean are_alike = TRUE;

  for (guint i = 0; i < displays->len && (are_alike || i < DISPLAYS_LISTED); i++) {
    g_autofree char *own = mln_concern_explain(engine, displays->pdata[i]);

    are_alike &= g_str_equal(own, first);
    if (i < DISPLAYS_LISTED)
      mln_text_append_printf(each, "\n", "%s · %s", mln_display_get_title(displays->pdata[i]), own);
  }
  if (displays->len > DISPLAYS_LISTED)
    g_string_append(each, "\n…");
  return g_strdup(are_alike ? first : each->str);
}

static void
problem_clear(MlnProblem *problem)
{
  g_ptr_array_unref(problem->displays);
}

static void
add_problems(GArray *problems, MlnEngine *engine, const GPtrArray *all, MlnConcern concern)
{
  g_autoptr(GHashTable) by_wall = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < all->len; i++) {
    if (mln_health_get_concern(engine->health, all->pdata[i]) != concern)
      continue;

    /* Heat, a fault and a new panel are dealt with one display at a time. */
    guint tile;
    MlnWall *wall = concern == MLN_CONCERN_UNREACHABLE || concern == MLN_CONCERN_DIFFERS
                        ? mln_site_find_wall_of(engine->site, all->pdata[i], &tile)
                        : NULL;
    GPtrArray *displays = wall ? g_hash_table_lookup(by_wall, wall) : NULL;
    if (!displays) {
      displays = g_ptr_array_new_with_free_func(g_object_unref);
      g_array_append_vals(problems, &(MlnProblem){concern, displays}, 1);
      g_hash_table_insert(by_wall, wall, displays);
    }
    g_ptr_array_add(displays, g_object_ref(all->pdata[i]));
  }
}

GArray *
mln_problems_list(MlnEngine *engine)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(engine->site);
  GArray *problems = g_array_new(FALSE, FALSE, sizeof(MlnProblem));

  g_array_set_clear_func(problems, (GDestroyNotify)problem_clear);
  for (MlnConcern concern = MLN_CONCERN_UNREACHABLE; concern > MLN_CONCERN_NONE; concern--)
    add_problems(problems, engine, all, concern);
  return problems;
}
