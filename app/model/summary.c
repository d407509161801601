#include "model/summary.h"

#include "model/field.h"

MlnRequest
mln_summary_request(const MlnModel *model, guint8 id)
{
  return (MlnRequest){.id = id, .purpose = MLN_PURPOSE_GET, .body = model->summary.get};
}

gboolean
mln_summary_is_request(const MlnModel *model, const MlnRequest *request)
{
  return model && model->summary.len > 0 && mln_bytes_equal(&model->summary.get, &request->body);
}

static guint
offset_of(const MlnSummary *summary, const MlnCommand *command)
{
  guint at = 0;

  while (at < summary->len && summary->commands[at] != command)
    at++;
  return at;
}

gboolean
mln_summary_covers(const MlnModel *model, const MlnCommand *command)
{
  return command && offset_of(&model->summary, command) < model->summary.len &&
         !mln_command_has_flag(command, MLN_COMMAND_FLAG_CONDITIONAL);
}

gboolean
mln_summary_extract(const MlnModel *model, const MlnBytes *summary, const MlnCommand *command,
                    MlnBytes *report)
{
  guint at = offset_of(&model->summary, command);

  if (!mln_summary_covers(model, command) || at >= summary->len ||
      summary->data[at] == MLN_SUMMARY_LACKS)
    return FALSE;
  mln_bytes_set(report, summary->data + at, 1);
  return TRUE;
}

gboolean
mln_summary_extract_power(const MlnModel *model, const MlnBytes *summary, MlnBytes *report)
{
  const MlnFeature *power = mln_model_feature(model, MLN_POWER);
  MlnValue value;

  return mln_summary_extract(model, summary, power->command, report) &&
         mln_field_decode(power, report, &value) &&
         (mln_value_is_choice(&value, "on") || mln_value_is_choice(&value, "off"));
}
