/* What users type: values, schedules and addresses. */

#include "support/tables.h"

#include "base/address.h"
#include "base/text.h"
#include "model/feature.h"
#include "model/registry.h"

/* @result is what the text means, or "!" and a part of the error's message. */
static void
assert_result(const char *typed, const char *got, const GError *error, const char *result)
{
  if (result[0] == '!'
          ? !mln_error_is(error, MLN_ERROR_BAD_INPUT) || !strstr(error->message, result + 1)
          : error || !g_str_equal(got, result))
    g_error("“%s” gave “%s”, not “%s”", typed, error ? error->message : got, result);
}

static void
assert_value(const char *model, const char *name, const char *typed, const char *result)
{
  const MlnFeature *feature = mln_model_find_feature(rig_model(model), name, NULL);
  g_autoptr(GError) error = NULL;
  MlnValue value;

  g_assert_nonnull(feature);
  g_autofree char *got =
      mln_feature_parse(feature, typed, &value, &error) ? mln_value_to_string(&value) : NULL;
  assert_result(typed, got, error, result);
}

static void
test_values(void)
{
  static const char *const cases[][3] = {
      {"brightness", "80", "80"},
      {"Brightness", " 80 % ", "80"},
      {"brightness", "080", "80"},
      {"brightness", "101", "!“101” is not a value for brightness, which takes: 0 to 100"},
      {"brightness", "-1", "!0 to 100"},
      {"brightness", "8.5", "!0 to 100"},
      {"brightness", "4294967376", "!0 to 100"},
      {"brightness", "", "!brightness needs a value: 0 to 100"},
      {"tile-columns", "0", "!1 to 15"},
      {"input", "HDMI 1", "hdmi1"},
      {"input", "DisplayPort 2", "dp2"},
      {"input", "vga", "!which takes: hdmi1, hdmi2, dp1, dp2"},
      {"input", "0x0D", "hdmi1"},
      {"input", "0x7e", "0x7E"},
      {"input", "0x100", "!which takes"},
      {"input", "\x1B[2J\xFF", "!“[2J\uFFFD”"},
      {"Colour_Temperature", "9300 K", "9300k"},
      {"picture format", "4:3", "normal"},
      {"power", "Yes", "on"},
      {"power", "1", "!on, off"},
      {"tile-enabled", "TRUE", "on"},
      {"tile-enabled", "no", "off"},
      {"tile-enabled", "2", "!on, off"},
      {"date", "2028/2/29", "2028-02-29"},
      {"date", "2027-02-29", "!2014-01-01 to 2099-12-31"},
      {"date", "01/02/2027", "!2014-01-01 to 2099-12-31"},
      {"date", "Now", "now"},
      {"time", "6.05", "06:05"},
      {"time", "6:5", "!00:00 to 23:59"},
      {"time", "24:00", "!00:00 to 23:59"},
      {"key", "Volume Up", "volume-up"},
      {"key", NULL, "!key needs a value: power, menu"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    assert_value("pn-46d3", cases[i][0], cases[i][1], cases[i][2]);
  assert_value("pn-55d3", "auto-adjust", "1", "!auto-adjust takes no argument");
  assert_value("dsxxmu01", "pixel-shift", "15s", "!off, auto, 10s, 20s, 30s, …, 890s, 900s");
  assert_value("iiyama", "brightness", "x", "!0 to the display’s maximum");
}

static void
test_every_choice_reads_as_itself(void)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
         feature++)
      for (guint n = 0; n < feature->n_choices; n++)
        if (feature->choices[n].offered && feature->kind != MLN_KIND_SCHEDULE &&
            feature->kind != MLN_KIND_TEXT)
          assert_value(model->name, feature->name, feature->choices[n].name,
                       feature->choices[n].name);
  }
}

static void
test_schedules(void)
{
  static const char *const cases[][2] = {
      {"08:00-18:00 mon-fri hdmi1", "enabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly"},
      {"HDMI 2 Saturday, Sunday once 8:00-none off", "disabled 08:00-none sat,sun hdmi2 once"},
      {"22:00–06:00 Fri–Mon vga", "enabled 22:00-06:00 mon,fri,sat,sun vga weekly"},
      {"none-none no-days none", "enabled none-none no-days none weekly"},
      {"08:00-18:00 daily Media Player tag=2",
       "enabled 08:00-18:00 daily media-player weekly tag=2"},
      {"08:00-18:00 daily hdmi1 tag=2", "enabled 08:00-18:00 daily hdmi1 weekly"},
      {"disabled", "disabled"},
      {"", "!needs times, days and an input"},
      {"08:00-18:00 hdmi1", "!needs times, days and an input"},
      {"08:00-18:00 , hdmi1", "!needs times, days and an input"},
      {"08:00 daily hdmi1", "!“08:00” needs both times"},
      {"08:00-24:00 daily hdmi1", "!“24:00” is not a time"},
      {"08:00-12:00 13:00-18:00 daily hdmi1", "!put “13:00-18:00” in another schedule"},
      {"08:00-18:00 mon frday hdmi1", "!“frday hdmi1” is not a day, or an input"},
      {"08:00-18:00 daily browser tag=8", "!needs a tag from 1 to 7"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    assert_value("dsxxmu01", "schedule-1", cases[i][0], cases[i][1]);
    if (cases[i][1][0] != '!')
      assert_value("dsxxmu01", "schedule-1", cases[i][1], cases[i][1]);
  }
}

static void
test_formatting(void)
{
  static const char *const cases[][3] = {
      {"input", "hdmi1", "HDMI 1"},
      {"input", "0x7E", "Code 0x7E"},
      {"color-temperature", "6500k", "6500 K"},
      {"self-diagnosis", "fan-1,0xA0", "Fan 1 Has Failed, Code 0xA0"},
      {"schedule-1", "08:00-18:00 mon-fri,sun hdmi1", "08:00–18:00, Mon–Fri, Sun, HDMI 1"},
      {"schedule-1", "disabled none-18:00 daily dp1 once",
       "Off at 18:00, every day, once (disabled)"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    MlnValue value = mln_value_text(cases[i][1]);
    g_autofree char *shown =
        mln_feature_format(mln_model_feature(rig_model("iiyama"), cases[i][0]), &value);

    g_assert_cmpstr(shown, ==, cases[i][2]);
  }
}

static void
test_wrong_names(void)
{
  g_autoptr(GError) error = NULL;

  g_assert_null(mln_model_find_feature(rig_model("pn-55d3"), "language", &error));
  assert_contains(error->message, "pn-55d3 has no feature “language”. It has: power, input, ");
  g_clear_error(&error);
  g_assert_true(mln_registry_find("PN 55D3", NULL) == rig_model("pn-55d3"));
  g_assert_null(mln_registry_find("pn", &error));
  assert_contains(error->message, "There is no model “pn”. The models are: dsxxmu01, ");
}

static void
test_addresses(void)
{
  static const char *const cases[][2] = {
      {"192.0.2.10", "1@192.0.2.10"},
      {" 3@Wall.Example:5000\n", "3@wall.example:5000"},
      {"7,1-3,2@a", "7@a 1@a 2@a 3@a"},
      {"192.000.002.010", "1@192.0.2.10"},
      {"[2001:DB8:0::1]:60822", "1@[2001:db8::1]:60822"},
      {"[fe80::1%eth0]", "1@[fe80::1%eth0]"},
      {"255@/dev/ttyUSB0:9600", "255@/dev/ttyUSB0"},
      {"/dev/ttyUSB0:19200", "1@/dev/ttyUSB0:19200"},
      {"/dev/serial/by-path/pci-0:1.0-port0", "1@/dev/serial/by-path/pci-0:1.0-port0"},
      {"", "!The host is missing"},
      {"@a", "!The monitor ID is missing"},
      {"0@a", "0@a"},
      {"256@a", "!IDs go from 0 to 255"},
      {"1,,2@a", "!is not a monitor ID"},
      {"9-1@a", "!runs backwards: write 1-9"},
      {"192.0.2", "!four numbers from 0 to 255"},
      {"192.0.2.256", "!four numbers from 0 to 255"},
      {"a:0", "!ports go from 1 to 65535"},
      {"a:65536", "!ports go from 1 to 65535"},
      {"2001:db8::1", "!an IPv6 host goes in brackets"},
      {"[wall]", "!is not an IPv6 address"},
      {"http://a", "!is a URL"},
      {"a b", "!is not a host name"},
      {"/dev/ttyUSB0:9601", "!“9601” is not a baud rate: use 1200, "},
      {"/tmp/port", "!ports are named like /dev/ttyUSB0"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));
    g_autoptr(GString) got = g_string_new(NULL);
    g_autoptr(GError) error = NULL;

    mln_address_parse_many(cases[i][0], addresses, &error);
    for (guint n = 0; n < addresses->len; n++) {
      g_autofree char *text = mln_address_to_string(&g_array_index(addresses, MlnAddress, n));

      mln_text_append_item(got, " ", text);
    }
    assert_result(cases[i][0], got->str, error, cases[i][1]);
  }
}

static void
test_mac_addresses(void)
{
  static const char *const cases[][2] = {
      {"02-00-5E-10-00-21", "02:00:5e:10:00:21"},
      {"0200.5e10.0021", "02:00:5e:10:00:21"},
      {"2:0:5e:10:0:21", "02:00:5e:10:00:21"},
      {"02:00:5e:10:00", "!six pairs of hex digits"},
      {"02:00:5e:10:00:2g", "!six pairs of hex digits"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    MlnMac mac;
    g_autofree char *got =
        mln_mac_parse(cases[i][0], &mac, &error) ? mln_mac_to_string(&mac) : NULL;

    assert_result(cases[i][0], got, error, cases[i][1]);
  }
}

void
add_parsing_tests(void)
{
  g_test_add_func("/parsing/values", test_values);
  g_test_add_func("/parsing/every-choice", test_every_choice_reads_as_itself);
  g_test_add_func("/parsing/schedules", test_schedules);
  g_test_add_func("/parsing/formatting", test_formatting);
  g_test_add_func("/parsing/wrong-names", test_wrong_names);
  g_test_add_func("/parsing/addresses", test_addresses);
  g_test_add_func("/parsing/mac-addresses", test_mac_addresses);
}
