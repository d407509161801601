#include "engine/access.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/file.h"
#include "base/text.h"
#include "engine/access-file.h"
#include "site/store/state-file.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/random.h>

#define SECRET_BYTES 24
#define FILE_SIZE_MAX 1000000
#define LOCK_WAIT_MS 2000
/* A use is saved a little later, so that the request does not wait for the disk. */
#define SAVE_USE_AFTER_S 3

static const MlnStateKind kind = {"remote", ".json"};

struct _MlnRemoteAccess {
  GObject parent_instance;
  char *site;      /* NULL if there is no file */
  GStatBuf loaded; /* all zero for a missing file */
  MlnAccessRecord *record;
  GError *trouble;
  guint saving;
};

G_DEFINE_FINAL_TYPE(MlnRemoteAccess, mln_remote_access, G_TYPE_OBJECT)

static gboolean
is_same_digest(const MlnDigest *a, const MlnDigest *b)
{
  volatile int difference = 0;

  for (gsize i = 0; i < sizeof a->hex; i++)
    difference |= a->hex[i] ^ b->hex[i];
  return difference == 0;
}

static MlnToken *
find_digest(const MlnAccessRecord *record, const MlnDigest *digest)
{
  MlnToken *found = NULL;

  for (guint i = 0; i < record->tokens->len; i++)
    if (is_same_digest(&((MlnToken *)record->tokens->pdata[i])->digest, digest))
      found = record->tokens->pdata[i];
  return found;
}

static MlnToken *
find_name(const MlnAccessRecord *record, const char *name)
{
  for (guint i = 0; i < record->tokens->len; i++)
    if (mln_text_same_name(((MlnToken *)record->tokens->pdata[i])->name, name))
      return record->tokens->pdata[i];
  return NULL;
}

/* Loads the file if it has changed, or with @regardless. TRUE if it did. */
static gboolean
load(MlnRemoteAccess *self, gboolean regardless)
{
  g_autofree char *path = self->site ? mln_state_path_for(&kind, self->site) : NULL;

  if (!mln_state_has_changed(path, &self->loaded) && !regardless)
    return FALSE;

  g_autoptr(MlnAccessRecord) old = self->record;
  g_clear_error(&self->trouble);
  g_autoptr(GBytes) bytes =
      self->loaded.st_ino ? mln_file_read(path, FILE_SIZE_MAX, &self->trouble) : NULL;
  MlnAccessRecord *stored = bytes ? mln_access_record_parse(bytes, &self->trouble) : NULL;

  self->record = stored ? stored : mln_access_record_new();
  if (self->trouble)
    mln_file_blame(&self->trouble, path);
  for (guint i = 0; old && i < old->tokens->len; i++) {
    const MlnToken *known = old->tokens->pdata[i];
    MlnToken *token = find_digest(self->record, &known->digest);

    if (token)
      token->used = MAX(token->used, known->used);
  }
  return TRUE;
}

/* A change to the record, while other processes are kept from making theirs. */
typedef struct {
  MlnRemoteAccess *access;
  char *path; /* NULL if there is no file */
  int lock;
} Change;

static void
change_end(Change *change)
{
  if (change->lock >= 0)
    g_close(change->lock, NULL);
  g_free(change->path);
  g_signal_emit_by_name(change->access, "changed");
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Change, change_end)

static gboolean
change_begin(Change *change, MlnRemoteAccess *self, GError **error)
{
  *change = (Change){.access = self,
                     .path = self->site ? mln_state_path_for(&kind, self->site) : NULL,
                     .lock = -1};
  if (!change->path)
    return TRUE;

  g_autofree char *folder = g_path_get_dirname(change->path);
  change->lock = mln_state_lock_folder(folder, LOCK_WAIT_MS, error);
  if (change->lock < 0)
    return mln_file_blame(error, folder);
  load(self, TRUE);
  return !self->trouble || mln_fail(error, MLN_ERROR_BAD_FILE, "%s", self->trouble->message);
}

/* What cannot be stored is taken back. */
static gboolean
change_store(const Change *change, GError **error)
{
  if (!change->path)
    return TRUE;

  g_autofree char *text = mln_access_record_to_text(change->access->record);
  gboolean is_stored = mln_state_write_private(change->path, text, error);

  if (is_stored)
    mln_state_announce(&kind, change->access->site, change->path);
  load(change->access, TRUE);
  return is_stored;
}

static void
save_uses(MlnRemoteAccess *self)
{
  if (!self->saving)
    return;

  g_auto(Change) change;
  g_clear_handle_id(&self->saving, g_source_remove);
  if (change_begin(&change, self, NULL) && self->record->tokens->len > 0)
    change_store(&change, NULL);
}

static gboolean
on_saving_due(gpointer self)
{
  save_uses(self);
  return G_SOURCE_REMOVE;
}

static void
mln_remote_access_dispose(GObject *object)
{
  save_uses(MLN_REMOTE_ACCESS(object));
  G_OBJECT_CLASS(mln_remote_access_parent_class)->dispose(object);
}

static void
mln_remote_access_finalize(GObject *object)
{
  MlnRemoteAccess *self = MLN_REMOTE_ACCESS(object);

  mln_access_record_free(self->record);
  g_clear_error(&self->trouble);
  g_free(self->site);
  G_OBJECT_CLASS(mln_remote_access_parent_class)->finalize(object);
}

static void
mln_remote_access_class_init(MlnRemoteAccessClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_remote_access_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_remote_access_finalize;
  g_signal_new("changed", MLN_TYPE_REMOTE_ACCESS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_remote_access_init(MlnRemoteAccess *self)
{
}

MlnRemoteAccess *
mln_remote_access_new(const char *site)
{
  MlnRemoteAccess *self = g_object_new(MLN_TYPE_REMOTE_ACCESS, NULL);

  self->site = g_strdup(site);
  load(self, TRUE);
  return self;
}

void
mln_remote_access_set_site(MlnRemoteAccess *self, const char *site)
{
  if (g_strcmp0(site, self->site) == 0)
    return;
  save_uses(self);
  g_free(self->site);
  self->site = g_strdup(site);
  load(self, TRUE);
  g_signal_emit_by_name(self, "changed");
}

void
mln_remote_access_refresh(MlnRemoteAccess *self)
{
  if (load(self, FALSE))
    g_signal_emit_by_name(self, "changed");
}

const GError *
mln_remote_access_get_trouble(MlnRemoteAccess *self)
{
  return self->trouble;
}

MlnListening
mln_remote_access_get_listening(MlnRemoteAccess *self)
{
  const MlnAccessRecord *record = self->record;

  return (MlnListening){record->is_on, record->host, record->port, record->cert};
}

const GPtrArray *
mln_remote_access_get_tokens(MlnRemoteAccess *self)
{
  return self->record->tokens;
}

MlnDigest
mln_digest_of(const char *secret)
{
  g_autofree char *hex = g_compute_checksum_for_string(G_CHECKSUM_SHA256, secret, -1);
  MlnDigest digest;

  g_strlcpy(digest.hex, hex, sizeof digest.hex);
  return digest;
}

const MlnToken *
mln_remote_access_admit(MlnRemoteAccess *self, const MlnDigest *digest)
{
  MlnToken *token = find_digest(self->record, digest);

  if (token && ABS(mln_clock_real() - token->used) >= G_TIME_SPAN_MINUTE) {
    token->used = mln_clock_real();
    if (!self->saving)
      self->saving = g_timeout_add_seconds(SAVE_USE_AFTER_S, on_saving_due, self);
  }
  return token;
}

gboolean
mln_remote_access_set_listening(MlnRemoteAccess *self, MlnListening listening, GError **error)
{
  /* They may be the record's own, which is about to be loaded again. */
  g_autofree char *host = g_strdup(listening.host);
  g_autofree char *cert = g_strdup(listening.cert);
  g_auto(Change) change;

  if (!change_begin(&change, self, error))
    return FALSE;
  if (!g_utf8_validate(cert, -1, NULL))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The certificate’s path must be valid UTF-8"));
  g_free(self->record->host);
  g_free(self->record->cert);
  self->record->is_on = listening.is_on;
  self->record->host = g_steal_pointer(&host);
  self->record->port = listening.port;
  self->record->cert = g_steal_pointer(&cert);
  return change_store(&change, error);
}

gboolean
mln_remote_access_check_name(MlnRemoteAccess *self, const char *name, GError **error)
{
  g_autofree char *clean = mln_text_clean(name);
  const MlnToken *namesake = find_name(self->record, clean);

  if (!*clean || g_utf8_strlen(clean, -1) > MLN_TOKEN_NAME_MAX)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("A device needs a name of 1 to %d characters"),
                    MLN_TOKEN_NAME_MAX);
  if (namesake)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("There is already a device called “%s”"),
                    namesake->name);
  return self->record->tokens->len < MLN_TOKENS_MAX ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("A site can have %d devices at most"),
                  MLN_TOKENS_MAX);
}

static char *
draw_secret(GError **error)
{
  guint8 bytes[SECRET_BYTES];

  if (getentropy(bytes, sizeof bytes) != 0) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, g_strerror(errno));
    return NULL;
  }

  GString *secret = g_string_new(NULL);
  for (gsize i = 0; i < sizeof bytes; i++)
    g_string_append_printf(secret, "%02x", bytes[i]);
  return g_string_free(secret, FALSE);
}

char *
mln_remote_access_add(MlnRemoteAccess *self, const char *name, gboolean is_scenes_only,
                      GError **error)
{
  g_auto(Change) change;
  g_autofree char *secret =
      change_begin(&change, self, error) && mln_remote_access_check_name(self, name, error)
          ? draw_secret(error)
          : NULL;
  if (!secret)
    return NULL;

  MlnToken token = {.name = mln_text_clean(name),
                    .digest = mln_digest_of(secret),
                    .is_scenes_only = is_scenes_only,
                    .added = mln_clock_real()};
  g_ptr_array_add(self->record->tokens, g_memdup2(&token, sizeof token));
  return change_store(&change, error) ? g_steal_pointer(&secret) : NULL;
}

gboolean
mln_remote_access_remove(MlnRemoteAccess *self, const char *name, GError **error)
{
  g_autofree char *clean = mln_text_clean(name);
  g_auto(Change) change;

  if (!change_begin(&change, self, error))
    return FALSE;
  if (!g_ptr_array_remove(self->record->tokens, find_name(self->record, clean)))
    return mln_fail(error, MLN_ERROR_NO_SUCH_NAME, _("There is no device called “%s”"), clean);
  return change_store(&change, error);
}
