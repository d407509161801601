#include "owner/remote.h"

#include "owner/lender.h"
#include "owner/socket.h"
#include "site/store/site-file.h"

/* For a serve that has started, a port that has become free, and a file that has been changed. */
#define LOOK_S 1

static void
give_back(MlnRemote *self)
{
  if (self->line)
    g_source_destroy(self->line);
  g_clear_pointer(&self->line, g_source_unref);
  self->is_fixed = FALSE;
  mln_web_listener_adopt(self->listener, NULL, "", NULL);
}

static void follow(MlnRemote *self);

static gboolean
on_lent(GSocket *line, GIOCondition condition, gpointer remote)
{
  MlnRemote *self = remote;

  if (mln_lender_receive(line, self->listener, &self->is_fixed))
    return G_SOURCE_CONTINUE;
  give_back(self);
  follow(self);
  return G_SOURCE_REMOVE;
}

static void
follow(MlnRemote *self)
{
  const char *site = self->engine->demo ? NULL : mln_site_get_path(self->engine->site);
  MlnListening listening = mln_remote_access_get_listening(mln_engine_get_access(self->engine));
  g_autofree char *old = self->wanted;

  self->wanted = g_strdup_printf("%d %s %u %s", listening.is_on, listening.host, listening.port,
                                 listening.cert);
  if (!self->is_active || (self->line && (self->is_fixed || g_str_equal(old, self->wanted))))
    return;
  /* serve may need this port for its new socket, as soon as it is asked. */
  if (self->line || (site && mln_socket_has_serve(site)))
    give_back(self);

  g_autoptr(GSocket) line = site ? mln_socket_connect_to_lender(site) : NULL;
  if (!line) {
    mln_web_listener_follow(self->listener, listening);
    return;
  }
  self->line = g_socket_create_source(line, G_IO_IN, NULL);
  g_source_set_callback(self->line, G_SOURCE_FUNC(on_lent), self, NULL);
  g_source_attach(self->line, NULL);
}

static gboolean
look(gpointer remote)
{
  MlnRemote *self = remote;

  mln_remote_access_refresh(mln_engine_get_access(self->engine));
  follow(self);
  return G_SOURCE_CONTINUE;
}

void
mln_remote_set_active(MlnRemote *self, gboolean is_active)
{
  if (is_active == self->is_active)
    return;
  self->is_active = is_active;
  g_clear_handle_id(&self->timer, g_source_remove);
  if (is_active) {
    self->timer = g_timeout_add_seconds(LOOK_S, look, self);
    look(self);
  } else {
    give_back(self);
  }
}

MlnRemote *
mln_remote_new(MlnEngine *engine)
{
  MlnRemote *self = g_new0(MlnRemote, 1);

  self->engine = g_object_ref(engine);
  self->listener = mln_web_listener_new();
  self->web = mln_web_new(engine, self->listener);
  g_signal_connect_swapped(mln_engine_get_access(engine), "changed", G_CALLBACK(follow), self);
  return self;
}

void
mln_remote_free(MlnRemote *self)
{
  g_signal_handlers_disconnect_by_data(mln_engine_get_access(self->engine), self);
  mln_remote_set_active(self, FALSE);
  mln_web_dismiss(self->web);
  g_object_unref(self->web);
  g_object_unref(self->listener);
  g_object_unref(self->engine);
  g_free(self->wanted);
  g_free(self);
}
