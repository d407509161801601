#include "sim/demo.h"

#include "base/address.h"
#include "model/registry.h"
#include "sim/demo-scenes.h"

#include <glib/gi18n.h>

#define START_MS 3000

typedef struct {
  MlnDemo *demo;
  GString *displays;
  GString *walls;
  char *scenes;      /* may be NULL */
  const char *asked; /* the settings that the next displays should hold, as JSON; may be NULL */
  guint count;
} Builder;

/* A demo's thread has this locked except while it waits. */
static GMutex lock;

static MlnSimLine *
line_new(guint baud)
{
  MlnSimLine *line = mln_sim_line_new();

  line->baud = baud;
  line->latency_ms = 10;
  line->replies_in_turn = TRUE;
  return line;
}

static MlnSimLine *
add_line(const Builder *builder, guint baud, GError **error)
{
  MlnSimLine *line = line_new(baud);

  g_ptr_array_add(builder->demo->lines, line);
  return mln_sim_line_listen(line, "127.0.0.1", 0, error) ? line : NULL;
}

static MlnSimPanel *
add_panel(Builder *builder, MlnSimLine *line, const char *model, const char *name, const char *room)
{
  const MlnModel *table = mln_registry_find(model, NULL);
  MlnSimPanel *panel = mln_sim_line_add(
      line, table, (guint8)(line->panels->len + (table->codec->has_id_zero ? 0 : 1)));
  int number = (int)++builder->count;

  g_hash_table_insert(builder->demo->panels, g_strdup_printf("demo-%d", number), panel);
  panel->start_ms = START_MS;
  panel->light = mln_sim_light_draw((guint32)number);
  mln_sim_panel_put(panel, MLN_TEMPERATURE, mln_value_number(34 + number * 5 % 9));
  mln_sim_panel_put(panel, MLN_OPERATING_HOURS, mln_value_number(1200 + number * 37 % 160));
  g_string_append_printf(builder->displays,
                         "%s{\"key\": \"demo-%d\", \"name\": \"%s\", \"room\": \"%s\", "
                         "\"address\": \"%u@127.0.0.1:%u\", \"model\": \"%s\"",
                         number > 1 ? ", " : "", number, name, room, panel->id, line->port, model);
  if (builder->asked)
    g_string_append_printf(builder->displays, ", \"asked\": %s", builder->asked);
  g_string_append_c(builder->displays, '}');
  return panel;
}

static void
apply_tiling(const MlnDemoWall *wall, guint place)
{
  MlnSimPanel *panel = wall->tiles[place];

  mln_sim_panel_put(panel, MLN_TILE_ENABLED, mln_value_switch(TRUE));
  mln_sim_panel_put(panel, MLN_TILE_COLUMNS, mln_value_number((int)wall->columns));
  mln_sim_panel_put(panel, MLN_TILE_ROWS, mln_value_number((int)wall->rows));
  mln_sim_panel_put(panel, MLN_TILE_POSITION, mln_value_number((int)place + 1));
}

/* Untiled, and cabled in a snake from the bottom left, for the user to find out. */
static gboolean
add_foyer(Builder *builder, GError **error)
{
  static const guint places[] = {6, 7, 8, 5, 4, 3, 0, 1, 2};
  MlnDemoWall *wall = &builder->demo->walls[0];
  MlnSimLine *line = add_line(builder, MLN_DEFAULT_BAUD, error);

  *wall = (MlnDemoWall){.label = "Foyer", .columns = 3, .rows = 3};
  for (guint i = 0; line && i < G_N_ELEMENTS(places); i++) {
    g_autofree char *name = g_strdup_printf("Foyer %u", i + 1);
    wall->tiles[places[i]] = add_panel(builder, line, "pn-55d3", name, wall->label);
  }
  return line != NULL;
}

/* Tiled already, with its colors still to be matched. */
static gboolean
add_studio(Builder *builder, GError **error)
{
  MlnDemoWall *wall = &builder->demo->walls[1];

  *wall = (MlnDemoWall){.label = "Studio", .columns = 2, .rows = 2};
  for (guint i = 0; i < 4; i++) {
    g_autofree char *name = g_strdup_printf("Studio %u", i + 1);
    MlnSimLine *line = add_line(builder, 0, error);
    if (!line)
      return FALSE;

    MlnSimPanel *panel = add_panel(builder, line, "pn-46d3", name, wall->label);
    wall->tiles[i] = panel;
    panel->clock_offset_s = i == 2 ? -7 * 60 : 0;
    apply_tiling(wall, i);
  }
  return TRUE;
}

/* Just out of their boxes, and cabled in a snake from the top left. The Samsung table has no gains,
 * so they differ only in what their backlight can even out. */
static gboolean
add_boxed(MlnDemo *demo, GError **error)
{
  static const guint places[] = {0, 1, 2, 5, 4, 3, 6, 7, 8};
  MlnDemoWall *wall = &demo->walls[2];

  *wall = (MlnDemoWall){.label = "Boxed", .columns = 3, .rows = 3};
  demo->boxed = line_new(MLN_DEFAULT_BAUD);
  for (guint i = 0; i < G_N_ELEMENTS(places); i++) {
    MlnSimPanel *panel =
        mln_sim_line_add(demo->boxed, mln_registry_find("samsung", NULL), MLN_SIM_FACTORY_ID);

    panel->start_ms = START_MS;
    panel->light = mln_sim_light_draw(0);
    panel->light.luminance = mln_sim_light_draw(i + 1).luminance;
    wall->tiles[places[i]] = panel;
  }
  return mln_sim_line_listen(demo->boxed, "127.0.0.1", 0, error);
}

static gboolean
add_single(Builder *builder, const char *model, const char *name, const char *room, GError **error)
{
  MlnSimLine *line = add_line(builder, 0, error);

  return line && add_panel(builder, line, model, name, room);
}

static gboolean
add_everything(Builder *builder, GError **error)
{
  g_string_append(builder->walls,
                  "{\"key\": \"demo-wall\", \"name\": \"Studio wall\", \"columns\": 2, \"rows\": "
                  "2, \"tiles\": [\"demo-10\", \"demo-11\", \"demo-12\", \"demo-13\"]}");
  return add_foyer(builder, error) && add_studio(builder, error) &&
         add_single(builder, "dsxxmu01", "Café menu", "Café", error) &&
         add_single(builder, "iiyama", "Boardroom", "Level 2", error) &&
         add_single(builder, "iiyama-basic", "Corridor", "Level 2", error) &&
         add_single(builder, "philips", "Reception", "Level 1", error) &&
         add_single(builder, "samsung", "Shop window", "Shop", error) &&
         add_single(builder, "nec", "Departures", "Level 1", error) &&
         add_single(builder, "lg", "Canteen", "Level 1", error) && add_boxed(builder->demo, error);
}

/* Tiled and matched, and showing its first scene. */
static gboolean
add_atrium(Builder *builder, GError **error)
{
  MlnDemoWall *wall = &builder->demo->walls[3];
  guint first_number = builder->count + 1;
  guint16 ports[G_N_ELEMENTS(wall->tiles)];

  *wall = (MlnDemoWall){.label = "Atrium", .columns = 3, .rows = 3};
  builder->demo->first_wall = MLN_DEMO_ATRIUM;
  builder->asked = "{\"power\": \"on\", \"input\": \"hdmi1\", \"brightness\": 95, "
                   "\"color-temperature\": \"6500k\"}";
  g_string_append(builder->walls, ", {\"key\": \"" MLN_DEMO_ATRIUM "\", \"name\": \"Atrium wall\", "
                                  "\"columns\": 3, \"rows\": 3, \"tiles\": [");
  for (guint i = 0; i < G_N_ELEMENTS(ports); i++) {
    g_autofree char *name = g_strdup_printf("Atrium %u", i + 1);
    MlnSimLine *line = add_line(builder, 0, error);
    if (!line)
      return FALSE;

    ports[i] = line->port;
    wall->tiles[i] = add_panel(builder, line, "pn-55d3", name, wall->label);
    wall->tiles[i]->light = mln_sim_light_draw(0);
    mln_sim_panel_put(wall->tiles[i], "brightness", mln_value_number(95));
    mln_sim_panel_put(wall->tiles[i], "color-temperature", mln_value_choice("6500k"));
    apply_tiling(wall, i);
    g_string_append_printf(builder->walls, "%s\"demo-%u\"", i ? ", " : "", builder->count);
  }
  g_string_append(builder->walls, "]}");
  builder->scenes = mln_demo_write_scenes(wall, first_number, ports);
  return TRUE;
}

static gboolean
add_showcase(Builder *builder, GError **error)
{
  return add_everything(builder, error) && add_atrium(builder, error);
}

static gboolean
add_lobby(Builder *builder, GError **error)
{
  static const int backlights[] = {90, 90, 90, 90, 88, 90};
  MlnDemoWall *wall = &builder->demo->walls[0];
  MlnSimLine *line = add_line(builder, MLN_DEFAULT_BAUD, error);

  g_string_append(
      builder->walls,
      "{\"key\": \"demo-wall\", \"name\": \"Lobby wall\", \"columns\": 3, \"rows\": 2, \"tiles\": "
      "[\"demo-1\", \"demo-2\", \"demo-3\", \"demo-4\", \"demo-5\", \"demo-6\"]}");
  *wall = (MlnDemoWall){.label = "Lobby", .columns = 3, .rows = 2};
  for (guint i = 0; line && i < G_N_ELEMENTS(backlights); i++) {
    g_autofree char *name = g_strdup_printf("Lobby %c", 'A' + (int)i);

    wall->tiles[i] = add_panel(builder, line, "pn-46d3", name, wall->label);
    apply_tiling(wall, i);
    mln_sim_panel_put(wall->tiles[i], "backlight", mln_value_number(backlights[i]));
  }
  return line != NULL;
}

MlnSimPanel *
mln_demo_panel(const MlnDemo *demo, const char *key)
{
  return g_hash_table_lookup(demo->panels, key);
}

MlnSimLine *
mln_demo_find_line(const MlnDemo *demo, guint16 port)
{
  for (guint i = 0; i < demo->lines->len; i++)
    if (((const MlnSimLine *)demo->lines->pdata[i])->port == port)
      return demo->lines->pdata[i];
  return demo->boxed && demo->boxed->port == port ? demo->boxed : NULL;
}

void
mln_demo_adopt(MlnDemo *demo, const char *key, guint16 port, guint8 id)
{
  const MlnSimLine *line = mln_demo_panel(demo, key) ? NULL : mln_demo_find_line(demo, port);
  g_autoptr(GMutexLocker) held = line ? mln_demo_hold() : NULL;
  MlnSimPanel *found = NULL;
  guint count = 0;

  for (guint i = 0; line && i < line->panels->len; i++)
    if (mln_sim_line_panel(line, i)->id == id) {
      found = mln_sim_line_panel(line, i);
      count++;
    }
  if (count == 1)
    g_hash_table_insert(demo->panels, g_strdup(key), found);
}

GMutexLocker *
mln_demo_hold(void)
{
  return g_mutex_locker_new(&lock);
}

static int
poll_unlocked(GPollFD *fds, guint count, int timeout)
{
  g_mutex_unlock(&lock);
  int ready = g_poll(fds, count, timeout);
  g_mutex_lock(&lock);
  return ready;
}

static gpointer
run(gpointer data)
{
  const MlnDemo *demo = data;
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  g_main_context_push_thread_default(demo->context);
  g_main_context_set_poll_func(demo->context, poll_unlocked);
  while (!demo->stopping)
    g_main_context_iteration(demo->context, TRUE);
  g_main_context_pop_thread_default(demo->context);
  return NULL;
}

static MlnDemo *
build(gboolean (*add)(Builder *, GError **), gboolean threaded, GError **error)
{
  g_autoptr(MlnDemo) demo = g_new0(MlnDemo, 1);
  g_autoptr(GString) displays = g_string_new(NULL);
  g_autoptr(GString) walls = g_string_new(NULL);
  Builder builder = {.demo = demo, .displays = displays, .walls = walls};

  demo->lines = g_ptr_array_new_with_free_func((GDestroyNotify)mln_sim_line_free);
  demo->panels = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  demo->context = threaded ? g_main_context_new() : g_main_context_ref_thread_default();
  g_main_context_push_thread_default(demo->context);
  gboolean listening = add(&builder, error);
  g_main_context_pop_thread_default(demo->context);
  if (!listening)
    return NULL;

  demo->thread = threaded ? g_thread_new("mullion-demo", run, demo) : NULL;
  demo->site = g_strdup_printf("{\"format\": \"mullion-site\", \"version\": 1, \"name\": \"Demo\", "
                               "\"displays\": [%s], \"walls\": [%s], \"snapshots\": [%s]}",
                               displays->str, walls->str, builder.scenes ? builder.scenes : "");
  g_free(builder.scenes);
  return g_steal_pointer(&demo);
}

MlnDemo *
mln_demo_new(GError **error)
{
  return build(add_everything, TRUE, error);
}

MlnDemo *
mln_demo_new_showcase(GError **error)
{
  return build(add_showcase, TRUE, error);
}

MlnDemo *
mln_demo_new_lobby(gboolean threaded, GError **error)
{
  return build(add_lobby, threaded, error);
}

void
mln_demo_free(MlnDemo *demo)
{
  if (demo->thread) {
    g_mutex_lock(&lock);
    demo->stopping = TRUE;
    g_mutex_unlock(&lock);
    g_main_context_wakeup(demo->context);
    g_thread_join(demo->thread);
  }
  g_ptr_array_unref(demo->lines);
  g_clear_pointer(&demo->boxed, mln_sim_line_free);
  g_hash_table_unref(demo->panels);
  g_main_context_unref(demo->context);
  g_free(demo->site);
  g_free(demo);
}

static double
number_or(MlnSimPanel *panel, const char *name, double otherwise)
{
  MlnValue value = mln_sim_panel_get(panel, name);

  return value.type == MLN_VALUE_NUMBER ? value.number : otherwise;
}

/* The share of the seam that the panel leaves out of the picture. A level of 8 matches the demo's.
 */
static double
compensation(MlnSimPanel *panel, const char *level)
{
  return mln_sim_panel_get(panel, "frame-comp").on ? 1 : number_or(panel, level, 0) / 8;
}

static void
crop(int index, int count, double seam, double *start, double *size)
{
  *size = 1 / (count + (count - 1) * seam);
  *start = index * (1 + seam) * *size;
}

MlnDemoLook
mln_demo_look(MlnSimPanel *panel)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  MlnValue input = mln_sim_panel_get(panel, MLN_INPUT);
  MlnDemoLook look = {.lit =
                          mln_sim_panel_is_on(panel) && !mln_sim_panel_get(panel, "screen-mute").on,
                      .width = 1,
                      .height = 1};
  double xyz[3];

  g_strlcpy(look.input, input.text, sizeof look.input);
  mln_sim_panel_shine(panel, xyz);
  mln_sim_light_to_screen(xyz, look.light);
  if (mln_sim_panel_get(panel, MLN_TILE_ENABLED).on) {
    int columns = (int)number_or(panel, MLN_TILE_COLUMNS, 1);
    int index = (int)number_or(panel, MLN_TILE_POSITION, 1) - 1;

    crop(index % columns, columns, MLN_DEMO_SEAM_X * compensation(panel, "frame-comp-h"), &look.x,
         &look.width);
    crop(index / columns, (int)number_or(panel, MLN_TILE_ROWS, 1),
         MLN_DEMO_SEAM_Y * compensation(panel, "frame-comp-v"), &look.y, &look.height);
  }
  return look;
}
