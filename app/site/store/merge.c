/* A site has two levels: the document, and the keyed objects in its lists. Below those, a value is
 * taken whole from one side. */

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

static JsonNode *
merge_entry(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  if (!ours || !theirs)
    return pick(base, ours, theirs);

  JsonNode *node = json_node_new(JSON_NODE_OBJECT);
  JsonObject *first = base ? json_node_get_object(base) : NULL;
  json_node_take_object(
      node, merge_members(first, json_node_get_object(ours), json_node_get_object(theirs), pick));
  /* The parts of a wall's layout make sense only together. */
  if (json_object_has_member(json_node_get_object(ours), "tiles") && first) {
    static const char *const layout[] = {"columns", "rows", "rotation", "tiles", "empty", "zones"};
    JsonObject *side = json_node_get_object(theirs);

    for (gsize i = 0; i < G_N_ELEMENTS(layout); i++)
      if (!same(json_object_get_member(first, layout[i]),
                json_object_get_member(json_node_get_object(ours), layout[i])))
        side = json_node_get_object(ours);
    for (gsize i = 0; i < G_N_ELEMENTS(layout); i++) {
      json_object_remove_member(json_node_get_object(node), layout[i]);
      if (json_object_has_member(side, layout[i]))
        json_object_set_member(json_node_get_object(node), layout[i],
                               json_node_ref(json_object_get_member(side, layout[i])));
    }
  }
  return node;
}

/* A list of keyed objects as an object; NULL if @node is anything else. */
static JsonObject *
by_key(JsonNode *node)
{
  g_autoptr(JsonObject) entries = json_object_new();

  if (!node || !JSON_NODE_HOLDS_ARRAY(node))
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

static JsonNode *
merge_list(JsonNode *base, JsonNode *ours, JsonNode *theirs)
{
  g_autoptr(JsonObject) our_entries = by_key(ours);
  g_autoptr(JsonObject) their_entries = by_key(theirs);
  if (!our_entries || !their_entries)
    return pick(base, ours, theirs);

  g_autoptr(JsonObject) base_entries = by_key(base);
  g_autoptr(JsonObject) merged =
      merge_members(base_entries, our_entries, their_entries, merge_entry);
  g_autoptr(GList) keys = json_object_get_members(merged);
  g_autoptr(JsonArray) list = json_array_new();
  for (const GList *l = keys; l; l = l->next)
    json_array_add_element(list, json_node_ref(json_object_get_member(merged, l->data)));
  return json_node_init_array(json_node_alloc(), list);
}

JsonObject *
mln_json_merge(JsonObject *base, JsonObject *ours, JsonObject *theirs)
{
  return merge_members(base, ours, theirs, merge_list);
}
