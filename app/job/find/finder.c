#include "job/find/finder-private.h"

#include "link/worker.h"
#include "session/probe.h"

/* A whole /24, on every built-in port. */
#define SWEEPS_AT_ONCE 1280
#define RANGE_CONNECT_MS 1200

/* Linux keeps an absent host in its ARP table for 3 s, and by default the table holds 1,024
 * entries. When it is full, this computer's other connections fail too. So hosts are tried in
 * bursts. */
#define HOSTS_PER_BURST 640
#define BURST_MS 3200

/* How many IDs to try on a host that the user named, while nothing has answered there. */
#define BLIND_IDS 4
#define PROGRESS_STEPS 256

static const guint rates[] = {MLN_DEFAULT_BAUD, 19200, 38400, 57600, 115200, 4800, 2400, 1200};

/* One TCP port of one host, or one serial port, that is being swept. */
typedef struct {
  MlnFinder *finder;
  MlnSweep *sweep;
  MlnEndpoint endpoint;
  gboolean in_range;      /* the host is one of a range, and was not named by itself */
  gboolean is_first_port; /* of its host */
  guint rate;             /* an index into rates */
  guint steps_done;
} Target;

typedef struct {
  MlnFinder *finder;
  MlnFound *found;
} News;

G_DEFINE_FINAL_TYPE(MlnFinder, mln_finder, G_TYPE_OBJECT)

static guint found_signal;

static void
deliver_found(gpointer letter)
{
  g_autofree News *news = letter;

  /* Places may overlap, and a display that was listed twice would be added to a site twice. */
  for (guint i = 0; i < news->finder->results->len; i++) {
    MlnFound *earlier = news->finder->results->pdata[i];
    if (!mln_address_same(&earlier->address, &news->found->address))
      continue;

    if (!earlier->problem && (mln_error_is(news->found->problem, MLN_ERROR_SHARED_ID) ||
                              mln_error_is(news->found->problem, MLN_ERROR_SHARED_ADDRESS))) {
      earlier->problem = g_steal_pointer(&news->found->problem);
      g_clear_pointer(&earlier->serial, g_free);
      earlier->model = NULL;
      earlier->sharing = news->found->sharing;
      earlier->sharers = news->found->sharers;
      g_signal_emit(news->finder, found_signal, 0, earlier);
    }
    mln_found_free(news->found);
    return;
  }
  g_ptr_array_add(news->finder->results, news->found);
  g_signal_emit(news->finder, found_signal, 0, news->found);
}

static int
by_address(gconstpointer a, gconstpointer b)
{
  return mln_address_compare(&(*(const MlnFound *const *)a)->address,
                             &(*(const MlnFound *const *)b)->address);
}

static void
deliver_end(gpointer letter)
{
  MlnFinder *self = letter;
  g_autoptr(GTask) task = self->task;

  g_cancellable_disconnect(g_task_get_cancellable(task), self->cancel_handler);
  g_ptr_array_sort(self->results, by_address);
  g_task_return_boolean(task, TRUE);
}

static void
on_found(MlnFound *found, gpointer owner)
{
  News news = {.finder = ((const Target *)owner)->finder, .found = found};

  mln_mailbox_post(g_task_get_context(news.finder->task), deliver_found,
                   g_memdup2(&news, sizeof news));
}

static void
count_steps(Target *target, guint steps)
{
  if (steps > target->steps_done)
    g_atomic_int_add(&target->finder->steps_done, (int)(steps - target->steps_done));
  target->steps_done = MAX(target->steps_done, steps);
}

static void
on_progress(guint ids_done, gpointer owner)
{
  Target *target = owner;

  count_steps(target, ids_done * PROGRESS_STEPS / target->finder->ids.len);
}

static void start_sweep(Target *target);
static void start_targets(gpointer letter);

static gboolean
is_stopped(const MlnFinder *self)
{
  return g_cancellable_is_cancelled(g_task_get_cancellable(self->task)) || mln_worker_is_stopping();
}

static gboolean
tries_every_id(const Target *target)
{
  return target->finder->search.thorough || target->finder->search.ids ||
         target->endpoint.kind == MLN_ENDPOINT_SERIAL;
}

static gboolean
covers_every_id(const MlnIds *ids, const MlnCodec *codec)
{
  return ids->len > MLN_ID_MAX ||
         (ids->len == MLN_ID_MAX && !mln_ids_contain(ids, 0) && !codec->has_id_zero);
}

static void
on_ended(guint displays, const MlnCodec *codec, const GError *error, gpointer owner)
{
  Target *target = owner;
  MlnFinder *self = target->finder;
  gboolean serial = target->endpoint.kind == MLN_ENDPOINT_SERIAL;

  if (serial && !error && displays == 0 && self->search.other_rates &&
      ++target->rate < G_N_ELEMENTS(rates) && !is_stopped(self)) {
    target->endpoint.baud = rates[target->rate];
    start_sweep(target);
    return;
  }
  /* Report a serial port that will not open, and an unknown host once, but no closed TCP port. */
  if (error && (serial || (mln_error_is(error, MLN_ERROR_HOST_UNKNOWN) && target->is_first_port))) {
    MlnFound found = {.address.endpoint = target->endpoint, .problem = g_error_copy(error)};

    on_found(g_memdup2(&found, sizeof found), target);
  }
  if (!error && displays > 0 && tries_every_id(target) && covers_every_id(&self->ids, codec) &&
      !is_stopped(self))
    g_array_append_val(self->searched, target->endpoint);
  count_steps(target, PROGRESS_STEPS);
  g_ptr_array_remove_fast(self->targets, target);
  start_targets(self);
}

static void
start_sweep(Target *target)
{
  const MlnFinder *self = target->finder;
  const MlnSearch *search = &self->search;

  target->sweep = mln_sweep_start(&(MlnSweepSpec){
      .endpoint = target->endpoint,
      .ids = &self->ids,
      .blind_ids = search->thorough || (search->ids && !target->in_range) ? MLN_ID_MAX
                   : target->in_range                                     ? 1
                                                                          : BLIND_IDS,
      .every_id = tries_every_id(target),
      .thorough = search->thorough,
      .usual_only = target->in_range && !search->thorough,
      .timeout_ms = search->timeout_ms,
      .connect_ms = MAX(search->timeout_ms,
                        target->in_range && !search->thorough ? RANGE_CONNECT_MS : MLN_CONNECT_MS),
      .found = on_found,
      .progress = on_progress,
      .ended = on_ended,
      .owner = target,
  });
}

static guint
count_ports(const MlnFinder *self, const MlnSearchPlace *place)
{
  return place->endpoint.kind == MLN_ENDPOINT_SERIAL || place->endpoint.port ? 1 : self->ports->len;
}

/* Counts a host towards the current burst. FALSE if it must wait for the next one. */
static gboolean
admit_host(MlnFinder *self)
{
  if (self->hosts_in_burst == HOSTS_PER_BURST) {
    if (mln_clock_now() < self->burst_ends) {
      mln_timer_set(&self->timer, self->burst_ends);
      return FALSE;
    }
    self->hosts_in_burst = 0;
  }
  self->hosts_in_burst++;
  self->burst_ends = mln_clock_now() + MLN_MS(BURST_MS);
  return TRUE;
}

static void
start_targets(gpointer letter)
{
  MlnFinder *self = letter;

  /* A cancellation may arrive after the end, when the task is gone. */
  if (self->ended)
    return;
  while (self->targets->len < SWEEPS_AT_ONCE && self->place < self->places->len &&
         !is_stopped(self)) {
    const MlnSearchPlace *place = &g_array_index(self->places, MlnSearchPlace, self->place);
    guint ports = count_ports(self, place);
    if (self->nth % ports == 0 && !admit_host(self))
      return;

    Target *target = g_new(Target, 1);

    *target = (Target){.finder = self,
                       .endpoint = mln_search_place_nth(place, self->nth / ports),
                       .in_range = place->count > 1,
                       .is_first_port = self->nth % ports == 0};
    if (target->endpoint.kind == MLN_ENDPOINT_TCP && !target->endpoint.port)
      target->endpoint.port = g_array_index(self->ports, guint16, self->nth % ports);
    if (++self->nth == MAX(place->count, 1) * ports) {
      self->nth = 0;
      self->place++;
    }
    g_ptr_array_add(self->targets, target);
    start_sweep(target);
  }
  if (self->targets->len == 0) {
    self->ended = TRUE;
    mln_timer_stop(&self->timer);
    mln_mailbox_post(g_task_get_context(self->task), deliver_end, self);
  }
}

static void
take_cancellation(gpointer letter)
{
  g_autoptr(MlnFinder) self = letter;

  for (guint i = 0; i < self->targets->len; i++)
    mln_sweep_cancel(((Target *)self->targets->pdata[i])->sweep);
  start_targets(self);
}

static void
on_cancelled(GCancellable *cancellable, MlnFinder *self)
{
  mln_worker_post(take_cancellation, g_object_ref(self));
}

void
mln_finder_run_async(MlnFinder *self, const MlnSearch *search, GCancellable *cancellable,
                     GAsyncReadyCallback callback, gpointer user_data)
{
  self->task = g_task_new(self, cancellable, callback, user_data);
  self->search = *search;
  mln_timer_init(&self->timer, start_targets, self);
  g_array_append_vals(self->places, search->places->data, search->places->len);
  if (search->port) {
    g_array_set_size(self->ports, 0);
    g_array_append_vals(self->ports, &search->port, 1);
  }
  self->ids = search->ids ? *search->ids : mln_ids_all();
  for (guint i = 0; i < self->places->len; i++) {
    const MlnSearchPlace *place = &g_array_index(self->places, MlnSearchPlace, i);
    self->steps += MAX(place->count, 1) * count_ports(self, place) * PROGRESS_STEPS;
  }
  self->cancel_handler =
      cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled), self, NULL) : 0;
  mln_worker_post(start_targets, self);
}

void
mln_finder_look_async(MlnFinder *self, const MlnAddress *address, MlnLook look, guint timeout_ms,
                      GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  MlnSearchPlace place = {.endpoint = address->endpoint};
  MlnIds ids = {.len = 1, .ids = {address->id}};
  MlnIds all = mln_ids_all();

  /* The display's stored ID goes first, since only its port or baud rate may be wrong. */
  for (guint i = 0; i < (look == MLN_LOOK_QUICKLY ? BLIND_IDS + 1 : all.len); i++)
    if (all.ids[i] != address->id)
      ids.ids[ids.len++] = all.ids[i];
  if (look == MLN_LOOK_QUICKLY && place.endpoint.kind == MLN_ENDPOINT_SERIAL)
    place.endpoint.baud = rates[0];
  g_array_append_val(places, place);
  for (guint i = 0; look == MLN_LOOK_QUICKLY && address->endpoint.port && i < self->ports->len;
       i++) {
    place.endpoint.port = g_array_index(self->ports, guint16, i);
    place.endpoint.telnet = FALSE;
    if (place.endpoint.port != address->endpoint.port)
      g_array_append_val(places, place);
  }
  mln_finder_run_async(self,
                       &(MlnSearch){.places = places,
                                    .ids = &ids,
                                    .timeout_ms = timeout_ms,
                                    .other_rates = look == MLN_LOOK_QUICKLY},
                       cancellable, callback, user_data);
}

static void
mln_finder_finalize(GObject *object)
{
  MlnFinder *self = MLN_FINDER(object);

  g_ptr_array_unref(self->results);
  g_ptr_array_unref(self->targets);
  g_array_unref(self->places);
  g_array_unref(self->ports);
  g_array_unref(self->searched);
  G_OBJECT_CLASS(mln_finder_parent_class)->finalize(object);
}

static void
mln_finder_class_init(MlnFinderClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_finder_finalize;
  found_signal = g_signal_new("found", MLN_TYPE_FINDER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void
mln_finder_init(MlnFinder *self)
{
  self->results = g_ptr_array_new_with_free_func((GDestroyNotify)mln_found_free);
  self->places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  self->ports = mln_probe_known_ports();
  self->searched = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));
  self->targets = g_ptr_array_new_with_free_func(g_free);
}

MlnFinder *
mln_finder_new(void)
{
  return g_object_new(MLN_TYPE_FINDER, NULL);
}

double
mln_finder_get_progress(MlnFinder *self)
{
  return self->steps ? (double)g_atomic_int_get(&self->steps_done) / self->steps : 0;
}

const GPtrArray *
mln_finder_get_results(MlnFinder *self)
{
  return self->results;
}
