#include "base/mailbox.h"

#define SLICE_US 3000

typedef struct {
  MlnMailFunc func;
  gpointer letter;
} Mail;

typedef struct {
  GSource source;
  GMainContext *context;
  GQueue mail;
} Mailbox;

static GMutex lock;
static GSList *mailboxes;

static gboolean
deliver_one(Mailbox *mailbox)
{
  g_mutex_lock(&lock);
  g_autofree Mail *mail = g_queue_pop_head(&mailbox->mail);
  if (!mail)
    g_source_set_ready_time(&mailbox->source, -1);
  g_mutex_unlock(&lock);

  if (mail)
    mail->func(mail->letter);
  return mail != NULL;
}

static gboolean
dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
  gint64 end = g_get_monotonic_time() + SLICE_US;

  while (deliver_one((Mailbox *)source) && g_get_monotonic_time() < end)
    continue;
  return G_SOURCE_CONTINUE;
}

static Mailbox *
find_locked(const GMainContext *context)
{
  for (const GSList *l = mailboxes; l; l = l->next)
    if (((Mailbox *)l->data)->context == context)
      return l->data;
  return NULL;
}

void
mln_mailbox_post(GMainContext *context, MlnMailFunc func, gpointer letter)
{
  static GSourceFuncs funcs = {.dispatch = dispatch};
  Mail *mail = g_new(Mail, 1);

  *mail = (Mail){.func = func, .letter = letter};
  g_mutex_lock(&lock);
  Mailbox *mailbox = find_locked(context);
  if (!mailbox) {
    mailbox = (Mailbox *)g_source_new(&funcs, sizeof(Mailbox));
    mailbox->context = context;
    /* Below GTK's input and drawing. */
    if (context == g_main_context_default())
      g_source_set_priority(&mailbox->source, G_PRIORITY_DEFAULT_IDLE);
    g_source_set_can_recurse(&mailbox->source, TRUE);
    g_source_attach(&mailbox->source, context);
    mailboxes = g_slist_prepend(mailboxes, mailbox);
  }
  g_queue_push_tail(&mailbox->mail, mail);
  g_source_set_ready_time(&mailbox->source, 0);
  g_mutex_unlock(&lock);
}

void
mln_mailbox_close(GMainContext *context)
{
  g_mutex_lock(&lock);
  Mailbox *mailbox = find_locked(context);
  g_mutex_unlock(&lock);
  if (!mailbox)
    return;

  while (deliver_one(mailbox))
    continue;
  g_mutex_lock(&lock);
  mailboxes = g_slist_remove(mailboxes, mailbox);
  g_mutex_unlock(&lock);
  g_source_destroy(&mailbox->source);
  g_source_unref(&mailbox->source);
}
