#include "model/model.h"

#include "base/error.h"
#include "base/text.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/older-form.h"

#include <glib/gi18n.h>

const char *const mln_kind_names[] = {"range",    "choice", "switch", "text", "action",
                                      "schedule", "date",   "time",   NULL};
const char *const mln_access_names[] = {"none", "read", "write", "read-write", NULL};

void
mln_model_free(MlnModel *model)
{
  g_strfreev(model->match);
  g_strfreev(model->set_ip);
  g_ptr_array_unref(model->owned);
  g_string_chunk_free(model->strings);
  g_free(model);
}

gboolean
mln_model_has_flag(const MlnModel *model, MlnModelFlags flag)
{
  return (model->flags & flag) != 0;
}

gboolean
mln_command_has_flag(const MlnCommand *command, MlnCommandFlags flag)
{
  return (command->flags & flag) != 0;
}

gboolean
mln_feature_has_flag(const MlnFeature *feature, MlnFeatureFlags flag)
{
  return (feature->flags & flag) != 0;
}

const MlnFeature *
mln_model_feature(const MlnModel *model, const char *name)
{
  for (guint i = 0; model && name && i < model->n_features; i++)
    if (model->features[i].name == name ||
        (*model->features[i].name == *name && g_str_equal(model->features[i].name, name)))
      return &model->features[i];
  return NULL;
}

const MlnFeature *
mln_model_feature_with(const MlnModel *model, const char *name, MlnAccess access)
{
  const MlnFeature *feature = mln_model_feature(model, name);

  return feature && (feature->access & access) == access ? feature : NULL;
}

const MlnFeature *
mln_model_light_level(const MlnModel *model)
{
  const MlnFeature *backlight = mln_model_feature_with(model, "backlight", MLN_ACCESS_BOTH);

  return backlight ? backlight : mln_model_feature_with(model, "brightness", MLN_ACCESS_BOTH);
}

const MlnFeature *
mln_model_find_feature(const MlnModel *model, const char *typed, GError **error)
{
  const MlnFeature *exact = mln_model_feature(model, typed);
  if (exact)
    return exact;

  g_autoptr(GString) names = g_string_new(NULL);
  for (guint i = 0; i < model->n_features; i++) {
    if (mln_text_same_name(model->features[i].name, typed))
      return &model->features[i];
    mln_text_append_item(names, ", ", model->features[i].name);
  }
  g_autofree char *clean = mln_text_clean(typed);
  /* Translators: a model's name, a name that the user typed, and a list of names. */
  mln_fail(error, MLN_ERROR_NO_FEATURE, _("%s has no feature “%s”. It has: %s"), model->name, clean,
           names->str);
  return NULL;
}

static gboolean
pattern_matches(const MlnPattern *pattern, const MlnBytes *data)
{
  for (guint i = 0; i < MIN(data->len, pattern->bits.len); i++)
    if ((data->data[i] & pattern->fixed.data[i]) != pattern->bits.data[i])
      return FALSE;
  return TRUE;
}

/* Matches a request that uses a command's "older-code", or that reads or writes the holidays. */
static const MlnCommand *
match_variant(const MlnModel *model, const MlnBytes *body, MlnPurpose *purpose, MlnBytes *data)
{
  for (const MlnCommand *command = model->commands; command < model->commands + model->n_commands;
       command++) {
    gboolean is_list = mln_command_has_holidays(command);
    const MlnBytes *code = !is_list                                    ? &command->older_code
                           : mln_bytes_has_prefix(body, &command->get) ? &command->get
                                                                       : &command->set;

    if (code->len == 0 || !mln_bytes_has_prefix(body, code))
      continue;
    mln_bytes_set(data, body->data + code->len, (gsize)(body->len - code->len));
    *purpose = code == &command->get || data->len == 0 ? MLN_PURPOSE_GET : MLN_PURPOSE_SET;
    return command;
  }
  return NULL;
}

const MlnCommand *
mln_model_match_request(const MlnModel *model, const MlnRequest *request, MlnPurpose *purpose,
                        MlnBytes *data)
{
  const MlnCommand *best = NULL;

  for (guint i = 0; i < model->n_commands; i++) {
    const MlnCommand *command = &model->commands[i];
    MlnBytes rest;

    if (command->has_get &&
        (mln_bytes_equal(&request->body, &command->get) ||
         (command->short_before > 0 && mln_bytes_equal(&request->body, &command->short_get)))) {
      *purpose = MLN_PURPOSE_GET;
      data->len = 0;
      return command;
    }
    if (!command->has_set || !mln_bytes_has_prefix(&request->body, &command->set) ||
        (best && best->set.len >= command->set.len))
      continue;
    mln_bytes_set(&rest, request->body.data + command->set.len,
                  (gsize)(request->body.len - command->set.len));
    if (rest.len <= command->data.bits.len &&
        (pattern_matches(&command->data, &rest) ||
         (command->short_before > 0 && rest.len < command->data.bits.len))) {
      best = command;
      *purpose = MLN_PURPOSE_SET;
      *data = rest;
    }
  }
  return best ? best : match_variant(model, &request->body, purpose, data);
}

MlnRequest
mln_command_get_request(const MlnCommand *command, guint8 id)
{
  return (MlnRequest){.id = id,
                      .purpose = MLN_PURPOSE_GET,
                      .body = command->get,
                      .report_length = command->report.bits.len};
}

MlnRequest
mln_command_set_request(const MlnCommand *command, MlnRecipient id, const MlnBytes *data)
{
  MlnRequest request = {.id = id, .purpose = MLN_PURPOSE_SET, .body = command->set};

  if (data && command->older_code.len > 0 && mln_older_form_fits(command, data))
    request.body = command->older_code;
  if (data)
    mln_bytes_append(&request.body, data->data, data->len);
  return request;
}

gboolean
mln_command_take_report(const MlnCommand *command, MlnBytes *report)
{
  MlnBytes came = *report;
  guint8 whole = command->report.bits.len;

  if (came.len > whole && memchr(command->lead.data, came.data[0], command->lead.len))
    mln_bytes_set(report, came.data + 1, came.len - 1U);
  if (command->short_before > 0 && came.len < whole)
    *report = mln_field_from_shortcut(command->features[0], &came);

  for (const MlnFeature **each = command->features;
       mln_command_has_flag(command, MLN_COMMAND_FLAG_STRICT) && *each; each++) {
    MlnValue value;

    if (came.len != whole || !mln_field_decode(*each, report, &value) || mln_value_has_code(&value))
      return FALSE;
  }
  return TRUE;
}

double
mln_version_of(const char *text)
{
  const char *digits = text + strcspn(text, "0123456789");
  g_autofree char *number = g_strndup(digits, strspn(digits, "0123456789."));

  return g_ascii_strtod(number, NULL);
}

gboolean
mln_model_is_only_chosen(const MlnModel *model)
{
  return !*model->match && !model->fallback;
}
