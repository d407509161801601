#include "ledger.h"

#include "job/job-private.h"
#include "model/feature.h"

#define NUMBERS 256

#define EACH_VALUE(panel, feature)                                                                 \
  for (guint panel = 0; panel < PANELS; panel++)                                                   \
    for (Feature feature = 0; feature < FEATURES; feature++)

const char *const feature_names[FEATURES] = {MLN_POWER,     MLN_INPUT,        "backlight",
                                             "contrast",    MLN_TILE_ENABLED, MLN_TILE_COLUMNS,
                                             MLN_TILE_ROWS, MLN_TILE_POSITION};

typedef struct {
  gboolean excused; /* it may have been missed */
  gboolean open;    /* it was asked for since things last settled */
  guint8 may_take[NUMBERS];
} Standing;

typedef struct {
  MlnJob *job;
  Asks asks;
  gboolean is_void;
  Standing before[PANELS][FEATURES];
} Deed;

static struct {
  MlnDemo *lobby;
  MlnDisplay *displays[PANELS];
  gboolean unwilling[PANELS];
  gboolean replaced[PANELS];
  int first[PANELS][FEATURES];
  int seen[PANELS][FEATURES];
  Standing standing[PANELS][FEATURES];
  MlnSettings *untouched[PANELS]; /* every other setting */
  GPtrArray *sides[2];            /* Deed, the newest last */
} ledger;

MlnSimPanel *
ledger_panel(guint panel)
{
  return ledger.lobby->walls[0].tiles[panel];
}

MlnDisplay *
ledger_display(guint panel)
{
  return ledger.displays[panel];
}

int
ledger_number(Feature feature, MlnValue value)
{
  const MlnFeature *own = mln_model_feature(ledger_panel(0)->model, feature_names[feature]);

  g_assert_true(mln_feature_accept(own, &value, NULL));
  return value.type == MLN_VALUE_CHOICE   ? (int)mln_feature_choice(own, value.text)->code
         : value.type == MLN_VALUE_SWITCH ? value.on
                                          : value.number;
}

int
ledger_held(guint panel, Feature feature)
{
  MlnValue value = mln_sim_panel_get(ledger_panel(panel), feature_names[feature]);

  return value.type == MLN_VALUE_NUMBER ? value.number : ledger_number(feature, value);
}

/* An Apply that says it changed nothing has asked for nothing. */
static gboolean
is_void(const Deed *deed)
{
  return deed->is_void || (deed->job && mln_job_get_error(deed->job));
}

static int
asked_of(guint panel, Feature feature)
{
  int number = ledger.first[panel][feature];

  for (guint i = 0; i < ledger.sides[MLN_SIDE_UNDO]->len; i++) {
    const Deed *deed = ledger.sides[MLN_SIDE_UNDO]->pdata[i];
    Ask ask = deed->asks.of[panel][feature];

    if (!is_void(deed))
      number = ask.kind == ASKS_VALUE   ? ask.number
               : ask.kind == ASKS_SHIFT ? number + ask.number
                                        : number;
  }
  return number;
}

static gboolean
is_on_for_sure(guint panel)
{
  return asked_of(panel, POWER) == ledger_number(POWER, mln_value_choice("on")) &&
         !ledger.standing[panel][POWER].excused;
}

static void
allow(guint panel, Feature feature, int number)
{
  if (number >= 0 && number < NUMBERS)
    ledger.standing[panel][feature].may_take[number] = TRUE;
}

static void
note_asked(guint panel, Feature feature, gboolean was_excused)
{
  Standing *all = ledger.standing[panel];
  gboolean was_switching = all[POWER].open;

  all[feature].open = TRUE;
  all[feature].excused =
      was_excused || ledger.unwilling[panel] || (feature != POWER && !is_on_for_sure(panel));
  allow(panel, feature, asked_of(panel, feature));
  /* Standby waits for what is on its way, but not for a Power On, nor for Apply's check. */
  for (Feature other = INPUT; feature == POWER && !is_on_for_sure(panel) && other < FEATURES;
       other++)
    all[other].excused |= all[other].open && (was_switching || other >= TILE_ENABLED);
}

static void
begin_deed(Deed *deed)
{
  memcpy(deed->before, ledger.standing, sizeof deed->before);
  g_ptr_array_add(ledger.sides[MLN_SIDE_UNDO], deed);
  EACH_VALUE (panel, feature) {
    Ask ask = deed->asks.of[panel][feature];

    /* Apply may come to nothing, and leave the tiling as far behind as it was. */
    if (ask.kind != ASKS_NOTHING)
      note_asked(panel, feature,
                 feature >= TILE_ENABLED && ask.kind == ASKS_VALUE &&
                     ledger.standing[panel][feature].excused);
  }
}

static void
deed_free(gpointer data)
{
  g_clear_object(&((Deed *)data)->job);
  g_free(data);
}

void
ledger_ask(const Asks *asks)
{
  Deed *deed = g_new0(Deed, 1);

  deed->asks = *asks;
  begin_deed(deed);
}

const MlnJob *
ledger_newest(void)
{
  const MlnUndoEntry *entry = mln_job_list_peek(drive.workspace->engine->jobs, MLN_SIDE_UNDO);

  return entry ? entry->last : NULL;
}

static Deed *
top_of(MlnUndoSide side)
{
  return ledger.sides[side]->len > 0 ? ledger.sides[side]->pdata[ledger.sides[side]->len - 1]
                                     : NULL;
}

void
ledger_file(const MlnJob *newest_before)
{
  if (ledger_newest() == newest_before) {
    top_of(MLN_SIDE_UNDO)->is_void = TRUE;
    return;
  }
  top_of(MLN_SIDE_UNDO)->job =
      g_object_ref(mln_job_list_peek(drive.workspace->engine->jobs, MLN_SIDE_UNDO)->first);
  g_ptr_array_set_size(ledger.sides[MLN_SIDE_REDO], 0);
}

static Deed *
pop(MlnUndoSide side)
{
  g_assert_nonnull(top_of(side));
  return g_ptr_array_steal_index(ledger.sides[side], ledger.sides[side]->len - 1);
}

/* The history may pass over a gesture only if that asked for no change. */
static void
pass_over_newest(void)
{
  int asked[PANELS][FEATURES];

  EACH_VALUE (panel, feature)
    asked[panel][feature] = asked_of(panel, feature);
  deed_free(pop(MLN_SIDE_UNDO));
  EACH_VALUE (panel, feature)
    if (!ledger.replaced[panel] && asked[panel][feature] != asked_of(panel, feature))
      g_error("Undo passes over a change of %s on panel %u", feature_names[feature], panel);
}

static void
take_back(const MlnUndoEntry *entry)
{
  while (!top_of(MLN_SIDE_UNDO) || top_of(MLN_SIDE_UNDO)->job != entry->first)
    pass_over_newest();
  while (top_of(MLN_SIDE_UNDO) && top_of(MLN_SIDE_UNDO)->job == entry->first) {
    int asked[PANELS][FEATURES];

    EACH_VALUE (panel, feature)
      asked[panel][feature] = asked_of(panel, feature);
    Deed *deed = pop(MLN_SIDE_UNDO);
    deed->is_void |= entry->first->written->len == 0;
    g_ptr_array_add(ledger.sides[MLN_SIDE_REDO], deed);
    EACH_VALUE (panel, feature) {
      if (deed->asks.of[panel][feature].kind == ASKS_NOTHING)
        continue;
      for (int number = 0; number < NUMBERS; number++)
        ledger.standing[panel][feature].may_take[number] |=
            deed->before[panel][feature].may_take[number];
      /* What changed nothing is not undone, and an undone catching up leaves the panel behind. */
      gboolean is_same = asked[panel][feature] == asked_of(panel, feature);
      note_asked(panel, feature,
                 is_same && (deed->asks.of[panel][feature].kind == ASKS_AGAIN ||
                             ledger.standing[panel][feature].excused));
    }
  }
}

gboolean
ledger_undo(MlnUndoSide side)
{
  const MlnUndoEntry *entry = mln_job_list_peek(drive.workspace->engine->jobs, side);
  g_autoptr(GPtrArray) redone = g_ptr_array_new();

  if (!entry)
    return FALSE;
  if (side == MLN_SIDE_UNDO)
    take_back(entry);
  while (side == MLN_SIDE_REDO && (!top_of(side) || top_of(side)->job != entry->first))
    deed_free(pop(side));
  while (side == MLN_SIDE_REDO && top_of(side) && top_of(side)->job == entry->first) {
    g_ptr_array_add(redone, top_of(side));
    begin_deed(pop(side));
  }
  g_action_group_activate_action(G_ACTION_GROUP(drive.window),
                                 side == MLN_SIDE_UNDO ? "undo" : "redo", NULL);
  for (guint i = 0; i < redone->len; i++)
    g_set_object(&((Deed *)redone->pdata[i])->job, entry->first);
  return TRUE;
}

void
ledger_interrupt(guint panel)
{
  Standing *all = ledger.standing[panel];

  for (Feature feature = 0; feature < FEATURES; feature++)
    all[feature].excused |= all[feature].open;
}

void
ledger_set_willing(guint panel, gboolean willing)
{

  if (!willing)
    ledger_interrupt(panel);
  ledger.unwilling[panel] = !willing;
}

void
ledger_replace(guint panel)
{
  ledger.replaced[panel] = TRUE;
}

gboolean
ledger_is_replaced(guint panel)
{
  return ledger.replaced[panel];
}

static void
on_served(gpointer unused)
{
  EACH_VALUE (panel, feature) {
    int held = ledger_held(panel, feature);

    if (held != ledger.seen[panel][feature] && !ledger.replaced[panel] &&
        !ledger.standing[panel][feature].may_take[held])
      g_error("Nobody asked for %s=%d on panel %u", feature_names[feature], held, panel);
    ledger.seen[panel][feature] = held;
  }
}

static MlnSettings *
list_untouched(guint panel)
{
  const MlnModel *model = ledger_panel(panel)->model;
  MlnSettings *settings = mln_settings_new();

  for (guint i = 0; i < model->n_features; i++)
    if (model->features[i].is_setting)
      mln_settings_put(settings, model->features[i].name,
                       mln_sim_panel_get(ledger_panel(panel), model->features[i].name));
  for (Feature feature = 0; feature < FEATURES; feature++)
    mln_settings_remove(settings, feature_names[feature]);
  return settings;
}

static void
close_the_books(void)
{
  EACH_VALUE (panel, feature) {
    Standing *standing = &ledger.standing[panel][feature];

    *standing = (Standing){.excused = standing->excused};
    allow(panel, feature, ledger_held(panel, feature));
  }
}

void
ledger_open(MlnDemo *lobby)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(drive.workspace->engine->site);

  memset(&ledger, 0, sizeof ledger);
  ledger.lobby = lobby;
  ledger.sides[MLN_SIDE_UNDO] = g_ptr_array_new_with_free_func(deed_free);
  ledger.sides[MLN_SIDE_REDO] = g_ptr_array_new_with_free_func(deed_free);
  for (guint panel = 0; panel < PANELS; panel++) {
    ledger.displays[panel] = g_object_ref(displays->pdata[panel]);
    ledger.untouched[panel] = list_untouched(panel);
  }
  EACH_VALUE (panel, feature)
    ledger.first[panel][feature] = ledger.seen[panel][feature] = ledger_held(panel, feature);
  close_the_books();
  ((MlnSimLine *)lobby->lines->pdata[0])->served = on_served;
}

void
ledger_close(void)
{
  ((MlnSimLine *)ledger.lobby->lines->pdata[0])->served = NULL;
  g_ptr_array_unref(ledger.sides[MLN_SIDE_UNDO]);
  g_ptr_array_unref(ledger.sides[MLN_SIDE_REDO]);
  for (guint panel = 0; panel < PANELS; panel++) {
    g_object_unref(ledger.displays[panel]);
    mln_settings_free(ledger.untouched[panel]);
  }
}

/* Its line in the sidebar, whatever is chosen there. */
static gboolean
is_named(guint panel)
{
  if (!drive_find(GTK_TYPE_LIST_VIEW, "Displays, walls and rooms")) {
    g_autoptr(GVariant) is_shown =
        g_action_group_get_action_state(G_ACTION_GROUP(drive.window), "sidebar");

    /* One that has just been shown is on screen only from the next frame. */
    if (!g_variant_get_boolean(is_shown))
      drive_action("sidebar");
    return FALSE;
  }

  GtkWidget *title = drive_find_text(drive_find(GTK_TYPE_LIST_VIEW, "Displays, walls and rooms"),
                                     mln_display_get_title(ledger.displays[panel]));
  GtkWidget *below = title ? gtk_widget_get_next_sibling(title) : NULL;
  const char *text =
      GTK_IS_INSCRIPTION(below) ? gtk_inscription_get_text(GTK_INSCRIPTION(below)) : NULL;

  return text && (g_str_has_prefix(text, "Wrong setting") || g_str_has_prefix(text, "No answer") ||
                  g_str_has_prefix(text, "New panel"));
}

static void
judge_value(guint panel, Feature feature)
{
  const char *name = feature_names[feature];
  MlnReading reading = mln_display_get_reading(ledger.displays[panel], name);
  int held = ledger_held(panel, feature);
  int asked = asked_of(panel, feature);

  if (reading.state == MLN_READING_PENDING)
    g_error("%s is still pending on panel %u", name, panel);
  if (reading.state == MLN_READING_CONFIRMED && ledger_number(feature, reading.value) != held)
    g_error("%s is shown as %d on panel %u, which holds %d", name,
            ledger_number(feature, reading.value), panel, held);
  if (ledger.replaced[panel])
    return;
  if (reading.missed && ledger_number(feature, *reading.missed) != asked)
    g_error("Panel %u would catch up to %s=%d, and %d was asked for", panel, name,
            ledger_number(feature, *reading.missed), asked);
  if (held != asked && !ledger.standing[panel][feature].excused)
    g_error("Panel %u is willing and holds %s=%d, and %d was asked for", panel, name, held, asked);
  if (held != asked && !reading.missed)
    g_error("Panel %u holds %s=%d and not %d, and nothing says so", panel, name, held, asked);
}

void
ledger_judge(void)
{
  for (guint panel = 0; panel < PANELS; panel++) {
    MlnDisplay *display = ledger.displays[panel];
    g_autoptr(MlnSettings) untouched = list_untouched(panel);
    MlnValue serial = mln_sim_panel_get(ledger_panel(panel), MLN_SERIAL_NUMBER);

    g_assert_cmpuint(ledger_panel(panel)->violations->len, ==, 0);
    if (!ledger.replaced[panel] && !mln_settings_equal(untouched, ledger.untouched[panel]))
      g_error("A setting that no gesture touches has changed on panel %u", panel);
    if (!mln_site_has_display(drive.workspace->engine->site, display))
      continue;
    for (Feature feature = 0; feature < FEATURES; feature++)
      judge_value(panel, feature);
    if (mln_display_get_missed(display) || ledger_panel(panel)->dead ||
        (mln_sim_panel_is_on(ledger_panel(panel)) &&
         !g_str_equal(serial.text, mln_display_get_field(display, MLN_FIELD_SERIAL))))
      UNTIL(is_named(panel));
  }
  close_the_books();
}

gboolean
ledger_is_as_at_first(void)
{
  EACH_VALUE (panel, feature)
    if (!ledger.replaced[panel] && ledger_held(panel, feature) != ledger.first[panel][feature])
      return FALSE;
  return TRUE;
}
