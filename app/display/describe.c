#include "display/describe.h"

#include "base/text.h"
#include "display/block.h"
#include "model/carry.h"
#include "model/feature.h"
#include "model/label.h"
#include "model/registry.h"
#include "session/probe.h"

#include <glib/gi18n.h>

#define NAMES_LISTED 3

const char *
mln_state_label(MlnState state)
{
  static const char *const labels[] = {
      [MLN_STATE_CONNECTING] = N_("Connecting"), [MLN_STATE_ON] = N_("On"),
      [MLN_STATE_STANDBY] = N_("Standby"),       [MLN_STATE_STARTING] = N_("Starting"),
      [MLN_STATE_ASLEEP] = N_("Asleep"),         [MLN_STATE_UNREACHABLE] = N_("No answer"),
      [MLN_STATE_PLANNED] = N_("Planned")};

  return _(labels[state]);
}

char *
mln_display_describe_state(MlnDisplay *display)
{
  const MlnStatus *status = mln_display_get_status(display);
  int seconds = (int)((status->wait_until - mln_clock_now() + G_USEC_PER_SEC - 1) / G_USEC_PER_SEC);

  if (mln_display_get_state(display) == MLN_STATE_PLANNED)
    return g_strdup(mln_state_label(MLN_STATE_PLANNED));
  if (mln_error_is(mln_display_get_trouble(display), MLN_ERROR_SECURED))
    return g_strdup(_("Needs its PIN"));
  switch (status->wait_until > mln_clock_now() ? status->wait : MLN_WAIT_NONE) {
  case MLN_WAIT_STARTING:
    return g_strdup_printf(_("Starting, %d s"), seconds);
  case MLN_WAIT_STOPPING:
    return g_strdup_printf(_("Switching off, %d s"), seconds);
  case MLN_WAIT_BUSY:
    return g_strdup_printf(_("Busy, %d s"), seconds);
  case MLN_WAIT_SILENCE:
    return g_strdup_printf(_("No answer, next try in %d s"), seconds);
  case MLN_WAIT_NONE:
    break;
  }
  return g_strdup(mln_state_label(mln_display_get_state(display)));
}

static char *
describe_count(MlnState state, guint count, gboolean is_all)
{
  switch (state) {
  case MLN_STATE_ON:
    return is_all
               ? g_strdup_printf(ngettext("The %u display is on", "All %u displays are on", count),
                                 count)
               : g_strdup_printf(ngettext("%u display is on", "%u displays are on", count), count);
  case MLN_STATE_STANDBY:
    return is_all
               ? g_strdup_printf(ngettext("The %u display is in standby",
                                          "All %u displays are in standby", count),
                                 count)
               : g_strdup_printf(ngettext("%u is in standby", "%u are in standby", count), count);
  case MLN_STATE_STARTING:
    return g_strdup_printf(ngettext("%u is starting", "%u are starting", count), count);
  case MLN_STATE_ASLEEP:
    return g_strdup_printf(ngettext("%u is asleep", "%u are asleep", count), count);
  case MLN_STATE_UNREACHABLE:
    return g_strdup_printf(ngettext("%u does not answer", "%u do not answer", count), count);
  case MLN_STATE_PLANNED:
    return g_strdup_printf(ngettext("%u display is planned", "%u displays are planned", count),
                           count);
  case MLN_STATE_CONNECTING:
    break;
  }
  return g_strdup_printf(ngettext("%u is yet to answer", "%u are yet to answer", count), count);
}

char *
mln_displays_describe_states(const GPtrArray *displays)
{
  /* Trouble goes first, since a narrow window cuts the end off. */
  static const MlnState states[] = {MLN_STATE_UNREACHABLE, MLN_STATE_ON,     MLN_STATE_STARTING,
                                    MLN_STATE_STANDBY,     MLN_STATE_ASLEEP, MLN_STATE_CONNECTING,
                                    MLN_STATE_PLANNED};
  GString *text = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(states); i++) {
    guint count = 0;

    for (guint j = 0; j < displays->len; j++)
      count += mln_display_get_state(displays->pdata[j]) == states[i] ? 1 : 0;

    g_autofree char *part =
        count > 0 ? describe_count(states[i], count, count == displays->len && count > 1) : NULL;
    if (part)
      mln_text_append_item(text, " · ", part);
  }
  return g_string_free(text, FALSE);
}

char *
mln_displays_describe(const GPtrArray *displays)
{
  guint named = displays->len > NAMES_LISTED ? NAMES_LISTED - 1 : displays->len;
  guint more = displays->len - named;
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < named; i++)
    mln_text_append_item(names, ", ", mln_display_get_title(displays->pdata[i]));
  return more
             ? g_strdup_printf(ngettext("%s and %u more", "%s and %u more", more), names->str, more)
             : g_strdup(names->str);
}

const char *
mln_display_feature_label(MlnDisplay *display, const char *name)
{
  return mln_feature_label(mln_display_get_model(display), name);
}

char *
mln_display_describe_miss(MlnDisplay *display, const char *name)
{
  MlnReading reading = mln_display_get_reading(display, name);
  const char *title = mln_display_get_title(display);
  gboolean refused = mln_error_is(reading.problem, MLN_ERROR_REFUSED);

  if (mln_display_get_trouble(display))
    return g_strdup_printf(_("%s does not answer, and missed this"), title);
  if (mln_display_get_state(display) == MLN_STATE_STANDBY && !refused)
    return g_strdup_printf(_("%s is in standby, and missed this"), title);

  g_autofree char *block = mln_display_describe_block(display, name);
  if (block)
    return g_strdup_printf("%s: %s", title, block);
  if (reading.state != MLN_READING_CONFIRMED)
    return refused ? g_strdup_printf(_("%s refused"), title)
                   : g_strdup_printf(_("%s missed this"), title);

  g_autofree char *held = mln_feature_format(reading.feature, &reading.value);
  if (refused)
    return g_strdup_printf(_("%s refused, and is at %s"), title, held);
  return mln_error_is(reading.problem, MLN_ERROR_NOT_APPLIED)
             ? g_strdup_printf(_("%s did not apply the change, and is at %s"), title, held)
             : g_strdup_printf(_("%s missed this, and is at %s"), title, held);
}

static gboolean
is_known_by_more_than_name(const MlnModel *model)
{
  for (guint i = 0; model->match[i]; i++)
    if (!model->clues[i].is_name)
      return TRUE;
  return FALSE;
}

/* The model table that matches the reported name @said, unless the name also fits @chosen. */
static const MlnModel *
find_other_table(const MlnModel *chosen, const char *said)
{
  const MlnModel *owner = mln_registry_match(chosen->codec, said);
  const char *sample = mln_model_feature(chosen, MLN_MODEL_NAME)->sample;

  if (!owner || mln_carry_is_same_kind(owner, chosen) ||
      (owner->fallback && is_known_by_more_than_name(chosen)))
    return NULL;
  /* A variant that is only ever chosen by hand fits the same names as its base table. */
  if (!*chosen->match &&
      (sample ? mln_registry_match(chosen->codec, sample) == owner : owner->fallback))
    return NULL;
  return owner;
}

char *
mln_display_describe_doubt(MlnDisplay *display)
{
  const MlnStatus *status = mln_display_get_status(display);
  MlnValue name;

  if (status->with_id > 1) {
    g_autoptr(GError) error = mln_shared_id_error(status->with_id, status->id);
    return g_strdup(error->message);
  }
  if (!mln_display_is_pinned(display) || !mln_display_get_value(display, MLN_MODEL_NAME, &name))
    return NULL;

  const MlnModel *other = find_other_table(status->model, name.text);
  return other ? g_strdup_printf(
                     _("The display calls itself “%s”, which is the model %s, but is being sent "
                       "the commands of %s. They may set other values than you ask for."),
                     name.text, other->name, status->model->name)
               : NULL;
}

static char *
advise_on_silence(const MlnAddress *address, const MlnModel *model)
{
  GString *advice = g_string_new(NULL);

  if (address->endpoint.kind == MLN_ENDPOINT_TCP) {
    g_string_printf(
        advice,
        _("The connection works, so check that the monitor ID is %u, that the display’s control "
          "port is set to LAN and not RS-232, and that it is not in deep standby."),
        address->id);
  } else {
    g_string_printf(advice,
                    _("Check that the monitor ID is %u, and that the display’s control port is set "
                      "to RS-232 and not LAN."),
                    address->id);
    mln_text_append_item(advice, " ",
                         model && model->cable ? model->cable
                                               : _("Some models need a straight cable and others a "
                                                   "crossed one: choose the model to see which."));
  }
  if (model && model->setup)
    mln_text_append_item(advice, " ", model->setup);
  return g_string_free(advice, FALSE);
}

char *
mln_trouble_advice(const GError *error, const MlnAddress *address, const MlnModel *model)
{
  static const struct {
    MlnError code;
    const char *advice;
    const char *on_serial; /* NULL if it is the same */
  } table[] = {
      {MLN_ERROR_HOST_UNKNOWN, N_("Check the spelling, or use the display’s IP address.")},
      {MLN_ERROR_HOST_UNREACHABLE,
       N_("Check the address, the network cable and the main power switch, "
          "and that this computer is on the display’s network.")},
      {MLN_ERROR_CONNECTION_REFUSED,
       N_("Check the port number, and that LAN control is switched on in the display’s menu. Some "
          "displays close their port in standby, and wake only by Wake-on-LAN, which needs their "
          "MAC address.")},
      {MLN_ERROR_CONNECTION_LOST,
       N_("Many displays take one connection at a time: check whether a room controller or another "
          "program is connected."),
       N_("Check that the adapter is still plugged in.")},
      {MLN_ERROR_PORT_MISSING, N_("Check the port’s name, and that the adapter is plugged in.")},
      {MLN_ERROR_PORT_FORBIDDEN, N_("Join the “dialout” group with “sudo adduser $USER dialout”, "
                                    "then log out and in again.")},
      {MLN_ERROR_PORT_BUSY,
       N_("Close the other program, such as a terminal or another Mullion window.")},
      {MLN_ERROR_GARBLED,
       N_("Two displays may have the same monitor ID, or another service may be on this port."),
       N_("Two displays may have the same monitor ID, or the baud rate may be wrong.")},
      {MLN_ERROR_SECURED, N_("Enter the PIN in the window or with “mullionctl pin set”, or switch "
                             "“Secured Protocol” off in the display’s menu.")},
      {MLN_ERROR_UNIDENTIFIED,
       N_("Check the monitor ID. Choose a model yourself only if the display is that model: on "
          "others, the same commands can change settings or reset them.")},
  };
  gboolean serial = address->endpoint.kind == MLN_ENDPOINT_SERIAL;

  for (gsize i = 0; i < G_N_ELEMENTS(table); i++)
    if (mln_error_is(error, table[i].code))
      return g_strdup(_(serial && table[i].on_serial ? table[i].on_serial : table[i].advice));
  return mln_error_is(error, MLN_ERROR_SILENT) ? advise_on_silence(address, model) : NULL;
}

char *
mln_trouble_explain(const GError *error, const MlnAddress *address, const MlnModel *model)
{
  g_autofree char *advice = mln_trouble_advice(error, address, model);

  return advice ? g_strdup_printf("%s. %s", error->message, advice) : g_strdup(error->message);
}

char *
mln_display_format_address(MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  MlnAddress address = *mln_display_get_address(display);

  /* Scripts are promised a port, so a display that never answered shows the first one tried. */
  if (address.endpoint.kind == MLN_ENDPOINT_TCP && !address.endpoint.port)
    address.endpoint.port =
        (model ? model : (const MlnModel *)mln_registry_fallbacks()->pdata[0])->port;
  return mln_address_to_label(&address);
}
