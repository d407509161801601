#include "base/places.h"

typedef struct {
  GPtrArray *items;
  guint16 first_port;
  gboolean has_unknown_port; /* an item without a port is on every line of its host */
  GHashTable *by_port;       /* a port -> GPtrArray; NULL while all items have the same */
} Host;

struct MlnPlaces {
  GHashTable *hosts; /* a name -> Host */
};

static void
host_free(Host *host)
{
  g_ptr_array_unref(host->items);
  g_clear_pointer(&host->by_port, g_hash_table_unref);
  g_free(host);
}

MlnPlaces *
mln_places_new(void)
{
  MlnPlaces *places = g_new(MlnPlaces, 1);

  places->hosts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)host_free);
  return places;
}

void
mln_places_free(MlnPlaces *places)
{
  g_hash_table_unref(places->hosts);
  g_free(places);
}

/* A serial port has several names, so all of them count as one host. */
static const char *
host_of(const MlnEndpoint *endpoint)
{
  return endpoint->kind == MLN_ENDPOINT_SERIAL ? "/" : endpoint->place;
}

static guint16
port_of(const MlnEndpoint *endpoint)
{
  return endpoint->kind == MLN_ENDPOINT_SERIAL ? 0 : endpoint->port;
}

static GPtrArray *
ensure_port(Host *host, guint16 port)
{
  GPtrArray *items = g_hash_table_lookup(host->by_port, GUINT_TO_POINTER(port));

  if (!items) {
    items = g_ptr_array_new();
    g_hash_table_insert(host->by_port, GUINT_TO_POINTER(port), items);
  }
  return items;
}

void
mln_places_add(MlnPlaces *places, const MlnEndpoint *endpoint, gpointer item)
{
  Host *host = g_hash_table_lookup(places->hosts, host_of(endpoint));
  guint16 port = port_of(endpoint);

  if (!host) {
    host = g_new(Host, 1);
    *host = (Host){.items = g_ptr_array_new(), .first_port = port};
    g_hash_table_insert(places->hosts, g_strdup(host_of(endpoint)), host);
  }
  if (!host->by_port && port != host->first_port) {
    host->by_port = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref);
    g_ptr_array_extend(ensure_port(host, host->first_port), host->items, NULL, NULL);
  }
  if (host->by_port)
    g_ptr_array_add(ensure_port(host, port), item);
  g_ptr_array_add(host->items, item);
  host->has_unknown_port |= port == 0;
}

const GPtrArray *
mln_places_list_near(const MlnPlaces *places, const MlnEndpoint *endpoint)
{
  static const GPtrArray none;
  const Host *host = g_hash_table_lookup(places->hosts, host_of(endpoint));
  const GPtrArray *items = host ? host->items : NULL;

  if (host && host->by_port && !host->has_unknown_port && port_of(endpoint))
    items = g_hash_table_lookup(host->by_port, GUINT_TO_POINTER(port_of(endpoint)));
  return items ? items : &none;
}

gboolean
mln_places_has(const MlnPlaces *places, const MlnEndpoint *endpoint, gconstpointer item)
{
  const Host *host = g_hash_table_lookup(places->hosts, host_of(endpoint));

  return host && (port_of(endpoint) || host->has_unknown_port) &&
         g_ptr_array_find((GPtrArray *)mln_places_list_near(places, endpoint), item, NULL);
}
