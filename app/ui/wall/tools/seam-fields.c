#include "ui/wall/tools/seam-fields.h"

#include "job/wall/seams.h"

struct _MlnSeamFields {
  GtkBox parent_instance;
  GtkEditable *across;
  GtkEditable *down;
  GtkLabel *limits;

  MlnWorkspace *workspace;
  MlnWall *wall;
  MlnSeam shown; /* what the fields were last filled with */
};

G_DEFINE_FINAL_TYPE(MlnSeamFields, mln_seam_fields, GTK_TYPE_BOX)

static void
show_width(GtkEditable *field, double mm, gboolean is_given)
{
  g_autofree char *text = g_strdup_printf("%g", mm);

  gtk_editable_set_text(field, is_given ? text : "");
}

static void
fill(MlnSeamFields *self)
{
  self->shown = mln_wall_get_seam(self->wall);
  show_width(self->across, self->shown.across, !mln_seam_is_none(self->shown));
  show_width(self->down, self->shown.down, !mln_seam_is_none(self->shown));
}

void
mln_seam_fields_refresh(MlnSeamFields *self)
{
  g_autofree char *limits = mln_seams_describe_limits(self->wall);

  gtk_label_set_label(self->limits, limits ? limits : "");
  gtk_widget_set_visible(GTK_WIDGET(self->limits), limits != NULL);
  /* A refresh after a poll must not wipe what is being typed. */
  if (!mln_seam_equal(self->shown, mln_wall_get_seam(self->wall)))
    fill(self);
}

/* A field that is empty takes the other's width. */
static gboolean
read_fields(const MlnSeamFields *self, MlnSeam *seam, GError **error)
{
  const char *across = gtk_editable_get_text(self->across);
  const char *down = gtk_editable_get_text(self->down);

  return mln_seam_parse_width(*across ? across : down, &seam->across, error) &&
         mln_seam_parse_width(*down ? down : across, &seam->down, error);
}

static void
on_set(MlnSeamFields *self)
{
  MlnJobList *jobs = self->workspace->engine->jobs;
  g_autoptr(GError) error = NULL;
  MlnSeam seam = {0};
  /* Emptying both fields forgets the gap, and leaves the displays alone. */
  gboolean is_empty = !*gtk_editable_get_text(self->across) && !*gtk_editable_get_text(self->down);
  g_autoptr(MlnBatch) plan = is_empty ? mln_batch_new()
                             : read_fields(self, &seam, &error)
                                 ? mln_seams_plan(self->wall, seam, &error)
                                 : NULL;

  if (!plan) {
    mln_workspace_toast(self->workspace, "%s", error->message);
    return;
  }
  mln_jobs_set_seam(jobs, self->wall, seam, plan);
  fill(self);
  if (mln_batch_len(plan) == 0 && !is_empty)
    mln_workspace_toast(self->workspace, "%s",
                        _("The seam width is saved for the report. No display was changed."));
}

static void
mln_seam_fields_finalize(GObject *object)
{
  MlnSeamFields *self = MLN_SEAM_FIELDS(object);

  g_object_unref(self->workspace);
  g_object_unref(self->wall);
  G_OBJECT_CLASS(mln_seam_fields_parent_class)->finalize(object);
}

static void
mln_seam_fields_class_init(MlnSeamFieldsClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_seam_fields_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/seam-fields.ui"));
  MLN_CHILD(MlnSeamFields, across);
  MLN_CHILD(MlnSeamFields, down);
  MLN_CHILD(MlnSeamFields, limits);
  MLN_CALLBACK(on_set);
}

static void
mln_seam_fields_init(MlnSeamFields *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

MlnSeamFields *
mln_seam_fields_new(MlnWorkspace *workspace, MlnWall *wall)
{
  MlnSeamFields *self = g_object_new(MLN_TYPE_SEAM_FIELDS, NULL);

  self->workspace = g_object_ref(workspace);
  self->wall = g_object_ref(wall);
  mln_seam_fields_refresh(self);
  return self;
}
