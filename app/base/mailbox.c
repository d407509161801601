#include "base/mailbox.h"

#include "base/clock.h"

/* How long one dispatch may deliver mail before other sources get a turn. */
#define SLICE_MS 3

typedef struct {
  MlnMailFunc func;
  gpointer letter;
} Mail;

typedef struct {
  GSource source;
  GMainContext *context;
  GQueue mail;
  gboolean owed_wakeup; /* mail has arrived, and the context has not been woken yet */
} Mailbox;

static GMutex lock;
static GSList *mailboxes;
static _Thread_local gboolean gathering; /* this thread is inside mln_mailbox_iterate() */

static gboolean
check(GSource *source)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  return ((const Mailbox *)source)->mail.length > 0;
}

static gboolean
prepare(GSource *source, int *timeout_ms)
{
  *timeout_ms = -1;
  return check(source);
}

static gboolean
deliver_one(Mailbox *mailbox)
{
  g_mutex_lock(&lock);
  g_autofree Mail *mail = g_queue_pop_head(&mailbox->mail);
  g_mutex_unlock(&lock);

  if (mail)
    mail->func(mail->letter);
  return mail != NULL;
}

static gboolean
dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
  MlnTime end = mln_clock_now() + MLN_MS(SLICE_MS);

  while (deliver_one((Mailbox *)source) && mln_clock_now() < end)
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

static void
wake_locked(Mailbox *mailbox)
{
  if (mailbox->owed_wakeup)
    g_main_context_wakeup(mailbox->context);
  mailbox->owed_wakeup = FALSE;
}

void
mln_mailbox_post(GMainContext *context, MlnMailFunc func, gpointer letter)
{
  static GSourceFuncs funcs = {.prepare = prepare, .check = check, .dispatch = dispatch};
  Mail *mail = g_new(Mail, 1);

  *mail = (Mail){.func = func, .letter = letter};
  g_mutex_lock(&lock);
  Mailbox *mailbox = find_locked(context);
  if (!mailbox) {
    mailbox = (Mailbox *)g_source_new(&funcs, sizeof(Mailbox));
    mailbox->context = context;
    /* Mail must not delay GTK's input handling and drawing. */
    if (context == g_main_context_default())
      g_source_set_priority(&mailbox->source, G_PRIORITY_DEFAULT_IDLE);
    g_source_set_can_recurse(&mailbox->source, TRUE);
    g_source_attach(&mailbox->source, context);
    mailboxes = g_slist_prepend(mailboxes, mailbox);
  }
  mailbox->owed_wakeup |= mailbox->mail.length == 0;
  g_queue_push_tail(&mailbox->mail, mail);
  if (!gathering)
    wake_locked(mailbox);
  g_mutex_unlock(&lock);
}

void
mln_mailbox_iterate(GMainContext *context)
{
  gathering = TRUE;
  g_main_context_iteration(context, TRUE);
  gathering = FALSE;

  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  for (const GSList *l = mailboxes; l; l = l->next)
    wake_locked(l->data);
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
