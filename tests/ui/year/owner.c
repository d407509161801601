#include "owner.h"

#include "calendar.h"
#include "script.h"
#include "site/store/site-file.h"

#include <glib/gstdio.h>

#define BEGAN "year-began"
#define CLOSING_MS 60000

static struct {
  MlnDemo *lobby;
  char *path;
  OwnerKind kind;
  MlnEngine *engine; /* a weak pointer */
  gboolean is_dying;
  gint64 ran_until; /* 0 before there is a timetable */
  guint runs;
} owner;

void
owner_prepare(MlnDemo *lobby)
{
  g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "mullion", NULL);

  /* With the site beside the history, one folder holds all that a kill leaves. */
  g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
  owner.lobby = drive.demo = lobby;
  owner.path = g_build_filename(folder, "lobby.mullion", NULL);
  g_assert_true(g_file_set_contents(owner.path, lobby->site, -1, NULL));
}

const char *
owner_site_path(void)
{
  return owner.path;
}

OwnerKind
owner_kind(void)
{
  return owner.kind;
}

MlnEngine *
owner_engine(void)
{
  return owner.engine;
}

gboolean
owner_is_busy(void)
{
  return script_is_running() ||
         (owner.engine && mln_job_list_get_running(owner.engine->jobs)->len > 0);
}

void
owner_follow_calendar(void)
{
  owner.ran_until = mln_clock_real();
}

guint
owner_count_runs(void)
{
  return owner.runs;
}

/* Of several runs that are due, only the latest counts. */
static void
file_due_run(void)
{
  Run due = {0};

  if (!owner.ran_until || owner.kind == OWNER_NOBODY)
    return;
  for (Run next; (next = calendar_first_after(owner.ran_until)).time <= mln_clock_real();) {
    due = next;
    owner.ran_until = next.time;
  }
  if (due.scene) {
    g_print("  the timetable has %s\n", due.scene->name);
    books_run(due.time, &due.scene->values);
    owner.runs++;
  }
}

void
owner_pass(guint ms)
{
  file_due_run();
  pass(ms);
  file_due_run();
}

static void
on_job_ended(MlnJob *job)
{
  MlnBatch *outcome = mln_job_get_outcome(job);
  const gint64 *began = g_object_get_data(G_OBJECT(job), BEGAN);

  /* A command acknowledges its changes when it exits. */
  if (owner.is_dying || mln_job_get_flags(job) & MLN_JOB_LOOKS ||
      g_str_equal(mln_job_get_by(job), MLN_BY_COMMAND))
    return;
  for (guint i = 0; i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);

    for (guint j = 0; j < step->outcome->len; j++) {
      const MlnItem *item = &step->outcome->items[j];
      g_autofree char *value = mln_value_to_string(&item->value);

      if (!item->error && books_find_feature(item->name) < FEATURES)
        books_acknowledge(mln_job_get_by(job),
                          books_find_panel(mln_display_get_title(step->display)),
                          books_find_feature(item->name), value, *began);
    }
  }
}

static void
on_job_started(MlnJobList *jobs, MlnJob *job)
{
  g_object_set_data_full(G_OBJECT(job), BEGAN,
                         g_memdup2(&(gint64){mln_clock_real()}, sizeof(gint64)), g_free);
  g_signal_connect(job, "ended", G_CALLBACK(on_job_ended), NULL);
}

void
owner_start(OwnerKind kind)
{
  g_print("  %s\n", (const char *[]){"nobody has the site", "the window opens", "serve"}[kind]);
  owner.kind = kind;
  if (kind == OWNER_NOBODY)
    return;
  if (kind == OWNER_WINDOW) {
    drive_open_lobby(owner.lobby, owner.path);
    g_set_weak_pointer(&owner.engine, drive.workspace->engine);
    mln_poller_set_health_interval(owner.engine->poller, POLL_S);
  } else {
    g_set_weak_pointer(&owner.engine,
                       mln_engine_new(mln_site_open(owner.path, FALSE, NULL), MLN_ENGINE_SERVING));
    script_start("serve --interval " G_STRINGIFY(POLL_S));
  }
  g_signal_connect(owner.engine->jobs, "started", G_CALLBACK(on_job_started), NULL);
  owner_pass(0);
}

static void
on_closed(GObject *engine, GAsyncResult *result, gpointer unused)
{
  mln_site_flush(MLN_ENGINE(engine)->site, NULL);
  g_object_unref(engine);
}

static void
close_engine(void)
{
  OwnerKind kind = owner.kind;

  owner.kind = OWNER_NOBODY;
  script_abandon_all();
  if (kind == OWNER_WINDOW) {
    close_dialogs();
    gtk_window_close(GTK_WINDOW(drive.window));
  } else if (kind == OWNER_SERVE) {
    mln_engine_close_async(owner.engine, on_closed, NULL);
  }
  /* Always the same time, so that a seed gives the same year on a slow machine. */
  pass(CLOSING_MS);
  UNTIL((pass(0), !owner.engine && !script_is_running()));
}

void
owner_quit(void)
{
  g_print("  quit\n");
  script_wait();
  books_note_owner_gone(FALSE);
  close_engine();
}

static void
shell(const char *command)
{
  int status;

  g_assert_true(g_spawn_sync(g_get_user_state_dir(), (char *[]){"sh", "-c", (char *)command, NULL},
                             NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, &status, NULL));
  g_assert_true(g_spawn_check_wait_status(status, NULL));
}

void
owner_kill(void)
{
  g_print("  kill\n");
  shell("cp -a mullion killed");
  books_note_owner_gone(TRUE);
  books_set_deaf(TRUE);
  owner.is_dying = TRUE;
  close_engine();
  owner.is_dying = FALSE;
  books_set_deaf(FALSE);
  shell("rm -r mullion && mv killed mullion");
}
