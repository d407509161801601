/* Displays that differ from their siblings, and the Samsung, NEC and LG framings, as they behave on
 * a socket. */
#include "support/chain.h"

#include "base/text.h"
#include "display/describe.h"
#include "model/registry.h"
#include "support/script.h"

#define A6_POWER "A6 01 00 00 00 03 01 19 BC"
#define A6_ON "21 01 00 00 04 01 19 02 3E"
#define A6_NAME "A6 01 00 00 00 04 01 A1 00 03"
#define A6_PLATFORM "A6 01 00 00 00 04 01 A2 01 01"
#define A6_REFUSED "21 01 00 00 04 01 00 03 26"
#define MDC_POWER "AA 11 01 00 12"
#define MDC_ON "AA FF 01 03 41 11 01 56"
#define MDC_OFF "AA FF 01 03 41 11 00 55"

static MlnDisplay *
display_at(const char *ids, guint16 port, const char *stored, gboolean pinned)
{
  g_autofree char *text = g_strdup_printf("%s127.0.0.1:%u", ids, port);
  MlnAddress address;

  g_assert_true(mln_address_parse(text, &address, NULL));
  return mln_display_new(&address, stored ? rig_model(stored) : NULL, pinned);
}

static const char *
model_of(MlnDisplay *display)
{
  g_autoptr(MlnOutcome) outcome = rig_read(display, "power");

  g_assert_no_error((GError *)mln_outcome_error(outcome));
  return mln_display_get_model(display)->name;
}

static const char *
after(MlnDisplay *display, const char *changes)
{
  g_autoptr(MlnOutcome) outcome = rig_write(display, changes);

  return mln_outcome_error(outcome) ? g_intern_string(mln_outcome_error(outcome)->message) : "done";
}

/* The bodies of the requests that the line has heard since it was last asked. */
static const char *
heard_by(MlnSimLine *line)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < line->heard->len; i++) {
    g_autofree char *hex =
        mln_bytes_to_hex(&g_array_index(line->heard, MlnSimHeard, i).request.body);

    mln_text_append_item(text, ", ", hex);
  }
  g_array_set_size(line->heard, 0);
  return g_intern_string(text->str);
}

/* With nothing stored, with itself, and with each other table of its framing. */
static void
test_every_model_is_identified(void)
{
  static const char *const picked[] = {
      "philips-5x5", "philips-phoenix-5x5", "iiyama-x4071-basic", "lg-rows-first", "lg-sm", NULL};
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++)
    for (guint j = 0; j <= models->len; j++) {
      const MlnModel *model = models->pdata[i];
      const MlnModel *stored = j < models->len ? models->pdata[j] : NULL;
      /* Silence about its name does not make a display another model. */
      gboolean cannot_tell = stored && stored != model && !stored->fallback &&
                             model == mln_registry_nameless(model->codec);

      if (g_strv_contains(picked, model->name) || cannot_tell ||
          (stored && (stored->codec != model->codec || g_strv_contains(picked, stored->name))))
        continue;
      g_autoptr(MlnSimLine) line = rig_line(model->name, 1);
      g_autoptr(MlnDisplay) display =
          display_at("1@", line->port, stored ? stored->name : NULL, FALSE);
      g_test_message("%s stored as %s", model->name, stored ? stored->name : "nothing");
      g_assert_cmpstr(model_of(display), ==, model->name);
      for (guint n = 0; n < model->n_commands; n++)
        g_assert_cmpuint(mln_sim_line_panel(line, 0)->slots[n].sets, ==, 0);
    }
}

/* Its 1C 01 would lock it. A site from before may have it as another table. */
static void
test_tbx_is_not_locked(gconstpointer stored)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = display_at("1@", script_port(script), stored, FALSE);

  script_expect(script, A6_POWER, A6_ON);
  script_expect(script, A6_NAME, A6_REFUSED);
  script_expect(script, A6_NAME, A6_REFUSED);
  script_expect(script, A6_NAME, A6_REFUSED);
  script_expect(script, A6_POWER, A6_ON);
  script_expect(script, A6_PLATFORM, "21 01 00 00 0F 01 A2 41 47 4E 20 54 42 58 2D 32 32 30 31 86");
  g_assert_cmpstr(model_of(display), ==, "minimal-a6");
  g_assert_nonnull(strstr(after(display, "remote-lock=unlocked"), "does not have this feature"));
  g_assert_nonnull(strstr(after(display, "brightness=10"), "does not have this feature"));
}

static void
test_nothing_is_set_on_a_guess(void)
{
  g_autoptr(MlnSimLine) line = rig_line("minimal-a6", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  mln_sim_panel_put(mln_sim_line_panel(line, 0), MLN_POWER, mln_value_choice("off"));
  g_assert_cmpstr(after(display, "remote-lock=unlocked"), ==, "The display is in standby");
  g_assert_nonnull(strstr(after(display, "power=on;brightness=10"), "does not have this feature"));
  g_assert_cmpstr(rig_held(mln_sim_line_panel(line, 0), MLN_POWER), ==, "on");
  rig_assert_lawful(line);
}

static void
test_philips_versions(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips", 2);
  g_autoptr(MlnDisplay) newer = rig_display(line->port, 1, NULL);
  g_autoptr(MlnDisplay) older = rig_display(line->port, 2, "philips");

  mln_sim_panel_put(mln_sim_line_panel(line, 1), MLN_PROTOCOL_VERSION, mln_value_text("V2.03"));
  g_assert_cmpstr(after(newer, "frame-comp-h=12;key=ok"), ==, "done");
  g_assert_nonnull(strstr(heard_by(line), "A2 00, 5E 00, 5F 00 0C, 5E 00, FE 5C 00"));
  g_assert_cmpstr(after(older, "frame-comp-h=12"), ==, "done");
  g_assert_nonnull(strstr(heard_by(line), "A2 00, 5E, 5F 0C, 5E"));
  g_assert_cmpstr(after(older, "key=ok"), ==,
                  "This needs a display that reports protocol version 2.10 or later");
  g_assert_cmpint(mln_display_get_reading(older, "key").state, ==, MLN_READING_NONE);
  rig_assert_lawful(line);
}

static void
test_samsung_id_zero(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = display_at("", script_port(script), "samsung", TRUE);

  script_expect(script, "AA 11 01 00 12", "");
  script_expect(script, "AA 11 00 00 11", "AA FF 00 03 41 11 01 55");
  script_expect(script, "AA 36 00 00 36", "AA FF 00 03 41 36 01 7A");
  g_autoptr(MlnOutcome) outcome = rig_read(display, "remote-lock");
  g_assert_cmpstr(rig_said(outcome, "remote-lock"), ==, "unlocked");
  g_assert_cmpuint(mln_display_get_address(display)->id, ==, 0);
}

static void
test_id_zero_is_never_a_broadcast(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 2);
  g_autoptr(MlnDisplay) pinned = display_at("0@", line->port, "pn-55d3", TRUE);
  g_autoptr(MlnDisplay) unknown = display_at("0@", line->port, NULL, FALSE);

  g_assert_cmpstr(after(pinned, "power=off"), !=, "done");
  g_assert_cmpstr(after(unknown, "power=off"), !=, "done");
  g_assert_cmpstr(heard_by(line), ==, "");
}

static void
test_secured_protocol(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 1);

  mln_sim_line_set_faults(line, MLN_FAULT_SECURED, 0, 0);
  for (guint pinned = 0; pinned < 2; pinned++) {
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, pinned ? "samsung" : NULL);

    for (guint i = 0; i < 2; i++) {
      g_autoptr(MlnOutcome) outcome = rig_read(display, "power");
      g_assert_error(outcome->connection, MLN_ERROR, MLN_ERROR_SECURED);
      g_autofree char *advice =
          mln_trouble_advice(outcome->connection, mln_display_get_address(display), NULL);
      g_assert_nonnull(strstr(advice, "Secured Protocol"));
    }
  }
}

/* The acknowledgement comes twice, and looks like a report of the value that was not taken. */
static void
test_an_echo_is_no_proof(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, "AA 11 01 00 12", "AA FF 01 03 41 11 01 56");
  script_expect(script, "AA 58 01 00 59", "AA FF 01 03 41 58 50 EC");
  script_expect(script, "AA 58 01 01 46 A0", "AA FF 01 03 41 58 46 E2|+5|AA FF 01 03 41 58 46 E2");
  script_expect(script, "AA 11 01 00 12", "+10|AA FF 01 03 41 11 01 56");
  script_expect(script, "AA 58 01 00 59", "+400|AA FF 01 03 41 58 50 EC");
  /* Dynamic contrast is off, so it does not explain this. */
  script_expect(script, "AA 87 01 00 88", "AA FF 01 03 41 87 00 CB");
  g_assert_cmpstr(after(display, "backlight=70"), ==,
                  "The display did not apply the change, and still reports 80");
}

static void
test_a_refusal_is_not_absence(void)
{
  g_autoptr(MlnSimLine) line = rig_line("lg", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "lg");
  g_autoptr(MlnOutcome) untiled = rig_read(display, "tile-enabled;tile-position");

  g_assert_cmpint(mln_display_get_reading(display, "tile-position").state, ==,
                  MLN_READING_UNAVAILABLE);
  g_assert_cmpstr(after(display, "tile-columns=3"), ==,
                  "tile-columns can be set only with tile-enabled=on");
  g_assert_cmpstr(after(display, "tile-enabled=on"), ==, "done");
  g_assert_false(mln_display_get_reading(display, "tile-position").refused);
  g_autoptr(MlnOutcome) tiled = rig_read(display, "tile-position");
  g_assert_cmpstr(rig_said(tiled, "tile-position"), ==, "1");
}

static void
test_tiling_order(void)
{
  static const char *const cases[][4] = {
      {"samsung", "84 01", "89 23 05", "5C 00"},
      {"nec", "45 02 D0 00 03", "45 02 D2 00 05", "45 02 D3 00 02"},
      {"lg", "64 64 32", "64 69 05", "64 6A 01"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSimLine) line = rig_line(cases[i][0], 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

    g_assert_cmpstr(
        after(display, "frame-comp=on;tile-position=5;tile-rows=2;tile-columns=3;tile-enabled=on"),
        ==, "done");
    const char *sent = heard_by(line);
    for (gsize step = 1; step < 4; step++) {
      sent = strstr(sent, cases[i][step]);
      g_assert_nonnull(sent);
    }
    g_assert_cmpstr(after(display, "tile-enabled=off"), ==, "done");
    rig_assert_lawful(line);
  }
}

/* NEC's null reply is both "busy" and "not on this model". */
static void
test_one_null_decides_nothing(void)
{
  static const char *const get = "01 30 41 30 43 30 36 02 30 30 31 30 03 04 0D";
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "nec");

  script_expect(script, "01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D",
                "01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 74 0D");
  script_expect(script, get, "01 30 30 41 42 30 34 02 42 45 03 01 0D");
  script_expect(script, get,
                "01 30 30 41 44 31 32 02 30 30 30 30 31 30 30 30 30 30 36 34 30 30 33 32 03 05 0D");
  g_autoptr(MlnOutcome) outcome = rig_read(display, "backlight");
  g_assert_cmpstr(rig_said(outcome, "backlight"), ==, "50");
}

/* The error code 01 stands where a report has "on". */
static void
test_an_error_code_is_no_state(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  for (guint i = 0; i < 3; i++)
    script_expect(script, "AA 11 01 00 12", "AA FF 01 03 4E 11 01 63");
  script_expect(script, "AA 8A 01 00 8B", "AA FF 01 09 41 8A 56 4D 35 35 54 2D 45 A7");
  script_expect(script, "AA 11 01 01 01 14", "AA FF 01 03 41 11 01 56");
  script_expect(script, "AA 11 01 00 12", "AA FF 01 03 41 11 01 56");
  g_assert_cmpstr(after(display, "power=on"), ==, "done");
}

static void
test_samsung_refuses_once(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, MDC_POWER, MDC_ON);
  script_expect(script, "AA 84 01 00 85", "AA FF 01 03 4E 84 01 D6");
  script_expect(script, "AA 84 01 00 85", "AA FF 01 03 41 84 01 C9");
  assert_reads(display, "tile-enabled", "on");
}

static void
test_samsung_refuses_power_on_once(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, MDC_POWER, MDC_OFF);
  script_expect(script, "AA 11 01 01 01 14", "AA FF 01 03 4E 11 01 63");
  script_expect(script, "AA 11 01 01 01 14", MDC_ON);
  script_expect(script, MDC_POWER, MDC_ON);
  g_assert_cmpstr(after(display, "power=on"), ==, "done");
}

/* Older ones would report a failed lamp. */
static void
test_samsung_health_is_not_asked_in_standby(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, MDC_POWER, MDC_OFF);
  g_assert_cmpint(read_code(display, "self-diagnosis"), ==, MLN_ERROR_STANDBY);
}

#define NEC_POWER "01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D"
#define NEC_STATE "01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 "
#define NEC_SWITCH_OFF "01 30 41 30 41 30 43 02 43 32 30 33 44 36 30 30 30 34 03 76 0D"
#define NEC_SWITCHED_OFF "01 30 30 41 42 30 45 02 30 30 43 32 30 33 44 36 30 30 30 34 03 73 0D"
#define NEC_NULL "01 30 30 41 42 30 34 02 42 45 03 01 0D"

/* State 2 is power saving, from which a signal would wake it. */
static void
test_nec_power_saving_is_not_off(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "nec");

  script_expect(script, NEC_POWER, NEC_STATE "32 03 77 0D");
  script_expect(script, NEC_SWITCH_OFF, NEC_SWITCHED_OFF);
  script_expect(script, NEC_POWER, NEC_STATE "34 03 71 0D");
  g_assert_cmpstr(after(display, "power=off"), ==, "done");
}

/* Null replies are no closed port, and so do not pass for standby. */
static void
test_nec_busy_is_not_off(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "nec");

  script_expect(script, NEC_POWER, NEC_STATE "31 03 74 0D");
  script_expect(script, NEC_SWITCH_OFF, NEC_SWITCHED_OFF);
  for (guint i = 0; i < 15; i++)
    script_expect(script, NEC_POWER, NEC_NULL);
  g_assert_nonnull(strstr(after(display, "power=off"), "says that it is busy"));
}

/* No port speaks for its framing, so others have gone unanswered just before. */
static void
test_name_ignored_in_standby(gconstpointer model)
{
  g_autoptr(MlnSimLine) line = rig_line(model, 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  mln_sim_panel_put(first_panel(line), MLN_POWER, mln_value_choice("off"));
  mln_sim_panel_slot(first_panel(line), MLN_MODEL_NAME)->manner = MLN_SIM_SAYS_NOTHING;
  g_assert_cmpstr(after(display, "power=on"), ==, "done");
  assert_holds(line, MLN_POWER, "on");
}

static void
test_old_philips_ignores_the_name(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips-sicp-10", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  mln_sim_panel_slot(first_panel(line), MLN_MODEL_NAME)->manner = MLN_SIM_SAYS_NOTHING;
  g_assert_cmpstr(model_of(display), ==, "philips-sicp-10");
}

static void
test_a_blank_name_is_none(void)
{
  g_autoptr(MlnSimLine) line = rig_line("generic-a6", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  put_report(first_panel(line), MLN_MODEL_NAME, "20 20 00");
  g_assert_cmpstr(model_of(display), ==, "minimal-a6");
  rig_pass(10000);
  g_assert_cmpstr(after(display, "volume=5"), ==, "done");
}

/* Only its platform says that this one's volume ends at 60. */
static void
test_platform_withheld_in_standby(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips-phoenix", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);
  MlnSimSlot *platform = mln_sim_panel_slot(first_panel(line), "platform");

  mln_sim_panel_put(first_panel(line), MLN_MODEL_NAME, mln_value_text("BDL4831QL"));
  mln_sim_panel_put(first_panel(line), MLN_POWER, mln_value_choice("off"));
  platform->manner = MLN_SIM_REFUSES_ALL;
  g_assert_cmpstr(model_of(display), ==, "philips");
  platform->manner = MLN_SIM_OBEYS;
  g_assert_nonnull(strstr(after(display, "power=on;volume=90"), "0 to 60"));
  rig_assert_lawful(line);
}

/* Phoenix 1.0 and 1.1 have the usual ranges, and their platform label has no version. */
static void
test_first_phoenix_has_full_ranges(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  mln_sim_panel_put(first_panel(line), "platform", mln_value_text("Phoenix"));
  g_assert_cmpstr(after(display, "volume=90"), ==, "done");
  g_assert_nonnull(strstr(heard_by(line), "44 5A 1E"));
}

void
add_maker_tests(void)
{
  g_test_add_func("/makers/every-model-is-identified", test_every_model_is_identified);
  g_test_add_data_func("/makers/tbx-is-not-locked", NULL, test_tbx_is_not_locked);
  g_test_add_data_func("/makers/stored-tbx-is-not-locked", "generic-a6", test_tbx_is_not_locked);
  g_test_add_func("/makers/nothing-is-set-on-a-guess", test_nothing_is_set_on_a_guess);
  g_test_add_func("/makers/philips-versions", test_philips_versions);
  g_test_add_func("/makers/samsung-id-zero", test_samsung_id_zero);
  g_test_add_func("/makers/id-zero-is-never-a-broadcast", test_id_zero_is_never_a_broadcast);
  g_test_add_func("/makers/secured-protocol", test_secured_protocol);
  g_test_add_func("/makers/an-echo-is-no-proof", test_an_echo_is_no_proof);
  g_test_add_func("/makers/a-refusal-is-not-absence", test_a_refusal_is_not_absence);
  g_test_add_func("/makers/tiling-order", test_tiling_order);
  g_test_add_func("/makers/one-null-decides-nothing", test_one_null_decides_nothing);
  g_test_add_func("/makers/an-error-code-is-no-state", test_an_error_code_is_no_state);
  g_test_add_func("/makers/samsung-refuses-once", test_samsung_refuses_once);
  g_test_add_func("/makers/samsung-refuses-power-on-once", test_samsung_refuses_power_on_once);
  g_test_add_func("/makers/samsung-health-is-not-asked-in-standby",
                  test_samsung_health_is_not_asked_in_standby);
  g_test_add_func("/makers/nec-power-saving-is-not-off", test_nec_power_saving_is_not_off);
  g_test_add_func("/makers/nec-busy-is-not-off", test_nec_busy_is_not_off);
  g_test_add_func("/makers/old-philips-ignores-the-name", test_old_philips_ignores_the_name);
  g_test_add_func("/makers/first-phoenix-has-full-ranges", test_first_phoenix_has_full_ranges);
  g_test_add_func("/makers/a-blank-name-is-none", test_a_blank_name_is_none);
  g_test_add_func("/makers/platform-withheld-in-standby", test_platform_withheld_in_standby);
  g_test_add_data_func("/makers/lg-ignores-the-name-in-standby", "lg",
                       test_name_ignored_in_standby);
  g_test_add_data_func("/makers/samsung-ignores-the-name-in-standby", "samsung",
                       test_name_ignored_in_standby);
}
