#include "ui/today/site-pages.h"

#include "ui/scenes/scenes-page.h"
#include "ui/timetable/timetable-page.h"
#include "ui/today/health-page.h"
#include "ui/today/history-page.h"
#include "ui/today/today-page.h"

typedef struct {
  const char *name;
  const char *title;
  const char *icon;
  const char *help;
  GtkWidget *(*build)(MlnWorkspace *workspace);
} Page;

/* In the order of the switcher. A page is built when it is first shown. */
static const Page pages[] = {
    {"today", N_("Today"), "go-home-symbolic", "daily-running.md#see-what-needs-attention",
     mln_today_page_new},
    {"scenes", N_("Scenes"), "mullion-wall-symbolic", "scenes.md", mln_scenes_page_new},
    {"timetable", N_("Timetable"), "mullion-calendar-symbolic", "timetable.md",
     mln_timetable_page_new},
    {"history", N_("History"), "document-open-recent-symbolic", "history.md", mln_history_page_new},
    {"health", N_("Health"), "mullion-health-symbolic",
     "daily-running.md#check-temperatures-and-hours", mln_health_page_new},
};

struct _MlnSitePages {
  GtkBox parent_instance;

  AdwViewStack *stack;

  MlnWorkspace *workspace;
};

G_DEFINE_FINAL_TYPE(MlnSitePages, mln_site_pages, GTK_TYPE_BOX)

static const Page *
find_page(const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
    if (g_strcmp0(pages[i].name, name) == 0)
      return &pages[i];
  return NULL;
}

static void
build_shown_page(MlnSitePages *self)
{
  const Page *page = find_page(adw_view_stack_get_visible_child_name(self->stack));
  AdwBin *bin = ADW_BIN(adw_view_stack_get_visible_child(self->stack));

  if (page && !adw_bin_get_child(bin))
    adw_bin_set_child(bin, page->build(self->workspace));
}

static void
mln_site_pages_dispose(GObject *object)
{
  MlnSitePages *self = MLN_SITE_PAGES(object);

  /* The stack shows each remaining page in turn as it is emptied, which would build them. */
  if (self->stack)
    g_signal_handlers_disconnect_by_data(self->stack, self);
  G_OBJECT_CLASS(mln_site_pages_parent_class)->dispose(object);
  g_clear_object(&self->workspace);
}

static void
mln_site_pages_class_init(MlnSitePagesClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_site_pages_dispose;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("today/site-pages.ui"));
  MLN_CHILD(MlnSitePages, stack);
}

static void
mln_site_pages_init(MlnSitePages *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
mln_site_pages_new(MlnWorkspace *workspace)
{
  MlnSitePages *self = g_object_new(MLN_TYPE_SITE_PAGES, NULL);

  self->workspace = g_object_ref(workspace);
  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
    adw_view_stack_add_titled_with_icon(self->stack, adw_bin_new(), pages[i].name,
                                        _(pages[i].title), pages[i].icon);
  MLN_CONNECT(self->stack, "notify::visible-child", build_shown_page, self);
  build_shown_page(self);
  return GTK_WIDGET(self);
}

void
mln_site_pages_show(MlnSitePages *self, const char *name)
{
  if (find_page(name))
    adw_view_stack_set_visible_child_name(self->stack, name);
}

const char *
mln_site_pages_get_help(MlnSitePages *self)
{
  return find_page(adw_view_stack_get_visible_child_name(self->stack))->help;
}
