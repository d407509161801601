/* The token commands, which say who may use the remote control. */

#include "command/command.h"

#include <glib/gi18n.h>

static MlnRemoteAccess *
open_access(const MlnCli *cli, GError **error)
{
  MlnRemoteAccess *access = mln_engine_get_access(cli->engine);

  mln_remote_access_refresh(access);
  if (cli->options.displays)
    mln_cli_usage(error, _("This acts on the site and on no display, so it does not take -d"));
  else if (mln_remote_access_get_trouble(access))
    mln_cli_usage(error, "%s", mln_remote_access_get_trouble(access)->message);
  else
    return access;
  return NULL;
}

MlnExit
mln_cli_token_add(MlnCli *cli, GError **error)
{
  MlnRemoteAccess *access = open_access(cli, error);
  g_autofree char *secret =
      access ? mln_remote_access_add(access, cli->arguments[0], cli->options.scenes_only, error)
             : NULL;

  if (!secret)
    return MLN_EXIT_USAGE;
  json_object_set_string_member(cli->output, "token", secret);
  mln_cli_say(cli, "%s", secret);
  return MLN_EXIT_DONE;
}

static void
print_token(const MlnCli *cli, const MlnToken *token)
{
  g_autofree char *added = token->added ? mln_clock_format(token->added) : NULL;
  g_autofree char *used = token->used ? mln_clock_format(token->used) : NULL;
  g_autofree char *use =
      used ? g_strdup_printf(_("Last used %s"), used) : g_strdup(_("Never used"));
  JsonObject *entry = json_object_new();

  json_object_set_string_member(entry, "name", token->name);
  json_object_set_boolean_member(entry, "scenes-only", token->is_scenes_only);
  json_object_set_string_member(entry, "added", added);
  json_object_set_string_member(entry, "used", used);
  json_array_add_object_element(mln_cli_list_of(cli, "tokens"), entry);
  mln_cli_say(cli, "%s  %s  %s", token->name,
              token->is_scenes_only ? _("Scenes only") : _("Full control"), use);
}

MlnExit
mln_cli_token_list(MlnCli *cli, GError **error)
{
  MlnRemoteAccess *access = open_access(cli, error);
  if (!access)
    return MLN_EXIT_USAGE;

  const GPtrArray *tokens = mln_remote_access_get_tokens(access);
  mln_cli_list_of(cli, "tokens");
  for (guint i = 0; i < tokens->len; i++)
    print_token(cli, tokens->pdata[i]);
  if (tokens->len == 0)
    mln_cli_say(cli, "%s", _("The site has no tokens; mullionctl token add NAME makes one"));
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_token_remove(MlnCli *cli, GError **error)
{
  MlnRemoteAccess *access = open_access(cli, error);

  return access && mln_remote_access_remove(access, cli->arguments[0], error) ? MLN_EXIT_DONE
                                                                              : MLN_EXIT_USAGE;
}
