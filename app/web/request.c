#include "web/request.h"

#include "web/answer.h"

#include <glib/gi18n.h>

struct MlnWebRequest {
  MlnCaller caller;
  MlnCli *cli;
  MlnVisitor *visitor;
  MlnDigest token;
  char *by;
  gboolean only_looks;
  MlnWebRequestFunc ended;
  GObject *owner;
};

static void
ignore_text(MlnCaller *caller, MlnStream stream, const char *text)
{
}

/* "7 of 9 done. Lobby B2: No answer". */
static char *
describe_failure(const MlnCli *cli)
{
  MlnJob *job = cli->job;
  MlnBatch *outcome = job ? mln_job_get_outcome(job) : NULL;

  if (job && mln_job_get_error(job))
    return g_strdup(mln_job_get_error(job)->message);
  for (guint i = 0; outcome && i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);

    if (mln_step_error(step))
      /* Translators: two numbers of displays, then the first one that failed, and why. */
      return g_strdup_printf(_("%u of %u done. %s: %s"),
                             mln_batch_len(outcome) - mln_batch_count_failed(outcome),
                             mln_batch_len(outcome), mln_display_get_title(step->display),
                             mln_step_error(step)->message);
  }
  return g_strdup(job && mln_job_get_remark(job) ? mln_job_get_remark(job) : _("A display failed"));
}

static void
answer(const MlnWebRequest *self, MlnExit status)
{
  const MlnCli *cli = self->cli;
  gboolean is_overtaken = cli->job && mln_job_is_overtaken(cli->job);

  if (cli->refusal) {
    mln_answer_error(self->visitor,
                     mln_error_is(cli->refusal, MLN_ERROR_NO_SUCH_NAME) ? SOUP_STATUS_NOT_FOUND
                                                                        : SOUP_STATUS_BAD_REQUEST,
                     NULL, cli->refusal->message);
  } else if (status == MLN_EXIT_DONE || self->only_looks) {
    mln_answer_json(self->visitor, SOUP_STATUS_OK, cli->output);
  } else {
    g_autofree char *sentence =
        is_overtaken ? g_strdup(_("A newer request took over some of these settings"))
                     : describe_failure(cli);

    json_object_set_string_member(cli->output, "error", sentence);
    mln_answer_json(self->visitor, is_overtaken ? SOUP_STATUS_CONFLICT : SOUP_STATUS_BAD_GATEWAY,
                    cli->output);
  }
}

static void
end(MlnCaller *caller, MlnExit status)
{
  MlnWebRequest *self = (MlnWebRequest *)caller;
  g_autoptr(GObject) owner = g_object_ref(self->owner);

  answer(self, status);
  self->ended(owner, self);
}

MlnWebRequest *
mln_web_request_start(const MlnWebRequestSpec *spec, MlnWebRequestFunc ended, GObject *owner)
{
  MlnWebRequest *self = g_new(MlnWebRequest, 1);
  char *by = g_strconcat("remote:", spec->token->name, NULL);
  g_autoptr(GError) error = NULL;

  *self = (MlnWebRequest){.caller = {.write = ignore_text, .end = end, .by = by, .is_remote = TRUE},
                          .cli = mln_cli_new(&self->caller),
                          .visitor = g_object_ref(spec->visitor),
                          .token = spec->token->digest,
                          .by = by,
                          .only_looks = g_str_equal(spec->route->method, "GET"),
                          .ended = ended,
                          .owner = g_object_ref(owner)};
  /* The answer is made from the command's output, which need not be printed first. */
  self->cli->has_streamed = TRUE;
  if (mln_route_compose(spec->route, spec->path, spec->body, self->cli, &error)) {
    mln_cli_start(self->cli, spec->engine);
    return self;
  }
  mln_answer_error(self->visitor, SOUP_STATUS_BAD_REQUEST, NULL, error->message);
  mln_web_request_free(self);
  return NULL;
}

void
mln_web_request_free(MlnWebRequest *self)
{
  mln_cli_free(self->cli);
  g_object_unref(self->visitor);
  g_object_unref(self->owner);
  g_free(self->by);
  g_free(self);
}

gboolean
mln_web_request_is_from(const MlnWebRequest *self, const MlnToken *token)
{
  return g_str_equal(self->token.hex, token->digest.hex);
}

void
mln_web_request_cancel(MlnWebRequest *self)
{
  mln_cli_cancel(self->cli);
}
