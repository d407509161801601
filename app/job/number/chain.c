#include "job/number/chain.h"

#include "model/registry.h"
#include "site/line.h"

#include <glib/gi18n.h>

static const MlnModel *
model_of(const MlnFound *found)
{
  return found->sharing ? found->sharing : found->model;
}

static gboolean
is_on(const MlnChain *chain, const MlnFound *found)
{
  return model_of(found) && model_of(found)->codec == chain->model->codec &&
         mln_endpoint_same(&chain->line, &found->address.endpoint);
}

static void
add_found(MlnChain *chain, const MlnFound *found)
{
  if (chain->count == 0 || (found->sharing && !chain->is_shared)) {
    chain->id = found->address.id;
    /* A garbled ID tells only the framing. */
    chain->model = found->sharing && !found->sharers ? chain->model : model_of(found);
  }
  if (found->sharing) {
    chain->is_shared = TRUE;
    chain->is_garbled |= found->sharers == 0;
    chain->count += MAX(found->sharers, 2);
    return;
  }
  if (chain->is_garbled && chain->own.len == 0)
    chain->model = found->model;
  chain->own.ids[chain->own.len++] = found->address.id;
  chain->count++;
}

MlnChain
mln_chain_find(MlnFinder *finder, const MlnChain *like)
{
  const GPtrArray *results = mln_finder_get_results(finder);
  MlnChain chain = {.line = like->line, .model = like->model, .id = like->id};

  for (guint i = 0; i < results->len && chain.own.len <= MLN_ID_MAX; i++)
    if (is_on(&chain, results->pdata[i]))
      add_found(&chain, results->pdata[i]);
  return chain;
}

GArray *
mln_chains_list(MlnFinder *finder)
{
  const GPtrArray *results = mln_finder_get_results(finder);
  GArray *chains = g_array_new(FALSE, FALSE, sizeof(MlnChain));

  /* The results are in the order of their lines. */
  for (guint i = 0, first_on_line = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];
    guint at = first_on_line;

    if (!model_of(found))
      continue;
    if (at < chains->len &&
        !mln_endpoint_same(&g_array_index(chains, MlnChain, at).line, &found->address.endpoint))
      at = first_on_line = chains->len;
    while (at < chains->len && !is_on(&g_array_index(chains, MlnChain, at), found))
      at++;
    if (at == chains->len)
      g_array_append_vals(
          chains, &(MlnChain){.line = found->address.endpoint, .model = model_of(found)}, 1);
    add_found(&g_array_index(chains, MlnChain, at), found);
  }
  return chains;
}

MlnChain
mln_chain_of_run(const MlnJournalRun *run)
{
  return (MlnChain){.line = run->line,
                    .model = mln_registry_find("samsung", NULL),
                    .id = (guint8)run->first,
                    .count = run->expected};
}

MlnChain
mln_chain_of_display(MlnSite *site, MlnDisplay *display)
{
  const MlnAddress *address = mln_display_get_address(display);
  g_autoptr(GPtrArray) line = mln_site_list_line(site, &address->endpoint);
  guint sharers = mln_display_get_status(display)->with_id;
  MlnChain chain = {.line = address->endpoint,
                    .model = mln_display_get_model(display),
                    .id = address->id,
                    .is_shared = TRUE,
                    .is_garbled = sharers < 2};

  for (guint i = 0; i < line->len && chain.own.len <= MLN_ID_MAX; i++)
    if (line->pdata[i] != display && mln_display_get_state(line->pdata[i]) != MLN_STATE_UNREACHABLE)
      chain.own.ids[chain.own.len++] = mln_display_get_address(line->pdata[i])->id;
  chain.count = chain.own.len + MAX(sharers, 2);
  return chain;
}

MlnIdMethod
mln_chain_get_method(const MlnChain *chain)
{
  return chain->model->auto_id != MLN_AUTO_ID_NONE ? MLN_IDS_BY_CHAIN
                                                   : mln_chain_get_manual_method(chain);
}

MlnIdMethod
mln_chain_get_manual_method(const MlnChain *chain)
{
  return mln_model_feature_with(chain->model, MLN_MONITOR_ID, MLN_ACCESS_WRITE)
             ? MLN_IDS_ONE_AT_A_TIME
             : MLN_IDS_BY_REMOTE;
}

char *
mln_chain_describe_count(guint own, guint total, gboolean may_be_more)
{
  return g_strdup_printf(
      may_be_more
          ? ngettext("%u of at least %u has its own ID", "%u of at least %u have their own ID", own)
          : ngettext("%u of %u has its own ID", "%u of %u have their own ID", own),
      own, total);
}

char *
mln_chain_describe_run(const MlnJournalRun *run)
{
  g_autofree char *where = mln_endpoint_to_string(&run->line);

  if (run->numbered == 0)
    return g_strdup_printf(
        _("The numbering of %s was not finished. Displays may be cut off until it is resumed."),
        where);
  return g_strdup_printf(ngettext("The numbering of %s stopped after %u display. The others may be "
                                  "cut off until it is resumed.",
                                  "The numbering of %s stopped after %u displays. The others may "
                                  "be cut off until it is resumed.",
                                  run->numbered),
                         where, run->numbered);
}

static void add_step(GPtrArray *steps, const char *format, ...) G_GNUC_PRINTF(2, 3);

static void
add_step(GPtrArray *steps, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_ptr_array_add(steps, g_strdup_vprintf(format, arguments));
  va_end(arguments);
}

static void
add_remote_steps(GPtrArray *steps, const MlnChain *chain, MlnDisplay *vacant)
{
  if (vacant)
    add_step(steps, _("Go to the new panel, which hangs in the place of %s."),
             mln_display_get_title(vacant));
  else
    add_step(steps, _("Leave the first display on the cable at ID %u, and go to the next one."),
             chain->id);
  add_step(steps, _("Hold the remote control against its sensor, so that no other display reacts, "
                    "and find the monitor ID in its menu."));
  if (vacant)
    add_step(steps, _("Set it to %u, and leave the menu."), mln_display_get_address(vacant)->id);
  else
    add_step(steps, _("Give it the next free ID, leave the menu, and go on along the cable."));
}

static void
add_single_steps(GPtrArray *steps, const MlnChain *chain, MlnDisplay *vacant)
{
  if (vacant) {
    add_step(steps,
             _("Plug the control cable straight into the new panel, in the place of %s. Or switch "
               "the other display with ID %u off at its main power switch."),
             mln_display_get_title(vacant), chain->id);
    add_step(steps, _("Give the new panel ID %u."), mln_display_get_address(vacant)->id);
  } else {
    add_step(steps,
             _("The first display keeps ID %u. Plug the control cable straight into the next one, "
               "with nothing after it. Or switch the others with that ID off at their main power "
               "switches."),
             chain->id);
    add_step(steps, _("Give it the next free ID, and go on along the cable."));
  }
  add_step(steps, _("Connect and switch on the whole chain again."));
}

GStrv
mln_chain_list_steps(const MlnChain *chain, MlnIdMethod method, MlnDisplay *vacant)
{
  GPtrArray *steps = g_ptr_array_new();

  (method == MLN_IDS_ONE_AT_A_TIME ? add_single_steps : add_remote_steps)(steps, chain, vacant);
  g_ptr_array_add(steps, NULL);
  return (GStrv)g_ptr_array_free(steps, FALSE);
}
