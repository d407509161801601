/* Saving a scene from what the displays hold. */

#include "base/text.h"
#include "display/describe.h"
#include "job/control/scene.h"
#include "job/job-private.h"
#include "model/feature.h"
#include "site/fuller.h"
#include "site/intent.h"
#include "site/scene-layout.h"
#include "site/scene-light.h"

#include <glib/gi18n.h>

typedef struct {
  char *name;
  char *key; /* of the scene to replace, or NULL to find that by its name */
  MlnSettings *names;
  GPtrArray *unasked; /* the MlnDisplay whose values come from their plans */
} Saving;

static void
saving_free(Saving *saving)
{
  g_free(saving->name);
  g_free(saving->key);
  mln_settings_free(saving->names);
  g_ptr_array_unref(saving->unasked);
  g_free(saving);
}

static gboolean
is_in_standby(const MlnStep *step)
{
  return step && mln_value_is_choice(mln_outcome_value(step->outcome, MLN_POWER), "off");
}

static gboolean
is_lit(const MlnStep *step)
{
  return step && mln_value_is_choice(mln_outcome_value(step->outcome, MLN_POWER), "on");
}

/* Whether the display is in standby although the rest of its picture is lit, and nobody asked for
 * that. */
static gboolean
is_dark_tile(MlnSite *site, const MlnStep *step)
{
  guint tile;
  MlnWall *wall = is_in_standby(step) ? mln_site_find_wall_of(site, step->display, &tile) : NULL;
  MlnValue off = mln_value_choice("off");

  if (!wall ||
      mln_value_reads_as(mln_settings_get(mln_display_get_asked(step->display), MLN_POWER), &off))
    return FALSE;
  for (guint other = 0; other < mln_wall_count_tiles(wall); other++)
    if (mln_wall_shares_picture(wall, tile, other) &&
        is_lit(mln_batch_find(step->batch, mln_wall_get_tile(wall, other))))
      return TRUE;
  return FALSE;
}

static void
keep_only(MlnSettings *values, const MlnSettings *names)
{
  for (guint i = values->len; i-- > 0;)
    if (!mln_settings_get(names, values->items[i].name))
      mln_settings_remove(values, values->items[i].name);
}

/* Adds the entry for the display of @step to @scene. Where the display could not give its settings,
 * it keeps those from the @old scene, and this returns TRUE. */
static gboolean
add_entry(MlnJob *job, MlnSnapshot *scene, const MlnSnapshot *read, const MlnSnapshot *old,
          const MlnStep *step)
{
  const Saving *saving = job->data;
  const char *key = mln_display_get_field(step->display, MLN_FIELD_KEY);
  const MlnSnapshotEntry *fresh = mln_snapshot_find_key(read, key);
  const MlnSnapshotEntry *earlier = old ? mln_snapshot_find_key(old, key) : NULL;
  g_autoptr(MlnSettings) power = mln_settings_new_one(MLN_POWER, (MlnValue){0});
  gboolean saves_standby = is_in_standby(step) && mln_settings_get(saving->names, MLN_POWER) &&
                           !(earlier && is_dark_tile(job->site, step));
  gboolean is_kept =
      earlier && !saves_standby && (!fresh || is_in_standby(step) || mln_step_error(step) != NULL);

  /* A display has nothing else to show in standby, so that is all there is to read. */
  if (saves_standby)
    mln_outcome_drop_errors(step->outcome, MLN_ERROR_STANDBY);
  if (!fresh && !is_kept)
    return FALSE;

  MlnSnapshotEntry *entry = mln_snapshot_add_copy(scene, is_kept ? earlier : fresh, step->display);
  entry->is_kept = is_kept;
  if (is_kept && fresh && !is_in_standby(step))
    mln_settings_put_all(entry->values, fresh->values);
  keep_only(entry->values, saves_standby ? power : saving->names);
  if (entry->values->len > 0)
    return is_kept;
  g_ptr_array_remove(scene->entries, entry);
  return FALSE;
}

static void
add_layouts(MlnSnapshot *scene, MlnSite *site, MlnBatch *survey)
{
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(survey);

  for (guint i = 0; i < g_list_model_get_n_items(mln_site_get_walls(site)); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(mln_site_get_walls(site), i);
    g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);
    g_autoptr(GPtrArray) held = mln_snapshot_list_displays(scene, tiles);

    if (held->len > 0)
      g_ptr_array_add(scene->layouts, mln_scene_layout_capture(scene, wall, displays));
  }
}

static char *
describe_saving(MlnSite *site, const MlnSnapshot *scene, const MlnSnapshot *old, MlnBatch *survey,
                const GPtrArray *kept, guint planned)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(GPtrArray) earlier = old ? mln_snapshot_list_displays(old, all) : g_ptr_array_new();
  g_autoptr(GPtrArray) dropped = g_ptr_array_new();
  g_autoptr(GPtrArray) unread = g_ptr_array_new();
  g_autoptr(GPtrArray) dark = g_ptr_array_new();
  g_autofree char *keeping = mln_kept_describe(kept);
  GString *remark = g_string_new(NULL);

  for (guint i = 0; i < earlier->len; i++)
    if (!mln_batch_find(survey, earlier->pdata[i]))
      g_ptr_array_add(dropped, earlier->pdata[i]);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);

    if (g_ptr_array_find((GPtrArray *)kept, step->display, NULL))
      continue;
    if (mln_step_error(step))
      g_ptr_array_add(unread, step->display);
    else if (is_dark_tile(site, step) && mln_snapshot_find(scene, step->display))
      g_ptr_array_add(dark, step->display);
  }

  g_autofree char *unread_names = mln_displays_describe(unread);
  g_autofree char *dark_names = mln_displays_describe(dark);
  g_autofree char *dropped_names = mln_displays_describe(dropped);
  g_string_printf(remark, _("“%s” was saved"), scene->name);
  if (planned > 0)
    mln_text_append_printf(remark, ". ",
                           ngettext("It holds what is planned for %u display",
                                    "It holds what is planned for %u displays", planned),
                           planned);
  if (keeping)
    mln_text_append_item(remark, ". ", keeping);
  /* Translators: in this and the next two, %s is a list of displays, and "it" is a scene. */
  if (unread->len > 0)
    mln_text_append_printf(remark, ". ", _("%s could not be read in full"), unread_names);
  if (dark->len > 0)
    mln_text_append_printf(remark, ". ", _("It does not switch %s on"), dark_names);
  if (dropped->len > 0)
    mln_text_append_printf(remark, ". ", _("It no longer holds %s"), dropped_names);
  return g_string_free(remark, FALSE);
}

/* The scene that this one replaces, or NULL. Earlier releases allowed one name on several walls, so
 * the newest namesake that shares a display goes first. */
static const MlnSnapshot *
find_old(MlnSite *site, const Saving *saving, MlnBatch *survey)
{
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(survey);
  const MlnSnapshot *named = mln_site_find_scene(site, saving->name);

  if (saving->key)
    return mln_site_find_snapshot_by_key(site, saving->key);
  for (guint i = scenes->len; named && i-- > 0;) {
    const MlnSnapshot *scene = scenes->pdata[i];
    g_autoptr(GPtrArray) shared =
        g_str_equal(scene->name, named->name) ? mln_snapshot_list_displays(scene, displays) : NULL;

    if (shared && shared->len > 0)
      return scene;
  }
  return named;
}

/* What the display would report if it held what is planned for it. */
static MlnOutcome *
read_plan(const MlnJob *job, MlnDisplay *display)
{
  const Saving *saving = job->data;
  g_autoptr(MlnSettings) intended = mln_intent_list(job->site, display);
  MlnOutcome *outcome = mln_outcome_new(NULL);

  if (!mln_display_get_model(display))
    mln_fail(&outcome->connection, MLN_ERROR_UNIDENTIFIED,
             _("The display has not been identified"));
  if (!mln_settings_get(intended, MLN_POWER))
    mln_settings_put(intended, MLN_POWER, mln_value_choice("on"));

  g_autoptr(MlnSettings) plan = mln_display_carry(display, intended, NULL);
  for (MlnSetting *each = plan->items; each < plan->items + plan->len; each++) {
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), each->name);

    if (feature && mln_feature_accept(feature, &each->value, NULL) &&
        (g_str_equal(each->name, MLN_POWER) || mln_settings_get(saving->names, each->name)))
      mln_outcome_append(outcome, &(MlnItem){.name = each->name, .value = each->value});
  }
  return outcome;
}

/* Returns how many displays gave their plans in place of their values. */
static guint
add_plans(const MlnJob *job, MlnBatch *survey)
{
  const Saving *saving = job->data;
  guint asked = mln_batch_len(survey);
  guint count = 0;

  for (guint i = 0; i < saving->unasked->len; i++)
    mln_batch_add(survey, saving->unasked->pdata[i], NULL);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    MlnStep *step = mln_batch_step(survey, i);

    if (i < asked && !mln_display_is_planned(step->display))
      continue;
    mln_outcome_free(step->outcome);
    step->outcome = read_plan(job, step->display);
    count++;
  }
  return count;
}

static void
on_read(MlnJob *job, MlnBatch *survey)
{
  const Saving *saving = job->data;
  guint planned = add_plans(job, survey);
  const MlnSnapshot *old = find_old(job->site, saving, survey);
  g_autoptr(MlnSnapshot) read = mln_snapshot_new("", survey, MLN_CATEGORY_ALL);
  g_autoptr(MlnSnapshot) scene =
      mln_snapshot_new_empty(old && saving->key ? old->name : saving->name);
  g_autoptr(GPtrArray) kept = g_ptr_array_new();

  scene->key = g_strdup(old ? old->key : read->key);
  scene->taken = g_strdup(read->taken);
  scene->is_scene = TRUE;
  for (guint i = 0; i < mln_batch_len(survey); i++)
    if (add_entry(job, scene, read, old, mln_batch_step(survey, i)))
      g_ptr_array_add(kept, mln_batch_step(survey, i)->display);

  gboolean has_news = FALSE;
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);

    has_news |= mln_snapshot_find(scene, step->display) &&
                (is_lit(step) || !g_ptr_array_find(kept, step->display, NULL));
  }
  if (!has_news || mln_job_is_cancelled(job)) {
    mln_fail(&job->error, MLN_ERROR_UNCONFIRMED, "%s",
             mln_job_is_cancelled(job)
                 ? _("No scene was saved")
                 : _("No scene was saved, because no display gave any of those settings"));
    return;
  }
  mln_scene_capture_light(scene, job->site);
  if (mln_names_have_tiling(saving->names))
    add_layouts(scene, job->site, survey);
  job->remark = describe_saving(job->site, scene, old, survey, kept, planned);

  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  mln_site_put_scene(job->site, scene);
  for (guint i = 0; i < mln_batch_len(survey); i++)
    if (!is_dark_tile(job->site, mln_batch_step(survey, i)))
      mln_scene_fill_intent(job->site, scene, mln_batch_step(survey, i)->display);
  mln_job_keep_edit(job, edit);
}

/* A matched display's light follows from all of the settings under which it was matched. */
static void
add_matched_names(MlnSettings *names, MlnSite *site, const GPtrArray *displays)
{
  if (!mln_settings_get(names, "backlight") && !mln_settings_get(names, "brightness"))
    return;
  for (guint i = 0; i < displays->len; i++) {
    const MlnMeasurement *match = mln_site_find_measurement(site, displays->pdata[i], TRUE);

    if (match && match->dimming)
      mln_settings_put_all(names, match->values);
  }
}

/* A setting that is read only on request is saved if it was named singly, or is watched. */
static void
add_display(MlnBatch *survey, MlnSite *site, MlnDisplay *display, const MlnSettings *names)
{
  g_autoptr(MlnSettings) requested = mln_intent_list_names(site, display);

  for (const MlnSetting *each = names->items; each < names->items + names->len; each++)
    if (each->value.type != MLN_VALUE_NONE)
      mln_settings_put(requested, each->name, (MlnValue){0});
  mln_batch_add(survey, display, requested);
}

/* Takes ownership of what @saving points to. */
static MlnJob *
save(MlnJobList *jobs, const GPtrArray *displays, Saving saving, const MlnSnapshot *old)
{
  MlnJob *job = mln_job_list_make(jobs, _("Save the Scene"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) survey = mln_batch_new();
  g_autoptr(MlnSettings) names = mln_settings_copy(saving.names);

  saving.unasked = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = 0; i < displays->len; i++)
    if (mln_job_only_plans(job, displays->pdata[i]))
      g_ptr_array_add(saving.unasked, g_object_ref(displays->pdata[i]));
    else
      add_display(survey, job->site, displays->pdata[i], saving.names);
  mln_job_set_data(job, g_memdup2(&saving, sizeof saving), (GDestroyNotify)saving_free);
  mln_settings_put(names, MLN_POWER, (MlnValue){0});
  add_matched_names(names, job->site, displays);
  mln_batch_limit_survey(survey, names);
  if (mln_site_check_scene_name(job->site, saving.name, old, &job->error))
    mln_job_survey(job, survey, mln_feature_is_routine_setting, on_read);
  else
    mln_job_skip(job);
  return mln_job_list_add(jobs, job);
}

MlnJob *
mln_jobs_save_scene(MlnJobList *jobs, const GPtrArray *displays, const char *name,
                    const MlnSettings *names)
{
  Saving saving = {.name = mln_text_clean(name),
                   .names = names ? mln_settings_copy(names)
                                  : mln_scene_names_of(MLN_CATEGORIES_OF_SCENE)};

  return save(jobs, displays, saving,
              mln_site_find_scene(mln_job_list_get_site(jobs), saving.name));
}

MlnJob *
mln_jobs_update_scene(MlnJobList *jobs, const MlnSnapshot *scene)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(mln_job_list_get_site(jobs));
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  Saving saving = {.name = g_strdup(scene->name),
                   .key = g_strdup(scene->key),
                   .names = mln_scene_list_names(scene)};

  /* A tile that was away last time has no entry, but is part of its wall's layout. */
  for (guint i = 0; i < all->len; i++) {
    guint tile;
    MlnWall *wall = mln_site_find_wall_of(mln_job_list_get_site(jobs), all->pdata[i], &tile);
    const MlnSceneLayout *layout = wall ? mln_scene_find_layout(scene, wall) : NULL;

    if (mln_snapshot_find(scene, all->pdata[i]) || (layout && !layout->is_part))
      g_ptr_array_add(displays, all->pdata[i]);
  }
  return save(jobs, displays, saving, scene);
}
