#include "session/verdict.h"

#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/registry.h"

#include <glib/gi18n.h>

gboolean
mln_verdict_can_prove(const MlnOp *op)
{
  for (guint i = 0; i < op->items->len; i++) {
    const MlnCallItem *item = op->items->pdata[i];
    MlnValue before;

    if (!(item->feature->access & MLN_ACCESS_READ))
      return FALSE;
    if (mln_feature_has_flag(item->feature, MLN_FEATURE_FLAG_CONFIRMS) &&
        (item->wanted.type != MLN_VALUE_SWITCH || item->wanted.on) &&
        !(op->progress.has_base && mln_field_decode(item->feature, &op->progress.base, &before) &&
          !mln_value_equal(&before, &item->wanted)))
      return FALSE;
  }
  return TRUE;
}

GError *
mln_verdict_on_item(const MlnOpContext *context, const MlnOp *op, const MlnCallItem *item,
                    const MlnValue *now)
{
  MlnValue wanted = mln_feature_resolve(item->feature, &item->wanted);
  gboolean readable = item->feature->access & MLN_ACCESS_READ &&
                      (op->progress.verdict == MLN_REPLY_DONE ||
                       !mln_feature_has_flag(item->feature, MLN_FEATURE_FLAG_CONFIRMS) ||
                       mln_verdict_can_prove(op));

  /* The time was sent a moment ago, so the display may report the previous minute. */
  if (item->wanted.type == MLN_VALUE_NOW && now->type == MLN_VALUE_TIME &&
      mln_feature_took(now, &wanted))
    return NULL;
  /* Only the clock ticks: any other time must read back exactly. */
  gboolean is_fixed_time = wanted.type == MLN_VALUE_TIME && !mln_feature_is_clock(item->feature);
  if (readable && (is_fixed_time ? mln_value_equal : mln_feature_took)(&wanted, now))
    return NULL;
  if (op->progress.verdict != MLN_REPLY_DONE && op->progress.verdict != MLN_REPLY_NOT_UNDERSTOOD)
    return mln_presence_explain_refusal(context->presence, op->progress.verdict);
  if (op->progress.verdict != MLN_REPLY_DONE && (!readable || now->type == MLN_VALUE_NONE))
    return g_error_new_literal(
        MLN_ERROR, MLN_ERROR_UNCONFIRMED,
        _("The display did not confirm the command, which may or may not have been carried out"));
  if (!readable)
    return NULL;
  if (now->type == MLN_VALUE_NONE)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_UNCONFIRMED,
                               _("The value was sent, but could not be read back"));

  g_autofree char *text = mln_feature_format(item->feature, now);
  return g_error_new(MLN_ERROR, MLN_ERROR_NOT_APPLIED,
                     _("The display did not apply the change, and still reports %s"), text);
}

gboolean
mln_verdict_has_taken(const MlnOpContext *context, const MlnOp *op, const MlnBytes *report)
{
  for (guint i = 0; i < op->items->len; i++) {
    const MlnCallItem *item = op->items->pdata[i];
    MlnValue now = {0};

    mln_field_decode(item->feature, report, &now);
    g_autoptr(GError) error = mln_verdict_on_item(context, op, item, &now);
    if (error)
      return FALSE;
  }
  return TRUE;
}

gboolean
mln_verdict_may_only_sleep(const MlnOpContext *context, const MlnOp *op, const MlnBytes *report)
{
  const MlnFeature *power = mln_model_feature(context->model, MLN_POWER);
  guint32 reported;
  guint32 sent;

  return mln_op_sets_power(op, "off") &&
         mln_model_has_flag(context->model, MLN_MODEL_FLAG_SLEEP_READS_OFF) &&
         (!op->progress.was_sent ||
          (op->progress.verdict != MLN_REPLY_DONE &&
           mln_place_get(&power->place, report, &reported) &&
           mln_place_get(&power->set_place, &op->progress.sent, &sent) && reported != sent));
}

/* Finds a table of the same protocol as @model, but with rows and columns the other way round.
 * Returns NULL if there is none. */
static const MlnModel *
find_other_order(const MlnModel *model)
{
  const MlnFeature *columns = mln_model_feature(model, MLN_TILE_COLUMNS);
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *other = models->pdata[i];
    const MlnFeature *rows = mln_model_feature(other, MLN_TILE_ROWS);

    if (other != model && other->codec == model->codec && rows &&
        rows->place.offset == columns->place.offset)
      return other;
  }
  return NULL;
}

static gboolean
fail_on_sides(const MlnModel *model, GError **error)
{
  const MlnModel *other = find_other_order(model);

  if (!other)
    return mln_fail(error, MLN_ERROR_UNCONFIRMED,
                    _("The display reports its rows and columns exchanged"));
  return mln_fail(error, MLN_ERROR_UNCONFIRMED,
                  _("The display reports its rows and columns exchanged. Choose the model “%s” "
                    "(%s) for it, and set the size again."),
                  other->label, other->name);
}

gboolean
mln_verdict_ends_on_sides(const MlnOpContext *context, MlnOp *op, const MlnBytes *report)
{
  g_autoptr(GError) error = NULL;

  if ((op->progress.verdict != MLN_REPLY_DONE &&
       op->progress.verdict != MLN_REPLY_NOT_UNDERSTOOD) ||
      !mln_compose_has_unequal_sides(op->home, &op->progress.sent))
    return FALSE;
  context->cache->exchanged_size.len = 0;
  if (!mln_compose_finds_sides_swapped(op->home, &op->progress.sent, report))
    return FALSE;
  context->cache->exchanged_size = op->progress.sent;
  fail_on_sides(context->model, &error);
  for (guint i = 0; i < op->items->len; i++) {
    MlnCallItem *item = op->items->pdata[i];
    MlnValue now = {0};

    mln_field_decode(item->feature, report, &now);
    mln_call_item_finish(item, &now, error);
  }
  return TRUE;
}

gboolean
mln_verdict_check_size(const MlnOpContext *context, const MlnCommand *command, const MlnBytes *data,
                       GError **error)
{
  const MlnBytes *exchanged = &context->cache->exchanged_size;

  return exchanged->len == 0 || !mln_compose_has_unequal_sides(command, data) ||
         mln_bytes_equal(data, exchanged) || fail_on_sides(context->model, error);
}
