#include "ui/panel/tile-picker.h"

#include "display/describe.h"
#include "ui/wall/drawing/wall-view.h"

#define MLN_TYPE_TILE_PICKER (mln_tile_picker_get_type())
G_DECLARE_FINAL_TYPE(MlnTilePicker, mln_tile_picker, MLN, TILE_PICKER, AdwPreferencesRow)

struct _MlnTilePicker {
  AdwPreferencesRow parent_instance;
  GtkSpinButton *columns;
  GtkSpinButton *rows;
  MlnWallView *view;
  GtkLabel *hint;
  MlnWorkspace *workspace;
  MlnDisplay *display;
  MlnWall *grid; /* only gives the view its size; never holds displays */
  MlnSize shown; /* the display's wall size, as last copied to the fields */
  gboolean showing;
};

G_DEFINE_FINAL_TYPE(MlnTilePicker, mln_tile_picker, ADW_TYPE_PREFERENCES_ROW)

static const char *const names[] = {MLN_TILE_COLUMNS, MLN_TILE_ROWS, MLN_TILE_POSITION, NULL};

gboolean
mln_tile_picker_stands_for(MlnGroup *group, const MlnFeature *feature)
{
  for (const char *const *name = names; *name; name++)
    if (!mln_model_feature_with(mln_group_model(group), *name, MLN_ACCESS_WRITE))
      return FALSE;
  return mln_group_single(group) && g_strv_contains(names, feature->name);
}

static guint
number_of(const MlnTilePicker *self, const char *name)
{
  MlnValue value = mln_display_get_reading(self->display, name).value;

  return value.type == MLN_VALUE_NUMBER ? (guint)MAX(value.number, 0) : 0;
}

static gboolean
has_own_size(const MlnTilePicker *self)
{
  MlnSize size = mln_wall_get_size(self->grid);

  return size.columns == number_of(self, MLN_TILE_COLUMNS) &&
         size.rows == number_of(self, MLN_TILE_ROWS);
}

static void
describe(GObject *picker, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const MlnTilePicker *self = MLN_TILE_PICKER(picker);

  look->style =
      has_own_size(self) && number_of(self, MLN_TILE_POSITION) == tile + 1 ? "own" : "filled";
  g_string_printf(look->note, "%u", tile + 1);
}

static char *
describe_trouble(const MlnTilePicker *self)
{
  for (const char *const *name = names; *name; name++) {
    MlnReading reading = mln_display_get_reading(self->display, *name);

    if (reading.problem || reading.missed)
      return reading.problem ? g_strdup(reading.problem->message)
                             : mln_display_describe_miss(self->display, *name);
  }
  return NULL;
}

static void
refresh(MlnTilePicker *self)
{
  MlnSize own = {number_of(self, MLN_TILE_COLUMNS), number_of(self, MLN_TILE_ROWS)};
  MlnReading position = mln_display_get_reading(self->display, MLN_TILE_POSITION);
  g_autofree char *trouble = describe_trouble(self);
  g_autofree char *where =
      g_strdup_printf(_("This display is at position %u of %u×%u."),
                      number_of(self, MLN_TILE_POSITION), own.columns, own.rows);

  self->showing = TRUE;
  gtk_spin_button_set_range(
      self->columns, 1,
      CLAMP(mln_display_get_reading(self->display, MLN_TILE_COLUMNS).max, 1, MLN_WALL_SIDE_MAX));
  gtk_spin_button_set_range(
      self->rows, 1,
      CLAMP(mln_display_get_reading(self->display, MLN_TILE_ROWS).max, 1, MLN_WALL_SIDE_MAX));
  if (own.columns != self->shown.columns || own.rows != self->shown.rows) {
    gtk_spin_button_set_value(self->columns, own.columns);
    gtk_spin_button_set_value(self->rows, own.rows);
  }
  self->shown = own;
  self->showing = FALSE;
  mln_wall_resize(self->grid, (MlnSize){(guint)gtk_spin_button_get_value_as_int(self->columns),
                                        (guint)gtk_spin_button_get_value_as_int(self->rows)});
  mln_wall_view_refresh(self->view);
  gtk_label_set_label(self->hint,
                      position.state == MLN_READING_PENDING ? _("Applying…")
                      : !has_own_size(self)
                          ? _("Click where this display hangs. Nothing is sent until then.")
                      : trouble ? trouble
                                : where);
  mln_set_style(GTK_WIDGET(self->hint), "error", trouble && has_own_size(self));
  gtk_widget_set_visible(GTK_WIDGET(self), position.state != MLN_READING_NONE);
  gtk_widget_set_sensitive(GTK_WIDGET(self),
                           mln_display_get_state(self->display) == MLN_STATE_ON ||
                               mln_display_get_state(self->display) == MLN_STATE_STARTING);
}

static void
on_size_changed(MlnTilePicker *self)
{
  if (self->display && !self->showing)
    refresh(self);
}

static void
on_tile_chosen(MlnTilePicker *self, guint tile)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();
  MlnSettings *settings = mln_batch_add(batch, self->display, NULL)->settings;
  MlnSize size = mln_wall_get_size(self->grid);

  mln_settings_put(settings, MLN_TILE_COLUMNS, mln_value_number((int)size.columns));
  mln_settings_put(settings, MLN_TILE_ROWS, mln_value_number((int)size.rows));
  mln_settings_put(settings, MLN_TILE_POSITION, mln_value_number((int)tile + 1));
  const MlnFeature *position = mln_display_get_reading(self->display, MLN_TILE_POSITION).feature;
  if (position && position->is_gated)
    mln_settings_put(settings, position->needs->name, mln_value_choice(position->needs_choice));
  MlnReading enabled = mln_display_get_reading(self->display, MLN_TILE_ENABLED);
  if (enabled.feature && mln_feature_has_flag(enabled.feature, MLN_FEATURE_FLAG_CONFIRMS) &&
      enabled.value.type == MLN_VALUE_SWITCH && enabled.value.on)
    mln_settings_put(settings, MLN_TILE_ENABLED, enabled.value);
  mln_jobs_set(self->workspace->engine->jobs,
               mln_display_feature_label(self->display, MLN_TILE_POSITION), batch, MLN_JOB_PLAIN);
}

static void
mln_tile_picker_finalize(GObject *object)
{
  MlnTilePicker *self = MLN_TILE_PICKER(object);

  g_object_unref(self->grid);
  g_object_unref(self->display);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(mln_tile_picker_parent_class)->finalize(object);
}

static void
mln_tile_picker_class_init(MlnTilePickerClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_tile_picker_finalize;
  g_type_ensure(MLN_TYPE_WALL_VIEW);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("panel/tile-picker.ui"));
  MLN_CHILD(MlnTilePicker, columns);
  MLN_CHILD(MlnTilePicker, rows);
  MLN_CHILD(MlnTilePicker, view);
  MLN_CHILD(MlnTilePicker, hint);
  MLN_CALLBACK(on_size_changed);
  MLN_CALLBACK(on_tile_chosen);
}

static void
mln_tile_picker_init(MlnTilePicker *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_ignore_wheel(GTK_WIDGET(self->columns));
  mln_ignore_wheel(GTK_WIDGET(self->rows));
}

GtkWidget *
mln_tile_picker_new(MlnWorkspace *workspace, MlnDisplay *display)
{
  MlnTilePicker *self = g_object_new(MLN_TYPE_TILE_PICKER, NULL);

  self->workspace = g_object_ref(workspace);
  self->display = g_object_ref(display);
  self->grid = mln_wall_new(NULL, "", (MlnSize){1, 1});
  mln_wall_view_set_looks(self->view, describe, G_OBJECT(self));
  mln_wall_view_set_wall(self->view, self->grid);
  mln_wall_view_set_use(self->view, MLN_TILES_PICKED);
  mln_wall_view_add_controllers(self->view);
  mln_name_widget(GTK_WIDGET(self->view), mln_display_feature_label(display, MLN_TILE_POSITION));
  MLN_CONNECT(display, "changed", refresh, self);
  refresh(self);
  return GTK_WIDGET(self);
}
