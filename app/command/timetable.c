/* The timetable commands. They contact no display. */

#include "job/control/timetable.h"
#include "base/text.h"
#include "command/command.h"
#include "import/calendar.h"
#include "site/clash.h"
#include "site/scene.h"
#include "site/store/keepers.h"
#include "site/store/timetable-json.h"

#include <glib/gi18n.h>

#define RUNS_USUAL 10
#define RUNS_MAX 10000

static gboolean
check_no_displays(const MlnCli *cli, GError **error)
{
  return !cli->options.displays ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("This acts on the site and on no display, so it does not take -d"));
}

static void
print_entry(const MlnCli *cli, const MlnTimetableEntry *entry, guint number)
{
  g_autofree char *when = mln_when_to_string(&entry->when);
  gboolean is_gone = !mln_timetable_find_scene(cli->engine->site, entry);
  JsonObject *object = json_object_new();

  json_object_set_int_member(object, "number", number);
  json_object_set_string_member(object, "when", when);
  json_object_set_string_member(object, "scene", entry->scene_name);
  if (is_gone)
    json_object_set_boolean_member(object, "scene-deleted", TRUE);
  json_array_add_object_element(mln_cli_list_of(cli, "entries"), object);
  mln_cli_say(cli, "%u  %s  %s%s%s", number, when, entry->scene_name, is_gone ? "  " : "",
              is_gone ? _("(the scene has been deleted)") : "");
}

static void
print_holiday(const MlnCli *cli, MlnHoliday *holiday)
{
  g_autofree char *days = mln_holiday_describe(holiday, mln_day_at(mln_clock_real()));
  JsonObject *object = mln_holiday_to_json(holiday);

  json_object_remove_member(object, "key");
  json_array_add_object_element(mln_cli_list_of(cli, "holidays"), object);
  mln_cli_say(cli, "%s%s%s", days, *holiday->name ? "  " : "", holiday->name);
}

static void
print_holidays(const MlnCli *cli, const GPtrArray *holidays)
{
  mln_cli_list_of(cli, "holidays");
  for (guint i = 0; i < holidays->len; i++)
    print_holiday(cli, holidays->pdata[i]);
}

static void
print_clashes(const MlnCli *cli)
{
  g_autoptr(GArray) reports = mln_timetable_report_clashes(cli->engine->site);

  mln_cli_list_of(cli, "warnings");
  for (guint i = 0; i < reports->len; i++) {
    const char *text = g_array_index(reports, MlnClashReport, i).text;

    json_array_add_string_element(mln_cli_list_of(cli, "warnings"), text);
    if (!cli->options.json)
      mln_cli_complain(cli, "%s", text);
  }
}

/* Only a person is told, so that a script gets the same output with and without an owner. */
static void
tell_if_unattended(const MlnCli *cli)
{
  const char *path = cli->options.site;

  if (path && mln_cli_can_ask(cli) && mln_timetable_get_entries(cli->engine->site)->len > 0 &&
      !mln_keeper_find(path, MLN_KEEPER_WINDOW, NULL) &&
      !mln_keeper_find(path, MLN_KEEPER_SERVE, NULL))
    mln_cli_complain(cli, _("Nothing is running the timetable. Start "
                            "mullionctl serve, or open the site in the window."));
}

MlnExit
mln_cli_timetable_add(MlnCli *cli, GError **error)
{
  MlnSite *site = cli->engine->site;
  const MlnSnapshot *scene = mln_site_find_scene(site, cli->arguments[1]);
  MlnWhen when;
  guint position = 0;

  if (!mln_when_parse(cli->arguments[0], &when, error) || !mln_cli_check_whole_site(cli, error))
    return MLN_EXIT_USAGE;
  if (!scene)
    return mln_cli_usage(error,
                         _("The site has no scene called “%s”; mullionctl scene list shows them"),
                         cli->arguments[1]);

  MlnTimetableEntry *added = mln_jobs_put_entry(cli->jobs, &when, scene, NULL, error);
  g_autoptr(MlnTimetableEntry) entry = added ? mln_timetable_entry_ref(added) : NULL;
  if (!entry || !mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;

  /* Saving may have merged in another program's entries. */
  const GPtrArray *entries = mln_timetable_get_entries(site);
  for (guint i = 0; i < entries->len; i++)
    if (g_str_equal(((const MlnTimetableEntry *)entries->pdata[i])->key, entry->key))
      position = i;
  print_entry(cli, entry, position + 1);
  if (mln_when_is_past(&when, mln_clock_real()) && !cli->options.json)
    mln_cli_complain(cli, _("That time has passed, so the entry will not run"));
  print_clashes(cli);
  tell_if_unattended(cli);
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_timetable_remove(MlnCli *cli, GError **error)
{
  const GPtrArray *entries = mln_timetable_get_entries(cli->engine->site);
  int number;

  if (entries->len == 0 || !mln_text_to_int(cli->arguments[0], 1, (int)entries->len, &number))
    return mln_cli_usage(error,
                         _("The timetable has no entry “%s”; mullionctl timetable list shows their "
                           "numbers"),
                         cli->arguments[0]);
  if (!mln_cli_check_whole_site(cli, error))
    return MLN_EXIT_USAGE;

  g_autoptr(MlnTimetableEntry) entry = mln_timetable_entry_ref(entries->pdata[number - 1]);
  mln_jobs_remove_entry(cli->jobs, entry);
  if (!mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  print_entry(cli, entry, (guint)number);
  return MLN_EXIT_DONE;
}

static MlnExit
import_holidays(MlnCli *cli, GError **error)
{
  if (cli->options.name)
    return mln_cli_usage(error, _("--name is for a holiday that is given by its dates"));

  g_autoptr(MlnCalendar) calendar = mln_calendar_read(cli->arguments[0], error);
  if (!calendar || !mln_jobs_add_holidays(cli->jobs, calendar->holidays, calendar->file, error) ||
      !mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  print_holidays(cli, calendar->holidays);
  mln_cli_list_of(cli, "problems");
  for (guint i = 0; i < calendar->notes->len; i++) {
    json_array_add_string_element(mln_cli_list_of(cli, "problems"), calendar->notes->pdata[i]);
    if (!cli->options.json)
      mln_cli_complain(cli, "%s", (const char *)calendar->notes->pdata[i]);
  }
  return calendar->notes->len > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

static GPtrArray *
holidays_new(void)
{
  return g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref);
}

static MlnExit
add_typed_holiday(MlnCli *cli, GError **error)
{
  g_autoptr(GPtrArray) one = holidays_new();
  MlnHoliday *holiday =
      mln_holiday_parse(cli->arguments[0], cli->options.name ? cli->options.name : "", error);

  if (!holiday)
    return MLN_EXIT_USAGE;
  g_ptr_array_add(one, holiday);
  if (!mln_jobs_add_holidays(cli->jobs, one, NULL, error) || !mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  print_holidays(cli, one);
  return MLN_EXIT_DONE;
}

static MlnExit
delete_holidays(MlnCli *cli, GError **error)
{
  const GPtrArray *holidays = mln_timetable_get_holidays(cli->engine->site);
  const char *text = cli->arguments[0];
  g_autofree char *file = g_path_get_basename(text);
  g_autoptr(MlnHoliday) typed = mln_holiday_parse(text, "", NULL);
  g_autoptr(GPtrArray) chosen = holidays_new();

  for (guint i = 0; *text && i < holidays->len; i++) {
    MlnHoliday *holiday = holidays->pdata[i];

    if (g_str_equal(holiday->file, file) || mln_text_same_name(holiday->name, text) ||
        (typed && mln_holiday_find_next(holiday, typed->first) == typed->first))
      g_ptr_array_add(chosen, mln_holiday_ref(holiday));
  }
  if (chosen->len == 0)
    return mln_cli_usage(error, _("“%s” is not the name, the first day or the file of any holiday"),
                         text);
  mln_jobs_remove_holidays(cli->jobs, chosen);
  if (!mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  print_holidays(cli, chosen);
  return MLN_EXIT_DONE;
}

gboolean
mln_cli_names_calendar(const MlnCli *cli)
{
  return cli->arguments[0] && !cli->options.deletes &&
         !g_regex_match_simple("^ *[0-9][-0-9./ ]*(yearly *)?$", cli->arguments[0],
                               G_REGEX_CASELESS, 0);
}

MlnExit
mln_cli_timetable_holidays(MlnCli *cli, GError **error)
{
  const char *text = cli->arguments[0];

  if (!text && (cli->options.deletes || cli->options.name))
    return mln_cli_usage(error, _("Give a calendar file, or dates such as 2026-12-24..2026-12-26"));
  if (!(text ? mln_cli_check_whole_site : check_no_displays)(cli, error))
    return MLN_EXIT_USAGE;
  if (!text) {
    print_holidays(cli, mln_timetable_get_holidays(cli->engine->site));
    return MLN_EXIT_DONE;
  }
  if (cli->options.deletes)
    return delete_holidays(cli, error);
  return !mln_cli_names_calendar(cli) ? add_typed_holiday(cli, error) : import_holidays(cli, error);
}

static void
print_run(const MlnCli *cli, const MlnRun *run)
{
  g_autofree char *time = mln_clock_format(run->time);
  JsonObject *object = json_object_new();

  json_object_set_string_member(object, "time", time);
  json_object_set_string_member(object, "scene", run->entry->scene_name);
  if (!run->scene)
    json_object_set_boolean_member(object, "scene-deleted", TRUE);
  json_array_add_object_element(mln_cli_list_of(cli, "runs"), object);
  mln_cli_say(cli, "  %s  %s%s%s", time, run->entry->scene_name, run->scene ? "" : "  ",
              run->scene ? "" : _("(the scene has been deleted)"));
}

MlnExit
mln_cli_timetable_list(MlnCli *cli, GError **error)
{
  const GPtrArray *entries = mln_timetable_get_entries(cli->engine->site);
  gint64 from = mln_clock_real();
  int count = RUNS_USUAL;

  if (!check_no_displays(cli, error) ||
      (cli->options.from && !mln_clock_parse(cli->options.from, &from, error)))
    return MLN_EXIT_USAGE;
  if (cli->options.count && !mln_text_to_int(cli->options.count, 0, RUNS_MAX, &count))
    return mln_cli_usage(error, _("“%s” is not a count from 0 to %d"), cli->options.count,
                         RUNS_MAX);

  g_autoptr(GArray) runs = mln_timetable_list_next(cli->engine->site, from, (guint)count);
  mln_cli_list_of(cli, "entries");
  mln_cli_list_of(cli, "runs");
  for (guint i = 0; i < entries->len; i++)
    print_entry(cli, entries->pdata[i], i + 1);
  if (count > 0)
    mln_cli_say(cli, "%s",
                runs->len > 0      ? _("Next runs:")
                : entries->len > 0 ? _("No entry is due")
                                   : _("The timetable is empty"));
  for (guint i = 0; i < runs->len; i++)
    print_run(cli, &g_array_index(runs, MlnRun, i));
  print_clashes(cli);
  tell_if_unattended(cli);
  return MLN_EXIT_DONE;
}
