#include "ui/wall/pattern/rehearsal.h"
#include "ui/wall/pattern/marks.h"

#define SOURCE_WIDTH 960
#define SOURCE_HEIGHT 540
#define REFRESH_MS 60
#define MARGIN 6

typedef struct {
  MlnWorkspace *workspace;
  const MlnDemoWall *wall;
  GtkWidget *area;
  MlnDemoLook looks[9];
  cairo_surface_t *source;
  MlnTestPattern pattern; /* the pattern that is drawn in @source */
  MlnRotation rotation;   /* of the panels, and so of @source */
  gboolean has_marks;
  MlnTimer timer;
} Scene;

static void
scene_free(gpointer data)
{
  Scene *scene = data;

  mln_timer_stop(&scene->timer);
  cairo_surface_destroy(scene->source);
  g_object_unref(scene->workspace);
  g_free(scene);
}

static gboolean
same_look(const MlnDemoLook *a, const MlnDemoLook *b)
{
  return a->lit == b->lit && a->x == b->x && a->y == b->y && a->width == b->width &&
         a->height == b->height && a->light[0] == b->light[0] && a->light[1] == b->light[1] &&
         a->light[2] == b->light[2] && g_str_equal(a->input, b->input);
}

static gboolean
stands_for(MlnWall *plan, const MlnDemo *demo, const MlnDemoWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(plan);
  const MlnSimPanel *first =
      displays->len > 0
          ? mln_demo_panel(demo, mln_display_get_field(displays->pdata[0], MLN_FIELD_KEY))
          : NULL;

  for (guint i = 0; i < wall->columns * wall->rows; i++)
    if (wall->tiles[i] == first)
      return TRUE;
  return FALSE;
}

/* The rotation of the site's wall that corresponds to this simulated wall. The simulated panels are
 * drawn as if they were mounted that way. */
static MlnRotation
find_rotation(const Scene *scene)
{
  GListModel *walls = mln_site_get_walls(scene->workspace->engine->site);

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) plan = g_list_model_get_item(walls, i);

    if (stands_for(plan, scene->workspace->engine->demo, scene->wall))
      return mln_wall_get_rotation(plan);
  }
  return MLN_ROTATION_NONE;
}

static void
refresh(gpointer owner)
{
  Scene *scene = owner;
  MlnRotation rotation = find_rotation(scene);

  const MlnWorkspace *workspace = scene->workspace;
  gboolean has_marks = workspace->matching &&
                       stands_for(workspace->pattern_wall, workspace->engine->demo, scene->wall);
  if (scene->pattern != workspace->pattern || scene->rotation != rotation || has_marks ||
      scene->has_marks) {
    cairo_t *cr = cairo_create(scene->source);

    scene->pattern = scene->workspace->pattern;
    scene->rotation = rotation;
    mln_test_pattern_draw_plain(scene->pattern, (MlnSize){scene->wall->columns, scene->wall->rows},
                                rotation, cr, SOURCE_WIDTH, SOURCE_HEIGHT);
    scene->has_marks = has_marks;
    if (has_marks)
      mln_marks_draw(workspace->matching, workspace->pattern_wall, cr, SOURCE_WIDTH, SOURCE_HEIGHT);
    cairo_destroy(cr);
    gtk_widget_queue_draw(scene->area);
  }
  for (guint i = 0; i < scene->wall->columns * scene->wall->rows; i++) {
    MlnDemoLook look = mln_demo_look(scene->wall->tiles[i]);

    if (!same_look(&look, &scene->looks[i]))
      gtk_widget_queue_draw(scene->area);
    scene->looks[i] = look;
  }
  if (gtk_widget_get_mapped(scene->area))
    mln_timer_set_in(&scene->timer, REFRESH_MS);
}

static void
draw_tile(const Scene *scene, cairo_t *cr, const MlnDemoLook *look, const cairo_rectangle_t *box)
{
  cairo_save(cr);
  cairo_rectangle(cr, box->x, box->y, box->width, box->height);
  cairo_clip(cr);
  cairo_set_source_rgb(cr, 0, 0, 0);
  cairo_paint(cr);
  if (look->lit) {
    cairo_translate(cr, box->x, box->y);
    cairo_save(cr);
    cairo_scale(cr, box->width / look->width / SOURCE_WIDTH,
                box->height / look->height / SOURCE_HEIGHT);
    cairo_set_source_surface(cr, scene->source, -look->x * SOURCE_WIDTH, -look->y * SOURCE_HEIGHT);
    cairo_paint(cr);
    cairo_restore(cr);

    /* Draw the input's name in a corner, as real displays do. */
    g_autofree char *input = g_ascii_strup(look->input, -1);
    cairo_set_source_rgb(cr, 0.95, 0.8, 0.2);
    cairo_set_font_size(cr, MAX(box->height / 10, 7));
    cairo_move_to(cr, 3, MAX(box->height / 10, 7) + 1);
    cairo_show_text(cr, input);

    cairo_set_operator(cr, CAIRO_OPERATOR_MULTIPLY);
    cairo_set_source_rgb(cr, look->light[0], look->light[1], look->light[2]);
    cairo_paint(cr);
  }
  cairo_restore(cr);
}

static void
draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  const Scene *scene = user_data;
  gboolean upright = scene->rotation != MLN_ROTATION_NONE;
  double along = 1 + MLN_DEMO_SEAM_X;
  double athwart = 9.0 / 16 + MLN_DEMO_SEAM_X;
  double step_x = upright ? athwart : along;
  double step_y = upright ? along : athwart;
  double across = scene->wall->columns * step_x;
  double down = scene->wall->rows * step_y;
  double tile = MIN((width - 2 * MARGIN) / across, (height - 2 * MARGIN) / down);

  cairo_set_source_rgb(cr, 0.106, 0.106, 0.13);
  cairo_paint(cr);
  for (guint i = 0; i < scene->wall->columns * scene->wall->rows; i++) {
    guint row = i / scene->wall->columns;

    cairo_save(cr);
    cairo_translate(cr,
                    (width - across * tile) / 2 + (i % scene->wall->columns + 0.5) * step_x * tile,
                    (height - down * tile) / 2 + (row + 0.5) * step_y * tile);
    cairo_rotate(cr, scene->rotation * G_PI / 180);
    draw_tile(scene, cr, &scene->looks[i],
              &(cairo_rectangle_t){-tile / 2, -tile * 9 / 32, tile, tile * 9 / 16});
    cairo_restore(cr);
  }
}

static GtkWidget *
scene_new(MlnWorkspace *workspace, const MlnDemoWall *wall)
{
  Scene *scene = g_new(Scene, 1);

  *scene =
      (Scene){.workspace = g_object_ref(workspace),
              .wall = wall,
              .pattern = MLN_N_TEST_PATTERNS,
              .source = cairo_image_surface_create(CAIRO_FORMAT_RGB24, SOURCE_WIDTH, SOURCE_HEIGHT),
              .area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 200, "content-height",
                                   124, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL)};
  mln_name_widget(scene->area, wall->label);
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(scene->area), draw, scene, scene_free);
  mln_timer_init(&scene->timer, refresh, scene);
  g_signal_connect_data(scene->area, "map", G_CALLBACK(refresh), scene, NULL,
                        G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  return scene->area;
}

/* Switches to the simulated wall that holds the displays of the chosen wall. */
static void
follow_choice(GtkStack *stack, MlnWorkspace *workspace)
{
  for (gsize i = 0; workspace->pattern_wall && i < G_N_ELEMENTS(workspace->engine->demo->walls);
       i++)
    if (stands_for(workspace->pattern_wall, workspace->engine->demo,
                   &workspace->engine->demo->walls[i]))
      gtk_stack_set_visible_child_name(stack, workspace->engine->demo->walls[i].label);
}

static void
fill(GtkStack *stack, MlnWorkspace *workspace)
{
  for (gsize i = 0;
       i < G_N_ELEMENTS(workspace->engine->demo->walls) && workspace->engine->demo->walls[i].label;
       i++)
    gtk_stack_add_titled(stack, scene_new(workspace, &workspace->engine->demo->walls[i]),
                         workspace->engine->demo->walls[i].label,
                         workspace->engine->demo->walls[i].label);
  MLN_CONNECT(workspace, "pattern", follow_choice, stack);
  follow_choice(stack, workspace);
}

GtkWindow *
mln_rehearsal_new(MlnWorkspace *workspace)
{
  g_autoptr(GtkBuilder) builder =
      gtk_builder_new_from_resource(MLN_UI("wall/pattern/rehearsal.ui"));
  GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));

  fill(GTK_STACK(gtk_builder_get_object(builder, "stack")), workspace);
  /* Keep this window above the main window while the user works there. */
  gtk_window_set_transient_for(window, GTK_WINDOW(workspace->window));
  return window;
}

GtkWidget *
mln_rehearsal_inset_new(MlnWorkspace *workspace)
{
  GtkWidget *box =
      g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "margin-top", 4, NULL);
  GtkWidget *stack = gtk_stack_new();

  fill(GTK_STACK(stack), workspace);
  gtk_box_append(GTK_BOX(box),
                 g_object_new(GTK_TYPE_LABEL, "label", _("Simulated Wall"), "css-classes",
                              (const char *[]){"caption-heading", NULL}, NULL));
  gtk_box_append(GTK_BOX(box), stack);
  return box;
}
