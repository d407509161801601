/* Actions on the displays that are chosen in the sidebar. */

#include "job/lock-up/lock.h"
#include "site/intent.h"
#include "site/line.h"
#include "ui/dialogs/compare-dialog.h"
#include "ui/dialogs/details-dialog.h"
#include "ui/dialogs/drift-dialog.h"
#include "ui/dialogs/ip-dialog.h"
#include "ui/dialogs/lines-dialog.h"
#include "ui/dialogs/lockup-dialog.h"
#include "ui/dialogs/look-dialog.h"
#include "ui/dialogs/paste-dialog.h"
#include "ui/dialogs/pin-dialog.h"
#include "ui/dialogs/probe-dialog.h"
#include "ui/dialogs/raw-dialog.h"
#include "ui/dialogs/rename-dialog.h"
#include "ui/dialogs/trouble-dialog.h"
#include "ui/wall/wall-page.h"
#include "ui/window/window-private.h"
#include "ui/workspace/layout.h"

/* Looking for daisy chains among more displays, at every edit of the site, would stall the window.
 */
#define CHAINS_SOUGHT_AMONG 100

static const GPtrArray *
chosen(MlnWindow *self)
{
  return mln_window_get_choice(self)->displays;
}

static gboolean
is_any_silent(const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++)
    if (mln_display_get_state(displays->pdata[i]) == MLN_STATE_UNREACHABLE ||
        mln_display_get_state(displays->pdata[i]) == MLN_STATE_CONNECTING)
      return TRUE;
  return FALSE;
}

static void
update_planning(MlnWindow *self)
{
  mln_window_enable_action(self, "mark-planned", is_any_silent(chosen(self)));
}

static void
update_actions(MlnWindow *self)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);
  MlnDisplay *single = mln_window_get_single(self);
  const MlnModel *model = single ? mln_display_get_model(single) : NULL;
  guint count = choice->displays->len;
  g_autoptr(GPtrArray) chains =
      count > CHAINS_SOUGHT_AMONG
          ? NULL
          : mln_site_list_chains(self->workspace->engine->site, choice->displays);

  mln_window_enable_action(self, "details", single != NULL);
  mln_window_enable_action(self, "look-for", single != NULL);
  mln_window_enable_action(self, "rename", count > 1 && !choice->is_site);

  mln_window_enable_action(self, "copy-settings", model != NULL);
  mln_window_enable_action(self, "raw", model != NULL);
  mln_window_enable_action(self, "set-ip", model && *model->set_ip);
  mln_window_enable_action(self, "compatibility-report", single != NULL);
  mln_window_enable_action(self, "remove", choice->only_displays || choice->wall);
  mln_window_enable_action(self, "wall-of-selection",
                           count > 1 && !choice->wall && !choice->is_site);
  mln_window_enable_action(self, "paste-settings", count > 0 && self->workspace->copied);
  mln_window_enable_action(self, "compare",
                           count > 0 && g_list_model_get_n_items(mln_site_get_displays(
                                            self->workspace->engine->site)) > 1);
  mln_window_enable_action(self, "odd-one-out", count > 1);
  mln_window_enable_action(self, "broadcast", !chains || chains->len > 0);
  mln_window_enable_action(self, "lock-up", count > 0);
  mln_window_enable_action(self, "unlock", count > 0);
  update_planning(self);
}

static void
details(MlnWindow *self, GVariant *parameter)
{
  mln_details_dialog_present(self->workspace, mln_window_get_single(self));
}

static void
rename_chosen(MlnWindow *self, GVariant *parameter)
{
  mln_rename_dialog_present(self->workspace, chosen(self));
}

static void
look_for(MlnWindow *self, GVariant *parameter)
{
  mln_look_dialog_present(self->workspace, mln_window_get_single(self));
}

static void
retry(MlnWindow *self, GVariant *parameter)
{
  for (guint i = 0; i < chosen(self)->len; i++)
    mln_poller_hurry(self->workspace->engine->poller, chosen(self)->pdata[i]);
  mln_workspace_toast(self->workspace, "%s", _("Reconnecting"));
}

static void
mark_planned(MlnWindow *self, GVariant *parameter)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_ref((GPtrArray *)chosen(self));
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->engine->jobs, _("Mark as Planned"), MLN_JOB_PLAIN);

  for (guint i = 0; i < displays->len; i++)
    mln_intent_plan_display(displays->pdata[i]);
}

static void
remove_chosen(MlnWindow *self, GVariant *parameter)
{
  MlnWall *wall = mln_window_get_choice(self)->wall;
  g_autoptr(GPtrArray) displays = g_ptr_array_ref((GPtrArray *)chosen(self));
  g_autoptr(GPtrArray) nothing = g_ptr_array_new();
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->engine->jobs, _("Remove"), MLN_JOB_PLAIN);

  if (wall || displays->len == 1)
    mln_editing_remark(editing, _("“%s” was removed"),
                       wall ? mln_wall_get_name(wall) : mln_display_get_title(displays->pdata[0]));
  else
    mln_editing_remark(
        editing, ngettext("%u display was removed", "%u displays were removed", displays->len),
        displays->len);
  if (wall)
    mln_site_remove_wall(self->workspace->engine->site, wall);
  else
    mln_site_remove_displays(self->workspace->engine->site, displays);
  mln_workspace_select(self->workspace, nothing);
}

static void
new_wall(MlnWindow *self, GVariant *parameter)
{
  mln_layout_new_wall(self->workspace, mln_window_get_choice(self)->wall ? NULL : chosen(self));
}

static void
on_read_for_copy(GObject *window, MlnBatch *survey)
{
  MlnWindow *self = MLN_WINDOW(window);
  const MlnStep *step = mln_batch_step(survey, 0);
  g_autoptr(MlnSettings) values = mln_outcome_values(step->outcome);

  mln_settings_remove(values, MLN_POWER);
  if (values->len == 0) {
    mln_workspace_toast(self->workspace, "%s: %s", _("Copy Settings"),
                        mln_step_error(step) ? mln_step_error(step)->message
                                             : _("No Settings to Show"));
    return;
  }
  mln_settings_free(self->workspace->copied);
  self->workspace->copied = g_steal_pointer(&values);

  update_actions(self);
  mln_workspace_toast(self->workspace, _("The settings of %s were copied"),
                      mln_display_get_title(step->display));
}

/* How a socket is set depends on what is plugged into it, and a wrong value loses the picture. */
static gboolean
is_copied(const MlnFeature *feature)
{
  return feature->is_setting && !mln_feature_is_own(feature) &&
         !g_str_equal(feature->section->name, "terminals") &&
         mln_feature_categories(feature) != MLN_CATEGORY_TILING;
}

static void
copy_settings(MlnWindow *self, GVariant *parameter)
{
  mln_workspace_survey(self->workspace, chosen(self), is_copied, on_read_for_copy, G_OBJECT(self));
}

static void
paste_settings(MlnWindow *self, GVariant *parameter)
{
  mln_paste_dialog_present(self->workspace, chosen(self));
}

static void
on_read_for_oddities(GObject *window, MlnBatch *survey)
{
  g_autoptr(MlnSnapshot) usual = mln_snapshot_new_usual(survey);

  mln_drift_dialog_present(MLN_WINDOW(window)->workspace, usual, survey);
}

static void
odd_one_out(MlnWindow *self, GVariant *parameter)
{
  mln_workspace_survey(self->workspace, chosen(self), mln_feature_is_setting, on_read_for_oddities,
                       G_OBJECT(self));
}

static void
compare(MlnWindow *self, GVariant *parameter)
{
  GtkWidget *content = adw_bin_get_child(self->content);

  mln_compare_dialog_present(self->workspace, MLN_IS_WALL_PAGE(content)
                                                  ? mln_wall_page_get_scope(MLN_WALL_PAGE(content))
                                                  : chosen(self));
}

static void
lock_up(MlnWindow *self, GVariant *parameter)
{
  mln_lockup_dialog_present(self->workspace, chosen(self));
}

static void
unlock(MlnWindow *self, GVariant *parameter)
{
  mln_jobs_unlock(self->workspace->engine->jobs, chosen(self));
}

static void
broadcast(MlnWindow *self, GVariant *parameter)
{
  mln_lines_dialog_present(self->workspace, chosen(self));
}

static void
set_ip(MlnWindow *self, GVariant *parameter)
{
  mln_ip_dialog_present(self->workspace, mln_window_get_single(self));
}

static void
raw(MlnWindow *self, GVariant *parameter)
{
  mln_raw_dialog_present(self->workspace, mln_window_get_single(self));
}

static void
compatibility_report(MlnWindow *self, GVariant *parameter)
{
  mln_probe_dialog_present(self->workspace, mln_window_get_single(self));
}

static void
enter_pin(MlnWindow *self, GVariant *parameter)
{
  mln_pin_dialog_present(self->workspace, chosen(self));
}

static void
cause_trouble(MlnWindow *self, GVariant *parameter)
{
  mln_trouble_dialog_present(self->workspace, chosen(self));
}

void
mln_window_add_selection_actions(MlnWindow *self)
{
  static const MlnAction actions[] = {
      {"details", details},
      {"rename", rename_chosen},
      {"look-for", look_for},
      {"retry", retry},
      {"mark-planned", mark_planned},
      {"remove", remove_chosen},
      {"new-wall", new_wall},
      {"wall-of-selection", new_wall},
      {"copy-settings", copy_settings},
      {"paste-settings", paste_settings},
      {"compare", compare},
      {"odd-one-out", odd_one_out},
      {"lock-up", lock_up},
      {"unlock", unlock},
      {"set-ip", set_ip},
      {"raw", raw},
      {"broadcast", broadcast},
      {"compatibility-report", compatibility_report},
      {"enter-pin", enter_pin},
      {"cause-trouble", cause_trouble},
  };

  mln_window_add_actions(self, actions, G_N_ELEMENTS(actions));
  mln_window_enable_action(self, "cause-trouble", self->workspace->engine->demo != NULL);
  MLN_CONNECT(self->sidebar, "chosen", update_actions, self);
  MLN_CONNECT(self->workspace->engine->site, "edited", update_actions, self);
  MLN_CONNECT(self->workspace->engine->health, "changed", update_planning, self);
  update_actions(self);
}
