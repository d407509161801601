#include "session/outcome.h"

MlnOutcome *
mln_outcome_new(const MlnSettings *asked)
{
  MlnOutcome *outcome = g_new0(MlnOutcome, 1);

  outcome->len = asked ? asked->len : 0;
  outcome->items = g_new0(MlnItem, outcome->len);
  for (guint i = 0; i < outcome->len; i++)
    outcome->items[i].name = asked->items[i].name;
  return outcome;
}

void
mln_outcome_free(MlnOutcome *outcome)
{
  if (!outcome)
    return;
  for (guint i = 0; i < outcome->len; i++)
    g_clear_error(&outcome->items[i].error);
  g_clear_error(&outcome->connection);
  g_free(outcome->items);
  g_free(outcome);
}

void
mln_outcome_append(MlnOutcome *outcome, const MlnItem *item)
{
  outcome->items = g_renew(MlnItem, outcome->items, outcome->len + 1);
  outcome->items[outcome->len] = *item;
  outcome->items[outcome->len++].error = item->error ? g_error_copy(item->error) : NULL;
}

void
mln_outcome_drop_errors(MlnOutcome *outcome, MlnError code)
{
  guint kept = 0;

  for (guint i = 0; i < outcome->len; i++) {
    if (mln_error_is(outcome->items[i].error, code))
      g_error_free(outcome->items[i].error);
    else
      outcome->items[kept++] = outcome->items[i];
  }
  outcome->len = kept;
}

const MlnItem *
mln_outcome_item(const MlnOutcome *outcome, const char *name)
{
  for (guint i = 0; i < outcome->len; i++)
    if (g_str_equal(outcome->items[i].name, name))
      return &outcome->items[i];
  return NULL;
}

const MlnValue *
mln_outcome_value(const MlnOutcome *outcome, const char *name)
{
  const MlnItem *item = mln_outcome_item(outcome, name);

  return item && !item->error ? &item->value : NULL;
}

MlnSettings *
mln_outcome_values(const MlnOutcome *outcome)
{
  MlnSettings *values = mln_settings_new();

  for (guint i = 0; i < outcome->len; i++)
    if (!outcome->items[i].error)
      mln_settings_put(values, outcome->items[i].name, outcome->items[i].value);
  return values;
}

const GError *
mln_outcome_error(const MlnOutcome *outcome)
{
  for (guint i = 0; !outcome->connection && i < outcome->len; i++)
    if (outcome->items[i].error && !mln_error_is(outcome->items[i].error, MLN_ERROR_SUPERSEDED))
      return outcome->items[i].error;
  return outcome->connection;
}
