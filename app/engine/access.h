/* Who may control a site from elsewhere, and where its owner listens for them. It is kept outside
 * the site's file, so a copy of the site lets nobody in. Main thread only.
 *
 * Signals:
 *   "changed" ()  the tokens, the listening or the trouble may be different. A use is told
 *                 of a few seconds late. */
#pragma once

#include <gio/gio.h>

#define MLN_ACCESS_PORT 8470
#define MLN_ACCESS_LOOPBACK "127.0.0.1"
#define MLN_TOKENS_MAX 100
#define MLN_TOKEN_NAME_MAX 60

#define MLN_TYPE_REMOTE_ACCESS (mln_remote_access_get_type())
G_DECLARE_FINAL_TYPE(MlnRemoteAccess, mln_remote_access, MLN, REMOTE_ACCESS, GObject)

/* SHA-256, in hexadecimal. */
typedef struct {
  char hex[65];
} MlnDigest;

/* The secret itself is never kept. Times are as mln_clock_real() gives them. */
typedef struct {
  char *name;
  MlnDigest digest;
  gboolean is_scenes_only;
  gint64 added;
  gint64 used; /* to the minute; 0 if it never was */
} MlnToken;

typedef struct {
  gboolean is_on;
  const char *host; /* an IP address */
  guint16 port;     /* 0 takes any */
  const char *cert; /* a PEM file with the certificate and its key, or empty */
} MlnListening;

/* For the site at the path @site. With NULL it is kept in memory only. */
MlnRemoteAccess *mln_remote_access_new(const char *site);
/* Changes over to what is stored for another path. */
void mln_remote_access_set_site(MlnRemoteAccess *self, const char *site);
/* Loads what another process has stored since. It costs little if there is nothing. */
void mln_remote_access_refresh(MlnRemoteAccess *self);
/* Why the file cannot be read, or NULL. Meanwhile it is off, has no tokens and takes no change. */
const GError *mln_remote_access_get_trouble(MlnRemoteAccess *self);

/* What these return lasts until the next call that may load the file. */
MlnListening mln_remote_access_get_listening(MlnRemoteAccess *self);
/* MlnToken, the oldest first. */
const GPtrArray *mln_remote_access_get_tokens(MlnRemoteAccess *self);
/* The token with that digest, which counts as used; or NULL. It takes the same time for any. */
const MlnToken *mln_remote_access_admit(MlnRemoteAccess *self, const MlnDigest *digest);

MlnDigest mln_digest_of(const char *secret);

gboolean mln_remote_access_set_listening(MlnRemoteAccess *self, MlnListening listening,
                                         GError **error);
/* Fails if a new token may not be called @name. */
gboolean mln_remote_access_check_name(MlnRemoteAccess *self, const char *name, GError **error);
/* Returns the secret, which cannot be had again. */
char *mln_remote_access_add(MlnRemoteAccess *self, const char *name, gboolean is_scenes_only,
                            GError **error);
gboolean mln_remote_access_remove(MlnRemoteAccess *self, const char *name, GError **error);
