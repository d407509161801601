#include "session/identity.h"

#include "base/error.h"
#include "model/registry.h"

/* After this long without a reply, the display may have been replaced or its cable moved. */
#define GAP_MS 5000

void
mln_identity_init(MlnIdentity *identity, const MlnAddress *address, const MlnModel *model,
                  gboolean pinned)
{
  MlnEndpoint *endpoint = &identity->address.endpoint;

  *identity = (MlnIdentity){.address = *address, .model = model, .pinned = pinned};
  if (pinned && endpoint->kind == MLN_ENDPOINT_TCP && !endpoint->port)
    endpoint->port = model->port;
  identity->port_given = endpoint->kind == MLN_ENDPOINT_SERIAL || endpoint->port;
  /* No probe is needed if the user has chosen the model, its protocol has no variants, and the ID
   * is certain. */
  identity->confirmed = pinned && !model->codec->dialect &&
                        mln_codec_has_id(model->codec, address->id) &&
                        !(address->id_assumed && model->codec->has_id_zero);
  identity->codec = identity->confirmed ? model->codec : NULL;
}

void
mln_identity_clear(MlnIdentity *identity)
{
  g_clear_error(&identity->port_trouble);
  g_clear_pointer(&identity->probe, g_free);
}

const MlnEndpoint *
mln_identity_choose_endpoint(MlnIdentity *identity)
{
  if (!identity->port_given) {
    g_autoptr(GArray) ports = mln_probe_known_ports();

    identity->address.endpoint.port = identity->model
                                          ? identity->model->port
                                          : g_array_index(ports, guint16, identity->port_index);
  }
  return &identity->address.endpoint;
}

gboolean
mln_identity_seeks_port(const MlnIdentity *identity)
{
  return !identity->port_given && !identity->model;
}

GError *
mln_identity_pass_port(MlnIdentity *identity, const GError *cause)
{
  g_autoptr(GArray) ports = mln_probe_known_ports();
  gboolean more =
      !mln_error_is(cause, MLN_ERROR_HOST_UNKNOWN) && identity->port_index + 1 < ports->len;

  g_clear_pointer(&identity->probe, g_free);
  if (!identity->port_trouble || mln_error_is(cause, MLN_ERROR_SECURED) ||
      mln_error_is(identity->port_trouble, MLN_ERROR_CONNECTION_REFUSED)) {
    g_clear_error(&identity->port_trouble);
    identity->port_trouble = g_error_copy(cause);
  }
  identity->port_index = more ? identity->port_index + 1 : 0;
  return more ? NULL : g_steal_pointer(&identity->port_trouble);
}

gboolean
mln_identity_begin_probe(MlnIdentity *identity, const MlnCodec *spoken, gboolean wants_power,
                         GError **error)
{
  /* Displays on one daisy chain share a protocol, so probe with the one that the others use. */

  gboolean speaks_alike = !identity->pinned || mln_codec_is_form_of(spoken, identity->model->codec);
  MlnProbeHints hints = {
      .id = identity->address.id,
      .or_zero = identity->address.id_assumed,
      .port = identity->address.endpoint.port,
      .expected = identity->model,
      .pinned = identity->pinned,
      .last_form = identity->codec,
      .or_others = !identity->model && !identity->was_probed_in_vain,
      .greets = !wants_power && !identity->last_answer,
      .codec = speaks_alike && !(identity->pinned && identity->codec) ? spoken : NULL,
  };

  identity->probe = g_new(MlnProbe, 1);
  if (mln_probe_init(identity->probe, &hints))
    return TRUE;
  g_propagate_error(error, mln_probe_error(identity->probe));
  return FALSE;
}

MlnProbe *
mln_identity_hear(MlnIdentity *identity, const MlnResult *result, GError **error)
{
  MlnProbeState state = mln_probe_heard(identity->probe, result);
  if (state == MLN_PROBE_GOING)
    return NULL;

  MlnProbe *probe = g_steal_pointer(&identity->probe);
  if (state == MLN_PROBE_FAILED) {
    identity->was_probed_in_vain = TRUE;
    /* The display refused the probe, so it may need another variant of the protocol. */
    if (probe->refused)
      identity->codec = NULL;
    g_propagate_error(error, mln_probe_error(probe));
    return probe;
  }
  identity->model = probe->model;
  identity->codec = probe->codec;
  identity->confirmed = TRUE;
  identity->name = probe->has_name ? probe->name : (MlnBytes){0};
  identity->withholds_name = probe->name_refused && !probe->model->fallback;
  identity->had_gap = identity->withholds_name;
  identity->provisional = probe->provisional;
  identity->is_unsure = probe->is_unsure;
  identity->address.id = probe->id;
  identity->address.id_assumed = FALSE;
  identity->port_given = TRUE;
  g_clear_error(&identity->port_trouble);
  return probe;
}

void
mln_identity_note_on(MlnIdentity *identity)
{
  if (identity->provisional)
    identity->confirmed = FALSE;
}

void
mln_identity_note_answer(MlnIdentity *identity)
{
  identity->other_id = 0;
  identity->last_answer = mln_clock_now();
}

void
mln_identity_note_time(MlnIdentity *identity, guint connection)
{
  identity->had_gap |= connection != identity->connection ||
                       mln_clock_now() > identity->last_answer + MLN_MS(GAP_MS);
  if (connection != identity->connection)
    identity->named_in = 0;
  identity->connection = connection;
}

/* Whether the Get of @command is safe on any model of the protocol. One model's Get may be
 * another's Set, except for standby commands and the Gets of the fallback table. */
static gboolean
is_harmless_get(const MlnIdentity *identity, const MlnCommand *command)
{
  MlnRequest request = mln_command_get_request(command, identity->address.id);
  MlnPurpose purpose;
  MlnBytes data;

  return mln_command_has_flag(command, MLN_COMMAND_FLAG_IN_STANDBY) ||
         (mln_model_match_request(mln_registry_fallback_for(identity->model->codec), &request,
                                  &purpose, &data) &&
          purpose == MLN_PURPOSE_GET);
}

/* A model that the user chose is always used. But a job reads the model name before its first Set,
 * so that the user can be warned of a wrong choice. */
static gboolean
must_ask_pinned(const MlnIdentity *identity, const MlnCommand *command, MlnPurpose purpose,
                MlnVisit visit)
{
  if (identity->asked_pinned || purpose != MLN_PURPOSE_SET || !command || !visit)
    return FALSE;
  /* Skip the check before a power command, which must reach even a silent display. Also skip it if
   * the display has never answered and its model needs a pause after a timeout. */
  return command != mln_identity_power_command(identity) &&
         (identity->last_answer || !identity->model->silence_ms);
}

const MlnCommand *
mln_identity_check_before(const MlnIdentity *identity, const MlnCommand *command,
                          MlnPurpose purpose, MlnVisit visit)
{
  /* Check the name only once in a visit. On a long chain, a job leaves each display idle for longer
   * than GAP_MS. */
  gboolean is_named = visit && identity->named_in >= visit &&
                      mln_clock_now() < identity->named_at + MLN_MS(MLN_VISIT_MS);

  if (identity->pinned ? !must_ask_pinned(identity, command, purpose, visit)
                       : !identity->had_gap || is_named ||
                             (identity->name.len == 0 && !identity->withholds_name) ||
                             (purpose == MLN_PURPOSE_GET && is_harmless_get(identity, command)))
    return NULL;

  const MlnFeature *name = mln_model_feature_with(identity->model, MLN_MODEL_NAME, MLN_ACCESS_READ);
  return name ? name->command : NULL;
}

void
mln_identity_note_named(MlnIdentity *identity, MlnVisit visit)
{
  identity->named_in = identity->withholds_name ? 0 : visit;
  identity->named_at = mln_clock_now();
}

void
mln_identity_hear_name(MlnIdentity *identity, const MlnResult *result)
{
  gboolean is_same = mln_reply_gives_name(&result->reply)
                         ? mln_bytes_equal(&result->reply.data, &identity->name)
                         : identity->withholds_name;

  identity->confirmed = result->kind == MLN_RESULT_ANSWERED && (is_same || identity->pinned);
  identity->asked_pinned = identity->pinned;
  identity->had_gap = FALSE;
}

void
mln_identity_note_new_id(MlnIdentity *identity, guint8 id)
{
  identity->other_id = identity->address.id;
  identity->address.id = id;
}

void
mln_identity_note_failure(MlnIdentity *identity, const MlnResult *result)
{
  /* Repeated null ("not understood") or damaged replies suggest the wrong variant of the protocol
   * or its checksum, so probe for the variant again. */
  if (identity->model->codec->dialect && (result->kind == MLN_RESULT_ANSWERED || result->damaged))
    identity->codec = NULL;
}

void
mln_identity_note_lost(MlnIdentity *identity)
{
  identity->named_in = 0;
  identity->asked_pinned = FALSE;
  g_clear_pointer(&identity->probe, g_free);
  /* Identify the display again when it returns: it may be another model, with other codes. */
  identity->confirmed &= identity->pinned && identity->codec;
}

gboolean
mln_identity_try_other_id(MlnIdentity *identity)
{
  if (!identity->other_id)
    return FALSE;
  mln_identity_note_new_id(identity, identity->other_id);
  return TRUE;
}

static gboolean
has_set_like(const MlnModel *model, const MlnCommand *command)
{
  for (guint i = 0; i < model->n_commands; i++)
    if (model->commands[i].has_set && mln_bytes_equal(&model->commands[i].set, &command->set))
      return TRUE;
  return FALSE;
}

gboolean
mln_identity_forbids_set(const MlnIdentity *identity, const MlnCommand *command)
{
  const MlnModel *model = identity->model;

  return !identity->pinned && !identity->provisional && identity->name.len == 0 &&
         !mln_model_has_flag(model, MLN_MODEL_FLAG_NO_NAME) &&
         mln_model_feature_with(model, MLN_MODEL_NAME, MLN_ACCESS_READ) &&
         has_set_like(mln_registry_fallback_for(model->codec), command) &&
         !has_set_like(mln_registry_nameless(model->codec), command);
}

const MlnCommand *
mln_identity_power_command(const MlnIdentity *identity)
{
  return mln_model_feature(identity->model, MLN_POWER)->command;
}

gboolean
mln_identity_is_nameless(const MlnIdentity *identity)
{
  return identity->confirmed && !identity->pinned && identity->name.len == 0 &&
         (identity->is_unsure ||
          (!identity->model->fallback &&
           identity->model == mln_registry_nameless(identity->model->codec)));
}
