#include "ui/search/index.h"

#include "base/search-key.h"
#include "base/text.h"
#include "job/control/scene.h"
#include "ui/panel/page.h"

/* How well a text matches, the best first. */
typedef enum {
  RANK_EXACT,
  RANK_START,
  RANK_INSIDE,
  RANK_WORDS,   /* its name has every word, in any order */
  RANK_DETAILS, /* only its address, its model, its page or the like matches */
  RANK_NONE,
} Rank;

/* What was typed, or a part of it, as search keys. */
typedef struct {
  char *whole;
  char **words; /* not owned */
  guint n_words;
} Query;

/* A display, wall, room or scene. */
typedef struct {
  MlnHitKind kind;
  char *title;
  char *detail;
  char *key;
  char *details_key;
  GObject *item;       /* NULL for a scene, and for what is on screen */
  char *scene;         /* a scene's key */
  GPtrArray *displays; /* NULL for a scene */
} Target;

typedef struct {
  const MlnFeature *feature;
  char *keys[3]; /* its label, its label in English, and its name in scripts */
  char *details_key;
} Setting;

typedef struct {
  Rank rank;
  MlnHitKind kind;
  const Target *target;
  const MlnFeature *feature;
} Match;

struct MlnIndex {
  GPtrArray *targets;
  Target *on_screen;    /* may be NULL */
  GHashTable *settings; /* MlnModel -> an array of Setting, made when first needed */
};

static void
target_free(Target *target)
{
  g_free(target->title);
  g_free(target->detail);
  g_free(target->key);
  g_free(target->details_key);
  g_free(target->scene);
  g_clear_object(&target->item);
  g_clear_pointer(&target->displays, g_ptr_array_unref);
  g_free(target);
}

/* Search keys have no white space, so a line end keeps a match from running across two texts. */
static char *
join_keys(const char *const *texts, gsize count)
{
  GString *keys = g_string_new(NULL);

  for (gsize i = 0; i < count; i++) {
    g_autofree char *key = mln_search_key(texts[i] ? texts[i] : "");

    mln_text_append_item(keys, "\n", key);
  }
  return g_string_free(keys, FALSE);
}

static Target *
target_new(MlnHitKind kind, const char *title, gpointer item)
{
  Target target = {
      .kind = kind,
      .title = g_strdup(title),
      .key = mln_search_key(title),
      .item = item ? g_object_ref(item) : NULL,
      .displays = kind == MLN_HIT_SCENE ? NULL : g_ptr_array_new_with_free_func(g_object_unref)};

  return g_memdup2(&target, sizeof target);
}

static void
add_walls(MlnIndex *index, GListModel *walls)
{
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    Target *target = target_new(MLN_HIT_WALL, mln_wall_get_name(wall), wall);

    target->detail = mln_wall_describe(wall);
    target->details_key = mln_search_key(mln_wall_get_tiling_name(wall));
    g_ptr_array_extend_and_steal(target->displays, mln_wall_list_displays(wall));
    g_ptr_array_add(index->targets, target);
  }
}

static void
add_display(MlnIndex *index, MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  const char *details[] = {mln_display_get_field(display, MLN_FIELD_ROOM),
                           model ? model->label : "", address,
                           mln_display_get_field(display, MLN_FIELD_SERIAL)};
  Target *target = target_new(MLN_HIT_DISPLAY, mln_display_get_title(display), display);
  GString *detail = g_string_new(NULL);

  for (gsize i = 0; i + 1 < G_N_ELEMENTS(details); i++)
    if (*details[i])
      mln_text_append_item(detail, " · ", details[i]);
  target->detail = g_string_free(detail, FALSE);
  target->details_key = join_keys(details, G_N_ELEMENTS(details));
  g_ptr_array_add(target->displays, g_object_ref(display));
  g_ptr_array_add(index->targets, target);
}

static char *
describe_count(guint count)
{
  return g_strdup_printf(ngettext("%u display", "%u displays", count), count);
}

static void
add_rooms(MlnIndex *index, const GPtrArray *displays)
{
  g_autoptr(GHashTable) rooms = g_hash_table_new(g_str_hash, g_str_equal);
  guint first = index->targets->len;

  for (guint i = 0; i < displays->len; i++) {
    const char *name = mln_display_get_field(displays->pdata[i], MLN_FIELD_ROOM);
    Target *room = g_hash_table_lookup(rooms, name);

    if (!*name)
      continue;
    if (!room) {
      g_autoptr(GtkStringObject) item = gtk_string_object_new(name);

      room = target_new(MLN_HIT_ROOM, name, item);
      g_hash_table_insert(rooms, room->title, room);
      g_ptr_array_add(index->targets, room);
    }
    g_ptr_array_add(room->displays, g_object_ref(displays->pdata[i]));
  }
  for (guint i = first; i < index->targets->len; i++) {
    Target *room = index->targets->pdata[i];

    room->detail = describe_count(room->displays->len);
  }
}

static void
add_scenes(MlnIndex *index, MlnSite *site)
{
  const GPtrArray *all = mln_site_get_snapshots(site);

  for (guint i = 0; i < all->len; i++) {
    const MlnSnapshot *scene = all->pdata[i];
    g_autofree char *reach = scene->is_scene ? mln_snapshot_describe_reach(scene, site) : NULL;
    if (!reach)
      continue;

    Target *target = target_new(MLN_HIT_SCENE, scene->name, NULL);
    /* Translators: %s is a wall, a room or displays. */
    target->detail = g_strdup_printf(_("Recall this scene on %s"), reach);
    target->scene = g_strdup(scene->key);
    g_ptr_array_add(index->targets, target);
  }
}

static void
setting_clear(gpointer data)
{
  Setting *setting = data;

  for (gsize i = 0; i < G_N_ELEMENTS(setting->keys); i++)
    g_free(setting->keys[i]);
  g_free(setting->details_key);
}

static const GArray *
settings_of(MlnIndex *index, const MlnModel *model)
{
  GArray *settings = g_hash_table_lookup(index->settings, model);
  if (settings)
    return settings;

  settings = g_array_new(FALSE, FALSE, sizeof(Setting));
  g_array_set_clear_func(settings, setting_clear);
  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    const MlnPage *page = feature->section->page;
    const char *details[] = {feature->label, feature->section->label, page ? page->label : NULL,
                             page && g_str_equal(page->name, "tile") ? model->tiling_name : NULL};
    Setting setting = {.feature = feature,
                       .keys = {mln_search_key(feature->label), mln_search_key(feature->english),
                                mln_search_key(feature->name)},
                       .details_key = join_keys(details, G_N_ELEMENTS(details))};

    g_array_append_val(settings, setting);
  }
  g_hash_table_insert(index->settings, (gpointer)model, settings);
  return settings;
}

MlnIndex *
mln_index_new(MlnSite *site, const GPtrArray *on_screen)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  MlnIndex *index = g_new0(MlnIndex, 1);

  index->targets = g_ptr_array_new_with_free_func((GDestroyNotify)target_free);
  index->settings = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
  add_scenes(index, site);
  add_walls(index, mln_site_get_walls(site));
  add_rooms(index, displays);
  for (guint i = 0; i < displays->len; i++)
    add_display(index, displays->pdata[i]);
  if (on_screen && on_screen->len > 0) {
    g_autofree char *title = mln_site_describe_displays(site, on_screen);

    index->on_screen = target_new(MLN_HIT_ALL, title, NULL);
    for (guint i = 0; i < on_screen->len; i++)
      g_ptr_array_add(index->on_screen->displays, g_object_ref(on_screen->pdata[i]));
  }
  return index;
}

void
mln_index_free(MlnIndex *index)
{
  g_ptr_array_unref(index->targets);
  g_clear_pointer(&index->on_screen, target_free);
  g_hash_table_unref(index->settings);
  g_free(index);
}

static Query
query_of(char **words, guint count)
{
  GString *whole = g_string_new(NULL);

  for (guint i = 0; i < count; i++)
    g_string_append(whole, words[i]);
  return (Query){.whole = g_string_free(whole, FALSE), .words = words, .n_words = count};
}

static void
query_clear(Query *query)
{
  g_free(query->whole);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Query, query_clear)

static gboolean
has_words(const char *key, const Query *query)
{
  for (guint i = 0; i < query->n_words; i++)
    if (!strstr(key, query->words[i]))
      return FALSE;
  return TRUE;
}

static Rank
rank_key(const char *key, const Query *query)
{
  const char *found = strstr(key, query->whole);

  if (found == key)
    return g_str_equal(key, query->whole) ? RANK_EXACT : RANK_START;
  return found ? RANK_INSIDE : has_words(key, query) ? RANK_WORDS : RANK_NONE;
}

static Rank
rank_target(const Target *target, const Query *query)
{
  Rank rank = rank_key(target->key, query);

  return rank >= RANK_WORDS && target->details_key && strstr(target->details_key, query->whole)
             ? RANK_DETAILS
             : rank;
}

static Rank
rank_setting(const Setting *setting, const Query *query)
{
  Rank best = has_words(setting->details_key, query) ? RANK_DETAILS : RANK_NONE;

  for (gsize i = 0; i < G_N_ELEMENTS(setting->keys); i++) {
    Rank rank = rank_key(setting->keys[i], query);

    best = MIN(best, rank);
  }
  return best;
}

static void
match_targets(const MlnIndex *index, GArray *matches, const Query *query, gboolean by_words)
{
  for (guint i = 0; i < index->targets->len; i++) {
    const Target *target = index->targets->pdata[i];
    Rank rank = rank_target(target, query);

    if (rank != RANK_NONE && (rank == RANK_WORDS) == by_words &&
        (query->n_words > 0 || target->kind != MLN_HIT_DISPLAY))
      g_array_append_vals(matches, &(Match){rank, target->kind, target}, 1);
  }
}

/* Whether @feature has a row for @displays together, or may get one when they are asked. */
static gboolean
is_offered(const GPtrArray *displays, const MlnFeature *feature)
{
  if (displays->len > 1 && !mln_feature_suits_many(feature))
    return FALSE;
  for (guint i = 0; i < displays->len; i++) {
    MlnReading reading = mln_display_get_reading(displays->pdata[i], feature->name);

    if (mln_display_get_model(displays->pdata[i]) &&
        (!reading.feature || (reading.state == MLN_READING_NONE && reading.refused)))
      return FALSE;
  }
  return TRUE;
}

/* Adds the settings of @target that match. Returns how many. */
static guint
match_settings(MlnIndex *index, GArray *matches, const Target *target, const Query *query,
               Rank at_best)
{
  const MlnModel *model = NULL;
  guint before = matches->len;

  for (guint i = 0; target->displays && !model && i < target->displays->len; i++)
    model = mln_display_get_model(target->displays->pdata[i]);

  const GArray *settings = model ? settings_of(index, model) : NULL;
  for (guint i = 0; settings && i < settings->len; i++) {
    const Setting *setting = &g_array_index(settings, Setting, i);
    Rank rank = rank_setting(setting, query);

    if (rank != RANK_NONE && is_offered(target->displays, setting->feature))
      g_array_append_vals(
          matches, &(Match){MAX(rank, at_best), MLN_HIT_SETTING, target, setting->feature}, 1);
  }
  return matches->len - before;
}

/* Adds about @most settings, of the targets whose names match @place, or of any if that is NULL. */
static void
match_elsewhere(MlnIndex *index, GArray *matches, const Query *place, const Query *setting,
                guint most)
{
  guint found = 0;

  for (Rank rank = RANK_EXACT; rank <= (place ? RANK_INSIDE : RANK_EXACT); rank++)
    for (guint i = 0; i < index->targets->len && found < most; i++) {
      const Target *target = index->targets->pdata[i];

      if (place ? rank_key(target->key, place) == rank : target->kind != MLN_HIT_ROOM)
        found += match_settings(index, matches, target, setting, MAX(rank, RANK_START));
    }
}

/* Takes @query for a place and a setting, in either order, as in "lobby volume". */
static void
match_pairs(MlnIndex *index, GArray *matches, const Query *query, guint most)
{
  for (guint split = 1; split < query->n_words; split++) {
    g_auto(Query) head = query_of(query->words, split);
    g_auto(Query) tail = query_of(query->words + split, query->n_words - split);

    /* In "studio 2" and "schedule 2", the number belongs to the word before it. */
    if (g_ascii_isdigit(*tail.whole))
      continue;
    match_elsewhere(index, matches, &head, &tail, most);
    match_elsewhere(index, matches, &tail, &head, most);
  }
}

static int
by_rank(gconstpointer a, gconstpointer b)
{
  const Match *first = a;
  const Match *second = b;

  return first->rank != second->rank ? (int)first->rank - (int)second->rank
                                     : (int)first->kind - (int)second->kind;
}

static void
hit_free(MlnHit *hit)
{
  g_free(hit->title);
  g_free(hit->detail);
  g_free(hit->scene);
  g_clear_pointer(&hit->items, g_ptr_array_unref);
  g_free(hit);
}

static MlnHit *
hit_new(const Match *match)
{
  const Target *target = match->target;
  const MlnPage *page = match->feature ? match->feature->section->page : NULL;
  MlnHit hit = {.kind = match->kind,
                .title = g_strdup(match->feature ? match->feature->label : target->title),
                .detail = match->feature
                              ? g_strjoin(" › ", target->title, page ? page->label : NULL, NULL)
                              : g_strdup(target->detail),
                .items = target->item ? g_ptr_array_new_with_free_func(g_object_unref) : NULL,
                .scene = g_strdup(target->scene),
                .feature = match->feature};

  if (target->item)
    g_ptr_array_add(hit.items, g_object_ref(target->item));
  return g_memdup2(&hit, sizeof hit);
}

static void
add_hit_for_all(GPtrArray *hits, const GArray *matches)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < matches->len; i++)
    if (g_array_index(matches, Match, i).kind == MLN_HIT_DISPLAY)
      g_ptr_array_add(displays, g_object_ref(g_array_index(matches, Match, i).target->item));
  if (displays->len < 2)
    return;

  MlnHit hit = {.kind = MLN_HIT_ALL,
                .title = g_strdup(_("Select All That Match")),
                .detail = describe_count(displays->len),
                .items = g_ptr_array_ref(displays)};
  g_ptr_array_add(hits, g_memdup2(&hit, sizeof hit));
}

static GPtrArray *
list_words(const char *text)
{
  g_auto(GStrv) typed = mln_text_split(text, " \t");
  GPtrArray *words = g_ptr_array_new_with_free_func(g_free);

  for (char **word = typed; *word; word++) {
    g_autofree char *key = mln_search_key(*word);

    if (*key)
      g_ptr_array_add(words, g_steal_pointer(&key));
  }
  return words;
}

GPtrArray *
mln_index_search(MlnIndex *index, const char *text, guint most)
{
  g_autoptr(GPtrArray) words = list_words(text);
  g_auto(Query) query = query_of((char **)words->pdata, words->len);
  g_autoptr(GArray) matches = g_array_new(FALSE, FALSE, sizeof(Match));
  GPtrArray *hits = g_ptr_array_new_with_free_func((GDestroyNotify)hit_free);

  match_targets(index, matches, &query, FALSE);
  /* "hall 7" must not find Hall 17 while there is a Hall 7. */
  if (matches->len == 0)
    match_targets(index, matches, &query, TRUE);
  if (words->len > 0) {
    guint places = matches->len;

    if (!index->on_screen || !match_settings(index, matches, index->on_screen, &query, RANK_EXACT))
      match_elsewhere(index, matches, NULL, &query, most);
    /* "red gain" is a setting, even in a site that has a Red Room. */
    if (matches->len == places)
      match_pairs(index, matches, &query, most);
    g_array_sort(matches, by_rank);
  }
  for (guint i = 0; i < MIN(matches->len, most); i++)
    g_ptr_array_add(hits, hit_new(&g_array_index(matches, Match, i)));
  add_hit_for_all(hits, matches);
  return hits;
}
