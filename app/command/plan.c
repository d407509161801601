/* The clone command, and what the commands that take --plan share. */

#include "base/text.h"
#include "command/command.h"
#include "model/carry.h"
#include "site/intent.h"
#include "site/store/clone.h"

#include <glib/gi18n.h>

MlnExit
mln_cli_clone(MlnCli *cli, GError **error)
{
  g_autofree char *shown = g_filename_display_name(cli->arguments[0]);
  MlnCloneCounts counts;

  if (cli->options.displays || cli->model)
    return mln_cli_usage(error, _("clone copies the whole site, so it takes no -d or --model"));
  if (!*cli->arguments[0])
    return mln_cli_usage(error, _("Give the new site’s file a name"));
  if (!mln_site_clone(cli->engine->site, cli->arguments[0], cli->options.name,
                      (const char *const *)cli->options.maps, &counts, error))
    return MLN_EXIT_USAGE;
  json_object_set_int_member(cli->output, "planned", counts.displays);
  json_object_set_int_member(cli->output, "unmapped", counts.unmapped);
  mln_cli_say(cli,
              ngettext("%s has %u planned display. On site, mullionctl repair sets it up.",
                       "%s has %u planned displays. On site, mullionctl repair sets them up.",
                       counts.displays),
              shown, counts.displays);
  if (counts.unmapped > 0)
    mln_cli_complain(cli,
                     ngettext("%u display has the same address in both sites. If the first site "
                              "can be reached from the new one, clone it with --map.",
                              "%u displays have the same address in both sites. If the first site "
                              "can be reached from the new one, clone it with --map.",
                              counts.unmapped),
                     counts.unmapped);
  return MLN_EXIT_DONE;
}

void
mln_cli_print_plan(const MlnCli *cli, JsonObject *entry, MlnDisplay *display)
{
  g_autoptr(MlnSettings) intended = mln_intent_list(cli->engine->site, display);

  json_object_set_object_member(entry, "planned", mln_json_from_settings(intended));
  for (guint i = 0; i < intended->len; i++) {
    g_autofree char *value = mln_value_to_string(&intended->items[i].value);

    mln_cli_say(cli, "  planned: %s=%s", intended->items[i].name, value);
  }
}

static gboolean
give_model(const MlnCli *cli, MlnDisplay *display, GError **error)
{
  const MlnModel *known = mln_display_get_model(display);

  if (!cli->model && !known)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The model of %s is not known; give it with --model"),
                    mln_display_get_title(display));
  if (!cli->model || cli->model == known ||
      (cli->model->fallback && mln_carry_is_same_kind(cli->model, known)))
    return TRUE;
  if (known && !mln_display_is_planned(display))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The site has %s as %s, not %s"),
                    mln_display_get_title(display), known->name, cli->model->name);
  mln_display_plan_model(display, mln_display_get_address(display), cli->model);
  return TRUE;
}

MlnSiteEdit *
mln_cli_begin_plan(MlnCli *cli, GError **error)
{
  MlnSite *site = cli->engine->site;
  MlnSiteEdit *edit = mln_site_edit_begin(site);
  g_autoptr(GPtrArray) fresh = g_ptr_array_new();
  gboolean is_sound = TRUE;

  for (guint i = 0; is_sound && i < cli->targets->len; i++) {
    is_sound = give_model(cli, cli->targets->pdata[i], error);
    if (!mln_site_has_display(site, cli->targets->pdata[i]))
      g_ptr_array_add(fresh, cli->targets->pdata[i]);
  }
  is_sound = is_sound && mln_site_add_displays(site, fresh, error);
  if (!is_sound)
    mln_cli_end_plan(cli, g_steal_pointer(&edit), FALSE, error);
  return edit;
}

MlnExit
mln_cli_end_plan(MlnCli *cli, MlnSiteEdit *edit, gboolean is_sound, GError **error)
{
  g_autoptr(MlnSiteEdit) own = edit;

  mln_site_edit_end(edit);
  if (!is_sound || !mln_cli_save(cli, error)) {
    mln_site_edit_undo(edit);
    return MLN_EXIT_USAGE;
  }
  for (guint i = 0; i < cli->targets->len; i++)
    mln_cli_print_plan(cli, mln_cli_print_display(cli, cli->targets->pdata[i]),
                       cli->targets->pdata[i]);
  mln_cli_say(cli, "%s", _("Nothing was sent. On site, mullionctl repair applies the plan."));
  return MLN_EXIT_DONE;
}
