/* Finding out what a display is, reaching it, and reaching it again. */

#include "base/text.h"
#include "link/network.h"
#include "link/worker.h"
#include "support/chain.h"

#define GET_POWER "A6 01 00 00 00 03 01 19 BC"
#define ON "21 01 00 00 04 01 19 02 3E"
#define GET_NAME "A6 01 00 00 00 04 01 A1 00 03"
#define NAME "21 01 00 00 0A 01 A1 50 4E 2D 35 35 44 33 CE"
#define PHILIPS_GET_POWER "05 01 00 19 1D"
#define OLD_PHILIPS_GET_POWER "04 01 19 1C"
#define IIYAMA_GET_POWER "02 49 59 41 41 30 41 30 36 02 30 31 44 36 03 15 0D"
#define IIYAMA_GET_POWER_NO_ETX "02 49 59 41 41 30 41 30 36 02 30 31 44 36 03 16 0D"
#define IIYAMA_ON                                                                                  \
  "02 49 59 41 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 25 0D"
#define IIYAMA_GET_NAME "02 49 59 41 41 30 41 30 36 02 43 32 31 37 03 11 0D"
#define IIYAMA_NULL "02 49 59 41 41 41 30 34 02 42 45 03 53 0D"
#define BASIC_GET_POWER "31 30 34 38 76 50 0D"

/* The table's name, or the error's message. */
static const char *
identify(MlnDisplay *display)
{
  RigCall call = {0};

  mln_display_identify_async(display, NULL, rig_done, &call);
  g_autoptr(MlnOutcome) outcome = await(&call);
  return outcome->connection ? g_intern_string(outcome->connection->message)
                             : mln_display_get_model(display)->name;
}

static void
test_every_model_and_dialect(void)
{
  static const struct {
    const char *model;
    gboolean dialect;
    const char *heard;
  } cases[] = {
      {"pn-55d3", FALSE, "19, A1 00"},
      {"pn-46d3", FALSE, "19, A1 00"},
      {"dsxxmu01", FALSE, "19, A1 00"},
      {"generic-a6", FALSE, "19, A1 00"},
      {"philips", FALSE, "19, A1 00, A2 01"},
      {"philips", TRUE, "*19, A1 00, A2 01"},
      {"samsung", FALSE, "11, 8A"},
      {"nec", FALSE, "41 01 D6, 41 C2 17"},
      {"lg", FALSE, "6B 61 FF, 66 76 FF"},
      {"iiyama", FALSE, "41 01 D6, 41 C2 17"},
      {"iiyama", TRUE, "41 01 D6, 41 01 D6, 41 C2 17"},
      {"iiyama-basic", FALSE, "76 50"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases) * 2; i++) {
    g_autoptr(MlnSimLine) line = rig_line(cases[i / 2].model, 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

    if (cases[i / 2].dialect)
      line->codec = line->codec->dialect;
    mln_sim_panel_put(first_panel(line), "power", mln_value_choice(i % 2 ? "off" : "on"));
    g_assert_cmpstr(identify(display), ==, cases[i / 2].model);
    g_assert_true(mln_display_get_status(display)->codec == line->codec);
    g_assert_cmpint(mln_display_get_state(display), ==, i % 2 ? MLN_STATE_STANDBY : MLN_STATE_ON);
    g_assert_true(g_pattern_match_simple(cases[i / 2].heard, take_heard(line)));
    /* To a display without the group byte, the first Philips probe is a stray status frame. */
    if (line->codec != mln_codec_philips.dialect)
      rig_assert_lawful(line);
    mln_worker_stop();
  }
}

static void
test_only_power_is_probed(void)
{
  static const char *const probes[] = {GET_POWER,
                                       PHILIPS_GET_POWER,
                                       OLD_PHILIPS_GET_POWER,
                                       IIYAMA_GET_POWER,
                                       IIYAMA_GET_POWER_NO_ETX,
                                       BASIC_GET_POWER,
                                       "AA 11 01 00 12",
                                       "01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D",
                                       "6B 61 20 30 31 20 66 66 0D",
                                       GET_POWER};
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(probes); i++)
    script_expect(script, probes[i], "");
  g_assert_cmpint(write_code(display, "brightness=5"), ==, MLN_ERROR_SILENT);
  g_assert_null(mln_display_get_model(display));
}

static void
test_refusal_is_no_power_report(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  mln_sim_panel_slot(first_panel(line), "power")->manner = MLN_SIM_REFUSES_ALL;
  g_assert_cmpint(read_code(display, "serial-number"), ==, MLN_ERROR_UNIDENTIFIED);
  assert_heard(line, "19, 19, 19");
}

static void
test_extended_set_preferred(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, NULL);

  script_expect(script, GET_POWER, "");
  script_expect(script, PHILIPS_GET_POWER, "");
  script_expect(script, OLD_PHILIPS_GET_POWER, "");
  script_expect(script, IIYAMA_GET_POWER, "");
  script_expect(script, IIYAMA_GET_POWER_NO_ETX, IIYAMA_NULL);
  script_expect(script, IIYAMA_GET_POWER, IIYAMA_ON);
  for (int i = 0; i < 3; i++)
    script_expect(script, IIYAMA_GET_NAME, IIYAMA_NULL);
  g_assert_cmpstr(identify(display), ==, "iiyama");
}

static void
expect_ignored_name(Script *script)
{
  script_expect(script, GET_POWER, ON);
  for (int i = 0; i < 3; i++)
    script_expect(script, GET_NAME, "");
}

static void
test_name_lost_on_the_line(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, NULL);

  expect_ignored_name(script);
  script_expect(script, GET_POWER, ON);
  script_expect(script, GET_NAME, NAME);
  g_assert_cmpstr(identify(display), ==, "pn-55d3");
}

/* What hung here last time is no reason to send that model's codes. */
static void
test_nameless(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, NULL);

  expect_ignored_name(script);
  expect_ignored_name(script);
  script_expect(script, GET_POWER, ON);
  script_expect(script, "A6 01 00 00 00 04 01 A2 01 01", "21 01 00 00 04 01 00 03 26");
  script_expect(script, "A6 01 00 00 00 04 01 A2 01 01", "21 01 00 00 04 01 00 03 26");
  g_assert_cmpstr(identify(display), ==, "minimal-a6");
}

static void
test_name_refused_in_standby(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);
  MlnSimSlot *name = mln_sim_panel_slot(first_panel(line), "model-name");

  name->manner = MLN_SIM_REFUSES_ALL;
  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  g_assert_cmpstr(identify(display), ==, "generic-a6");
  name->manner = MLN_SIM_OBEYS;
  assert_writes(display, "power=on");
  assert_reads(display, "backlight", "80");
}

/* C0 sets the PN-46D3's brightness, and is something else on the Hitachi. */
static void
test_swapped_panel(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  assert_writes(display, "brightness=5");
  mln_sim_line_set_online(line, FALSE);
  g_assert_cmpint(read_code(display, "power"), ==, MLN_ERROR_CONNECTION_REFUSED);
  g_ptr_array_set_size(line->panels, 0);
  mln_sim_line_add(line, rig_model("dsxxmu01"), 1);
  mln_sim_line_set_online(line, TRUE);
  take_heard(line);
  assert_writes(display, "brightness=16");
  g_assert_true(g_str_has_prefix(take_heard(line), "19, A1 00, 33, 32 10"));
  rig_assert_lawful(line);
}

static void
test_reconnect(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  g_assert_cmpint(read_code(display, "power;brightness"), ==, SUCCEEDED);
  mln_sim_line_set_online(line, FALSE);
  mln_sim_line_set_online(line, TRUE);
  assert_writes(display, "key=menu");

  mln_sim_line_set_online(line, FALSE);
  for (int i = 0; i < 50; i++)
    g_assert_cmpint(read_code(display, "power"), ==, MLN_ERROR_CONNECTION_REFUSED);
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_UNREACHABLE);
  g_assert_cmpint(mln_display_get_reading(display, "brightness").state, ==, MLN_READING_STALE);

  mln_sim_line_set_online(line, TRUE);
  assert_writes(display, "key=menu");
  g_assert_null(mln_display_get_trouble(display));
}

static void
test_one_client(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  MlnAddress alias = {.endpoint = {.place = "::ffff:127.0.0.1", .port = line->port}, .id = 1};
  g_autoptr(MlnDisplay) rival = mln_display_new(&alias, rig_model("pn-55d3"), TRUE);

  mln_sim_line_set_faults(line, MLN_FAULT_ONE_CLIENT, 0, 1);
  assert_reads(display, "power", "on");
  g_assert_cmpint(read_code(rival, "power"), !=, SUCCEEDED);
  mln_display_disconnect(display);
  rig_settle();
  g_assert_cmpint(read_code(rival, "power"), ==, SUCCEEDED);
}

static int
read_power_at(const char *host, guint16 port)
{
  g_autofree char *text = g_strdup_printf("%s:%u", host, port);
  MlnAddress address;

  g_assert_true(mln_address_parse(text, &address, NULL));
  g_autoptr(MlnDisplay) display = mln_display_new(&address, NULL, FALSE);
  return read_code(display, "power");
}

static void
test_ipv6(void)
{
  g_autoptr(MlnSimLine) line = mln_sim_line_new();

  mln_sim_line_add(line, rig_model("pn-55d3"), 1);
  if (!mln_sim_line_listen(line, "::1", 0, NULL)) {
    g_test_skip("There is no IPv6 loopback");
    return;
  }
  g_assert_cmpint(read_power_at("[::1]", line->port), ==, SUCCEEDED);
}

/* A loopback address of this process's own, so that the usual ports are free on it. */
static void
test_each_known_port(void)
{
  g_autofree char *host = g_strdup_printf("127.78.%d.%d", getpid() / 250 % 250, getpid() % 250 + 1);
  g_autoptr(MlnSimLine) silent = mln_sim_line_new();
  g_autoptr(MlnSimLine) line = mln_sim_line_new();
  MlnAddress address;

  mln_sim_line_add(line, rig_model("iiyama"), 1);
  if (!mln_sim_line_listen(silent, host, 5000, NULL) ||
      !mln_sim_line_listen(line, host, 60822, NULL)) {
    g_test_skip("Another program has one of the usual ports");
    return;
  }
  g_assert_true(mln_address_parse(host, &address, NULL));
  g_autoptr(MlnDisplay) display = mln_display_new(&address, NULL, FALSE);
  g_assert_cmpstr(identify(display), ==, "iiyama");
  g_assert_cmpuint(mln_display_get_address(display)->endpoint.port, ==, 60822);
}

/* A listener whose backlog is full neither accepts nor refuses, like a host that is not there. */
static void
test_connecting_in_vain(void)
{
  g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
  g_autoptr(GSocket) listener = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  g_autoptr(GSocket) filler = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  gint64 start = now_ms();
  RigCall call = {0};

  g_socket_set_listen_backlog(listener, 0);
  g_assert_true(g_socket_bind(listener, any, FALSE, NULL) && g_socket_listen(listener, NULL));
  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(listener, NULL);
  g_assert_true(g_socket_connect(filler, bound, NULL, NULL));
  g_autoptr(MlnDisplay) display =
      rig_display(g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)), 1, "pn-55d3");

  g_assert_cmpint(read_code(display, "power"), ==, MLN_ERROR_HOST_UNREACHABLE);
  g_assert_cmpint(now_ms() - start, ==, 3000);
  start_read(display, "power", MLN_PRIORITY_USER, NULL, &call);
  rig_pass(1000);
  mln_worker_stop();
  g_assert_cmpint(await_code(&call), ==, CANCELLED);
}

typedef struct {
  GTask *task;
  MlnTimer timer;
} SlowLookup;

static void
answer_with_loopback(GTask *task)
{
  g_task_return_pointer(task, g_list_append(NULL, g_inet_address_new_from_string("127.0.0.1")),
                        (GDestroyNotify)g_resolver_free_addresses);
}

static void
end_slow_lookup(gpointer owner)
{
  g_autofree SlowLookup *lookup = owner;

  answer_with_loopback(lookup->task);
  g_object_unref(lookup->task);
}

/* A resolver that asks no server. The names that it knows are loopback. */
static void
look_up(GResolver *resolver, const char *name, GResolverNameLookupFlags flags,
        GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(resolver, cancellable, callback, user_data);
  guint delay_ms = g_str_equal(name, "slow.test")    ? 5200
                   : g_str_equal(name, "never.test") ? 20000
                                                     : 0;

  if (flags & G_RESOLVER_NAME_LOOKUP_FLAGS_IPV6_ONLY || g_str_equal(name, "cellar.test")) {
    g_task_return_new_error(task, G_RESOLVER_ERROR, G_RESOLVER_ERROR_NOT_FOUND, "Unknown");
  } else if (delay_ms == 0) {
    answer_with_loopback(task);
  } else {
    SlowLookup *lookup = g_new(SlowLookup, 1);

    lookup->task = g_steal_pointer(&task);
    mln_timer_init(&lookup->timer, end_slow_lookup, lookup);
    mln_timer_set_in(&lookup->timer, delay_ms);
  }
}

static GList *
look_up_finish(GResolver *resolver, GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer(G_TASK(result), error);
}

static void
resolver_class_init(gpointer klass, gpointer unused)
{
  G_RESOLVER_CLASS(klass)->lookup_by_name_with_flags_async = look_up;
  G_RESOLVER_CLASS(klass)->lookup_by_name_with_flags_finish = look_up_finish;
  G_RESOLVER_CLASS(klass)->lookup_by_name_finish = look_up_finish;
}

static int
read_power_in_time(const char *host, guint16 port)
{
  MlnAddress address = {.endpoint.port = port, .id = 1};

  g_strlcpy(address.endpoint.place, host, sizeof address.endpoint.place);
  g_autoptr(MlnDisplay) display = mln_display_new(&address, rig_model("pn-55d3"), TRUE);
  return read_code(display, "power");
}

static void
test_host_names(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(GResolver) usual = g_resolver_get_default();
  g_autoptr(GResolver) mock = g_object_new(
      g_type_register_static_simple(G_TYPE_RESOLVER, "TestResolver", sizeof(GResolverClass),
                                    resolver_class_init, sizeof(GResolver), NULL, 0),
      NULL);

  g_resolver_set_default(mock);
  g_assert_cmpint(read_power_at("lobby.test", line->port), ==, SUCCEEDED);
  g_assert_cmpint(read_power_at("cellar.test", line->port), ==, MLN_ERROR_HOST_UNKNOWN);
  /* The first name server is dead, and then all of them. */
  g_assert_cmpint(read_power_in_time("slow.test", line->port), ==, SUCCEEDED);
  g_assert_cmpint(read_power_in_time("never.test", line->port), ==, MLN_ERROR_HOST_UNKNOWN);
  rig_pass(5000);
  mln_worker_stop();
  g_resolver_set_default(usual);
}

static GSocket *
listen_for_wake(void)
{
  g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
  GSocket *socket = g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_DATAGRAM, 0, NULL);

  g_assert_true(g_socket_bind(socket, any, FALSE, NULL));
  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(socket, NULL);
  mln_network_set_wake_port(g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)));
  return socket;
}

static void
test_wake_on_lan(void)
{
  g_autoptr(GSocket) socket = listen_for_wake();
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);
  char packet[200];
  RigCall call = {0};

  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  mln_sim_line_set_online(line, FALSE);
  g_assert_cmpint(write_code(display, "power=on"), ==, MLN_ERROR_CONNECTION_REFUSED);
  mln_display_set_field(display, MLN_FIELD_MAC, "02:11:22:33:44:55");
  g_assert_cmpint(read_code(display, "power"), ==, MLN_ERROR_CONNECTION_REFUSED);
  g_assert_cmpint(g_socket_condition_check(socket, G_IO_IN), ==, 0);

  start_write(display, "power=on", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(20000);
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_UNREACHABLE);
  g_assert_null(call.result);
  g_assert_cmpint(g_socket_receive(socket, packet, sizeof packet, NULL, NULL), ==, 102);
  g_assert_cmpmem(packet, 6, "\xFF\xFF\xFF\xFF\xFF\xFF", 6);
  for (int at = 6; at < 102; at += 6)
    g_assert_cmpmem(packet + at, 6, "\x02\x11\x22\x33\x44\x55", 6);
  mln_sim_line_set_online(line, TRUE);
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
  assert_holds(line, "power", "on");
}

static void
test_wake_in_vain(void)
{
  g_autoptr(GSocket) socket = listen_for_wake();
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");
  gint64 start = now_ms();

  mln_display_set_field(display, MLN_FIELD_MAC, "02:11:22:33:44:55");
  mln_sim_line_set_faults(line, MLN_FAULT_SILENT, 0, 1);
  g_assert_cmpint(write_code(display, "power=on"), ==, MLN_ERROR_SILENT);
  g_assert_cmpint(now_ms() - start, >=, 40000);
  g_assert_cmpint(now_ms() - start, <, 46000);
  g_assert_cmpint(g_socket_condition_check(socket, G_IO_IN), ==, G_IO_IN);
}

/* This only works networks out; nothing is sent on them. */
static void
test_wake_targets(void)
{
  static const char *const cases[][2] = {{"192.0.2.7", "eth0"},
                                         {"192.0.2.200", "wlan0"},
                                         {"198.51.100.1", "eth0 wlan0"},
                                         {NULL, "eth0 wlan0"},
                                         {"127.0.0.1", ""}};
  static const MlnSubnet own[] = {
      {"eth0", 0xC0000201, 25}, {"wlan0", 0xC0000281, 24}, {"tun0", 0xC0000207, 32}};
  g_autoptr(GArray) subnets = g_array_new(FALSE, FALSE, sizeof(MlnSubnet));

  g_array_append_vals(subnets, own, G_N_ELEMENTS(own));
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GInetAddress) host = cases[i][0] ? g_inet_address_new_from_string(cases[i][0]) : NULL;
    g_autoptr(GArray) chosen = mln_network_wake_subnets(host, subnets);
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint j = 0; j < chosen->len; j++)
      mln_text_append_item(names, " ", g_array_index(chosen, MlnSubnet, j).interface);
    g_assert_cmpstr(names->str, ==, cases[i][1]);
  }
}

static void
switch_off_into_closed_port(MlnFaults faults, int code, MlnState state)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");
  RigCall call = {0};

  /* The first answer on a connection has a wait of its own. */
  assert_reads(display, "volume", "30");
  line->latency_ms = 20;
  start_write(display, "power=off", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(10);
  mln_sim_line_set_faults(line, faults, 0, 1);
  rig_pass(40);
  mln_sim_line_set_online(line, FALSE);
  g_assert_cmpint(await_code(&call), ==, code);
  g_assert_cmpint(mln_display_get_state(display), ==, state);
}

static void
test_deep_standby(void)
{
  switch_off_into_closed_port(0, SUCCEEDED, MLN_STATE_ASLEEP);
  switch_off_into_closed_port(MLN_FAULT_SILENT, MLN_ERROR_CONNECTION_REFUSED,
                              MLN_STATE_UNREACHABLE);
}

void
add_presence_tests(void)
{
  add_test("/presence/every-model-and-dialect", test_every_model_and_dialect);
  add_test("/presence/only-power-is-probed", test_only_power_is_probed);
  add_test("/presence/refusal-is-no-power-report", test_refusal_is_no_power_report);
  add_test("/presence/extended-set-preferred", test_extended_set_preferred);
  add_test("/presence/name-lost-on-the-line", test_name_lost_on_the_line);
  add_test("/presence/nameless", test_nameless);
  add_test("/presence/name-refused-in-standby", test_name_refused_in_standby);
  add_test("/presence/swapped-panel", test_swapped_panel);
  add_test("/presence/reconnect", test_reconnect);
  add_test("/presence/one-client", test_one_client);
  add_test("/presence/ipv6", test_ipv6);
  add_test("/presence/each-known-port", test_each_known_port);
  add_test("/presence/connecting-in-vain", test_connecting_in_vain);
  add_test("/presence/host-names", test_host_names);
  add_test("/presence/wake-on-lan", test_wake_on_lan);
  add_test("/presence/wake-in-vain", test_wake_in_vain);
  add_test("/presence/wake-targets", test_wake_targets);
  add_test("/presence/deep-standby", test_deep_standby);
}
