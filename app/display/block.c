#include "display/block.h"

#include "display/display-private.h"
#include "model/feature.h"

#include <glib/gi18n.h>

#define KEY "key"
#define STOPS_PLAYER "exit"

static const MlnBlock *
find_block(MlnDisplay *display, const char *name)
{
  const MlnFeature *feature = mln_model_feature(display->status.model, name);

  return feature && display->readings && display->status.state == MLN_STATE_ON
             ? mln_readings_find_block(display->readings, feature)
             : NULL;
}

static MlnValue
value_of(const MlnFeature *feature, const char *choice)
{
  return feature->kind == MLN_KIND_SWITCH ? mln_value_switch(g_str_equal(choice, "on"))
                                          : mln_value_choice(choice);
}

static char *
describe(const MlnBlock *block)
{
  if (!block->state)
    return g_strdup(_("Blocked while the display’s own player runs"));

  MlnValue value = value_of(block->holder, block->state);
  g_autofree char *state = mln_feature_format(block->holder, &value);
  /* Translators: a setting and its value, as in "Blocked while Input is MagicInfo". */
  return g_strdup_printf(_("Blocked while %s is %s"), block->holder->label, state);
}

char *
mln_display_describe_block(MlnDisplay *display, const char *name)
{
  const MlnBlock *block = find_block(display, name);

  return block ? describe(block) : NULL;
}

const char *
mln_display_get_blocker(MlnDisplay *display, const char *name)
{
  const MlnBlock *block = find_block(display, name);

  return block ? block->holder->name : NULL;
}

gboolean
mln_display_check_unblocked(MlnDisplay *display, const char *name, GError **error)
{
  g_autofree char *text = mln_display_describe_block(display, name);

  return !text || mln_fail(error, MLN_ERROR_REFUSED, "%s", text);
}

/* The value that the site last asked for, such as the wall's own input, unless that blocks too. */
static MlnValue
choose_cure(MlnDisplay *display, const MlnBlock *block, const MlnFeature *feature)
{
  const MlnValue *asked = mln_settings_get(display->asked, block->holder->name);
  MlnValue value = asked ? *asked : (MlnValue){0};
  gboolean serves = asked && mln_feature_accept(block->holder, &value, NULL);
  g_autofree char *text = mln_value_to_string(&value);

  for (const MlnBlock *each = feature->blocked_by; each; each = each->next)
    serves &= each->holder != block->holder || g_strcmp0(each->state, text) != 0;
  return serves ? value : value_of(block->holder, block->cure);
}

void
mln_batch_add_unblocking(MlnBatch *batch, MlnDisplay *display, const char *name)
{
  const MlnBlock *block = find_block(display, name);
  const MlnModel *model = display->status.model;
  const MlnFeature *key = block ? mln_model_feature(model, KEY) : NULL;

  if (!block || (!block->state && !(key && mln_feature_choice(key, STOPS_PLAYER))))
    return;

  const MlnStep *step = mln_batch_find(batch, display);
  if (!step)
    step = mln_batch_add(batch, display, NULL);
  if (!block->state)
    mln_settings_put(step->settings, KEY, mln_value_choice(STOPS_PLAYER));
  else
    mln_settings_put(step->settings, block->holder->name,
                     choose_cure(display, block, mln_model_feature(model, name)));
}

char *
mln_batch_describe_unblocking(MlnBatch *batch)
{
  const MlnStep *first = mln_batch_step(batch, 0);
  const MlnSetting *cure = &first->settings->items[0];
  const MlnFeature *feature = mln_model_feature(first->display->status.model, cure->name);

  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (first->settings->len > 1 ||
        !mln_settings_equal(first->settings, mln_batch_step(batch, i)->settings))
      return g_strdup(_("Change the Blocking Settings"));
  if (g_str_equal(cure->name, KEY))
    return g_strdup(_("Stop the Player"));

  g_autofree char *value = mln_feature_format(feature, &cure->value);
  /* Translators: a button, as in "Set Input to HDMI 1". */
  return g_strdup_printf(_("Set %s to %s"), feature->label, value);
}

static gboolean
is_refusal(const GError *error)
{
  return mln_error_is(error, MLN_ERROR_REFUSED) || mln_error_is(error, MLN_ERROR_ABSENT) ||
         mln_error_is(error, MLN_ERROR_NOT_APPLIED);
}

/* Whether the display has done anything in @outcome that its player would have blocked. */
static gboolean
rules_out_player(const MlnModel *model, const MlnOutcome *outcome)
{
  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++) {
    const MlnFeature *feature = item->error ? NULL : mln_model_feature(model, item->name);

    if (feature && !mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_IN_PLAYER))
      return TRUE;
  }
  return FALSE;
}

MlnSettings *
mln_display_list_suspects(MlnDisplay *display, const MlnOutcome *outcome, MlnCallKind kind)
{
  const MlnModel *model = display->status.model;
  MlnSettings *names = mln_settings_new();

  for (guint i = 0; !outcome->connection && i < outcome->len; i++) {
    const MlnItem *item = &outcome->items[i];
    const MlnFeature *feature =
        is_refusal(item->error) ? mln_model_feature(model, item->name) : NULL;

    for (const MlnBlock *block = feature ? feature->blocked_by : NULL; block; block = block->next) {
      const MlnItem *known = mln_outcome_item(outcome, block->holder->name);

      if (!(known && (kind == MLN_CALL_READ || !known->error)) &&
          !(block->state ? mln_display_get_reading(display, block->holder->name).refused
                         : rules_out_player(model, outcome)))
        mln_settings_put(names, block->holder->name, (MlnValue){0});
    }
  }
  return names;
}

void
mln_display_explain_refusals(MlnDisplay *display, MlnOutcome *outcome)
{
  for (MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++) {
    const MlnFeature *feature = is_refusal(item->error) && display->readings
                                    ? mln_model_feature(display->status.model, item->name)
                                    : NULL;
    const MlnBlock *block = feature ? mln_readings_find_state(display->readings, feature) : NULL;

    if (block) {
      g_free(item->error->message);
      item->error->message = describe(block);
    }
  }
}
