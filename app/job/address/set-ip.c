/* The job reads who the display is, makes sure that the new address is free, sends the commands,
 * and looks for the serial number at the new address. Then it asks at the old one, unless the
 * answer would change nothing. */

#include "job/address/set-ip.h"

#include "base/text.h"
#include "job/job-private.h"
#include "link/pin-store.h"
#include "model/set-ip.h"
#include "site/line.h"
#include "site/swap.h"

#include <glib/gi18n.h>

#define LOOK_MS 30000
#define LOOK_PAUSE_MS 1000

typedef struct {
  MlnDisplay *display;
  const MlnModel *model;
  MlnIpSettings settings;
  MlnAddress old;
  char *host;                /* the new one */
  char serial[MLN_TEXT_MAX]; /* of the panel that gets the commands; empty if it gives none */
  gboolean is_stranger;      /* that panel is not the one that the site has here */
  GError *silence;           /* why it did not answer at the start, or NULL */

  guint sent;
  gboolean is_acknowledged; /* the last command, which makes the change */
  gboolean is_found;
  MlnAddress found_at;
  MlnTime looks_until;
  MlnTimer timer;
} Move;

static void
move_free(Move *move)
{
  mln_timer_stop(&move->timer);
  g_object_unref(move->display);
  g_clear_error(&move->silence);
  g_free(move->host);
  g_free(move);
}

static gboolean
check_model(MlnDisplay *display, GError **error)
{
  const MlnModel *model = mln_display_get_model(display);

  return *model->set_ip ||
         mln_fail(error, MLN_ERROR_NO_FEATURE,
                  _("Mullion has no command for the IP address of the model %s. Set it in the "
                    "display’s menu, and search again."),
                  model->label);
}

gboolean
mln_set_ip_check(MlnSite *site, MlnDisplay *display, const MlnIpSettings *settings,
                 gboolean is_simulated, GError **error)
{
  const MlnEndpoint *own = &mln_display_get_address(display)->endpoint;
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autofree char *host = mln_ip_to_string(settings->address);
  guint32 old;
  gboolean is_local = mln_ip_parse(own->place, &old, NULL) && mln_ip_is_loopback(old);

  if (is_simulated && !mln_ip_is_loopback(settings->address))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A simulated display needs an address on this computer, such as 127.0.0.21"));
  if (mln_ip_is_loopback(settings->address) && !is_local)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is this computer’s own address"), host);
  for (guint i = 0; i < all->len; i++) {
    const MlnEndpoint *other = &mln_display_get_address(all->pdata[i])->endpoint;

    if (g_str_equal(other->place, host) && !mln_endpoint_same(other, own))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The site has %s at that address"),
                      mln_display_get_title(all->pdata[i]));
  }
  return TRUE;
}

static gboolean
is_on_lan(const Move *move)
{
  return move->old.endpoint.kind == MLN_ENDPOINT_TCP;
}

/* Whether the panel that answered in @step is the one that is being moved. */
static gboolean
shows_panel(const Move *move, const MlnStep *step)
{
  const MlnValue *serial = mln_outcome_value(step->outcome, MLN_SERIAL_NUMBER);

  return !step->outcome->connection &&
         (!*move->serial || (serial && mln_text_same_name(serial->text, move->serial)));
}

/* The job's error or remark tells everything, so no step is left to be reported beside it. */
static void
end(MlnJob *job)
{
  g_autoptr(MlnBatch) nothing = mln_batch_new();

  g_set_object(&job->outcome, nothing);
}

static void
fail_with(MlnJob *job, const GError *error)
{
  job->error = g_error_copy(error);
  end(job);
}

/* With @whole_line, the displays that are reached through this one move with it. */
static void
follow(MlnJob *job, const MlnEndpoint *endpoint, gboolean whole_line)
{
  const Move *move = job->data;
  g_autoptr(GPtrArray) line =
      whole_line ? mln_site_list_line(job->site, &move->old.endpoint) : g_ptr_array_new();

  if (!g_ptr_array_find(line, move->display, NULL))
    g_ptr_array_add(line, move->display);
  for (guint i = 0; i < line->len; i++) {
    MlnDisplay *display = line->pdata[i];
    MlnAddress address = *mln_display_get_address(display);

    address.endpoint = *endpoint;
    mln_display_relocate(display, &address, mln_display_get_model(display),
                         mln_display_is_pinned(display));
  }
}

static MlnAddress
new_address(const Move *move, guint16 port)
{
  MlnAddress address = {.endpoint = {.port = port}, .id = move->old.id};

  g_strlcpy(address.endpoint.place, move->host, sizeof address.endpoint.place);
  return address;
}

static void
conclude_found(MlnJob *job, gboolean has_left)
{
  const Move *move = job->data;
  const char *title = mln_display_get_title(move->display);

  if (move->is_stranger)
    job->remark = g_strdup_printf(
        _("The panel %s now answers at %s. It is not the one that the site has as %s, so search "
          "there to add it."),
        move->serial, move->host, title);
  else if (!is_on_lan(move))
    job->remark = g_strdup_printf(_("%s now answers at %s too, and stays on its serial port"),
                                  title, move->host);
  else
    job->remark = g_strdup_printf(_("%s now answers at %s"), title, move->host);
  if (is_on_lan(move) && !move->is_stranger)
    follow(job, &move->found_at.endpoint, has_left);
  end(job);
}

static void
conclude_lost(MlnJob *job, gboolean has_left)
{
  const Move *move = job->data;
  const char *old = move->old.endpoint.place;
  gboolean follows = has_left && move->is_acknowledged && is_on_lan(move) && !move->is_stranger;
  MlnAddress address = new_address(move, move->old.endpoint.port);
  GString *text = g_string_new(NULL);

  g_string_printf(text,
                  move->is_acknowledged
                      ? _("The display accepted the address %s, but was not found there.")
                      : _("The display was sent the address %s, but did not confirm it and was not "
                          "found there."),
                  move->host);
  mln_text_append_printf(
      text, " ", has_left ? _("It no longer answers at %s.") : _("It still answers at %s."), old);
  mln_text_append_item(text, " ",
                       has_left || !is_on_lan(move)
                           ? _("This computer may not be on the new network.")
                           : _("It may take the new address when it restarts."));
  if (mln_site_has_display(job->site, move->display))
    mln_text_append_item(text, " ",
                         follows ? _("The site now has the new address.")
                                 : _("The site keeps the old address."));
  if (follows)
    follow(job, &address.endpoint, TRUE);
  mln_fail(&job->error, MLN_ERROR_UNCONFIRMED, "%s", text->str);
  g_string_free(text, TRUE);
  end(job);
}

static void
on_old_asked(MlnJob *job, MlnBatch *batch)
{
  const Move *move = job->data;

  (move->is_found ? conclude_found : conclude_lost)(job,
                                                    !shows_panel(move, mln_batch_step(batch, 0)));
}

/* It is not cancelled, since the site must learn where the display is. */
static void
reread_serial(MlnStep *step)
{
  mln_display_reread_serial_async(step->display, NULL, mln_step_end_with_call, step);
}

/* A display outside the site, so that nothing that it hears is taken for the site's. */
static void
add_stand_in(MlnBatch *batch, const Move *move, const MlnAddress *address)
{
  g_autoptr(MlnDisplay) display =
      mln_display_new(address, move->model, mln_display_is_pinned(move->display));

  mln_display_set_timeout(display, mln_display_get_timeout(move->display));
  mln_batch_add(batch, display, NULL)->data = (gpointer)move;
}

static void
ask_at_old(MlnJob *job)
{
  const Move *move = job->data;
  g_autoptr(GPtrArray) line = mln_site_list_line(job->site, &move->old.endpoint);
  g_autoptr(MlnBatch) batch = mln_batch_new();

  if (move->is_found && (line->len <= 1 || !is_on_lan(move))) {
    conclude_found(job, FALSE);
    return;
  }
  add_stand_in(batch, move, &move->old);
  mln_job_run(job, batch, MLN_BATCH_READS, reread_serial, on_old_asked);
}

/* Behind a gateway, the port that it had is not its own. */
static void
ask_at_new(MlnJob *job, MlnJobFunc next)
{
  const Move *move = job->data;
  g_autoptr(MlnBatch) batch = mln_batch_new();
  guint16 port = is_on_lan(move) ? move->old.endpoint.port : 0;
  MlnAddress same_port = new_address(move, port);
  MlnAddress usual_port = new_address(move, move->model->port);

  if (port)
    add_stand_in(batch, move, &same_port);
  if (port != move->model->port)
    add_stand_in(batch, move, &usual_port);
  mln_job_run(job, batch, MLN_BATCH_READS, reread_serial, next);
}

static void
note_finding(Move *move, MlnBatch *batch)
{
  for (guint i = 0; !move->is_found && i < mln_batch_len(batch); i++) {
    move->is_found = shows_panel(move, mln_batch_step(batch, i));
    move->found_at = *mln_display_get_address(mln_batch_step(batch, i)->display);
  }
}

static void
end_pause(gpointer step)
{
  mln_step_end(step, mln_outcome_new(((MlnStep *)step)->settings));
}

static void
begin_pause(MlnStep *step)
{
  Move *move = step->data;

  mln_timer_init(&move->timer, end_pause, step);
  mln_timer_set_in(&move->timer, LOOK_PAUSE_MS);
}

static void look_soon(MlnJob *job);

static void
on_looked(MlnJob *job, MlnBatch *batch)
{
  Move *move = job->data;

  note_finding(move, batch);
  if (move->is_found || mln_job_is_cancelled(job) || mln_clock_now() >= move->looks_until)
    ask_at_old(job);
  else
    look_soon(job);
}

static void
on_paused(MlnJob *job, MlnBatch *batch)
{
  ask_at_new(job, on_looked);
}

static void
look_soon(MlnJob *job)
{
  const Move *move = job->data;
  g_autoptr(MlnBatch) batch = mln_batch_new();

  add_stand_in(batch, move, &move->old);
  mln_job_run(job, batch, MLN_BATCH_READS, begin_pause, on_paused);
}

/* A command is not cancelled, so that it is known whether it went. */
static void
send_command(MlnStep *step)
{
  Move *move = step->data;
  MlnBytes body;

  mln_set_ip_compose(move->model, move->sent++, &move->settings, &body, NULL);
  mln_display_send_raw_async(step->display, &body, NULL, mln_step_end_with_call, step);
}

static void send_next(MlnJob *job);

static void
on_sent(MlnJob *job, MlnBatch *batch)
{
  Move *move = job->data;
  const GError *error = mln_step_error(mln_batch_step(batch, 0));
  gboolean is_last = !move->model->set_ip[move->sent];
  gboolean may_move = is_last || strstr(move->model->set_ip[move->sent - 1], "{address");

  /* The display may leave the old address before it has answered the last command, or the one that
   * gives it the new address. */
  if (error && (!may_move || mln_error_is(error, MLN_ERROR_REFUSED) ||
                mln_error_is(error, MLN_ERROR_STANDBY))) {
    fail_with(job, error);
    g_prefix_error(&job->error, "%s ", _("The IP address was not changed."));
  } else if (!is_last && !error) {
    send_next(job);
  } else {
    MlnAddress moved = new_address(move, move->old.endpoint.port);

    mln_pin_store_copy(&move->old.endpoint, &moved.endpoint);
    move->is_acknowledged = !error;
    move->looks_until = mln_clock_now() + MLN_MS(LOOK_MS);
    look_soon(job);
  }
}

static void
send_next(MlnJob *job)
{
  Move *move = job->data;
  g_autoptr(MlnBatch) batch = mln_batch_new();

  if (g_cancellable_set_error_if_cancelled(job->cancellable, &job->error)) {
    end(job);
    return;
  }
  mln_batch_add(batch, move->display, NULL)->data = move;
  mln_job_run(job, batch, MLN_BATCH_READS, send_command, on_sent);
}

static gboolean
is_taken(const Move *move, MlnBatch *batch)
{
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);
    gboolean is_itself =
        *move->serial ? shows_panel(move, step) : g_str_equal(move->old.endpoint.place, move->host);

    if (!is_itself && !mln_error_is(step->outcome->connection, MLN_ERROR_CONNECTION_REFUSED) &&
        !mln_error_is(step->outcome->connection, MLN_ERROR_HOST_UNREACHABLE))
      return TRUE;
  }
  return FALSE;
}

static void
on_new_checked(MlnJob *job, MlnBatch *batch)
{
  Move *move = job->data;

  /* An earlier try may have moved it. */
  if (move->silence) {
    note_finding(move, batch);
    if (move->is_found)
      ask_at_old(job);
    else
      fail_with(job, move->silence);
  } else if (is_taken(move, batch)) {
    mln_fail(&job->error, MLN_ERROR_REFUSED,
             _("Another device answers at %s, so nothing was changed"), move->host);
    end(job);
  } else {
    send_next(job);
  }
}

static gboolean
check_panel(MlnDisplay *display, const MlnOutcome *outcome, GError **error)
{
  const MlnStatus *status = mln_display_get_status(display);
  const MlnValue *version = mln_outcome_value(outcome, MLN_PROTOCOL_VERSION);
  char since[G_ASCII_DTOSTR_BUF_SIZE];

  if (!check_model(display, error))
    return FALSE;
  if (status->state != MLN_STATE_ON)
    return mln_fail(error, MLN_ERROR_STANDBY, _("The display is in standby. Switch it on first."));
  if (status->with_id > 1)
    return mln_fail(error, MLN_ERROR_SHARED_ID,
                    _("Several displays have this monitor ID, and all would take the address. Give "
                      "each its own ID first."));
  return (version ? mln_version_of(version->text) : 0) >= status->model->set_ip_since ||
         mln_fail(error, MLN_ERROR_ABSENT,
                  _("This needs a display that reports protocol version %s or later"),
                  g_ascii_formatd(since, sizeof since, "%.2f", status->model->set_ip_since));
}

static void
on_surveyed(MlnJob *job, MlnBatch *survey)
{
  Move *move = job->data;
  const MlnOutcome *outcome = mln_batch_step(survey, 0)->outcome;
  const MlnValue *serial = mln_outcome_value(outcome, MLN_SERIAL_NUMBER);
  const char *expected = mln_display_get_field(move->display, MLN_FIELD_SERIAL);

  move->model = mln_display_get_model(move->display);
  move->old = *mln_display_get_address(move->display);
  if (outcome->connection && (!*expected || !move->model || mln_job_is_cancelled(job))) {
    fail_with(job, outcome->connection);
    return;
  }
  if (!outcome->connection && !check_panel(move->display, outcome, &job->error)) {
    end(job);
    return;
  }
  move->silence = outcome->connection ? g_error_copy(outcome->connection) : NULL;
  move->is_stranger = !move->silence && mln_swap_is_noticed(move->display);
  g_strlcpy(move->serial,
            serial          ? serial->text
            : move->silence ? expected
                            : "",
            sizeof move->serial);
  ask_at_new(job, on_new_checked);
}

static gboolean
is_needed(const MlnFeature *feature)
{
  return g_str_equal(feature->name, MLN_POWER) || g_str_equal(feature->name, MLN_SERIAL_NUMBER) ||
         g_str_equal(feature->name, MLN_PROTOCOL_VERSION);
}

MlnJob *
mln_jobs_set_ip(MlnJobList *jobs, MlnDisplay *display, const MlnIpSettings *settings)
{
  MlnJob *job =
      mln_job_list_make(jobs, _("Set the IP Address"), MLN_JOB_ANNOUNCED | MLN_JOB_UNRECORDED);
  g_autoptr(MlnBatch) survey = mln_batch_new();
  Move move = {.display = g_object_ref(display),
               .settings = *settings,
               .host = mln_ip_to_string(settings->address)};

  mln_job_set_data(job, g_memdup2(&move, sizeof move), (GDestroyNotify)move_free);
  mln_batch_add(survey, display, NULL);
  mln_job_survey(job, survey, is_needed, on_surveyed);
  return mln_job_list_add(jobs, job);
}
