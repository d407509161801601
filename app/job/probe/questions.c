#include "job/probe/questions.h"

#include "model/feature.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/registry.h"
#include "model/summary.h"
#include "model/timer-lists.h"
#include "protocol/lg-timers.h"

static GPtrArray *
list_siblings(const MlnModel *model)
{
  const GPtrArray *models = mln_registry_models();
  GPtrArray *siblings = g_ptr_array_new();

  g_ptr_array_add(siblings, (gpointer)model);
  for (guint i = 0; i < models->len; i++)
    if (models->pdata[i] != model && ((const MlnModel *)models->pdata[i])->codec == model->codec)
      g_ptr_array_add(siblings, models->pdata[i]);
  return siblings;
}

/* One code means different things on different models. */
static gboolean
is_a_set_anywhere(const GPtrArray *tables, const MlnBytes *get)
{
  for (guint i = 0; i < tables->len; i++) {
    MlnPurpose purpose;
    MlnBytes data;

    if (mln_model_match_request(tables->pdata[i], &(MlnRequest){.body = *get}, &purpose, &data) &&
        purpose == MLN_PURPOSE_SET)
      return TRUE;
  }
  return FALSE;
}

static void
add(GArray *questions, const MlnModel *table, const MlnBytes *get)
{
  for (guint i = 0; i < questions->len; i++)
    if (mln_bytes_equal(&g_array_index(questions, MlnQuestion, i).get, get))
      return;
  g_array_append_vals(questions, &(MlnQuestion){.table = table, .get = *get}, 1);
}

/* Each slot of both lists has a Get of its own, and so has the input of each on timer. */
static void
add_timer_lists(GArray *questions, const MlnModel *table)
{
  for (guint8 slot = MLN_LG_TIMER_READ + 1; slot <= MLN_LG_TIMER_READ + MLN_TIMERS_MAX; slot++) {
    for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++)
      add(questions, table,
          &(MlnBytes){.len = 5, .data = {'f', (guint8)MLN_LG_TIMER_LISTS[side], slot, 0xFF, 0xFF}});
    add(questions, table, &(MlnBytes){.len = 4, .data = {'f', MLN_LG_TIMER_INPUTS, slot, 0xFF}});
  }
}

GArray *
mln_questions_list(const MlnModel *model, double version, gboolean is_unknown, gboolean is_on)
{
  g_autoptr(GPtrArray) tables = list_siblings(model);
  GArray *questions = g_array_new(FALSE, FALSE, sizeof(MlnQuestion));

  if (model->summary.get.len > 0)
    add(questions, model, &model->summary.get);
  for (guint i = 0; i < (is_unknown ? tables->len : 1); i++) {
    const MlnModel *table = tables->pdata[i];

    for (const MlnCommand *command = table->commands; command < table->commands + table->n_commands;
         command++) {
      if (!command->has_get || command->select.len > 0 ||
          (version > 0 && version < command->since) ||
          (!is_on && !mln_command_has_flag(command, MLN_COMMAND_FLAG_IN_STANDBY)))
        continue;
      if (table == model || !is_a_set_anywhere(tables, &command->get))
        add(questions, table, &command->get);
      if (table == model && command->short_before > 0)
        add(questions, table, &command->short_get);
      if (table == model && mln_command_has_flag(command, MLN_COMMAND_FLAG_TIMER_LISTS))
        add_timer_lists(questions, table);
      if (table == model && command->older_code.len > 0)
        add(questions, table, &command->older_code);
    }
  }
  return questions;
}

static gboolean
makes_sense(const MlnCommand *command, MlnBytes report)
{
  /* One slot's reply is not the table's report, which is put together from them all. */
  if (mln_command_has_flag(command, MLN_COMMAND_FLAG_TIMER_LISTS))
    return TRUE;
  if (!mln_command_take_report(command, &report))
    return FALSE;
  if (command->is_shortcut)
    report = mln_field_from_shortcut(command->features[0], &report);
  else if (command->features[0]->kind != MLN_KIND_TEXT && !mln_command_has_holidays(command) &&
           command->report.bits.len > 0 && report.len != command->report.bits.len)
    return FALSE;
  for (const MlnFeature **each = command->features; *each; each++) {
    MlnValue value;

    if ((*each)->access & MLN_ACCESS_READ && mln_field_decode(*each, &report, &value) &&
        (mln_value_has_code(&value) ||
         (value.type == MLN_VALUE_NUMBER && (*each)->access & MLN_ACCESS_WRITE &&
          (value.number < (*each)->min || value.number > mln_field_max(*each, &report)))))
      return FALSE;
  }
  return TRUE;
}

static MlnFit
judge(const MlnModel *table, const GArray *questions)
{
  MlnFit fit = {.table = table};

  for (guint i = 0; i < questions->len; i++) {
    const MlnQuestion *question = &g_array_index(questions, MlnQuestion, i);
    MlnPurpose purpose;
    MlnBytes data;
    const MlnCommand *command =
        mln_model_match_request(table, &(MlnRequest){.body = question->get}, &purpose, &data);

    if (question->has_report && mln_summary_is_request(table, &(MlnRequest){.body = question->get}))
      fit.explained++;
    if (!command || purpose != MLN_PURPOSE_GET)
      continue;
    if (question->has_report && makes_sense(command, question->report))
      fit.explained++;
    else if (!question->has_report &&
             (command->short_before > 0 ||
              mln_command_has_flag(command,
                                   MLN_COMMAND_FLAG_OPTIONAL | MLN_COMMAND_FLAG_CONDITIONAL)))
      fit.absent++;
    else
      fit.wrong++;
  }
  return fit;
}

static int
best_first(gconstpointer one, gconstpointer other)
{
  const MlnFit *a = one;
  const MlnFit *b = other;
  int lead = ((int)b->explained - (int)b->wrong) - ((int)a->explained - (int)a->wrong);

  return lead ? lead : (int)a->absent - (int)b->absent;
}

GArray *
mln_questions_rank(const GArray *questions, const MlnModel *model)
{
  g_autoptr(GPtrArray) tables = list_siblings(model);
  GArray *fits = g_array_new(FALSE, FALSE, sizeof(MlnFit));

  for (guint i = 0; i < tables->len; i++) {
    MlnFit fit = judge(tables->pdata[i], questions);

    g_array_append_val(fits, fit);
  }
  g_array_sort(fits, best_first);
  return fits;
}

guint
mln_fits_count_best(const GArray *fits)
{
  guint count = 1;

  while (count < fits->len && best_first(fits->data, &g_array_index(fits, MlnFit, count)) == 0)
    count++;
  return count;
}

guint
mln_questions_count_reports(const GArray *questions)
{
  guint count = 0;

  for (guint i = 0; i < questions->len; i++)
    count += g_array_index(questions, MlnQuestion, i).has_report ? 1 : 0;
  return count;
}
