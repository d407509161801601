/* Keeps the record of what is intended. The comparison is in intent-compare.c. */

#include "site/intent.h"

#include "display/schedule.h"
#include "site/fuller.h"
#include "site/redrawn.h"
#include "site/site-private.h"
#include "site/tiling.h"

/* A request with more values than this is taken for a snapshot or a paste. */
#define MOST_CHOSEN_SINGLY 16

/* Finding a display's hand-over is slow in a large site, so it is done once for all displays. */
struct MlnHandOvers {
  GPtrArray *snapshots; /* the site's, as they were when this was made */
  GPtrArray *baselines;
  GHashTable *entries; /* a display's key -> its newest MlnSnapshotEntry */
};

void
mln_hand_overs_free(MlnHandOvers *index)
{
  g_hash_table_unref(index->entries);
  g_ptr_array_unref(index->baselines);
  g_ptr_array_unref(index->snapshots);
  g_free(index);
}

static MlnHandOvers *
hand_overs_new(MlnSite *site)
{
  MlnHandOvers index = {.snapshots =
                            g_ptr_array_new_with_free_func((GDestroyNotify)mln_snapshot_unref),
                        .baselines = mln_site_list_namesakes(site, "Hand-over"),
                        .entries = g_hash_table_new(g_str_hash, g_str_equal)};

  for (guint i = 0; i < site->snapshots->len; i++)
    g_ptr_array_add(index.snapshots, mln_snapshot_ref(site->snapshots->pdata[i]));
  for (guint i = 0; i < index.baselines->len; i++) {
    const GPtrArray *entries = ((const MlnSnapshot *)index.baselines->pdata[i])->entries;

    for (guint j = 0; j < entries->len; j++)
      if (!mln_entry_has_only_power(entries->pdata[j]))
        g_hash_table_insert(index.entries, ((MlnSnapshotEntry *)entries->pdata[j])->key,
                            entries->pdata[j]);
  }
  return g_memdup2(&index, sizeof index);
}

static gboolean
is_current(const MlnHandOvers *index, const GPtrArray *snapshots)
{
  return index->snapshots->len == snapshots->len &&
         (snapshots->len == 0 || memcmp(index->snapshots->pdata, snapshots->pdata,
                                        snapshots->len * sizeof(gpointer)) == 0);
}

static const MlnSettings *
find_hand_over(MlnSite *site, MlnDisplay *display)
{
  if (site->hand_overs && !is_current(site->hand_overs, site->snapshots))
    g_clear_pointer(&site->hand_overs, mln_hand_overs_free);
  if (!site->hand_overs)
    site->hand_overs = hand_overs_new(site);

  const MlnSnapshotEntry *entry =
      g_hash_table_lookup(site->hand_overs->entries, mln_display_get_field(display, MLN_FIELD_KEY));
  if (!entry)
    entry = mln_snapshots_find_newest(site->hand_overs->baselines, display);
  return entry ? entry->values : NULL;
}

MlnWall *
mln_site_find_applied_wall(MlnSite *site, MlnDisplay *display, guint *tile)
{
  MlnWall *wall = mln_site_find_wall_of(site, display, tile);

  return wall && (mln_display_is_planned(display) ||
                  g_ptr_array_find((GPtrArray *)mln_wall_get_applied(wall), display, NULL))
             ? wall
             : NULL;
}

/* NULL if the display is on no wall. */
static MlnSettings *
list_drawn(MlnSite *site, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_applied_wall(site, display, &tile);

  return wall ? mln_wall_tile_settings(wall, tile) : NULL;
}

/* A value that is left to the display is in the list, as MLN_VALUE_NONE. */
static MlnSettings *
list_sources(MlnSite *site, MlnDisplay *display)
{
  MlnSettings *intended = mln_settings_copy(find_hand_over(site, display));
  g_autoptr(MlnSettings) drawn = list_drawn(site, display);

  /* Whether a wall was lit at its hand-over says nothing about tonight. */
  mln_settings_remove(intended, MLN_POWER);
  mln_settings_put_all(intended, drawn);
  mln_settings_put_all(intended, mln_display_get_asked(display));
  mln_settings_put_all(intended, mln_display_get_missed(display));
  return intended;
}

MlnSettings *
mln_intent_list(MlnSite *site, MlnDisplay *display)
{
  MlnSettings *intended = list_sources(site, display);

  for (guint i = intended->len; i-- > 0;)
    if (intended->items[i].value.type == MLN_VALUE_NONE)
      mln_settings_remove(intended, intended->items[i].name);
  return intended;
}

static gboolean
is_on_request(MlnDisplay *display, const char *name)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), name);

  return feature && !mln_feature_is_routine(feature);
}

/* Whether @name, which is read only on request, has been asked for or has been seen to differ. */
static gboolean
is_requested(MlnDisplay *display, const char *name, const MlnSettings *hand_over)
{
  const MlnValue *asked = mln_settings_get(mln_display_get_asked(display), name);
  const MlnValue *wanted = mln_settings_get(hand_over, name);
  MlnValue held;

  if (mln_settings_get(mln_display_get_missed(display), name))
    return TRUE;
  if (mln_display_get_reading(display, name).refused)
    return FALSE;
  if (asked)
    return asked->type != MLN_VALUE_NONE;
  return wanted && mln_display_get_value(display, name, &held) &&
         !mln_display_holds(display, &(MlnSetting){name, *wanted}, &held);
}

static void
put_names(MlnSettings *names, const MlnSettings *settings)
{
  for (guint i = 0; settings && i < settings->len; i++)
    mln_settings_put(names, settings->items[i].name, (MlnValue){0});
}

MlnSettings *
mln_intent_list_names(MlnSite *site, MlnDisplay *display)
{
  MlnSettings *names = mln_settings_new_one(MLN_POWER, (MlnValue){0});
  g_autoptr(MlnSettings) drawn = list_drawn(site, display);
  const MlnSettings *hand_over = find_hand_over(site, display);

  if (drawn)
    mln_settings_put(names, MLN_INPUT, (MlnValue){0});
  put_names(names, mln_display_get_missed(display));
  put_names(names, drawn);
  put_names(names, mln_display_get_asked(display));
  for (guint page = 0; page < MLN_PAGES; page++)
    if (!mln_display_get_reading(display, mln_page_name(page)).refused)
      mln_settings_put(names, mln_page_name(page), (MlnValue){0});
  put_names(names, hand_over);
  for (guint i = names->len; i-- > 0;)
    if (is_on_request(display, names->items[i].name) &&
        !is_requested(display, names->items[i].name, hand_over))
      mln_settings_remove(names, names->items[i].name);
  return names;
}

MlnBatch *
mln_intent_plan_survey(MlnSite *site, const GPtrArray *displays)
{
  MlnBatch *survey = mln_batch_new();

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) names = mln_intent_list_names(site, displays->pdata[i]);

    mln_batch_add(survey, displays->pdata[i], names);
  }
  return survey;
}

void
mln_site_set_asked(MlnSite *site, MlnDisplay *display, const MlnSettings *asked)
{
  if (mln_settings_equal(asked, mln_display_get_asked(display)))
    return;
  mln_display_set_asked(display, asked);
  mln_site_note_intent(site, display);
}

void
mln_site_note_intent(MlnSite *site, MlnDisplay *display)
{
  site->edits++;
  g_signal_emit_by_name(site, "intended", display);
}

/* The time tells whether the request or one of the display's own timers came last. */
static void
note_time(MlnDisplay *display, const char *name)
{
  const MlnModel *model = mln_display_get_model(display);
  gboolean is_power = g_str_equal(name, MLN_POWER);

  if ((is_power || g_str_equal(name, MLN_INPUT)) &&
      (!model || mln_model_feature(model, mln_page_name(0)))) {
    g_autofree char *time = mln_clock_format(mln_clock_real());

    mln_display_set_field(display, is_power ? MLN_FIELD_POWER_ASKED : MLN_FIELD_INPUT_ASKED, time);
  }
}

/* A value that is as drawn is not recorded, so that the tile follows the next drawing. */
static void
put_asked(MlnSettings *asked, const MlnSettings *drawn, const MlnSetting *setting)
{
  if (mln_value_reads_as(mln_settings_get(drawn, setting->name), &setting->value))
    mln_settings_remove(asked, setting->name);
  else
    mln_settings_put(asked, setting->name, setting->value);
}

/* Whether @cause, an action or a setting such as a picture mode, may change @other. */
static gboolean
may_change(const MlnFeature *cause, const MlnFeature *other)
{
  static const char *const keyed[] = {MLN_POWER, MLN_INPUT, "volume", "mute", NULL};
  const MlnPage *page = cause->section->page;

  if (mln_command_has_flag(cause->command, MLN_COMMAND_FLAG_SWITCHES_OFF) &&
      other->stage == MLN_STAGE_POWER)
    return TRUE;
  if (cause->kind != MLN_KIND_ACTION)
    return mln_feature_has_flag(cause, MLN_FEATURE_FLAG_CHANGES_OTHERS) &&
           other->section->page == page;
  if (g_str_equal(cause->name, "key"))
    return g_strv_contains(keyed, other->name);
  /* Only a reset warns first. The other actions of the System page change no setting. */
  if (cause->warning)
    return other->stage != MLN_STAGE_POWER && g_str_has_suffix(cause->name, "-reset");
  return page && other->section->page == page && !g_str_equal(page->name, "setup");
}

/* What a request has changed on the side is no drift, so those values are left to the display. */
static void
open_side_effects(MlnSite *site, MlnDisplay *display, const MlnAsking *asking, MlnSettings *asked)
{
  const MlnModel *model = mln_display_get_model(display);
  const MlnFeature *cause = mln_model_feature(model, asking->setting.name);

  if (!cause || !asking->has_changed ||
      (cause->kind != MLN_KIND_ACTION &&
       !mln_feature_has_flag(cause, MLN_FEATURE_FLAG_CHANGES_OTHERS)))
    return;

  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  for (const MlnSetting *each = intended->items; each < intended->items + intended->len; each++) {
    const MlnFeature *other = mln_model_feature(model, each->name);

    if (other && !mln_settings_get(asking->along, each->name) && may_change(cause, other))
      mln_settings_put(asked, each->name, (MlnValue){0});
  }
}

/* Whether @asking is for a value that is read only on request, came with a whole snapshot, and
 * changes neither the display nor its intent. To record it would have it polled from then on. */
static gboolean
is_incidental(MlnSite *site, const MlnAsking *asking, MlnDisplay *display)
{
  const char *name = asking->setting.name;

  if (asking->has_changed || !asking->along || asking->along->len <= MOST_CHOSEN_SINGLY ||
      !is_on_request(display, name) || mln_settings_get(mln_display_get_asked(display), name))
    return FALSE;

  const MlnValue *wanted = mln_settings_get(find_hand_over(site, display), name);
  return !wanted ||
         mln_display_holds(display, &(MlnSetting){name, *wanted}, &asking->setting.value);
}

void
mln_site_note_asking(MlnSite *site, const MlnAsking *asking, MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  const MlnFeature *feature = mln_model_feature(model, asking->setting.name);
  g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));
  g_autoptr(MlnSettings) drawn = list_drawn(site, display);
  const MlnValue *earlier = mln_settings_get(asking->withdrawn_to, asking->setting.name);

  open_side_effects(site, display, asking, asked);
  if (earlier) {
    mln_settings_put(asked, asking->setting.name, *earlier);
  } else if (asking->withdrawn_to) {
    mln_settings_remove(asked, asking->setting.name);
  } else if (!model || (feature && feature->is_setting && !feature->warning &&
                        !is_incidental(site, asking, display))) {
    put_asked(asked, drawn, &asking->setting);
    note_time(display, asking->setting.name);
    if (g_strv_contains(mln_tile_names, asking->setting.name))
      mln_redrawn_note_tiling(site, display);
  }
  mln_site_set_asked(site, display, asked);
}

void
mln_site_note_hand_over(MlnSite *site, const MlnSnapshot *baseline)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);

  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const MlnSnapshotEntry *entry =
        mln_display_get_asked(display) ? mln_snapshot_find(baseline, display) : NULL;

    if (!entry || entry->is_kept)
      continue;

    g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));
    g_autoptr(MlnSettings) drawn = list_drawn(site, display);
    for (const MlnSetting *each = entry->values->items;
         each < entry->values->items + entry->values->len; each++)
      if (g_str_equal(each->name, MLN_POWER) || !mln_settings_get(asked, each->name))
        continue;
      else if (mln_settings_get(drawn, each->name))
        put_asked(asked, drawn, each);
      else
        mln_settings_remove(asked, each->name);
    mln_site_set_asked(site, display, asked);
  }
}

/* Whether the display has reported @name, and nothing may have changed it since. */
static gboolean
get_fresh(MlnDisplay *display, const char *name, MlnValue *value)
{
  return mln_display_get_reading(display, name).state == MLN_READING_CONFIRMED &&
         mln_display_get_value(display, name, value);
}

void
mln_intent_forget_missed(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));

  put_names(asked, mln_display_get_missed(display));
  mln_site_set_asked(site, display, asked);
  mln_display_set_missed(display, NULL);
}

void
mln_intent_accept(MlnSite *site, MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);

  mln_intent_forget_missed(site, display);

  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));
  g_autoptr(MlnSettings) drawn = list_drawn(site, display);
  MlnValue tiled;
  gboolean is_untiled = get_fresh(display, MLN_TILE_ENABLED, &tiled) && !tiled.on;
  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];
    const MlnValue *wanted = mln_settings_get(intended, feature->name);
    MlnSetting held = {.name = feature->name};

    if (!feature->is_setting || feature->warning || !get_fresh(display, feature->name, &held.value))
      continue;
    note_time(display, held.name);
    if (!wanted && (!mln_feature_is_routine(feature) ||
                    (is_untiled && mln_drawing_decides(site, display, held.name))))
      continue;
    if (!wanted || !mln_display_holds(display, &(MlnSetting){held.name, *wanted}, &held.value))
      put_asked(asked, drawn, &held);
  }
  mln_site_set_asked(site, display, asked);
}

void
mln_intent_settle(MlnSite *site, MlnDisplay *display)
{
  const MlnSettings *old = mln_display_get_asked(display);
  g_autoptr(MlnSettings) asked = NULL;
  g_autoptr(MlnSettings) drawn = NULL;

  for (guint i = 0; old && i < old->len; i++) {
    MlnSetting held = {.name = old->items[i].name};

    if (old->items[i].value.type != MLN_VALUE_NONE || is_on_request(display, held.name) ||
        !get_fresh(display, held.name, &held.value))
      continue;
    if (!asked) {
      asked = mln_settings_copy(old);
      drawn = list_drawn(site, display);
    }
    put_asked(asked, drawn, &held);
    note_time(display, held.name);
  }
  if (asked)
    mln_site_set_asked(site, display, asked);
}
