#include "ui/widgets/reading-bar.h"

#define DELAY_MS 700
#define TICK_MS 250

struct _MlnReadingBar {
  GtkBox parent_instance;

  GtkLabel *label;
  GtkProgressBar *bar;
  MlnEngine *engine;
  guint total;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnReadingBar, mln_reading_bar, GTK_TYPE_BOX)

static void
refresh(gpointer owner)
{
  MlnReadingBar *self = owner;
  guint unread = self->engine->poller && self->total > 1
                     ? MIN(mln_poller_count_unread(self->engine->poller), self->total)
                     : 0;
  g_autofree char *text =
      g_strdup_printf(_("Reading %u of %u"), self->total - unread + 1, self->total);

  gtk_widget_set_visible(GTK_WIDGET(self), unread > 0);
  if (unread == 0)
    return;
  gtk_label_set_label(self->label, text);
  if (unread < self->total)
    gtk_progress_bar_set_fraction(self->bar, 1 - (double)unread / self->total);
  else
    gtk_progress_bar_pulse(self->bar);
  mln_timer_set_in(&self->timer, TICK_MS);
}

void
mln_reading_bar_watch(MlnReadingBar *self, MlnEngine *engine, const GPtrArray *displays,
                      const char *const *names)
{
  g_set_object(&self->engine, engine);
  self->total = displays->len;
  mln_poller_watch(engine->poller, displays, names, TRUE);
  if (!mln_timer_is_set(&self->timer))
    mln_timer_set_in(&self->timer, DELAY_MS);
}

static void
mln_reading_bar_dispose(GObject *object)
{
  mln_timer_stop(&MLN_READING_BAR(object)->timer);
  g_clear_object(&MLN_READING_BAR(object)->engine);
  G_OBJECT_CLASS(mln_reading_bar_parent_class)->dispose(object);
}

static void
mln_reading_bar_class_init(MlnReadingBarClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_reading_bar_dispose;
}

static void
mln_reading_bar_init(MlnReadingBar *self)
{
  self->label = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  self->bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
  g_object_set(self, "visible", FALSE, "spacing", 8, "margin-start", 6, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self), "reading");
  gtk_widget_add_css_class(GTK_WIDGET(self->label), "numeric");
  mln_name_widget(GTK_WIDGET(self->bar), _("Progress"));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->bar));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->label));
  mln_timer_init(&self->timer, refresh, self);
}
