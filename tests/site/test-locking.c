/* Saving a site while another program holds the lock on its folder. */

#include "site/store/keepers.h"
#include "support/site-files.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>

/* flock() treats each open of the folder as a separate owner, so this stands for another program.
 */
static int
lock_folder_of(const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  int lock = g_open(folder, O_RDONLY | O_CLOEXEC, 0);

  g_assert_no_errno(flock(lock, LOCK_EX | LOCK_NB));
  return lock;
}

/* Starts the save that is planned, and does not wait for its thread as the rig would. */
static void
start_planned_save(void)
{
  mln_clock_advance_to(mln_clock_now() + MLN_MS(1000));
  while (g_main_context_iteration(NULL, FALSE))
    continue;
}

static void
test_locked_folder_is_reported_and_retried(void)
{
  const char *path = sample_copy();
  const char *before = text_of_file(path);
  g_autoptr(MlnSite) site = open_site(path);
  g_autoptr(GError) error = NULL;
  int lock = lock_folder_of(path);

  mln_site_keep_saved(site);
  g_assert_true(mln_site_flush(site, NULL));
  add_display(site, 1, "Waiting");
  start_planned_save();
  g_assert_false(mln_site_flush(site, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_BUSY);
  assert_has(error->message, "a.mullion: Another program has locked the folder");
  g_assert_nonnull(mln_site_get_trouble(site));
  g_assert_cmpstr(text_of_file(path), ==, before);

  g_close(lock, NULL);
  while (mln_site_get_trouble(site))
    rig_step();
  assert_has(names_in(path), "Waiting");
}

static void
test_lock_is_waited_for(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) site = open_site(path);
  int lock = lock_folder_of(path);

  mln_site_keep_saved(site);
  add_display(site, 1, "Waiting");
  start_planned_save();
  g_assert_null(strstr(text_of_file(path), "Waiting"));
  g_close(lock, NULL);
  rig_settle();
  g_assert_null(mln_site_get_trouble(site));
  assert_has(names_in(path), "Waiting");
}

static void
test_closing_with_a_locked_folder(void)
{
  const char *path = sample_copy();
  MlnSite *site = open_site(path);
  int lock = lock_folder_of(path);

  mln_site_keep_saved(site);
  add_display(site, 1, "Waiting");
  start_planned_save();
  g_test_expect_message(G_LOG_DOMAIN, G_LOG_LEVEL_MESSAGE, "*were not saved*locked the folder*");
  g_object_unref(site);
  g_test_assert_expected_messages();
  g_close(lock, NULL);
}

static void
test_follows_a_locked_folder(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) watcher = open_site(path);
  g_autoptr(MlnSite) script = open_site(path);

  mln_site_follow(watcher);
  add_display(script, 1, "Script");
  save_site(script);
  int lock = lock_folder_of(path);
  while (!strstr(names_of(watcher), "Script"))
    rig_step();
  g_assert_null(mln_site_get_trouble(watcher));
  g_close(lock, NULL);
}

static void
test_marks(void)
{
  g_autofree char *folder = g_dir_make_tmp("mullion-keepers-XXXXXX", NULL);
  g_autofree char *path = g_build_filename(folder, "lobby.mullion", NULL);
  g_autofree char *neighbor = g_build_filename(folder, "foyer.mullion", NULL);
  g_autofree char *link = g_build_filename(folder, "link", NULL);
  g_autofree char *lost = g_build_filename(folder, "lost", "lobby.mullion", NULL);
  MlnMark *first = mln_mark_new(path, MLN_KEEPER_SERVE);
  MlnMark *second = mln_mark_new(path, MLN_KEEPER_SERVE);
  MlnKeeper keeper;

  g_assert_cmpint(symlink("lobby.mullion", link), ==, 0);
  g_assert_true(mln_keeper_find(link, MLN_KEEPER_SERVE, &keeper));
  g_assert_cmpint(keeper.pid, ==, getpid());
  g_assert_cmpuint(keeper.uid, ==, geteuid());
  g_assert_true(mln_keeper_is_ours(path, MLN_KEEPER_SERVE));
  g_assert_false(mln_keeper_find(path, MLN_KEEPER_WINDOW, NULL));
  g_assert_false(mln_keeper_find(neighbor, MLN_KEEPER_SERVE, NULL));
  g_assert_false(mln_keeper_find(NULL, MLN_KEEPER_SERVE, NULL));
  g_assert_null(mln_mark_new(lost, MLN_KEEPER_SERVE));

  mln_mark_free(first);
  g_assert_true(mln_keeper_find(path, MLN_KEEPER_SERVE, NULL));
  mln_mark_free(second);
  g_assert_false(mln_keeper_find(path, MLN_KEEPER_SERVE, NULL));
  /* The folder is empty but for the link, so the marks have left no file. */
  g_assert_cmpint(g_unlink(link), ==, 0);
  g_assert_cmpint(g_rmdir(folder), ==, 0);
}

void
add_locking_tests(void)
{
  g_test_add_func("/locking/marks-tell-who-has-a-site", test_marks);
  g_test_add_func("/locking/locked-folder-is-reported-and-retried",
                  test_locked_folder_is_reported_and_retried);
  g_test_add_func("/locking/lock-is-waited-for", test_lock_is_waited_for);
  g_test_add_func("/locking/closing-with-a-locked-folder", test_closing_with_a_locked_folder);
  g_test_add_func("/locking/follows-a-locked-folder", test_follows_a_locked_folder);
}
