#include "ui/wall/tools/applying.h"

#include "base/text.h"
#include "display/describe.h"
#include "job/wall/apply.h"
#include "ui/dialogs/announce.h"
#include "ui/dialogs/outcome-dialog.h"

#define WALL "mln-wall"
#define PLACES_LISTED 6

static void
keep_wall(GObject *holder, MlnWall *wall)
{
  g_object_set_data_full(holder, WALL, g_object_ref(wall), g_object_unref);
}

static void
check_sides_once(MlnWorkspace *workspace, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);

  if (mln_wall_awaits_sides(wall) && !mln_display_is_planned(displays->pdata[0]))
    mln_applying_check_sides(workspace, wall);
}

static gboolean
announce_others(MlnWorkspace *workspace, MlnJob *job)
{
  MlnWall *wall = g_object_get_data(G_OBJECT(job), WALL);

  if (!mln_job_get_error(job))
    check_sides_once(workspace, wall);
  return FALSE;
}

static void
on_apply_to_others(MlnListDialog *dialog)
{
  MlnWall *wall = g_object_get_data(G_OBJECT(dialog), WALL);
  MlnJob *job = mln_jobs_apply_wall(dialog->workspace->engine->jobs, wall, MLN_APPLY_WHERE_READY);

  keep_wall(G_OBJECT(job), wall);
  mln_announce_with(job, announce_others);
  gtk_window_close(GTK_WINDOW(dialog));
}

static gboolean
announce(MlnWorkspace *workspace, MlnJob *job)
{
  const GError *error = mln_job_get_error(job);
  MlnBatch *outcome = mln_job_get_outcome(job);

  MlnWall *wall = g_object_get_data(G_OBJECT(job), WALL);

  if (mln_job_has_succeeded(job)) {
    check_sides_once(workspace, wall);
    return FALSE;
  }
  if (mln_error_is(error, MLN_ERROR_BAD_INPUT)) {
    mln_tell(workspace->window, _("Nothing Was Changed"), error->message);
    return TRUE;
  }

  MlnListDialog *dialog = mln_outcome_dialog_present(
      workspace, error ? _("Nothing Was Changed") : mln_job_get_label(job), job,
      MLN_OUTCOME_RETRY_OR_PUT_BACK);
  if (error && mln_batch_count_failed(outcome) < mln_batch_len(outcome)) {
    keep_wall(G_OBJECT(dialog), wall);
    gtk_action_bar_set_revealed(dialog->buttons, TRUE);
    mln_list_dialog_add_button(dialog, _("_Apply to the Others"), TRUE,
                               G_CALLBACK(on_apply_to_others));
  }
  return TRUE;
}

static void
apply(MlnWorkspace *workspace, MlnWall *wall)
{
  MlnJob *job = mln_jobs_apply_wall(workspace->engine->jobs, wall, MLN_APPLY_ALL_OR_NONE);

  keep_wall(G_OBJECT(job), wall);
  mln_announce_with(job, announce);
}

char *
mln_applying_describe(MlnWorkspace *workspace, MlnWall *wall)
{
  g_autoptr(GPtrArray) leavers = mln_tiling_list_leavers(workspace->engine->site, wall);
  g_autofree char *names = mln_displays_describe(leavers);
  g_autoptr(GString) places = g_string_new(NULL);
  GString *text = g_string_new(NULL);
  guint holes = 0;

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    g_autofree char *place = mln_wall_name_tile(wall, tile);

    if (mln_wall_lacks(wall, tile) && holes++ <= PLACES_LISTED)
      mln_text_append_item(places, ", ", holes <= PLACES_LISTED ? place : "…");
  }
  if (holes > 0)
    g_string_printf(text,
                    ngettext("%s has no display, so its part of the picture will not be shown.",
                             "%s have no display, so their parts of the picture will not be shown.",
                             holes),
                    places->str);
  if (leavers->len > 0) {
    g_string_append(text, holes > 0 ? "\n\n" : "");
    g_string_append_printf(text,
                           ngettext("%s has left the wall, so its tiling will be switched off.",
                                    "%s have left the wall, so their tiling will be switched off.",
                                    leavers->len),
                           names);
  }
  return g_string_free(text, FALSE);
}

static void
on_agreed(MlnWorkspace *workspace, const char *response, GObject *dialog)
{
  apply(workspace, g_object_get_data(dialog, WALL));
}

void
mln_applying_start(MlnWorkspace *workspace, MlnWall *wall)
{
  g_autofree char *news = mln_applying_describe(workspace, wall);

  if (!*news || !mln_tiling_check(wall, NULL)) {
    apply(workspace, wall);
    return;
  }

  AdwMessageDialog *dialog = mln_ask(workspace->window, _("Apply This Layout?"), news, _("_Apply"),
                                     ADW_RESPONSE_SUGGESTED, NULL);
  keep_wall(G_OBJECT(dialog), wall);
  MLN_CONNECT(dialog, "response::accept", on_agreed, workspace);
}

static void
on_sides_answered(MlnWorkspace *workspace, const char *response, GObject *dialog)
{
  MlnWall *wall = g_object_get_data(dialog, WALL);
  gboolean swaps = g_str_equal(response, "swap");
  gboolean was_swapped = mln_wall_get_sides(wall) == MLN_SIDES_SWAPPED;

  if (g_str_equal(response, "show"))
    gtk_widget_activate_action(workspace->window, "win.pattern", "i", MLN_TEST_NUMBERS);
  if (!swaps && !g_str_equal(response, "right"))
    return;

  MlnEditing *editing =
      mln_job_list_edit(workspace->engine->jobs, _("Check Rows and Columns"), MLN_JOB_PLAIN);
  mln_wall_set_sides(wall, swaps != was_swapped ? MLN_SIDES_SWAPPED : MLN_SIDES_USUAL);
  mln_editing_end(editing);
  if (swaps)
    apply(workspace, wall);
}

void
mln_applying_check_sides(MlnWorkspace *workspace, MlnWall *wall)
{
  GtkWidget *dialog = adw_message_dialog_new(
      GTK_WINDOW(workspace->window), _("Is There One Whole Number on Each Tile?"),
      _("These displays may take rows for columns, and only the picture can show it. With the "
        "numbered pattern on the wall, each tile must show one whole number, in order from the top "
        "left."));

  adw_message_dialog_add_responses(ADW_MESSAGE_DIALOG(dialog), "close", _("_Later"), "swap",
                                   _("No, _Swap Rows and Columns"), "right", _("_Yes"), NULL);
  keep_wall(G_OBJECT(dialog), wall);
  MLN_CONNECT(dialog, "response", on_sides_answered, workspace);
  /* Show the pattern at once only in the demo or with a second screen. On the only screen it would
   * hide the question. */
  mln_workspace_set_pattern(workspace, MLN_TEST_NUMBERS, wall);
  if (workspace->engine->demo ||
      g_list_model_get_n_items(gdk_display_get_monitors(gdk_display_get_default())) > 1)
    gtk_widget_activate_action(workspace->window, "win.pattern", "i", MLN_TEST_NUMBERS);
  else
    adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "show", _("Show _Numbers"));
  gtk_window_present(GTK_WINDOW(dialog));
}
