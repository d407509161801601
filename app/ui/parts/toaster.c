#include "ui/parts/toaster.h"

/* A toast takes 300 ms to come, and as long to go. */
#define MOVEMENT_US ((gint64)320 * 1000)

struct _MlnToaster {
  GObject parent_instance;
  AdwToastOverlay *overlay;
  AdwToast *shown;
  AdwToast *wanted;
  guint tick;       /* set while a toast moves */
  gint64 began;     /* the time of that movement's first frame, or 0 */
  gboolean is_over; /* a frame has seen its end */
};

G_DEFINE_FINAL_TYPE(MlnToaster, mln_toaster, G_TYPE_OBJECT)

static void catch_up(MlnToaster *self);

/* Animations run on frames, however late those come, so they are timed by frames too. */
static gboolean
on_tick(GtkWidget *overlay, GdkFrameClock *clock, gpointer toaster)
{
  MlnToaster *self = toaster;

  if (self->is_over) {
    self->tick = 0;
    catch_up(self);
    return G_SOURCE_REMOVE;
  }
  if (!self->began)
    self->began = gdk_frame_clock_get_frame_time(clock);
  self->is_over = gdk_frame_clock_get_frame_time(clock) - self->began > MOVEMENT_US;
  return G_SOURCE_CONTINUE;
}

static void
wait_for_movement(MlnToaster *self)
{
  self->began = 0;
  self->is_over = FALSE;
  if (!self->tick)
    self->tick = gtk_widget_add_tick_callback(GTK_WIDGET(self->overlay), on_tick, self, NULL);
}

static void
on_dismissed(MlnToaster *self, AdwToast *toast)
{
  g_signal_handlers_disconnect_by_data(toast, self);
  if (self->wanted == toast)
    g_clear_object(&self->wanted);
  g_clear_object(&self->shown);
  if (gtk_widget_get_mapped(GTK_WIDGET(self->overlay)))
    wait_for_movement(self);
}

static void
catch_up(MlnToaster *self)
{
  if (self->shown && self->shown != self->wanted && !self->tick)
    adw_toast_dismiss(self->shown);
  if (self->shown || !self->wanted || self->tick)
    return;
  self->shown = g_object_ref(self->wanted);
  g_signal_connect_object(self->shown, "dismissed", G_CALLBACK(on_dismissed), self,
                          G_CONNECT_SWAPPED);
  adw_toast_overlay_add_toast(self->overlay, g_object_ref(self->shown));
  wait_for_movement(self);
}

void
mln_toaster_show(MlnToaster *self, AdwToast *toast)
{
  g_set_object(&self->wanted, toast);
  catch_up(self);
}

static void
mln_toaster_finalize(GObject *object)
{
  g_clear_object(&MLN_TOASTER(object)->shown);
  g_clear_object(&MLN_TOASTER(object)->wanted);
  G_OBJECT_CLASS(mln_toaster_parent_class)->finalize(object);
}

static void
mln_toaster_class_init(MlnToasterClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_toaster_finalize;
}

static void
mln_toaster_init(MlnToaster *self)
{
}

MlnToaster *
mln_toaster_new(AdwToastOverlay *overlay)
{
  MlnToaster *self = g_object_new(MLN_TYPE_TOASTER, NULL);

  self->overlay = overlay;
  g_object_set_data_full(G_OBJECT(overlay), "mln-toaster", self, g_object_unref);
  return self;
}
