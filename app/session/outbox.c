#include "session/outbox.h"

#include "base/mailbox.h"

struct MlnOutbox {
  GMainContext *context;
  const MlnListener *listener;
  GObject *owner; /* only the listener's thread touches this */

  /* As last posted. Only the worker touches these. */
  MlnStatus status;
  char *trouble;
};

typedef struct {
  MlnOutbox *outbox;
  MlnStatus status;
  const MlnCommand *command;
  gboolean has_report;
  gboolean is_overheard; /* a stray reply came from status.id */
  MlnBytes report;
  GError *error;
} News;

MlnOutbox *
mln_outbox_new(const MlnListener *listener, GObject *owner)
{
  MlnOutbox *outbox = g_atomic_rc_box_new(MlnOutbox);

  *outbox = (MlnOutbox){
      .context = g_main_context_ref_thread_default(), .listener = listener, .owner = owner};
  return outbox;
}

void
mln_outbox_close(MlnOutbox *outbox)
{
  outbox->owner = NULL;
}

MlnOutbox *
mln_outbox_ref(MlnOutbox *outbox)
{
  return g_atomic_rc_box_acquire(outbox);
}

static void
outbox_clear(MlnOutbox *outbox)
{
  g_main_context_unref(outbox->context);
  g_free(outbox->trouble);
}

void
mln_outbox_unref(MlnOutbox *outbox)
{
  g_atomic_rc_box_release_full(outbox, (GDestroyNotify)outbox_clear);
}

static void
deliver_news(gpointer letter)
{
  g_autofree News *news = letter;
  const MlnOutbox *outbox = news->outbox;
  /* A signal handler may drop the last reference. */
  g_autoptr(GObject) owner = outbox->owner ? g_object_ref(outbox->owner) : NULL;

  if (owner && news->is_overheard)
    outbox->listener->overheard(owner, news->status.id);
  else if (owner && news->command)
    outbox->listener->report(owner, news->command, news->has_report ? &news->report : NULL,
                             news->error);
  else if (owner)
    outbox->listener->status(owner, &news->status, news->error);
  g_clear_error(&news->error);
  mln_outbox_unref(news->outbox);
}

static void
post_news(MlnOutbox *outbox, News news, const GError *error)
{
  news.outbox = mln_outbox_ref(outbox);
  news.error = error ? g_error_copy(error) : NULL;
  mln_mailbox_post(outbox->context, deliver_news, g_memdup2(&news, sizeof news));
}

void
mln_outbox_post_status(MlnOutbox *outbox, const MlnStatus *status, const GError *trouble)
{
  const MlnStatus *old = &outbox->status;
  const char *message = trouble ? trouble->message : NULL;

  if (g_strcmp0(message, outbox->trouble) == 0 && status->state == old->state &&
      status->wait_until == old->wait_until && status->model == old->model &&
      status->is_nameless == old->is_nameless && status->codec == old->codec &&
      status->port == old->port && status->id == old->id &&
      MAX(status->with_id, 1) == MAX(old->with_id, 1))
    return;
  outbox->status = *status;
  g_free(outbox->trouble);
  outbox->trouble = g_strdup(message);
  post_news(outbox, (News){.status = *status}, trouble);
}

void
mln_outbox_post_report(MlnOutbox *outbox, const MlnCommand *command, const MlnBytes *report,
                       const GError *error)
{
  post_news(outbox,
            (News){.command = command,
                   .has_report = report != NULL,
                   .report = report ? *report : (MlnBytes){0}},
            error);
}

void
mln_outbox_post_overheard(MlnOutbox *outbox, guint8 id)
{
  post_news(outbox, (News){.is_overheard = TRUE, .status.id = id}, NULL);
}

static void
deliver_call(gpointer call)
{
  mln_call_return(call);
}

void
mln_outbox_post_call(MlnOutbox *outbox, MlnCall *call)
{
  mln_mailbox_post(outbox->context, deliver_call, call);
}
