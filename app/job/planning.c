/* What a job does in place of writing to a display that is only being planned. */

#include "job/job-private.h"
#include "site/intent.h"

#include <glib/gi18n.h>

gboolean
mln_job_only_plans(const MlnJob *self, MlnDisplay *display)
{
  return self->policy.planning == MLN_PLANNING_ALL ||
         (self->policy.planning == MLN_PLANNING_WHERE_PLANNED &&
          mln_display_get_state(display) == MLN_STATE_PLANNED);
}

/* A restore leaves alone what needs a warning, and so does a plan that takes its place. */
static MlnSettings *
list_plannable(const MlnStep *step, gboolean is_restore)
{
  MlnSettings *settings = mln_display_carry(step->display, step->settings, NULL);

  for (guint i = settings->len; is_restore && i-- > 0;) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(step->display), settings->items[i].name);

    if (feature && feature->warning)
      mln_settings_remove(settings, feature->name);
  }
  return settings;
}

void
mln_job_plan_steps(MlnJob *self, MlnBatch *batch, gboolean is_restore)
{
  g_autoptr(MlnBatch) plan = mln_batch_new();

  for (guint i = mln_batch_len(batch); !batch->catches_up && i-- > 0;) {
    const MlnStep *step = mln_batch_step(batch, i);

    if (!mln_job_only_plans(self, step->display))
      continue;

    g_autoptr(MlnSettings) settings = list_plannable(step, is_restore);
    if (!self->error && !mln_intent_check_plan(step->display, settings, &self->error))
      g_prefix_error(&self->error, "%s: ", mln_display_get_title(step->display));
    mln_batch_add(plan, step->display, settings);
    mln_batch_remove(batch, i);
  }
  if (mln_batch_len(plan) == 0 || self->error)
    return;

  MlnSiteEdit *edit = mln_site_edit_begin(self->site);
  for (guint i = 0; i < mln_batch_len(plan); i++)
    mln_intent_plan(self->site, mln_batch_step(plan, i)->display, mln_batch_step(plan, i)->settings,
                    NULL);
  mln_job_keep_edit(self, edit);
  self->planned += mln_batch_len(plan);
}

char *
mln_job_describe_planning(MlnJob *self)
{
  if (self->planned == 0)
    return NULL;
  if (mln_batch_len(self->outcome) == 0)
    return g_strdup_printf(_("“%s” is in the plan. Nothing was sent."), self->label);
  return g_strdup_printf(ngettext("“%s” was carried out, but is only planned for %u display",
                                  "“%s” was carried out, but is only planned for %u displays",
                                  self->planned),
                         self->label, self->planned);
}
