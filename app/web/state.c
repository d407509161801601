#include "web/state.h"

#include "display/describe.h"
#include "display/group.h"
#include "job/control/scene.h"
#include "site/dimming.h"
#include "site/store/site-file.h"

#include <math.h>

/* A wall, a room, a display that is in neither, or the whole site. */
typedef struct {
  GPtrArray *displays; /* MlnDisplay */
  GHashTable *members; /* the same */
  JsonObject *object;
} Place;

typedef struct {
  MlnEngine *engine;
  MlnTime fresh_since;
  GPtrArray *displays;
  GHashTable *numbers; /* MlnDisplay -> its index in @displays */
  GPtrArray *places;
} Describing;

static void
place_free(Place *place)
{
  g_ptr_array_unref(place->displays);
  g_hash_table_unref(place->members);
  json_object_unref(place->object);
  g_free(place);
}

static gboolean
is_silent(MlnDisplay *display)
{
  return mln_display_get_trouble(display) != NULL;
}

/* What @display has lately reported for @name, and never what it has only been asked for. */
static gboolean
get_fresh(const Describing *d, MlnDisplay *display, const char *name, MlnValue *value)
{
  MlnReading reading = mln_display_get_reading(display, name);

  return !is_silent(display) && reading.read_at >= d->fresh_since &&
         reading.state != MLN_READING_STALE && reading.state != MLN_READING_UNAVAILABLE &&
         mln_display_get_value(display, name, value);
}

static const char *
name_state(const Describing *d, MlnDisplay *display)
{
  static const char *const names[] = {
      [MLN_STATE_CONNECTING] = "unknown", [MLN_STATE_ON] = "on",
      [MLN_STATE_STANDBY] = "standby",    [MLN_STATE_STARTING] = "starting",
      [MLN_STATE_ASLEEP] = "standby",     [MLN_STATE_UNREACHABLE] = "unreachable",
      [MLN_STATE_PLANNED] = "planned"};
  MlnState state = mln_display_get_state(display);
  gint64 silence = mln_clock_real() - mln_display_get_last_answer(display);

  return (state == MLN_STATE_ON || state == MLN_STATE_STANDBY) &&
                 mln_clock_now() - silence < d->fresh_since
             ? "unknown"
             : names[state];
}

static const char *
name_concern(MlnConcern concern)
{
  switch (concern) {
  case MLN_CONCERN_DIFFERS:
    return "differs";
  case MLN_CONCERN_HOT:
    return "hot";
  case MLN_CONCERN_FAULT:
    return "fault";
  case MLN_CONCERN_REPLACED:
    return "replaced";
  case MLN_CONCERN_CONFLICT:
    return "conflict";
  case MLN_CONCERN_SHARED_ID:
    return "shared-id";
  case MLN_CONCERN_UNREACHABLE:
    return "unreachable";
  case MLN_CONCERN_NONE:
    break;
  }
  return NULL;
}

static JsonObject *
describe_display(const Describing *d, MlnDisplay *display)
{
  JsonObject *object = json_object_new();
  g_autofree char *address = mln_display_format_address(display);
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(d->engine->site, display, &tile);
  g_autofree char *tile_name = wall ? mln_wall_name_tile(wall, tile) : NULL;

  json_object_set_string_member(object, "key", mln_display_get_field(display, MLN_FIELD_KEY));
  json_object_set_string_member(object, "title", mln_display_get_title(display));
  json_object_set_string_member(object, "address", address);
  json_object_set_string_member(object, "tile", tile_name);
  json_object_set_string_member(object, "state", name_state(d, display));
  json_object_set_string_member(object, "trouble",
                                name_concern(mln_health_get_concern(d->engine->health, display)));
  return object;
}

/* Puts what the displays that answer agree on as "value", or null if they differ or are unread. */
static void
put_common(const Describing *d, const Place *place, const char *name, JsonObject *control)
{
  MlnValue common = {0};
  gboolean is_agreed = TRUE;

  for (guint i = 0; i < place->displays->len; i++) {
    MlnDisplay *display = place->displays->pdata[i];
    MlnValue value;

    if (mln_display_get_state(display) != MLN_STATE_ON)
      continue;
    is_agreed &= get_fresh(d, display, name, &value) &&
                 (common.type == MLN_VALUE_NONE || mln_value_equal(&common, &value));
    common = is_agreed ? value : common;
  }
  json_object_set_member(control, "value",
                         is_agreed && common.type != MLN_VALUE_NONE
                             ? mln_json_from_value(&common)
                             : json_node_new(JSON_NODE_NULL));
}

static void
put_input(const Describing *d, const Place *place, MlnGroup *group)
{
  MlnShared shared = mln_group_get(group, MLN_INPUT);
  if (!(shared.access & MLN_ACCESS_WRITE))
    return;

  JsonObject *input = json_object_new();
  JsonArray *choices = json_array_new();
  for (const MlnChoice *choice = shared.feature->choices;
       choice < shared.feature->choices + shared.feature->n_choices; choice++) {
    if (!choice->offered || !mln_group_offers(group, MLN_INPUT, choice->name))
      continue;

    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "name", choice->name);
    json_object_set_string_member(object, "label", choice->label);
    json_array_add_object_element(choices, object);
  }
  put_common(d, place, MLN_INPUT, input);
  json_object_set_array_member(input, "choices", choices);
  json_object_set_object_member(place->object, "input", input);
}

/* As in the window, it stands for the highest of the displays that took the last change. */
static void
put_level(const Describing *d, const Place *place, MlnGroup *group)
{
  const char *name =
      mln_group_get(group, "backlight").access == MLN_ACCESS_BOTH ? "backlight" : "brightness";
  MlnShared shared = mln_group_get(group, name);
  int highest = G_MININT;

  if (shared.access != MLN_ACCESS_BOTH || shared.feature->kind != MLN_KIND_RANGE)
    return;
  for (guint i = 0; i < place->displays->len; i++) {
    MlnDisplay *display = place->displays->pdata[i];
    gboolean is_left_behind = shared.behind < place->displays->len &&
                              mln_settings_get(mln_display_get_missed(display), name);
    MlnValue value;

    if (mln_display_get_state(display) == MLN_STATE_ON && !is_left_behind &&
        get_fresh(d, display, name, &value) && value.type == MLN_VALUE_NUMBER)
      highest = MAX(highest, value.number);
  }

  JsonObject *level = json_object_new();
  json_object_set_string_member(level, "name", name);
  json_object_set_int_member(level, "min", shared.min);
  json_object_set_int_member(level, "max", shared.max);
  if (highest > G_MININT)
    json_object_set_int_member(level, "value", highest);
  else
    json_object_set_null_member(level, "value");
  json_object_set_object_member(place->object, "level", level);
}

static void
add_number(const Describing *d, JsonArray *array, MlnDisplay *display)
{
  if (display)
    json_array_add_int_element(array, GPOINTER_TO_UINT(g_hash_table_lookup(d->numbers, display)));
  else
    json_array_add_null_element(array);
}

static void
put_light(const Describing *d, const Place *place)
{
  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(d->engine->site, place->displays);
  if (!dimmer->is_offered)
    return;

  JsonObject *light = json_object_new();
  JsonArray *unmatched = json_array_new();
  gboolean is_fresh = FALSE;

  for (guint i = 0; i < place->displays->len; i++) {
    MlnDisplay *display = place->displays->pdata[i];
    const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));

    is_fresh |= level && mln_display_get_state(display) == MLN_STATE_ON &&
                get_fresh(d, display, level->name, &(MlnValue){0});
  }
  for (MlnDimState state = 0; state < MLN_DIM_UNREAD; state++)
    for (guint i = 0; i < dimmer->displays[state]->len; i++)
      add_number(d, unmatched, dimmer->displays[state]->pdata[i]);
  json_object_set_int_member(light, "min", dimmer->least);
  json_object_set_int_member(light, "max", 100);
  if (is_fresh && dimmer->percent > 0)
    json_object_set_int_member(light, "value", dimmer->percent);
  else
    json_object_set_null_member(light, "value");
  json_object_set_double_member(light, "luminance", round(dimmer->luminance * 10) / 10);
  json_object_set_array_member(light, "unmatched", unmatched);
  json_object_set_object_member(place->object, "light", light);
}

static Place *
add_place(const Describing *d, const char *kind, const char *name, GPtrArray *displays)
{
  Place *place = g_new(Place, 1);
  JsonArray *numbers = json_array_new();

  *place = (Place){g_ptr_array_ref(displays), g_hash_table_new(NULL, NULL), json_object_new()};
  for (guint i = 0; i < displays->len; i++) {
    g_hash_table_add(place->members, displays->pdata[i]);
    add_number(d, numbers, displays->pdata[i]);
  }
  json_object_set_string_member(place->object, "kind", kind);
  json_object_set_string_member(place->object, "name", name);
  json_object_set_array_member(place->object, "displays", numbers);
  json_object_set_array_member(place->object, "scenes", json_array_new());
  g_ptr_array_add(d->places, place);
  return place;
}

static void
add_wall(const Describing *d, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  if (displays->len == 0)
    return;

  JsonObject *object = add_place(d, "wall", mln_wall_get_name(wall), displays)->object;
  JsonArray *tiles = json_array_new();
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    add_number(d, tiles, mln_wall_get_tile(wall, tile));
  json_object_set_int_member(object, "columns", mln_wall_get_size(wall).columns);
  json_object_set_boolean_member(object, "portrait",
                                 mln_wall_get_rotation(wall) != MLN_ROTATION_NONE);
  json_object_set_array_member(object, "tiles", tiles);
}

/* The smallest place that has all of @displays, or NULL. */
static Place *
find_place(const Describing *d, const GPtrArray *displays)
{
  Place *found = NULL;

  for (guint i = 0; i < d->places->len; i++) {
    Place *place = d->places->pdata[i];
    gboolean has_all = !found || place->displays->len < found->displays->len;

    for (guint j = 0; has_all && j < displays->len; j++)
      has_all = g_hash_table_contains(place->members, displays->pdata[j]);
    found = has_all ? place : found;
  }
  return found;
}

/* A room that holds nothing but one wall is left out. */
static void
add_rooms(const Describing *d)
{
  g_autoptr(GHashTable) rooms =
      g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < d->displays->len; i++) {
    char *room = (char *)mln_display_get_field(d->displays->pdata[i], MLN_FIELD_ROOM);

    if (!g_hash_table_contains(rooms, room))
      g_hash_table_insert(rooms, room, g_ptr_array_new());
    g_ptr_array_add(g_hash_table_lookup(rooms, room), d->displays->pdata[i]);
  }
  for (guint i = 0; i < d->displays->len; i++) {
    const char *room = mln_display_get_field(d->displays->pdata[i], MLN_FIELD_ROOM);
    GPtrArray *displays = g_hash_table_lookup(rooms, room);

    if (*room && displays->pdata[0] == d->displays->pdata[i] && !find_place(d, displays))
      add_place(d, "room", room, displays);
  }
}

static void
add_loose_displays(const Describing *d)
{
  for (guint i = 0; i < d->displays->len; i++) {
    MlnDisplay *display = d->displays->pdata[i];
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    guint tile;

    g_ptr_array_add(alone, display);
    if (!*mln_display_get_field(display, MLN_FIELD_ROOM) &&
        !mln_site_find_wall_of(d->engine->site, display, &tile))
      add_place(d, "display", mln_display_get_title(display), alone);
  }
}

static gboolean
is_any_amiss(const Describing *d, const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++) {
    MlnConcern concern = mln_health_get_concern(d->engine->health, displays->pdata[i]);

    if (concern != MLN_CONCERN_NONE && concern != MLN_CONCERN_HOT)
      return TRUE;
  }
  return FALSE;
}

static void
add_scenes(const Describing *d, const char *site_title)
{
  MlnSite *site = d->engine->site;
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);

  for (guint i = 0; i < scenes->len; i++) {
    const MlnSnapshot *scene = scenes->pdata[i];
    g_autoptr(GPtrArray) displays = mln_snapshot_list_displays(scene, d->displays);
    if (displays->len == 0)
      continue;

    const Place *place = find_place(d, displays);
    JsonObject *object = json_object_new();
    place = place ? place : add_place(d, "site", site_title, d->displays);
    json_object_set_string_member(object, "key", scene->key);
    json_object_set_string_member(object, "name", scene->name);
    json_object_set_boolean_member(object, "active", mln_scene_is_active(site, scene, NULL));
    json_object_set_boolean_member(object, "troubled", is_any_amiss(d, displays));
    json_array_add_object_element(json_object_get_array_member(place->object, "scenes"), object);
  }
}

/* Each job goes to the smallest place that has all of its displays. The newest there counts. */
static void
put_progress(const Describing *d)
{
  const GPtrArray *jobs = mln_job_list_get_running(d->engine->jobs);

  for (guint i = 0; i < jobs->len; i++) {
    MlnBatch *batch = mln_job_get_running(jobs->pdata[i]);
    if (!batch || mln_batch_len(batch) == 0 ||
        mln_job_get_flags(jobs->pdata[i]) & (MLN_JOB_LOOKS | MLN_JOB_TEMPORARY))
      continue;

    g_autoptr(GPtrArray) displays = mln_batch_list_displays(batch);
    const Place *place = find_place(d, displays);
    g_autoptr(JsonObject) progress = json_object_new();
    JsonArray *waiting = json_array_new();
    guint done = 0;

    for (guint j = 0; j < mln_batch_len(batch); j++) {
      const MlnStep *step = mln_batch_step(batch, j);

      done += step->outcome && !mln_step_error(step) ? 1 : 0;
      if (!step->outcome)
        add_number(d, waiting, step->display);
    }
    json_object_set_array_member(progress, "waiting", waiting);
    json_object_set_int_member(progress, "done", done);
    json_object_set_int_member(progress, "total", mln_batch_len(batch));
    if (place)
      json_object_set_object_member(place->object, "progress", g_steal_pointer(&progress));
  }
}

JsonObject *
mln_state_describe(MlnEngine *engine, MlnTime fresh_since)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(engine->site);
  g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) places = g_ptr_array_new_with_free_func((GDestroyNotify)place_free);
  const Describing d = {engine, fresh_since, all, numbers, places};
  g_autofree char *title = mln_site_dup_title(engine->site);
  GListModel *walls = mln_site_get_walls(engine->site);
  JsonObject *state = json_object_new();
  JsonArray *display_list = json_array_new();
  JsonArray *place_list = json_array_new();

  for (guint i = 0; i < all->len; i++) {
    g_hash_table_insert(numbers, all->pdata[i], GUINT_TO_POINTER(i));
    json_array_add_object_element(display_list, describe_display(&d, all->pdata[i]));
  }
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);

    add_wall(&d, wall);
  }
  add_rooms(&d);
  add_loose_displays(&d);
  for (guint i = 0; i < places->len; i++) {
    g_autoptr(MlnGroup) group = mln_group_new(((Place *)places->pdata[i])->displays);

    put_input(&d, places->pdata[i], group);
    put_level(&d, places->pdata[i], group);
    put_light(&d, places->pdata[i]);
  }
  add_scenes(&d, title);
  put_progress(&d);
  for (guint i = 0; i < places->len; i++)
    json_array_add_object_element(place_list, json_object_ref(((Place *)places->pdata[i])->object));
  json_object_set_string_member(state, "event", "state");
  json_object_set_string_member(state, "site", title);
  json_object_set_array_member(state, "displays", display_list);
  json_object_set_array_member(state, "places", place_list);
  return state;
}
