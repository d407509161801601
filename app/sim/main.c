/* mullion-sim: simulated displays on a TCP port. */

#include "base/address.h"
#include "base/error.h"
#include "base/program.h"
#include "base/text.h"
#include "config.h"
#include "model/registry.h"
#include "sim/replay.h"
#include "sim/secured.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

#define EXIT_USAGE 2

typedef struct {
  char *model;
  char *ids;
  char *chain;
  char *listen;
  char *faults;
  char *pin;
  char *replay;
  int latency;
  int baud;
  int fault_rate;
  int seed;
  gboolean collide;
  gboolean dialect;
  gboolean version;
} Options;

static void
options_clear(Options *options)
{
  g_free(options->model);
  g_free(options->ids);
  g_free(options->chain);
  g_free(options->listen);
  g_free(options->faults);
  g_free(options->pin);
  g_free(options->replay);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static gboolean
parse_options(Options *options, int argc, char **argv, GError **error)
{
  const GOptionEntry entries[] = {
      {"model", 0, 0, G_OPTION_ARG_STRING, &options->model, N_("The model to play"), N_("MODEL")},
      {"ids", 0, 0, G_OPTION_ARG_STRING, &options->ids, N_("Monitor IDs, such as 1-9"), N_("IDS")},
      {"chain", 0, 0, G_OPTION_ARG_STRING, &options->chain,
       N_("Monitor IDs in cable order, with repeats, such as 1x9 or 1-4,1,6"), N_("IDS")},
      {"collide", 0, 0, G_OPTION_ARG_NONE, &options->collide,
       N_("Displays that share an ID reply at once, and not in turn"), NULL},
      {"listen", 0, 0, G_OPTION_ARG_STRING, &options->listen,
       N_("Where to listen; port 0 takes any"), N_("HOST:PORT")},
      {"latency", 0, 0, G_OPTION_ARG_INT, &options->latency, N_("Milliseconds before each reply"),
       "MS"},
      {"baud", 0, 0, G_OPTION_ARG_INT, &options->baud,
       N_("Pace replies like a serial line of this rate"), "N"},
      {"dialect", 0, 0, G_OPTION_ARG_NONE, &options->dialect,
       N_("Speak the protocol’s second form"), NULL},
      {"replay", 0, 0, G_OPTION_ARG_FILENAME, &options->replay,
       N_("Answer as the displays in this recording did"), N_("FILE")},
      {"pin", 0, 0, G_OPTION_ARG_STRING, &options->pin,
       N_("Play Samsung’s Secured Protocol, with this PIN"), "PIN"},
      {"faults", 0, 0, G_OPTION_ARG_STRING, &options->faults,
       N_("Faults to switch on, such as drop,late"), N_("NAMES")},
      {"fault-rate", 0, 0, G_OPTION_ARG_INT, &options->fault_rate,
       N_("The percentage of replies that a fault hits"), "N"},
      {"seed", 0, 0, G_OPTION_ARG_INT, &options->seed, N_("The seed from which faults are drawn"),
       "N"},
      {"version", 0, 0, G_OPTION_ARG_NONE, &options->version, N_("Show the version"), NULL},
      G_OPTION_ENTRY_NULL,
  };
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);

  g_option_context_set_summary(
      context, _("Plays displays on a TCP port, for trying Mullion without hardware."));
  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse(context, &argc, &argv, error))
    return FALSE;
  if (argc > 1)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Only options are taken; see --help"));
  if (options->replay &&
      (options->model || options->ids || options->chain || options->faults || options->pin ||
       options->latency || options->baud || options->collide || options->dialect))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("--replay goes only with --listen"));
  if (options->ids && options->chain)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Give --ids or --chain, but not both"));
  if (options->latency < 0 || options->baud < 0 || options->fault_rate < 0 ||
      options->fault_rate > 100)
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("--latency and --baud must not be negative, and --fault-rate runs from 0 to 100"));
  return TRUE;
}

/* An address that a client uses cannot have port 0, so that is taken off first. */
static gboolean
parse_listen(const char *text, guint16 usual_port, MlnEndpoint *endpoint, GError **error)
{
  gboolean any_port = g_str_has_suffix(text, ":0");
  g_autofree char *rest = g_strndup(text, strlen(text) - (any_port ? 2 : 0));

  if (!mln_endpoint_parse(rest, endpoint, error))
    return FALSE;
  if (!any_port && !endpoint->port)
    endpoint->port = usual_port;
  return TRUE;
}

/* "1x3,4-5" gives 1, 1, 1, 4, 5. */
static gboolean
parse_chain(const char *text, MlnIds *chain, GError **error)
{
  g_auto(GStrv) items = mln_text_split(text, ",");

  chain->len = 0;
  for (char **item = items; *item; item++) {
    g_auto(GStrv) parts = g_strsplit(*item, "x", 2);
    int times = 1;
    MlnIds ids;

    if (!mln_ids_parse(parts[0], &ids, error))
      return FALSE;
    if ((parts[1] && !mln_text_to_int(parts[1], 1, MLN_ID_MAX, &times)) ||
        chain->len + ids.len * (guint)times > MLN_ID_MAX) {
      chain->len = 0;
      break;
    }
    for (guint i = 0; i < ids.len * (guint)times; i++)
      chain->ids[chain->len++] = ids.ids[i % ids.len];
  }
  return chain->len > 0 ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("--chain takes from 1 to %d displays, such as 1x9 or 1-4,1,6"), MLN_ID_MAX);
}

static gboolean
set_pin(MlnSimLine *line, const char *pin, MlnFaults *faults, GError **error)
{
  MlnSimLock *lock = mln_sim_line_get_lock(line);

  *faults |= MLN_FAULT_SECURED;
  g_strlcpy(lock->pin, pin, sizeof lock->pin);
  return g_regex_match_simple("^[0-9]{4,8}\\z", pin, 0, 0) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("A PIN has from 4 to 8 digits"));
}

static gboolean
set_up(MlnSimLine *line, const Options *options, GError **error)
{
  const MlnModel *model = mln_registry_find(options->model ? options->model : "pn-55d3", error);
  MlnFaults faults = 0;
  MlnEndpoint endpoint;
  MlnIds ids;

  if (!model ||
      !(options->chain ? parse_chain(options->chain, &ids, error)
                       : mln_ids_parse(options->ids ? options->ids : "1", &ids, error)) ||
      !parse_listen(options->listen ? options->listen : "127.0.0.1", model->port, &endpoint,
                    error) ||
      (options->faults && !mln_faults_parse(options->faults, &faults, error)) ||
      (options->pin && !set_pin(line, options->pin, &faults, error)))
    return FALSE;
  if (options->dialect && !model->codec->dialect)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The protocol of %s has only one form"),
                    model->name);
  for (guint i = 0; i < ids.len; i++) {
    if (!mln_codec_check_id(model->codec, ids.ids[i], model->name, error))
      return FALSE;
    mln_sim_line_add(line, model, ids.ids[i]);
  }
  line->codec = options->dialect ? model->codec->dialect : model->codec;
  line->replies_in_turn = !options->collide;
  line->latency_ms = (guint)options->latency;
  line->baud = (guint)options->baud;
  mln_sim_line_set_faults(line, faults, (guint)options->fault_rate, (guint32)options->seed);
  if (!mln_sim_line_listen(line, endpoint.place, endpoint.port, error))
    return FALSE;

  /* Two simulators in one site must not share serial numbers, and one that is restarted keeps its.
   */
  endpoint.port = line->port;
  g_autofree char *where = mln_endpoint_to_string(&endpoint);
  for (guint i = 0; i < ids.len; i++) {
    g_autofree char *serial =
        g_strdup_printf("SIM%08X%03u", g_str_hash(where), options->chain ? i + 1 : ids.ids[i]);
    mln_sim_panel_put(mln_sim_line_panel(line, i), MLN_SERIAL_NUMBER, mln_value_text(serial));
  }
  g_print("%s\n", where);
  return TRUE;
}

/* The first line listens where it is told to, and the others on any port of that host. */
static gboolean
set_up_replay(GPtrArray *lines, const MlnRecording *recording, const char *listen, GError **error)
{
  g_autoptr(GString) places = g_string_new(NULL);
  MlnEndpoint endpoint;

  for (guint i = 0; i < recording->lines->len; i++) {
    const MlnRecordedLine *recorded = recording->lines->pdata[i];
    MlnSimLine *line = mln_sim_line_new_replay(recorded);

    g_ptr_array_add(lines, line);
    if ((i == 0 &&
         !parse_listen(listen ? listen : "127.0.0.1", recorded->port, &endpoint, error)) ||
        !mln_sim_line_listen(line, endpoint.place, i == 0 ? endpoint.port : 0, error))
      return FALSE;
    endpoint.port = line->port;

    g_autofree char *where = mln_endpoint_to_string(&endpoint);
    g_string_append_printf(places, "%s\n", where);
  }
  g_print("%s", places->str);
  return lines->len > 0 || mln_fail(error, MLN_ERROR_BAD_FILE, _("The recording holds no traffic"));
}

static void
report_unrecorded(const MlnSimLine *line)
{
  for (guint i = 0; i < line->heard->len; i++) {
    const MlnRequest *request = &g_array_index(line->heard, MlnSimHeard, i).request;
    g_autofree char *hex = mln_bytes_to_hex(&request->body);

    g_printerr("ID %u: %s: it is not in the recording\n", request->id, hex);
  }
  g_array_set_size(line->heard, 0);
}

static gboolean
stop(gpointer running)
{
  *(gboolean *)running = FALSE;
  return G_SOURCE_CONTINUE;
}

static void
report_violations(const MlnSimLine *line)
{
  for (guint i = 0; i < line->panels->len; i++) {
    MlnSimPanel *panel = mln_sim_line_panel(line, i);

    for (guint j = 0; j < panel->violations->len; j++)
      g_printerr("ID %u: %s\n", panel->id, (const char *)panel->violations->pdata[j]);
    g_ptr_array_set_size(panel->violations, 0);
  }
}

int
main(int argc, char **argv)
{
  g_auto(Options) options = {.fault_rate = 15, .seed = 1};
  g_autoptr(GError) error = NULL;
  gboolean running = TRUE;

  mln_program_init();
  g_unix_signal_add(SIGINT, stop, &running);
  g_unix_signal_add(SIGTERM, stop, &running);

  g_autoptr(MlnSimLine) line = mln_sim_line_new();
  g_autoptr(MlnRecording) recording = NULL;
  g_autoptr(GPtrArray) replays = g_ptr_array_new_with_free_func((GDestroyNotify)mln_sim_line_free);
  if (parse_options(&options, argc, argv, &error) && !options.version) {
    if (!options.replay)
      set_up(line, &options, &error);
    else if ((recording = mln_recording_load(options.replay, &error)))
      set_up_replay(replays, recording, options.listen, &error);
  }
  if (error) {
    g_autofree char *clean = mln_text_clean(error->message);
    g_printerr("mullion-sim: %s\n", clean);
    return EXIT_USAGE;
  }
  if (options.version)
    g_print("mullion-sim %s\n", MLN_VERSION);
  while (running && !options.version) {
    guint wrong = mln_sim_line_get_lock(line)->wrong;

    g_main_context_iteration(NULL, TRUE);
    if (mln_sim_line_get_lock(line)->wrong > wrong)
      g_printerr("%s\n", _("A PIN was refused"));
    report_violations(line);
    for (guint i = 0; i < replays->len; i++)
      report_unrecorded(replays->pdata[i]);
  }
  return EXIT_SUCCESS;
}
