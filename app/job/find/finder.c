#include "job/find/finder.h"

#include "link/worker.h"
#include "session/probe.h"

/* A whole /24, on every built-in port. */
#define SWEEPS_AT_ONCE 1280
#define RANGE_CONNECT_MS 1200

/* Linux looks for an absent host for 3 s, and by default has room for 1,024 neighbours in all. When
 * that is full, this computer's other connections fail too. */
#define HOSTS_PER_WAVE 640
#define WAVE_MS 3200

/* A display that was named by itself may have any of the first few IDs. */
#define BLIND_IDS 4
#define PROGRESS_STEPS 256

static const guint rates[] = {MLN_DEFAULT_BAUD, 19200, 38400, 57600, 115200, 4800, 2400, 1200};

/* The worker's half. The task keeps the finder, and so this, alive until it has ended. */
typedef struct {
  GTask *task;
  GMainContext *context;
  gulong cancel_handler;
  MlnSearch search;
  GArray *places;
  GArray *ports;
  MlnIds ids;
  guint place;
  guint nth; /* among the place's hosts and ports */
  GPtrArray *jobs;
  GArray *searched;
  guint hosts_in_wave;
  MlnTime wave_ends;
  MlnTimer timer;
  gboolean ended;
  int steps_done; /* atomic */
  guint steps;
} Run;

typedef struct {
  Run *run;
  MlnSweep *sweep;
  MlnEndpoint endpoint;
  gboolean in_range;
  guint rate;
  guint steps_done;
} Job;

typedef struct {
  MlnFinder *finder;
  MlnFound *found;
} News;

struct _MlnFinder {
  GObject parent_instance;

  GPtrArray *results;
  Run run;
};

G_DEFINE_FINAL_TYPE(MlnFinder, mln_finder, G_TYPE_OBJECT)

static guint found_signal;

static void
deliver_found(gpointer letter)
{
  g_autofree News *news = letter;

  /* Places may overlap, and a display that came twice would be added to a site twice. */
  for (guint i = 0; i < news->finder->results->len; i++) {
    MlnFound *earlier = news->finder->results->pdata[i];
    if (!mln_address_same(&earlier->address, &news->found->address))
      continue;

    if (!earlier->problem && mln_error_is(news->found->problem, MLN_ERROR_SHARED_ID)) {
      earlier->problem = g_steal_pointer(&news->found->problem);
      g_clear_pointer(&earlier->serial, g_free);
      earlier->model = NULL;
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
  Run *run = letter;
  g_autoptr(GTask) task = run->task;

  g_cancellable_disconnect(g_task_get_cancellable(task), run->cancel_handler);
  g_ptr_array_sort(MLN_FINDER(g_task_get_source_object(task))->results, by_address);
  g_task_return_boolean(task, TRUE);
}

static void
on_found(MlnFound *found, gpointer owner)
{
  const Run *run = ((const Job *)owner)->run;

  mln_mailbox_post(run->context, deliver_found,
                   g_memdup2(&(News){.finder = g_task_get_source_object(run->task), .found = found},
                             sizeof(News)));
}

static void
count_steps(Job *job, guint steps)
{
  if (steps > job->steps_done)
    g_atomic_int_add(&job->run->steps_done, (int)(steps - job->steps_done));
  job->steps_done = MAX(job->steps_done, steps);
}

static void
on_progress(guint ids_done, gpointer owner)
{
  Job *job = owner;

  count_steps(job, ids_done * PROGRESS_STEPS / job->run->ids.len);
}

static void start_sweep(Job *job);
static void start_jobs(gpointer letter);

static gboolean
is_over(const Run *run)
{
  return g_cancellable_is_cancelled(g_task_get_cancellable(run->task)) || mln_worker_is_stopping();
}

static gboolean
tries_every_id(const Job *job)
{
  return job->run->search.thorough || job->run->search.ids ||
         job->endpoint.kind == MLN_ENDPOINT_SERIAL;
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
  Job *job = owner;
  Run *run = job->run;
  gboolean serial = job->endpoint.kind == MLN_ENDPOINT_SERIAL;

  if (serial && !error && displays == 0 && run->search.other_rates &&
      ++job->rate < G_N_ELEMENTS(rates) && !is_over(run)) {
    job->endpoint.baud = rates[job->rate];
    start_sweep(job);
    return;
  }
  /* A closed port is no news, but a name that does not resolve or a port that will not open is. */
  if (error && (serial || (mln_error_is(error, MLN_ERROR_HOST_UNKNOWN) && job->rate == 0)))
    on_found(
        g_memdup2(&(MlnFound){.address.endpoint = job->endpoint, .problem = g_error_copy(error)},
                  sizeof(MlnFound)),
        job);
  if (!error && displays > 0 && tries_every_id(job) && covers_every_id(&run->ids, codec) &&
      !is_over(run))
    g_array_append_val(run->searched, job->endpoint);
  count_steps(job, PROGRESS_STEPS);
  g_ptr_array_remove_fast(run->jobs, job);
  start_jobs(run);
}

static void
start_sweep(Job *job)
{
  const Run *run = job->run;
  const MlnSearch *search = &run->search;

  job->sweep = mln_sweep_start(&(MlnSweepSpec){
      .endpoint = job->endpoint,
      .ids = &run->ids,
      .blind_ids = search->thorough || (search->ids && !job->in_range) ? MLN_ID_MAX
                   : job->in_range                                     ? 1
                                                                       : BLIND_IDS,
      .every_id = tries_every_id(job),
      .thorough = search->thorough,
      .usual_only = job->in_range && !search->thorough,
      .timeout_ms = search->timeout_ms,
      .connect_ms = MAX(search->timeout_ms,
                        job->in_range && !search->thorough ? RANGE_CONNECT_MS : MLN_CONNECT_MS),
      .found = on_found,
      .progress = on_progress,
      .ended = on_ended,
      .owner = job,
  });
}

static guint
count_ports(const Run *run, const MlnSearchPlace *place)
{
  return place->endpoint.kind == MLN_ENDPOINT_SERIAL || place->endpoint.port ? 1 : run->ports->len;
}

/* Counts a host in. FALSE if it must wait for the next wave. */
static gboolean
admit_host(Run *run)
{
  if (run->hosts_in_wave == HOSTS_PER_WAVE) {
    if (mln_clock_now() < run->wave_ends) {
      mln_timer_set(&run->timer, run->wave_ends);
      return FALSE;
    }
    run->hosts_in_wave = 0;
  }
  run->hosts_in_wave++;
  run->wave_ends = mln_clock_now() + MLN_MS(WAVE_MS);
  return TRUE;
}

static void
start_jobs(gpointer letter)
{
  Run *run = letter;

  while (run->jobs->len < SWEEPS_AT_ONCE && run->place < run->places->len && !is_over(run)) {
    const MlnSearchPlace *place = &g_array_index(run->places, MlnSearchPlace, run->place);
    guint ports = count_ports(run, place);
    if (run->nth % ports == 0 && !admit_host(run))
      return;

    Job *job = g_new(Job, 1);

    *job = (Job){.run = run,
                 .endpoint = mln_search_place_nth(place, run->nth / ports),
                 .in_range = place->count > 1,
                 .rate = run->nth % ports};
    if (job->endpoint.kind == MLN_ENDPOINT_TCP && !job->endpoint.port)
      job->endpoint.port = g_array_index(run->ports, guint16, run->nth % ports);
    if (++run->nth == MAX(place->count, 1) * ports) {
      run->nth = 0;
      run->place++;
    }
    g_ptr_array_add(run->jobs, job);
    start_sweep(job);
  }
  if (run->jobs->len == 0 && !run->ended) {
    run->ended = TRUE;
    mln_timer_stop(&run->timer);
    mln_mailbox_post(run->context, deliver_end, run);
  }
}

static void
take_cancellation(gpointer letter)
{
  g_autoptr(MlnFinder) self = letter;

  for (guint i = 0; i < self->run.jobs->len; i++)
    mln_sweep_cancel(((Job *)self->run.jobs->pdata[i])->sweep);
  start_jobs(&self->run);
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
  Run *run = &self->run;

  run->task = g_task_new(self, cancellable, callback, user_data);
  run->context = g_task_get_context(run->task);
  run->search = *search;
  mln_timer_init(&run->timer, start_jobs, run);
  g_array_append_vals(run->places, search->places->data, search->places->len);
  if (search->port) {
    g_array_set_size(run->ports, 0);
    g_array_append_vals(run->ports, &search->port, 1);
  }
  if (search->ids)
    run->ids = *search->ids;
  else
    run->ids = mln_ids_all();
  for (guint i = 0; i < run->places->len; i++) {
    const MlnSearchPlace *place = &g_array_index(run->places, MlnSearchPlace, i);
    run->steps += MAX(place->count, 1) * count_ports(run, place) * PROGRESS_STEPS;
  }
  run->cancel_handler =
      cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled), self, NULL) : 0;
  mln_worker_post(start_jobs, run);
}

void
mln_finder_look_async(MlnFinder *self, const MlnAddress *address, MlnLook look, guint timeout_ms,
                      GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  MlnSearchPlace place = {.endpoint = address->endpoint};
  MlnIds ids = {.len = 1, .ids = {address->id}};

  MlnIds all = mln_ids_all();

  /* Its own ID goes first, since the port or the rate may be all that is wrong. */
  for (guint i = 0; i < (look == MLN_LOOK_QUICKLY ? BLIND_IDS + 1 : all.len); i++)
    if (all.ids[i] != address->id)
      ids.ids[ids.len++] = all.ids[i];
  if (look == MLN_LOOK_QUICKLY && place.endpoint.kind == MLN_ENDPOINT_SERIAL)
    place.endpoint.baud = rates[0];
  g_array_append_val(places, place);
  for (guint i = 0; look == MLN_LOOK_QUICKLY && address->endpoint.port && i < self->run.ports->len;
       i++) {
    place.endpoint.port = g_array_index(self->run.ports, guint16, i);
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
  g_ptr_array_unref(self->run.jobs);
  g_array_unref(self->run.places);
  g_array_unref(self->run.ports);
  g_array_unref(self->run.searched);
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
  self->run = (Run){.places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace)),
                    .ports = mln_probe_known_ports(),
                    .searched = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint)),
                    .jobs = g_ptr_array_new_with_free_func(g_free)};
}

MlnFinder *
mln_finder_new(void)
{
  return g_object_new(MLN_TYPE_FINDER, NULL);
}

double
mln_finder_get_progress(MlnFinder *self)
{
  return self->run.steps ? (double)g_atomic_int_get(&self->run.steps_done) / self->run.steps : 0;
}

const GPtrArray *
mln_finder_get_results(MlnFinder *self)
{
  return self->results;
}

const GArray *
mln_finder_get_searched_lines(MlnFinder *self)
{
  return self->run.searched;
}

guint
mln_finder_get_timeout(MlnFinder *self)
{
  return self->run.search.timeout_ms;
}

const GArray *
mln_finder_get_places(MlnFinder *self)
{
  return self->run.places;
}
