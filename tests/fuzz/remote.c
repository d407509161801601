#include "engine/access-file.h"
#include "fuzz/fuzz.h"
#include "web/routes.h"

typedef struct {
  MlnCaller caller;
  MlnExit status;
} Caller;

static void
check_text(MlnCaller *caller, MlnStream stream, const char *text)
{
  g_assert_true(g_utf8_validate(text, -1, NULL));
}

static void
end(MlnCaller *caller, MlnExit status)
{
  ((Caller *)caller)->status = status;
}

/* The site is empty, so no body may find a display to act on. */
void
fuzz_request(GBytes *bytes)
{
  static MlnEngine *engine;
  Caller caller = {{.write = check_text, .end = end, .by = "remote:fuzz", .is_remote = TRUE},
                   MLN_EXIT_LATER};
  g_autoptr(MlnCli) cli = mln_cli_new(&caller.caller);
  g_autoptr(GError) error = NULL;

  engine = engine ? engine : mln_engine_new(mln_site_new(), MLN_ENGINE_FOR_COMMAND);
  if (!mln_route_compose(mln_route_find(MLN_API "set"), MLN_API "set", bytes, cli, &error)) {
    g_assert_nonnull(error);
    return;
  }
  g_assert_false(cli->options.yes);
  mln_cli_start(cli, engine);
  while (caller.status == MLN_EXIT_LATER)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpint(caller.status, ==, MLN_EXIT_USAGE);
  g_assert_cmpuint(cli->targets->len, ==, 0);
}

/* What is accepted can be stored, and read again. */
void
fuzz_tokens(GBytes *bytes)
{
  g_autoptr(MlnAccessRecord) record = mln_access_record_parse(bytes, NULL);
  if (!record)
    return;

  g_autofree char *text = mln_access_record_to_text(record);
  g_autoptr(GBytes) stored = g_bytes_new_static(text, strlen(text));
  g_autoptr(MlnAccessRecord) again = mln_access_record_parse(stored, NULL);
  g_assert_nonnull(again);
  g_assert_cmpuint(again->tokens->len, ==, record->tokens->len);
}
