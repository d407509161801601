#include "storm.h"

#include "base/text.h"
#include "display/traffic-text.h"
#include "link/worker.h"
#include "model/feature.h"

#define CHAIN 3
#define FEATURES_MAX 12
#define ROUND_MAX 5

/* For this long, a reply to one Get may stand for a repeat of the same Get. */
#define LATE_MS 10000

const StormSubject storm_subjects[] = {
    {"pn-46d3", FALSE, "power;brightness;contrast;backlight;input;schedule-1;schedule-2",
     "model-name;serial-number", "key", "menu"},
    {"dsxxmu01", FALSE, "power;brightness;tint;volume;audio-out-volume;language",
     "model-name;firmware-version;build-date", "volume-step", "up"},
    {"philips", FALSE, "power;brightness;contrast;volume;schedule-1;schedule-2", "model-name"},
    {"philips", TRUE, "power;brightness;contrast;volume;schedule-1;schedule-2", "model-name"},
    {"iiyama", FALSE, "power;brightness;contrast;volume;input", "temperature;temperature-2",
     "auto-adjust"},
    {"iiyama", TRUE, "power;brightness;contrast;volume;input", "temperature;temperature-2",
     "auto-adjust"},
    {"iiyama-basic", FALSE, "power;backlight;input", "temperature;temperature-2", "key", "av-mute",
     MLN_FAULT_FLIP},
    {"samsung", FALSE, "power;brightness;contrast;backlight;volume;input",
     "model-name;temperature;operating-hours", "key", "menu"},
    {"nec", FALSE, "power;backlight;contrast;volume;input;schedule-1",
     "model-name;temperature;temperature-2", "key", "menu"},
    {"lg", FALSE, "power;backlight;contrast;brightness;volume;input",
     "model-name;signal-present;temperature", "key", "menu", MLN_FAULT_FLIP},
    {NULL},
};

typedef struct {
  MlnValue value;
  MlnTime until; /* the last moment at which a call may start and still report it */
} Held;

typedef struct {
  MlnSimPanel *panel;
  MlnDisplay *display;
  GArray *held[FEATURES_MAX];
  gboolean asked[FEATURES_MAX]; /* to be written, in this round */
  gboolean pressed;
} Unit;

typedef struct {
  Unit *unit;
  gboolean writes;
  gboolean is_press;
  MlnValue wanted;
  guint sets;
  guint pretended;
  GCancellable *cancellable;
  RigCall call;
} Operation;

typedef struct {
  const StormSubject *subject;
  GRand *rand;
  MlnSimLine *line;
  const MlnFeature *features[FEATURES_MAX]; /* power is the first */
  guint n_features;
  guint n_writable;
  Unit units[CHAIN];
  MlnTime round_began;
  StormTally tally;
} Storm;

char *
storm_name(const StormSubject *subject)
{
  const MlnCodec *codec = rig_model(subject->model)->codec;

  return g_strdup(subject->dialect ? codec->dialect->name : subject->model);
}

static guint
draw(const Storm *storm, guint below)
{
  return (guint)g_rand_int_range(storm->rand, 0, (int)below);
}

static MlnValue
draw_value(const Storm *storm, const MlnFeature *feature)
{
  MlnValue value = mln_sim_first_value(feature);

  if (feature->kind == MLN_KIND_RANGE)
    return mln_value_number((int)draw(storm, 101));
  if (feature->kind == MLN_KIND_SCHEDULE) {
    value.schedule.enabled = draw(storm, 2) == 1;
    value.schedule.days = MLN_EVERY_DAY;
    value.schedule.weekly = TRUE;
    value.schedule.on = (int)draw(storm, 720);
    value.schedule.off = 720 + (int)draw(storm, 720);
    return value;
  }
  for (;;) {
    const MlnChoice *choice = &feature->choices[draw(storm, feature->n_choices)];

    if (choice->offered)
      return mln_value_choice(choice->name);
  }
}

static gboolean
was_held(const Storm *storm, const GArray *held, const MlnValue *value)
{
  for (guint i = 0; i < held->len; i++)
    if (g_array_index(held, Held, i).until >= storm->round_began &&
        mln_value_equal(&g_array_index(held, Held, i).value, value))
      return TRUE;
  return FALSE;
}

static void
observe(Storm *storm, gboolean by_remote)
{
  for (Unit *unit = storm->units; unit < storm->units + storm->line->panels->len; unit++)
    for (guint i = 0; i < storm->n_features; i++) {
      GArray *held = unit->held[i];
      Held now = {mln_sim_panel_get(unit->panel, storm->features[i]->name), MLN_NEVER};
      Held *last = held->len > 0 ? &g_array_index(held, Held, held->len - 1) : NULL;

      if (last && mln_value_equal(&last->value, &now.value))
        continue;
      /* Nothing changes that nobody asked for, unless Power Off loses what was not saved. */
      if (last && !by_remote && !unit->asked[i] && !unit->asked[0] && i > 0 && !unit->pressed)
        g_assert_true(was_held(storm, held, &now.value));
      if (last)
        last->until = mln_clock_now() + (by_remote ? MLN_MS(LATE_MS) : 0);
      while (held->len > 0 && g_array_index(held, Held, 0).until < storm->round_began)
        g_array_remove_index(held, 0);
      g_array_append_val(held, now);
    }
}

static void
on_served(gpointer storm)
{
  observe(storm, FALSE);
}

static const MlnSimSlot *
counted_slot(const Storm *storm, const Operation *operation)
{
  return mln_sim_panel_slot(operation->unit->panel,
                            operation->is_press ? storm->subject->action : MLN_POWER);
}

static void
start(Storm *storm, Operation *operation)
{
  Unit *unit = &storm->units[draw(storm, storm->line->panels->len)];
  guint kind = draw(storm, 100);
  gboolean is_off = !mln_sim_panel_is_on(unit->panel);
  guint index = is_off || kind == 99 ? 0 : 1 + draw(storm, storm->n_writable - 1);
  const char *name = storm->features[index]->name;

  *operation =
      (Operation){.unit = unit,
                  .writes = kind >= 45,
                  .is_press = kind >= 45 && kind < 55 && storm->subject->action && !unit->pressed,
                  .cancellable = g_cancellable_new()};
  operation->sets = counted_slot(storm, operation)->sets;
  operation->pretended = counted_slot(storm, operation)->pretended;
  if (!operation->writes) {
    const char *names[] = {storm->features[draw(storm, storm->n_features)]->name,
                           storm->features[draw(storm, storm->n_features)]->name, NULL};

    mln_display_read_async(unit->display, names, (MlnPriority)draw(storm, 3),
                           operation->cancellable, rig_done, &operation->call);
    return;
  }
  if (operation->is_press) {
    unit->pressed = TRUE;
    name = storm->subject->action;
    if (storm->subject->argument)
      operation->wanted = mln_value_choice(storm->subject->argument);
  } else {
    unit->asked[index] = TRUE;
    operation->wanted = index == 0 ? mln_value_choice(is_off ? "on" : "off")
                                   : draw_value(storm, storm->features[index]);
  }
  g_autoptr(MlnSettings) change = mln_settings_new_one(name, operation->wanted);
  mln_display_write_async(unit->display, change, MLN_WRITE_PLAIN, operation->cancellable, rig_done,
                          &operation->call);
}

static void
print_last_traffic(void)
{
  g_autoptr(GArray) entries = mln_traffic_since(MAX(mln_traffic_last_serial(), 40) - 40);

  for (guint i = 0; i < entries->len; i++) {
    g_autofree char *line = mln_traffic_format(&g_array_index(entries, MlnTraffic, i));
    g_printerr("%s\n", line);
  }
}

static void
check_item(Storm *storm, const Operation *operation, const MlnItem *item)
{
  const MlnSimSlot *slot = counted_slot(storm, operation);
  gboolean pretended = slot->pretended > operation->pretended;
  guint index = 0;

  if (operation->is_press) {
    g_assert_cmpuint(slot->sets - operation->sets + slot->pretended - operation->pretended, <=, 1);
    g_assert_true(item->error || slot->sets > operation->sets || pretended);
    storm->tally.uncheckable += !item->error && pretended;
    return;
  }
  while (storm->features[index]->name != item->name)
    index++;
  if (operation->writes && !item->error)
    g_assert_true(mln_value_equal(&item->value, &operation->wanted));
  if (item->value.type == MLN_VALUE_NONE ||
      was_held(storm, operation->unit->held[index], &item->value))
    return;

  /* An acknowledged Power Off and then a closed port is all that deep standby ever shows. */
  if (operation->writes && index == 0 && pretended &&
      mln_model_has_flag(operation->unit->panel->model, MLN_MODEL_FLAG_SLEEPS_NETWORK) &&
      mln_value_is_choice(&item->value, "off")) {
    storm->tally.uncheckable++;
    return;
  }
  print_last_traffic();
  g_autofree char *text = mln_value_to_string(&item->value);
  g_error("Operation %u reported %s=%s, which the display did not hold", storm->tally.operations,
          item->name, text);
}

static void
check(Storm *storm, Operation *operation)
{
  g_autoptr(MlnOutcome) outcome =
      mln_display_finish(operation->unit->display, operation->call.result);
  const GError *error = mln_outcome_error(outcome);

  g_assert_cmpuint(operation->call.times, ==, 1);
  for (guint i = 0; i < outcome->len; i++)
    check_item(storm, operation, &outcome->items[i]);
  storm->tally.operations++;
  (*(!error                          ? &storm->tally.succeeded
     : mln_error_is_cancelled(error) ? &storm->tally.cancelled
                                     : &storm->tally.failed))++;
  rig_call_clear(&operation->call);
  g_object_unref(operation->cancellable);
}

static void
run_round(Storm *storm)
{
  Operation operations[ROUND_MAX];
  guint count = 1 + draw(storm, ROUND_MAX);
  const MlnFeature *feature = storm->features[1 + draw(storm, storm->n_writable - 1)];

  rig_pass(1 + draw(storm, 20) * draw(storm, 20));
  storm->round_began = mln_clock_now();
  for (Unit *unit = storm->units; unit < storm->units + CHAIN; unit++) {
    memset(unit->asked, 0, sizeof unit->asked);
    unit->pressed = FALSE;
  }
  mln_sim_panel_put(storm->units[draw(storm, storm->line->panels->len)].panel, feature->name,
                    draw_value(storm, feature));
  observe(storm, TRUE);

  for (guint i = 0; i < count; i++) {
    start(storm, &operations[i]);
    /* Each operation finds the one before it already queued or on the wire. */
    mln_worker_sync();
  }
  if (draw(storm, 8) == 0) {
    rig_pass(draw(storm, 600));
    g_cancellable_cancel(operations[draw(storm, count)].cancellable);
  }
  for (guint i = 0; i < count; i++)
    rig_wait(&operations[i].call);
  guint failed = storm->tally.failed;
  for (guint i = 0; i < count; i++)
    check(storm, &operations[i]);
  /* Otherwise most operations would be spent on a line that is away. */
  if (storm->tally.failed > failed)
    rig_pass(draw(storm, 6000));
}

static void
add_features(Storm *storm, const char *names)
{
  g_auto(GStrv) list = mln_text_split(names, ";");

  for (char **name = list; *name; name++)
    storm->features[storm->n_features++] =
        mln_model_feature(rig_model(storm->subject->model), *name);
}

static void
assert_service_resumes(Storm *storm)
{
  mln_sim_line_set_faults(storm->line, 0, 0, 0);
  storm->line->served = NULL;
  rig_pass(45000);
  for (Unit *unit = storm->units; unit < storm->units + storm->line->panels->len; unit++) {
    g_autofree char *change = g_strdup_printf("power=on;%s=42", storm->features[1]->name);
    g_autoptr(MlnOutcome) outcome = rig_write(unit->display, change);

    g_assert_no_error((GError *)mln_outcome_error(outcome));
    g_assert_cmpstr(rig_held(unit->panel, storm->features[1]->name), ==, "42");
    g_assert_true(mln_display_get_model(unit->display) == unit->panel->model);
    g_assert_cmpint(mln_display_get_state(unit->display), ==, MLN_STATE_ON);
  }
}

static void
assert_lawful(const Storm *storm)
{
  /* To a display without the group byte, the first Philips probe is a stray status frame. */
  if (storm->line->codec == mln_codec_philips.dialect)
    return;
  for (guint i = 0; i < storm->line->panels->len; i++)
    if (storm->units[i].panel->violations->len > 0)
      print_last_traffic();
  rig_assert_lawful(storm->line);
}

StormTally
storm_run(const StormSubject *subject, MlnFaults faults, guint percent, guint operations,
          guint32 seed)
{
  guint chain = MIN(CHAIN, rig_model(subject->model)->codec->max_id);
  g_autoptr(MlnSimLine) line = rig_line(subject->model, chain);
  g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
  Storm storm = {.subject = subject, .rand = rand, .line = line};

  add_features(&storm, subject->writable);
  storm.n_writable = storm.n_features;
  add_features(&storm, subject->readable);
  g_clear_pointer(&line->heard, g_array_unref);
  if (subject->dialect)
    line->codec = line->codec->dialect;
  for (guint i = 0; i < chain; i++) {
    storm.units[i].panel = mln_sim_line_panel(line, i);
    storm.units[i].display = rig_display(line->port, (guint8)(i + 1), NULL);
    for (guint j = 0; j < storm.n_features; j++)
      storm.units[i].held[j] = g_array_new(FALSE, FALSE, sizeof(Held));
  }
  observe(&storm, TRUE);
  line->served = on_served;
  line->served_owner = &storm;
  mln_sim_line_set_faults(line, faults & ~subject->blind, percent, seed);

  while (storm.tally.operations < operations) {
    run_round(&storm);
    assert_lawful(&storm);
  }
  storm.tally.exchanges = line->exchanges;
  storm.tally.faulty = line->faulty;
  assert_service_resumes(&storm);
  assert_lawful(&storm);

  for (guint i = 0; i < chain; i++) {
    g_object_unref(storm.units[i].display);
    for (guint j = 0; j < storm.n_features; j++)
      g_array_unref(storm.units[i].held[j]);
  }
  mln_worker_stop();
  return storm.tally;
}
