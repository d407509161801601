/* The window as a site's owner, with mullionctl as a process beside it. */

#include "cases.h"
#include "site/store/keepers.h"
#include "site/store/site-file.h"

#include <glib/gstdio.h>

static char *
new_path(const char *name)
{
  g_autofree char *folder = g_build_filename(g_get_home_dir(), "owner-XXXXXX", NULL);

  return g_build_filename(g_mkdtemp(folder), name, NULL);
}

/* The window's main loop must turn meanwhile, since it is what runs the command. */
static void
set_brightness(const char *site, const char *change)
{
  g_autoptr(GSubprocess) command =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, NULL, g_getenv("MULLIONCTL"), "set",
                       change, "-d", "Studio 1", "--site", site, NULL);

  UNTIL(!g_subprocess_get_identifier(command));
  g_assert_true(g_subprocess_wait_check(command, NULL, NULL));
}

static void
count_commands(guint *count, MlnJob *job)
{
  *count += g_str_equal(mln_job_get_by(job), MLN_BY_COMMAND) ? 1 : 0;
}

static void
test_runs_commands(void)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new(NULL);
  g_autofree char *path = new_path("first.mullion");
  g_autofree char *other = new_path("second.mullion");
  guint count = 0;

  drive_open_lobby(lobby, path);
  g_signal_connect_swapped(drive.workspace->engine->jobs, "started", G_CALLBACK(count_commands),
                           &count);
  drive_select("Studio 1");
  set_brightness(path, "brightness=23");
  g_assert_cmpuint(count, ==, 1);
  UNTIL(drive_slider("Brightness") == 23);
  g_assert_null(mln_job_list_peek(drive.workspace->engine->jobs, MLN_SIDE_UNDO));

  /* After Save As, it owns the new file and no longer the old. */
  g_assert_true(mln_site_save_as(drive.workspace->engine->site, other, NULL));
  g_assert_false(mln_keeper_find(path, MLN_KEEPER_WINDOW, NULL));
  set_brightness(other, "brightness=24");
  g_assert_cmpuint(count, ==, 2);
  drive_close();
  g_assert_false(mln_keeper_find(other, MLN_KEEPER_WINDOW, NULL));
}

/* A mark without a socket is what another user's serve, or one in a container, looks like. */
static void
test_says_who_has_the_site(void)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new(NULL);
  g_autofree char *path = new_path("kept.mullion");
  g_autoptr(MlnMark) mark = mln_mark_new(path, MLN_KEEPER_SERVE);

  drive_open_lobby(lobby, path);
  UNTIL(drive_shows("also open in mullionctl serve (process"));
  g_assert_false(mln_engine_is_owner(drive.workspace->engine));
  drive_select("Studio 1");
  drive_slide("Brightness", 31);
  UNTIL(drive_holds("Studio 1", "brightness", "31"));

  g_clear_pointer(&mark, mln_mark_free);
  UNTIL(mln_engine_is_owner(drive.workspace->engine) && !drive_shows("also open in"));
  drive_close();
}

void
add_owner_cases(void)
{
  g_test_add_func("/owner/runs-commands", test_runs_commands);
  g_test_add_func("/owner/says-who-has-the-site", test_says_who_has_the_site);
}
