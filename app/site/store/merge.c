/* A site has three levels: the document, the keyed objects in its lists, and the records by feature
 * in those, such as "missed". Below these, a value is taken whole from one side. */

#include "site/store/json.h"

static gboolean
same(JsonNode *a, JsonNode *b)
{
  return a && b ? json_node_equal(a, b) : a == b;
}

static JsonNode *
pick(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  JsonNode *winner = same(base, ours) ? theirs : ours;

  return winner ? json_node_ref(winner) : NULL;
}

typedef JsonNode *(*MergeFunc)(JsonNode *base, JsonNode *ours, JsonNode *theirs);

static JsonObject *
merge_members(JsonObject *base, JsonObject *ours, JsonObject *theirs, MergeFunc merge)
{
  g_autoptr(GList) names =
      g_list_concat(json_object_get_members(ours), json_object_get_members(theirs));
  JsonObject *merged = json_object_new();

  for (const GList *l = names; l; l = l->next) {
    const char *name = l->data;
    JsonNode *node =
        json_object_has_member(merged, name)
            ? NULL
            : merge(base ? json_object_get_member(base, name) : NULL,
                    json_object_get_member(ours, name), json_object_get_member(theirs, name));

    if (node)
      json_object_set_member(merged, name, node);
  }
  return merged;
}

/* Clearing a record clears only the value that was seen. One that the other side has recorded since
 * is another missed change. */
static JsonNode *
merge_record(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  return !ours && theirs && !same(base, theirs) ? json_node_ref(theirs) : pick(base, ours, theirs);
}

/* An empty object if @node is absent, and NULL if it is no object. */
static JsonObject *
dup_records(JsonNode *node)
{
  if (!node)
    return json_object_new();
  return JSON_NODE_HOLDS_OBJECT(node) ? json_node_dup_object(node) : NULL;
}

static JsonNode *
merge_records(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  if (same(base, ours) || same(base, theirs))
    return pick(base, ours, theirs);

  g_autoptr(JsonObject) base_records = dup_records(base);
  g_autoptr(JsonObject) our_records = dup_records(ours);
  g_autoptr(JsonObject) their_records = dup_records(theirs);
  if (!our_records || !their_records)
    return pick(base, ours, theirs);

  g_autoptr(JsonObject) merged =
      merge_members(base_records, our_records, their_records, merge_record);
  return json_object_get_size(merged) > 0 ? json_node_init_object(json_node_alloc(), merged) : NULL;
}

static JsonNode *
find_record(JsonObject *display, const char *member, const char *name)
{
  JsonNode *records = display ? json_object_get_member(display, member) : NULL;

  return records && JSON_NODE_HOLDS_OBJECT(records)
             ? json_object_get_member(json_node_get_object(records), name)
             : NULL;
}

/* A value in a @member such as "missed" is meant for the model in "missed-from", or else for the
 * display's "model". Both must come from the side that the value came from. */
static void
merge_origins(JsonObject *merged, const char *member, JsonObject *base, JsonObject *ours,
              JsonObject *theirs)
{
  JsonObject *values = mln_json_object(merged, member, NULL);
  g_autofree char *from = g_strconcat(member, "-from", NULL);
  g_autoptr(GList) names = values ? json_object_get_members(values) : NULL;
  g_autoptr(JsonObject) origins = json_object_new();

  for (const GList *l = names; l; l = l->next) {
    JsonNode *our_value = find_record(ours, member, l->data);
    JsonObject *side =
        our_value && !same(find_record(base, member, l->data), our_value) ? ours : theirs;
    JsonNode *origin = find_record(side, from, l->data);
    const char *model = mln_json_text(side, "model", NULL);

    if (origin) {
      json_object_set_member(origins, l->data, json_node_ref(origin));
    } else if (*model && !g_str_equal(model, mln_json_text(merged, "model", NULL))) {
      json_object_set_object_member(origins, l->data, json_object_new());
      json_object_set_string_member(json_object_get_object_member(origins, l->data), "model",
                                    model);
    }
  }
  if (json_object_get_size(origins) > 0)
    json_object_set_object_member(merged, from, g_steal_pointer(&origins));
  else
    json_object_remove_member(merged, from);
}

/* Mullion changes a display's other members by itself, from what the display says and misses. */
static gboolean
is_edited_by_user(JsonObject *base, JsonObject *ours)
{
  static const char *const chosen[] = {"name",    "room",        "notes",
                                       "timeout", "model-fixed", "line-ids"};

  for (gsize i = 0; i < G_N_ELEMENTS(chosen); i++)
    if (!same(json_object_get_member(base, chosen[i]), json_object_get_member(ours, chosen[i])))
      return TRUE;
  return FALSE;
}

/* The parts of a wall's layout make sense only together, and so does what a scene holds. */
static const char *const layout_members[] = {"columns", "rows",  "rotation", "tiles",
                                             "empty",   "zones", NULL};
static const char *const scene_members[] = {"taken", "displays", "layouts", NULL};

/* Takes all of the members @names from our side if we changed any of them, and else from theirs. */
static void
take_together(JsonObject *merged, const char *const *names, JsonObject *base, JsonObject *ours,
              JsonObject *theirs)
{
  JsonObject *side = theirs;

  for (const char *const *name = names; *name; name++)
    if (!same(json_object_get_member(base, *name), json_object_get_member(ours, *name)))
      side = ours;
  for (const char *const *name = names; *name; name++) {
    json_object_remove_member(merged, *name);
    if (json_object_has_member(side, *name))
      json_object_set_member(merged, *name, json_node_ref(json_object_get_member(side, *name)));
  }
}

static JsonNode *
merge_entry(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  static const char *const records[] = {"asked", "missed"};

  /* A display that the other side has removed does not come back because it missed a change. */
  if (base && ours && !theirs && json_object_has_member(json_node_get_object(ours), "address") &&
      !is_edited_by_user(json_node_get_object(base), json_node_get_object(ours)))
    return NULL;
  if (!ours || !theirs)
    return pick(base, ours, theirs);

  JsonNode *node = json_node_new(JSON_NODE_OBJECT);
  JsonObject *first = base ? json_node_get_object(base) : NULL;
  json_node_take_object(node, merge_members(first, json_node_get_object(ours),
                                            json_node_get_object(theirs), merge_records));
  for (gsize i = 0; i < G_N_ELEMENTS(records) && !same(base, ours) && !same(base, theirs); i++)
    merge_origins(json_node_get_object(node), records[i], first, json_node_get_object(ours),
                  json_node_get_object(theirs));
  if (first && json_object_has_member(json_node_get_object(ours), "tiles"))
    take_together(json_node_get_object(node), layout_members, first, json_node_get_object(ours),
                  json_node_get_object(theirs));
  if (first && json_object_has_member(json_node_get_object(ours), "scene"))
    take_together(json_node_get_object(node), scene_members, first, json_node_get_object(ours),
                  json_node_get_object(theirs));
  return node;
}

/* A list of keyed objects as an object; empty if @node is absent, and NULL if it is anything else.
 */
static JsonObject *
by_key(JsonNode *node)
{
  g_autoptr(JsonObject) entries = json_object_new();

  if (!node)
    return g_steal_pointer(&entries);
  if (!JSON_NODE_HOLDS_ARRAY(node))
    return NULL;
  for (guint i = 0; i < json_array_get_length(json_node_get_array(node)); i++) {
    JsonNode *entry = json_array_get_element(json_node_get_array(node), i);
    const char *key = JSON_NODE_HOLDS_OBJECT(entry)
                          ? mln_json_text(json_node_get_object(entry), "key", NULL)
                          : "";

    if (!*key)
      return NULL;
    json_object_set_member(entries, key, json_node_ref(entry));
  }
  return g_steal_pointer(&entries);
}

/* Snapshots and measurements are listed the oldest first. */
static gboolean
is_history(JsonObject *entries)
{
  g_autoptr(GList) nodes = json_object_get_values(entries);

  for (const GList *l = nodes; l; l = l->next)
    if (json_object_has_member(json_node_get_object(l->data), "taken"))
      return TRUE;
  return FALSE;
}

/* The keys of both sides. What the other side has added was saved first, so it goes before what
 * only we have at the end. */
static GList *
order_history(JsonObject *ours, JsonObject *theirs)
{
  g_autoptr(GList) our_keys = json_object_get_members(ours);
  g_autoptr(GList) their_keys = json_object_get_members(theirs);
  const GList *next = our_keys;
  GList *keys = NULL;

  for (const GList *l = their_keys; l; l = l->next) {
    for (; next && json_object_has_member(ours, l->data) &&
           !json_object_has_member(theirs, next->data);
         next = next->next)
      keys = g_list_prepend(keys, next->data);
    keys = g_list_prepend(keys, l->data);
    if (next && json_object_has_member(ours, l->data))
      next = next->next;
  }
  for (; next; next = next->next)
    if (!json_object_has_member(theirs, next->data))
      keys = g_list_prepend(keys, next->data);
  return g_list_reverse(keys);
}

static JsonNode *
merge_list(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  g_autoptr(JsonObject) our_entries = by_key(ours);
  g_autoptr(JsonObject) their_entries = by_key(theirs);
  /* A list that one side lacks is an empty one, if there is anything to merge with it. */
  if (!our_entries || !their_entries ||
      ((!ours || !theirs) && (same(base, ours) || same(base, theirs) || ours == theirs)))
    return pick(base, ours, theirs);

  g_autoptr(JsonObject) base_entries = by_key(base);
  g_autoptr(JsonObject) merged =
      merge_members(base_entries, our_entries, their_entries, merge_entry);
  g_autoptr(GList) keys = is_history(merged) ? order_history(our_entries, their_entries)
                                             : json_object_get_members(merged);
  g_autoptr(JsonArray) list = json_array_new();
  for (const GList *l = keys; l; l = l->next)
    if (json_object_has_member(merged, l->data))
      json_array_add_element(list, json_node_ref(json_object_get_member(merged, l->data)));
  return json_node_init_array(json_node_alloc(), list);
}

JsonObject *
mln_json_merge(JsonObject *base, JsonObject *ours, JsonObject *theirs)
{
  return merge_members(base, ours, theirs, merge_list);
}
