#include "engine/engine.h"

#include "site/store/site-file.h"

G_DEFINE_FINAL_TYPE(MlnEngine, mln_engine, G_TYPE_OBJECT)

void
mln_engine_stop_asking(MlnEngine *self)
{
  g_clear_pointer(&self->rounds, mln_rounds_free);
  g_clear_pointer(&self->poller, mln_poller_free);
  g_clear_pointer(&self->last_known, mln_last_known_free);
}

static void
mln_engine_finalize(GObject *object)
{
  MlnEngine *self = MLN_ENGINE(object);

  mln_engine_stop_asking(self);
  g_object_unref(self->jobs);
  g_clear_object(&self->health);
  g_object_unref(self->site);
  g_clear_pointer(&self->demo, mln_demo_free);
  G_OBJECT_CLASS(mln_engine_parent_class)->finalize(object);
}

static void
mln_engine_class_init(MlnEngineClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_engine_finalize;
}

static void
mln_engine_init(MlnEngine *self)
{
}

static MlnEngine *
assemble(MlnSite *site, MlnDemo *demo, MlnEngineUse use)
{
  MlnEngine *self = g_object_new(MLN_TYPE_ENGINE, NULL);

  self->site = site;
  self->demo = demo;
  self->jobs =
      mln_job_list_new(site, (use == MLN_ENGINE_LIVE ? MLN_JOBS_UNDOABLE : MLN_JOBS_PLAIN) |
                                 (demo ? MLN_JOBS_SIMULATED : MLN_JOBS_PLAIN));
  if (use == MLN_ENGINE_LIVE) {
    self->poller = mln_poller_new(site);
    self->health = mln_health_new(site);
    self->last_known = mln_last_known_new(site, self->health);
    mln_site_keep_saved(site);
  }
  return self;
}

MlnEngine *
mln_engine_new(MlnSite *site, MlnEngineUse use)
{
  return assemble(site, NULL, use);
}

MlnEngine *
mln_engine_new_demo(MlnEngineUse use, GError **error)
{
  g_autoptr(MlnDemo) demo = mln_demo_new(error);
  g_autoptr(GBytes) bytes = demo ? g_bytes_new(demo->site, strlen(demo->site)) : NULL;
  MlnSite *site = bytes ? mln_site_parse(bytes, error) : NULL;

  return site ? assemble(site, g_steal_pointer(&demo), use) : NULL;
}

void
mln_engine_watch(MlnEngine *self, guint interval_s)
{
  mln_site_follow(self->site);
  self->health = mln_health_new(self->site);
  self->rounds = mln_rounds_new(self->site, self->health, interval_s);
}
