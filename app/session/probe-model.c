/* Chooses a display's model from its replies to the probe. */
#include "base/text.h"
#include "model/field.h"
#include "model/registry.h"
#include "session/probe-private.h"

const MlnFeature *
mln_probe_feature(const MlnProbe *probe, MlnProbeStep step)
{
  const char *name = step == MLN_PROBE_POWER         ? MLN_POWER
                     : step == MLN_PROBE_SHOW_SERIAL ? MLN_SERIAL_NUMBER
                                                     : MLN_MODEL_NAME;

  const MlnModel *table = probe->candidates[probe->at].table;

  if (step == MLN_PROBE_NAME && probe->asks_usual_name)
    table = mln_registry_fallback_for(table->codec);
  return mln_model_feature_with(table, name, MLN_ACCESS_READ);
}

const MlnBytes *
mln_probe_clue_question(const MlnProbe *probe)
{
  const MlnModel *fallback = mln_registry_fallback_for(probe->candidates[probe->at].table->codec);

  return probe->has_name ? &fallback->ask_if_named : &fallback->ask_if_nameless;
}

gboolean
mln_probe_is_on(const MlnProbe *probe)
{
  MlnValue value;

  return mln_field_decode(mln_probe_feature(probe, MLN_PROBE_POWER), &probe->power, &value) &&
         mln_value_is_choice(&value, "on");
}

gboolean
mln_reply_gives_name(const MlnReply *reply)
{
  g_autofree char *text = mln_text_from_device(reply->data.data, reply->data.len);

  return reply->kind == MLN_REPLY_REPORT && *text;
}

static const MlnModel *
match_answer(const MlnProbe *probe, const MlnBytes *asked, const MlnBytes *answer)
{
  g_autofree char *text = mln_text_from_device(answer->data, answer->len);

  return mln_registry_match_answer(probe->candidates[probe->at].table->codec, asked, text);
}

/* The table that matches the reported name, or else the protocol's fallback table. */
static const MlnModel *
match_name(const MlnProbe *probe)
{
  const MlnModel *match =
      match_answer(probe, &mln_probe_feature(probe, MLN_PROBE_NAME)->command->get, &probe->name);

  return match ? match : mln_registry_fallback_for(probe->candidates[probe->at].table->codec);
}

gboolean
mln_probe_has_expected_name(const MlnProbe *probe)
{
  return probe->has_name && match_name(probe) == probe->hints.expected;
}

/* Whether the candidate table reads the model name with another Get than its protocol usually
 * does. */
gboolean
mln_probe_asks_unusual_name(const MlnProbe *probe)
{
  const MlnBytes *usual = mln_registry_name_question(probe->candidates[probe->at].table->codec);

  return usual->len > 0 &&
         !mln_bytes_equal(&mln_probe_feature(probe, MLN_PROBE_NAME)->command->get, usual);
}

static gboolean
is_known_by(const MlnModel *model, const MlnBytes *asked)
{
  for (guint i = 0; model->match[i]; i++)
    if (model->clues[i].feature && mln_bytes_equal(&model->clues[i].feature->command->get, asked))
      return TRUE;
  return FALSE;
}

/* Chooses the table for a display that gave no name. @told is the table that the extra Get matched,
 * or NULL. A known model is not replaced by a fallback table just because the name is missing. */
static const MlnModel *
choose_nameless(MlnProbe *probe, const MlnModel *told)
{
  const MlnModel *known = probe->candidates[probe->at].table;

  if (told &&
      !(told->fallback && !known->fallback && !mln_model_has_flag(known, MLN_MODEL_FLAG_NO_NAME)))
    return told;
  probe->is_unsure = known->if_nameless && probe->provisional;
  return known->fallback && !probe->provisional ? mln_registry_nameless(known->codec) : known;
}

/* Chooses the model and ends the probe. @clue is the reply to the extra identifying Get, or
 * NULL. */
MlnProbeState
mln_probe_conclude_with(MlnProbe *probe, const MlnBytes *clue)
{
  const MlnCandidate *candidate = &probe->candidates[probe->at];
  const MlnModel *told = clue ? match_answer(probe, mln_probe_clue_question(probe), clue) : NULL;

  probe->codec = candidate->codec;
  probe->model = candidate->table;
  probe->id = candidate->id;
  if (probe->hints.pinned || !mln_probe_feature(probe, MLN_PROBE_NAME))
    return MLN_PROBE_FOUND;

  probe->provisional = !probe->has_name && !mln_probe_is_on(probe);
  if (!probe->has_name)
    probe->model = choose_nameless(probe, told);
  else if (told)
    probe->model = told;
  else if (clue || probe->step != MLN_PROBE_CLUE ||
           !is_known_by(candidate->table, mln_probe_clue_question(probe)))
    probe->model = match_name(probe);

  /* The extra Get failed in standby, so identify the display again once it is on. */
  if (probe->has_name && !clue && probe->step == MLN_PROBE_CLUE && probe->power.len > 0 &&
      !mln_probe_is_on(probe))
    probe->provisional = probe->is_unsure = TRUE;

  /* For the chosen model, the extra Get may be the one that reads the name. */
  const MlnFeature *name = mln_model_feature(probe->model, MLN_MODEL_NAME);
  if (told && name && mln_bytes_equal(&name->command->get, mln_probe_clue_question(probe))) {
    probe->name = *clue;
    probe->has_name = TRUE;
    probe->name_refused = probe->provisional = FALSE;
  }
  return MLN_PROBE_FOUND;
}

MlnProbeState
mln_probe_conclude(MlnProbe *probe)
{
  if (probe->hints.pinned || !mln_probe_feature(probe, MLN_PROBE_NAME) ||
      mln_probe_clue_question(probe)->len == 0 || (probe->has_name && !match_name(probe)->fallback))
    return mln_probe_conclude_with(probe, NULL);
  probe->step = MLN_PROBE_CLUE;
  return MLN_PROBE_GOING;
}
