/* How a simulated display judges a request, and what it replies. */

#include "model/feature.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/older-form.h"
#include "model/registry.h"
#include "model/set-ip.h"
#include "model/summary.h"
#include "sim/holidays.h"
#include "sim/timers.h"

/* The tables' waits include this much margin over the manuals'. */
#define MARGIN_MS 100
/* A busy computer may have read the last command late, so only a request this much too early is
 * ignored. */
#define JITTER_MS 900
#define VIOLATIONS_KEPT 100

void
mln_sim_panel_violate(MlnSimPanel *panel, const MlnRequest *request, const char *rule)
{
  g_autofree char *hex = mln_bytes_to_hex(&request->body);

  if (panel->violations->len < VIOLATIONS_KEPT)
    g_ptr_array_add(panel->violations, g_strdup_printf("%s: %s", hex, rule));
}

static MlnReplyKind
judge_schedule(const MlnFeature *feature, const MlnSchedule *schedule, const MlnSchedule *old)
{
  const MlnChoice *input = mln_feature_choice(feature, schedule->input);

  if (!input)
    return g_str_equal(schedule->input, old->input) ? MLN_REPLY_DONE : MLN_REPLY_REFUSED;
  return input->tagged && (schedule->tag < 1 || schedule->tag > feature->tag_max)
             ? MLN_REPLY_REFUSED
             : MLN_REPLY_DONE;
}

static MlnReplyKind
judge_value(MlnSimPanel *panel, const MlnFeature *feature, const MlnValue *value)
{
  MlnValue old = mln_sim_panel_get(panel, feature->name);
  MlnValue present =
      feature->offered_by ? mln_sim_panel_get(panel, feature->offered_by->name) : (MlnValue){0};
  g_auto(GStrv) sockets = g_strsplit(present.text, ",", -1);

  if (value->type == MLN_VALUE_NUMBER && value->number < feature->min)
    return MLN_REPLY_TOO_LOW;
  if (value->type == MLN_VALUE_NUMBER &&
      value->number > mln_field_max(feature, &panel->slots[feature->command->index].report))
    return MLN_REPLY_TOO_HIGH;
  if (value->type == MLN_VALUE_CHOICE && !mln_value_equal(value, &old) &&
      (!mln_feature_choice(feature, value->text) ||
       (*sockets && !g_strv_contains((const char *const *)sockets, value->text))))
    return MLN_REPLY_REFUSED;
  if (value->type == MLN_VALUE_DATE &&
      (value->date.year < feature->min ||
       (mln_feature_has_flag(feature, MLN_FEATURE_FLAG_NO_LEAP_DAY) && value->date.month == 2 &&
        value->date.day == 29)))
    return MLN_REPLY_TOO_HIGH;
  return value->type == MLN_VALUE_SCHEDULE
             ? judge_schedule(feature, &value->schedule, &old.schedule)
             : MLN_REPLY_DONE;
}

/* Decodes a Set's @data, in the home command's layout, into @changes. Returns the reply to give. */
static MlnReplyKind
judge_set(MlnSimPanel *panel, const MlnCommand *command, const MlnBytes *data, MlnSettings *changes)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *feature = *each;
    MlnValue value = {0};
    guint32 raw;
    gboolean placed = mln_place_get(&feature->set_place, data, &raw);

    if (!(feature->access & MLN_ACCESS_WRITE) ||
        (placed ? (int)raw == feature->keep || (int)raw == command->ignores
                : feature->set_place.offset >= data->len && feature->set_place.size))
      continue;
    if ((feature->kind != MLN_KIND_ACTION || feature->n_choices > 0) &&
        !mln_field_decode_set(feature, data, &value))
      return MLN_REPLY_TOO_HIGH;

    MlnReplyKind verdict = judge_value(panel, feature, &value);
    if (verdict != MLN_REPLY_DONE)
      return verdict;
    mln_settings_put(changes, feature->name, value);
    if (feature->off_code >= 0 && !value.on)
      break;
  }
  for (const MlnFeature **each = command->ascending; each[0] && each[1]; each++) {
    const MlnValue *low = mln_settings_get(changes, each[0]->name);
    const MlnValue *high = mln_settings_get(changes, each[1]->name);

    if (low && high && low->number > high->number)
      return MLN_REPLY_TOO_HIGH;
  }
  return MLN_REPLY_DONE;
}

/* Imitates a real display, which ignores new times for a schedule page while it is enabled. */
static gboolean
is_stuck(MlnSimPanel *panel, const MlnFeature *feature, const MlnValue *value)
{
  return mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_DISABLE_FIRST) &&
         value->type == MLN_VALUE_SCHEDULE && value->schedule.enabled &&
         mln_sim_panel_get(panel, feature->name).schedule.enabled;
}

static MlnSimManner
manner_of(const MlnSimPanel *panel, const MlnSimSlot *slot)
{
  return slot->manner != MLN_SIM_OBEYS ? slot->manner : panel->manner;
}

static double
version_of(MlnSimPanel *panel)
{
  MlnValue version = mln_sim_panel_get(panel, MLN_PROTOCOL_VERSION);

  return version.type == MLN_VALUE_TEXT ? mln_version_of(version.text) : 0;
}

static gboolean
is_short(MlnSimPanel *panel, const MlnCommand *command)
{
  return command->short_before > 0 && version_of(panel) < command->short_before;
}

static gboolean
is_older(const MlnSimPanel *panel, const MlnCommand *command)
{
  return command->older_lacks.size && panel->faults & MLN_FAULT_SHORT_SCHEDULE;
}

/* A display knows only one of a command's two codes. */
static gboolean
has_other_code(const MlnSimPanel *panel, const MlnCommand *command, const MlnRequest *request)
{
  return command->older_code.len > 0 &&
         is_older(panel, command) != mln_bytes_has_prefix(&request->body, &command->older_code);
}

static gboolean
is_shut(MlnSimPanel *panel, const MlnCommand *command)
{
  const MlnFeature *feature = command->features[0];
  MlnValue gate =
      feature->is_gated ? mln_sim_panel_get(panel, feature->needs->name) : (MlnValue){0};

  return feature->is_gated && !mln_feature_need_is_met(feature, &gate);
}

static gboolean
is_blocked(MlnSimPanel *panel, const MlnCommand *command)
{
  for (const MlnBlock *block = command->features[0]->blocked_by; block; block = block->next) {
    MlnValue held = mln_sim_panel_get(panel, block->holder->name);
    g_autofree char *state = mln_value_to_string(&held);

    if (block->state ? g_str_equal(state, block->state) : panel->is_playing)
      return TRUE;
  }
  return FALSE;
}

static MlnReplyKind
take_set(MlnSimPanel *panel, const MlnCommand *command, const MlnRequest *request, MlnBytes data,
         gboolean only_pretend)
{
  MlnSimSlot *slot = &panel->slots[command->features[0]->command->index];
  g_autoptr(MlnSettings) changes = mln_settings_new();
  gboolean short_report = command->has_get && slot->report.len < command->report.bits.len &&
                          data.len == slot->report.len;
  gboolean short_text = command->features[0]->kind == MLN_KIND_TEXT &&
                        command->features[0]->encoding == MLN_ENCODING_PLAIN && data.len > 0;

  if (is_short(panel, command) && data.len == command->features[0]->place.size)
    data = mln_field_from_shortcut(command->features[0], &data);
  else if (is_older(panel, command) && mln_older_form_fits(command, &data))
    data = mln_older_form_widen(command, &data);
  else if (is_short(panel, command) || is_older(panel, command) ||
           (data.len != command->data.bits.len && !short_report && !short_text)) {
    mln_sim_panel_violate(panel, request, "its data has the wrong length");
    return MLN_REPLY_REFUSED;
  }
  if (manner_of(panel, slot) == MLN_SIM_REFUSES_SET)
    return MLN_REPLY_REFUSED;
  if (command->is_shortcut)
    data = mln_field_from_shortcut(command->features[0], &data);

  MlnReplyKind verdict = judge_set(panel, command, &data, changes);
  if (verdict != MLN_REPLY_DONE)
    return verdict;
  if (only_pretend || manner_of(panel, slot) == MLN_SIM_IGNORES_SET) {
    slot->pretended++;
    return verdict;
  }

  slot->sets++;
  if (short_text)
    slot->report.len = data.len;
  if (command->settle_ms > MARGIN_MS)
    panel->settled_at = mln_clock_now() + MLN_MS(command->settle_ms - MARGIN_MS);
  /* A timer keeps the very bytes that it was sent, which say more than its value does. */
  if (command->features[0]->parts[MLN_PART_REPEAT].size) {
    slot->report = data;
    return MLN_REPLY_DONE;
  }
  for (guint i = 0; i < changes->len; i++) {
    const MlnFeature *feature = mln_model_feature(panel->model, changes->items[i].name);

    if (!is_stuck(panel, feature, &changes->items[i].value))
      mln_sim_panel_apply(panel, feature, &changes->items[i].value);
  }
  return MLN_REPLY_DONE;
}

static MlnReplyKind
take_holiday(MlnSimPanel *panel, MlnSimSlot *slot, const MlnBytes *data, gboolean only_pretend)
{
  MlnBytes list = slot->report;

  if (manner_of(panel, slot) == MLN_SIM_REFUSES_SET || !mln_sim_holidays_change(&list, data))
    return MLN_REPLY_REFUSED;
  if (only_pretend || manner_of(panel, slot) == MLN_SIM_IGNORES_SET) {
    slot->pretended++;
  } else {
    slot->sets++;
    slot->report = list;
  }
  return MLN_REPLY_DONE;
}

/* Each command that shares the Get of @command holds some bits of the report. */
static MlnBytes
join_shared(const MlnSimPanel *panel, const MlnCommand *command)
{
  MlnBytes joined = panel->slots[command->index].report;

  for (guint i = 0; i < panel->model->n_commands; i++)
    if (mln_bytes_equal(&panel->model->commands[i].get, &command->get))
      for (guint at = 0; at < MIN(joined.len, panel->slots[i].report.len); at++)
        joined.data[at] |= panel->slots[i].report.data[at];
  return joined;
}

static MlnBytes
report_of(MlnSimPanel *panel, const MlnCommand *command)
{
  const MlnBytes *report = &panel->slots[command->features[0]->command->index].report;

  /* Reading brings the clock and the power state up to date. */
  for (const MlnFeature **each = command->features; *each; each++)
    mln_sim_panel_get(panel, (*each)->name);
  if (mln_command_has_flag(command, MLN_COMMAND_FLAG_SHARES_GET))
    return join_shared(panel, command);
  if (is_older(panel, command)) {
    MlnBytes older = *report;

    mln_older_form_narrow(command, &older, NULL);
    return older;
  }
  return command->is_shortcut || is_short(panel, command)
             ? mln_field_to_shortcut(command->features[0], report)
             : *report;
}

static const MlnCommand *
selected_by(const MlnModel *model, const MlnRequest *request)
{
  for (guint i = 0; i < model->n_commands; i++)
    if (mln_bytes_equal(&model->commands[i].select, &request->body))
      return &model->commands[i];
  return NULL;
}

/* Whether @body reads or writes the parameter with which @command is selected. Such a parameter has
 * a type letter and a code of two bytes, and its Set adds a value of two. */
static gboolean
is_selector_of(const MlnCommand *command, const MlnBytes *body)
{
  return command->select.len == 5 && command->select.data[0] == 'E' && body->len >= 3 &&
         memcmp(body->data + 1, command->select.data + 1, 2) == 0;
}

/* The command whose selector @request reads, such as C 02 78 for the sensors; or NULL. */
static const MlnCommand *
selector_read_by(const MlnModel *model, const MlnRequest *request)
{
  for (guint i = 0; request->body.len == 3 && request->body.data[0] == 'C' && i < model->n_commands;
       i++)
    if (is_selector_of(&model->commands[i], &request->body))
      return &model->commands[i];
  return NULL;
}

/* Of the commands that share the Get of @command, the one that is selected. */
static const MlnCommand *
selected_among(const MlnSimPanel *panel, const MlnCommand *command)
{
  const MlnModel *model = panel->model;

  for (guint i = 0; i < model->n_commands; i++)
    if (panel->slots[i].is_selected && mln_bytes_equal(&model->commands[i].get, &command->get))
      return &model->commands[i];
  return command;
}

/* The report of the parameter that has selected @command: its value, and how many there are. */
static MlnBytes
selector_report(const MlnModel *model, const MlnCommand *command)
{
  MlnBytes report = {.len = 4, .data = {0, command->select.data[4]}};

  for (guint i = 0; i < model->n_commands; i++)
    if (is_selector_of(&model->commands[i], &command->select))
      report.data[3] = MAX(report.data[3], model->commands[i].select.data[4]);
  return report;
}

/* Takes a command that sets the IP address; FALSE if @request is none. A simulator listens only on
 * this computer, so it refuses any address outside 127.0.0.0/8. */
static gboolean
take_set_ip(MlnSimPanel *panel, const MlnRequest *request, gboolean only_pretend, MlnReply *reply)
{
  const MlnModel *model = panel->model;
  guint32 address = panel->queued_ip;
  guint nth = 0;

  while (model->set_ip[nth] && !mln_set_ip_match(model, nth, &request->body, &address))
    nth++;
  if (!model->set_ip[nth])
    return FALSE;
  if (version_of(panel) < model->set_ip_since) {
    mln_sim_panel_violate(panel, request, "its protocol version is too old for that");
  } else if (mln_sim_panel_is_on(panel) && (!address || mln_ip_is_loopback(address)) &&
             (panel->manner == MLN_SIM_OBEYS || panel->manner == MLN_SIM_IGNORES_SET)) {
    reply->kind = MLN_REPLY_DONE;
    panel->queued_ip = address;
    if (!model->set_ip[nth + 1] && !only_pretend && panel->manner == MLN_SIM_OBEYS)
      panel->new_ip = address;
  }
  return TRUE;
}

/* It is answered as the power Get would be. It lacks each value whose own Get would fail for
 * another reason than standby. */
static gboolean
answer_summary(MlnSimPanel *panel, MlnReply *reply)
{
  const MlnSummary *summary = &panel->model->summary;
  MlnSimManner manner = manner_of(panel, mln_sim_panel_slot(panel, MLN_POWER));

  if (manner == MLN_SIM_SAYS_NOTHING || manner == MLN_SIM_REFUSES_ALL)
    return manner == MLN_SIM_REFUSES_ALL;
  reply->kind = MLN_REPLY_REPORT;
  for (guint i = 0; i < summary->len; i++) {
    const MlnCommand *command = summary->commands[i];
    guint8 byte = command ? report_of(panel, command).data[0] : 0;

    manner = command ? manner_of(panel, &panel->slots[command->index]) : MLN_SIM_OBEYS;
    if (manner == MLN_SIM_SAYS_NOTHING || manner == MLN_SIM_REFUSES_ALL ||
        (command && !mln_command_has_flag(command, MLN_COMMAND_FLAG_IN_STANDBY) &&
         mln_clock_now() < panel->warm_at))
      byte = MLN_SUMMARY_LACKS;
    mln_bytes_append_byte(&reply->data, byte);
  }
  return TRUE;
}

gboolean
mln_sim_panel_answer(MlnSimPanel *panel, const MlnRequest *request, gboolean only_pretend,
                     MlnReply *reply)
{
  const MlnCommand *selecting = selected_by(panel->model, request);
  MlnPurpose purpose = MLN_PURPOSE_SET;
  MlnBytes data = {0};
  const MlnCommand *command =
      selecting ? selecting : mln_model_match_request(panel->model, request, &purpose, &data);
  const MlnCommand *selector = command ? NULL : selector_read_by(panel->model, request);

  if (selector) {
    command = selector;
    purpose = MLN_PURPOSE_GET;
  }
  *reply = (MlnReply){.id = panel->id, .kind = MLN_REPLY_REFUSED};
  if (mln_clock_now() < panel->settled_at)
    mln_sim_panel_violate(panel, request,
                          "it came before the wait after the last command was over");
  if (mln_clock_now() + MLN_MS(JITTER_MS) < panel->settled_at)
    return FALSE;
  if (!command && mln_summary_is_request(panel->model, request))
    return answer_summary(panel, reply);
  if (mln_sim_timers_answer(panel, request, only_pretend, reply))
    return TRUE;
  if (!command && take_set_ip(panel, request, only_pretend, reply))
    return TRUE;
  if (!command) {
    if (!mln_registry_identifies_with(panel->model->codec, &request->body))
      mln_sim_panel_violate(panel, request, "the model's table has no such command");
    return TRUE;
  }
  if (!mln_command_has_flag(command, MLN_COMMAND_FLAG_IN_STANDBY) && !mln_sim_panel_is_on(panel)) {
    if (mln_model_has_flag(panel->model, MLN_MODEL_FLAG_SILENT_IN_STANDBY))
      mln_sim_panel_violate(panel, request, "it came in standby");
    return !mln_model_has_flag(panel->model, MLN_MODEL_FLAG_SILENT_IN_STANDBY);
  }
  if (!mln_command_has_flag(command, MLN_COMMAND_FLAG_IN_STANDBY) &&
      mln_clock_now() < panel->warm_at)
    return TRUE;
  if (panel->faults & MLN_FAULT_NAMELESS_STANDBY &&
      g_str_equal(command->features[0]->name, MLN_MODEL_NAME) && !mln_sim_panel_is_on(panel))
    return TRUE;
  if (purpose == MLN_PURPOSE_GET && command->select.len > 0)
    command = selected_among(panel, command);

  MlnSimSlot *slot = &panel->slots[command->features[0]->command->index];
  if (command->since > 0 && version_of(panel) < command->since) {
    mln_sim_panel_violate(panel, request, "its protocol version is too old for that");
    return TRUE;
  }
  if (manner_of(panel, slot) == MLN_SIM_SAYS_NOTHING)
    return FALSE;
  if (manner_of(panel, slot) == MLN_SIM_REFUSES_ALL || is_shut(panel, command) ||
      has_other_code(panel, command, request) || is_blocked(panel, command))
    return TRUE;
  if (selecting) {
    panel->slots[selected_among(panel, selecting)->index].is_selected = FALSE;
    panel->slots[selecting->index].is_selected = TRUE;
    reply->kind = MLN_REPLY_DONE;
  } else if (purpose == MLN_PURPOSE_GET) {
    slot->gets++;
    reply->kind = MLN_REPLY_REPORT;
  } else if (mln_command_has_holidays(command)) {
    reply->kind = take_holiday(panel, slot, &data, only_pretend);
  } else {
    reply->kind = take_set(panel, command, request, data, only_pretend);
  }
  if (mln_command_has_holidays(command))
    reply->data = mln_sim_holidays_report(&slot->report, &data);
  else if (is_selector_of(command, &request->body))
    reply->data = selector_report(panel->model, command);
  else
    reply->data = report_of(panel, command);
  return TRUE;
}
