#include "link/link.h"

#include "base/error.h"
#include "link/capture.h"
#include "link/link-private.h"
#include "link/worker.h"

#include <glib/gi18n.h>

static GHashTable *tcp_links; /* name -> MlnLink */
static GList *serial_links;
static gboolean all_yield;

guint64
mln_link_next_turn(void)
{
  static guint64 turn;

  return ++turn;
}

static void
link_free(MlnLink *link)
{
  if (link->endpoint.kind == MLN_ENDPOINT_SERIAL)
    serial_links = g_list_remove(serial_links, link);
  else
    g_hash_table_remove(tcp_links, link->name);
  mln_connection_clear(&link->connection);
  g_hash_table_unref(link->peers);
  g_hash_table_unref(link->rolls);
  mln_timer_stop(&link->timer);
  g_ptr_array_unref(link->talkers);
  g_free(link->name);
  g_free(link);
}

MlnTime
mln_link_settled_at(MlnLink *link, guint8 id)
{
  const MlnPeer *everyone = g_hash_table_lookup(link->peers, GUINT_TO_POINTER(MLN_ID_BROADCAST));

  return MAX(mln_link_peer(link, id)->settled, everyone ? everyone->settled : 0);
}

MlnTime
mln_link_rested_at(MlnLink *link, guint8 id)
{
  return mln_link_peer(link, id)->rested;
}

MlnTime
mln_link_free_at(const MlnLink *link)
{
  return link->sent ? link->sent_at + MLN_MS(link->exchange.gap_ms) : 0;
}

void
mln_link_settle(MlnLink *link, guint8 id, MlnTime until)
{
  mln_peer_settle(mln_link_peer(link, id), until);
}

const MlnCodec *
mln_link_spoken(const MlnLink *link)
{
  return link->spoken;
}

const MlnCodec *
mln_link_spoken_by_others(const MlnLink *link, guint8 id)
{
  const MlnRecipient *speakers = link->speakers;

  return speakers[0] != id || speakers[1] != MLN_ID_BROADCAST ? link->spoken : NULL;
}

guint
mln_link_count_silent(const MlnLink *link)
{
  GHashTableIter iter;
  gpointer peer;
  guint count = 0;

  for (g_hash_table_iter_init(&iter, link->peers); g_hash_table_iter_next(&iter, NULL, &peer);)
    count += ((const MlnPeer *)peer)->pace.misses > 0 ? 1 : 0;
  return count;
}

guint
mln_link_count_displays(const MlnLink *link, guint8 id)
{
  return mln_roll_count(mln_link_roll(link, id));
}

guint
mln_link_count_openings(const MlnLink *link)
{
  return link->connection.openings;
}

const GPtrArray *
mln_link_talkers(const MlnLink *link)
{
  return link->talkers;
}

static gboolean
is_idle(const MlnLink *link)
{
  return !link->in_flight && !mln_connection_is_pending(&link->connection);
}

void
mln_link_doubt_connection(MlnLink *link)
{
  if (is_idle(link) && link->endpoint.kind == MLN_ENDPOINT_TCP &&
      mln_connection_is_quiet(&link->connection))
    mln_connection_close(&link->connection);
}

void
mln_link_hang_up(MlnLink *link)
{
  if (link->in_flight)
    link->exchange.hangs_up = TRUE;
  else if (is_idle(link) && link->endpoint.kind == MLN_ENDPOINT_TCP)
    mln_connection_close(&link->connection);
}

/* The time at which the last pending delay of any display ends. The link is kept until then, even
 * without talkers, so that the delays are still observed. */
static MlnTime
last_wait(const MlnLink *link)
{
  MlnTime until = mln_link_free_at(link);
  GHashTableIter iter;
  gpointer each;

  g_hash_table_iter_init(&iter, link->peers);
  while (g_hash_table_iter_next(&iter, NULL, &each)) {
    const MlnPeer *peer = each;

    until = MAX(until, MAX(peer->settled, peer->rested));
    until = MAX(until, peer->other_owed_until);
  }
  return until;
}

static MlnTime
ready_at(MlnLink *link, const MlnDemand *demand)
{
  MlnTime at = MAX(demand->not_before, mln_link_free_at(link));

  if (link->sent)
    at = MAX(at, link->sent_at + MLN_MS(demand->gap_ms));
  if (!demand->is_probe)
    at = MAX(at, mln_link_rested_at(link, demand->id));
  return MAX(at, mln_link_settled_at(link, demand->id));
}

gboolean
mln_link_is_ready_for(MlnLink *link, const MlnDemand *demand)
{
  return ready_at(link, demand) <= mln_clock_now();
}

typedef struct {
  MlnTalker *talker;
  MlnDemand demand;
} Bid;

static const Bid *
first_of_batch(const GArray *bids, const Bid *best)
{
  for (const Bid *bid = (const Bid *)bids->data; bid < (const Bid *)bids->data + bids->len; bid++)
    if (bid->demand.batch == best->demand.batch && bid->demand.priority == best->demand.priority &&
        (bid->demand.rank < best->demand.rank ||
         (bid->demand.rank == best->demand.rank && bid->demand.turn < best->demand.turn)))
      best = bid;
  return best;
}

/* The talker that has held the link for longest, or NULL. */
static const MlnTalker *
find_holder(const MlnLink *link)
{
  for (guint i = 0; i < link->talkers->len; i++)
    if (((const MlnTalker *)link->talkers->pdata[i])->hold != MLN_HOLD_NONE)
      return link->talkers->pdata[i];
  return NULL;
}

static gboolean
is_held_back(const Bid *bid, const MlnTalker *holder)
{
  return holder && bid->talker != holder && (holder->hold == MLN_HOLD_ALL || !bid->demand.is_probe);
}

/* Returns the talker that sends next. If none is ready, returns NULL and sets @next to the time at
 * which one will be. */
static MlnTalker *
pick(MlnLink *link, MlnTime *next)
{
  g_autoptr(GArray) bids = g_array_sized_new(FALSE, FALSE, sizeof(Bid), link->talkers->len);
  MlnTime now = mln_clock_now();
  int scout_priority = G_MAXINT;
  const MlnTalker *holder = find_holder(link);
  Bid best = {0};

  *next = MLN_NEVER;
  for (guint i = 0; i < link->talkers->len; i++) {
    Bid bid = {.talker = link->talkers->pdata[i]};
    if (!bid.talker->klass->demand(bid.talker, &bid.demand) || is_held_back(&bid, holder))
      continue;

    MlnTime at = ready_at(link, &bid.demand);
    if (bid.demand.scouts)
      scout_priority = MIN(scout_priority, (int)bid.demand.priority);
    if (at > now)
      *next = MIN(*next, at);
    else
      g_array_append_val(bids, bid);
  }
  for (guint i = 0; i < bids->len;) {
    Bid bid = g_array_index(bids, Bid, i);

    if (bid.demand.awaits_scout && (int)bid.demand.priority >= scout_priority) {
      g_array_remove_index(bids, i);
      continue;
    }
    i++;
    if (!best.talker || bid.demand.priority < best.demand.priority ||
        (bid.demand.priority == best.demand.priority && bid.demand.turn < best.demand.turn))
      best = bid;
  }
  return best.demand.batch ? first_of_batch(bids, &best)->talker : best.talker;
}

static void
report_unreachable(MlnLink *link, const GError *error)
{
  g_autoptr(GPtrArray) talkers = g_ptr_array_copy(link->talkers, NULL, NULL);

  link->in_callback = TRUE;
  for (guint i = 0; i < talkers->len; i++) {
    MlnTalker *talker = talkers->pdata[i];
    MlnDemand demand = {0};

    if (g_ptr_array_find(link->talkers, talker, NULL) && talker->klass->demand(talker, &demand) &&
        ready_at(link, &demand) <= mln_clock_now())
      talker->klass->unreachable(talker, error);
  }
  link->in_callback = FALSE;
}

static void
add_talker(MlnLink *link, MlnTalker *talker, const MlnEndpoint *endpoint)
{
  /* Prefer a path under /dev/serial, which stays valid when the adapter is replugged and gets
   * another device number. */
  if (g_str_has_prefix(endpoint->place, "/dev/serial/"))
    g_strlcpy(link->endpoint.place, endpoint->place, sizeof link->endpoint.place);
  link->endpoint.telnet |= endpoint->telnet;
  talker->link = link;
  g_ptr_array_add(link->talkers, talker);
}

/* Two paths may lead to the same serial port, which can be seen only once its adapter is plugged
 * in. Returns TRUE if @link has handed its talkers to another link that has the port open. */
static gboolean
merge_into_twin(MlnLink *link)
{
  for (const GList *l = serial_links; l; l = l->next) {
    MlnLink *twin = l->data;

    if (twin == link || !(twin->connection.transport || twin->connection.opening) ||
        !g_str_equal(twin->name, link->name))
      continue;
    while (link->talkers->len > 0)
      add_talker(twin, g_ptr_array_steal_index(link->talkers, 0), &link->endpoint);
    if (is_idle(twin))
      mln_timer_set(&twin->timer, 0);
    return TRUE;
  }
  return FALSE;
}

/* Prepares the connection for @talker. Returns FALSE if nothing can be sent yet, and the next
 * talker must be chosen again. */
static gboolean
make_ready(MlnLink *link, const MlnTalker *talker)
{
  gboolean unused = !link->connection.used;

  if (link->endpoint.kind == MLN_ENDPOINT_SERIAL && talker->baud != link->endpoint.baud)
    mln_connection_close(&link->connection);
  if (!link->connection.transport) {
    link->endpoint.baud = talker->baud;
    if (link->endpoint.kind == MLN_ENDPOINT_SERIAL) {
      g_free(link->name);
      link->name = mln_traffic_name_line(&link->endpoint);
      if (merge_into_twin(link))
        return FALSE;
    }
    mln_connection_open(&link->connection, &link->endpoint,
                        talker->connect_ms ? talker->connect_ms : MLN_CONNECT_MS);
    return FALSE;
  }
  if (mln_link_drain(link))
    return TRUE;
  /* Report an error instead of reconnecting, which would loop for ever with a server that accepts
   * and then closes each connection. */
  if (unused) {
    g_autoptr(GError) error = g_error_new_literal(MLN_ERROR, MLN_ERROR_CONNECTION_LOST,
                                                  _("The connection was closed at once"));
    report_unreachable(link, error);
  }
  return FALSE;
}

static void
tell_result(MlnLink *link)
{
  MlnTalker *talker = g_steal_pointer(&link->talker);
  MlnResult result = link->result;

  link->in_callback = TRUE;
  if (talker)
    talker->klass->heard(talker, &result);
  link->in_callback = FALSE;
}

static void pump(MlnLink *link);

static void
on_readable(gpointer owner)
{
  MlnLink *link = owner;

  mln_link_read_reply(link);
  if (link->in_flight)
    mln_timer_set(&link->timer, mln_link_deadline(link));
  else
    tell_result(link);
  pump(link);
}

static void
send_for(MlnLink *link, MlnTalker *talker)
{
  MlnExchange exchange = {0};

  link->talker = talker;
  link->in_callback = TRUE;
  gboolean wanted = talker->klass->compose(talker, &exchange);
  link->in_callback = FALSE;
  if (!wanted)
    return;

  mln_link_send_exchange(link, &exchange);
  if (!link->in_flight) {
    tell_result(link);
    return;
  }
  mln_watch_start(&link->connection.watch, link->connection.transport->fd, G_IO_IN, on_readable,
                  link);
  mln_timer_set(&link->timer, mln_link_deadline(link));
}

static void
on_batch_ended(gpointer owner)
{
  MlnLink *link = owner;

  link->awaits_batch = FALSE;
  pump(link);
}

/* Sends exchanges until one is waiting for its reply, or no talker is ready. */
static void
pump(MlnLink *link)
{
  /* Wait for the whole batch, so that the ranks of all its calls can be compared. */
  if (mln_worker_batch()) {
    if (!link->awaits_batch)
      mln_worker_after_batch(on_batch_ended, link);
    link->awaits_batch = TRUE;
    return;
  }
  while (is_idle(link) && !link->in_callback) {
    MlnTime next;
    MlnTalker *talker = pick(link, &next);

    if (!talker) {
      if (link->talkers->len == 0 || (all_yield && next == MLN_NEVER && !find_holder(link)))
        mln_connection_close(&link->connection);
      if (link->talkers->len == 0)
        next = last_wait(link);
      mln_timer_set(&link->timer, next);
      mln_connection_set_spare(&link->connection, link->endpoint.kind == MLN_ENDPOINT_TCP);
      return;
    }
    mln_connection_set_spare(&link->connection, FALSE);
    if (make_ready(link, talker))
      send_for(link, talker);
  }
}

static void
on_timer(gpointer owner)
{
  MlnLink *link = owner;

  if (link->in_flight) {
    mln_link_time_out(link);
    tell_result(link);
  } else if (link->talkers->len == 0 && mln_clock_now() >= last_wait(link)) {
    link_free(link);
    return;
  }
  pump(link);
}

static void
on_connection_changed(gpointer link, const GError *error)
{
  if (error)
    report_unreachable(link, error);
  pump(link);
}

static MlnLink *
link_new(const char *name, const MlnEndpoint *endpoint)
{
  MlnLink *link = g_new(MlnLink, 1);

  *link = (MlnLink){
      .name = g_strdup(name),
      .endpoint = *endpoint,
      .talkers = g_ptr_array_new(),
      .peers = g_hash_table_new_full(NULL, NULL, NULL, g_free),
      .rolls = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)mln_roll_free),
      .speakers = {MLN_ID_BROADCAST, MLN_ID_BROADCAST},
  };
  mln_connection_init(&link->connection, on_connection_changed, link);
  mln_timer_init(&link->timer, on_timer, link);
  if (endpoint->kind == MLN_ENDPOINT_SERIAL)
    serial_links = g_list_prepend(serial_links, link);
  else
    g_hash_table_insert(tcp_links, link->name, link);
  return link;
}

/* An adapter's device number can change, so serial links are compared by the device that their path
 * resolves to now. */
static MlnLink *
find_link(const MlnEndpoint *endpoint, const char *name)
{
  if (endpoint->kind == MLN_ENDPOINT_TCP)
    return g_hash_table_lookup(tcp_links, name);
  for (const GList *l = serial_links; l; l = l->next) {
    g_autofree char *device = mln_traffic_name_line(&((const MlnLink *)l->data)->endpoint);

    if (g_str_equal(device, name))
      return l->data;
  }
  return NULL;
}

static GList *
list_links(void)
{
  return g_list_concat(g_list_copy(serial_links),
                       tcp_links ? g_hash_table_get_values(tcp_links) : NULL);
}

static void
dismiss_all(void)
{
  g_autoptr(GList) all = list_links();

  for (const GList *l = all; l; l = l->next) {
    MlnLink *link = l->data;

    link->in_callback = TRUE;
    while (link->talkers->len > 0) {
      MlnTalker *talker = link->talkers->pdata[0];
      talker->klass->dismiss(talker);
    }
  }
  for (const GList *l = all; l; l = l->next)
    link_free(l->data);
  g_clear_pointer(&tcp_links, g_hash_table_unref);
}

void
mln_talker_join(MlnTalker *talker, const MlnEndpoint *endpoint)
{
  g_autofree char *name = mln_traffic_name_line(endpoint);

  if (!tcp_links) {
    tcp_links = g_hash_table_new(g_str_hash, g_str_equal);
    mln_worker_set_stop_func(dismiss_all);
  }
  MlnLink *link = find_link(endpoint, name);
  if (!link)
    link = link_new(name, endpoint);
  talker->baud = endpoint->baud;
  add_talker(link, talker, endpoint);
}

void
mln_talker_leave(MlnTalker *talker)
{
  MlnLink *link = g_steal_pointer(&talker->link);
  if (!link)
    return;

  g_ptr_array_remove(link->talkers, talker);
  /* An exchange in flight runs to its end, so that its reply is not left on the line. */
  if (link->talker == talker)
    link->talker = NULL;
  if (link->talkers->len == 0 && !link->in_flight)
    mln_connection_close(&link->connection);
  if (is_idle(link))
    mln_timer_set(&link->timer, 0);
}

void
mln_talker_wake(const MlnTalker *talker)
{
  if (talker->link && !mln_worker_is_stopping())
    pump(talker->link);
}

gboolean
mln_link_close_abandoned(gboolean at_once)
{
  g_autoptr(GList) all = list_links();

  for (const GList *l = all; l; l = l->next) {
    MlnLink *link = l->data;

    if (link->talkers->len > 0 || !link->in_flight)
      continue;
    if (!at_once)
      return FALSE;
    mln_link_time_out(link);
    pump(link);
  }
  return TRUE;
}

void
mln_link_set_yielding(gboolean yielding)
{
  g_autoptr(GList) all = list_links();

  all_yield = yielding;
  for (const GList *l = all; l; l = l->next)
    pump(l->data);
}
