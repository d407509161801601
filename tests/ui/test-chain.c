/* A daisy chain in the window: changing it as one, and opening it again. */

#include "cases.h"

#include "link/traffic.h"
#include "model/registry.h"

static guint
count_broadcasts(guint64 since)
{
  g_autoptr(GArray) entries = mln_traffic_since(since);
  guint count = 0;

  for (guint i = 0; i < entries->len; i++)
    count += g_array_index(entries, MlnTraffic, i).kind == MLN_TRAFFIC_SENT &&
             g_array_index(entries, MlnTraffic, i).request.id == MLN_ID_BROADCAST;
  return count;
}

static void
test_slider_as_one(void)
{
  guint64 since = mln_traffic_last_serial();

  drive_select("Foyer");
  drive_action("broadcast");

  GtkWidget *toggle = drive_get(GTK_TYPE_SWITCH, "Change All of Foyer at Once");
  gtk_switch_set_active(GTK_SWITCH(toggle), TRUE);
  g_assert_null(drive_find_nameless());
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(toggle)));
  drive_manner("Foyer 4", "brightness", MLN_SIM_REFUSES_SET);
  drive_slide("Brightness", 33);
  UNTIL(drive_shows("Foyer 4 refused, and is at 70") && !drive_is_busy());
  g_assert_true(drive_holds("Foyer 9", "brightness", "33"));
  g_assert_cmpuint(count_broadcasts(since), ==, 1);
}

static void
test_offer_after_a_full_search(void)
{
  g_autofree char *where = g_strdup_printf(
      "127.0.0.1:%u", mln_display_get_address(drive_display("Foyer 1"))->endpoint.port);
  g_autofree char *offer = g_strdup_printf("Change All of %s at Once", where);

  drive_action("find");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", where);
  g_object_set(drive_get(ADW_TYPE_EXPANDER_ROW, "Options"), "expanded", TRUE, NULL);
  drive_type("Monitor IDs, Such as 1-9", "1-255");
  drive_click("Search");
  for (guint ms = 0; ms < 120000 && !drive_find(GTK_TYPE_CHECK_BUTTON, offer); ms += 100)
    drive_pass(100);
  gtk_check_button_set_active(GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, offer)), TRUE);
  drive_click("Add");
  g_assert_cmpstr(mln_display_get_field(drive_display("Foyer 9"), MLN_FIELD_LINE_IDS), ==, "1-9");
}

static void
set_latency(const MlnDemo *lobby, guint ms)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  ((MlnSimLine *)lobby->lines->pdata[0])->latency_ms = ms;
}

static void
test_last_known_values(void)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new_lobby(TRUE, NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "known.mullion", NULL);

  drive_open_lobby(lobby, path);
  drive_select("Lobby wall");
  UNTIL(drive_shows("Mixed: 88 to 90") && !drive_shows("Reading") &&
        *mln_display_get_field(drive_display("Lobby E"), MLN_FIELD_SERIAL));
  drive_close();

  set_latency(lobby, 400);
  drive_open_lobby(lobby, path);
  mln_workspace_select_named(drive.workspace, "Lobby wall");
  UNTIL(drive_shows("Backlight 88") && drive_shows("Reading 1 of 6") &&
        drive_shows("Waiting for every display’s value"));
  g_assert_cmpint(mln_display_get_reading(drive_display("Lobby E"), "backlight").state, ==,
                  MLN_READING_UNKNOWN);
  set_latency(lobby, 10);
  UNTIL(!drive_shows("Reading") && !drive_shows("Waiting for every") &&
        !drive_shows("Last known value"));
  drive_close();
}

/* Nine displays with the ID 1, which answer one after the other. Only their serial numbers differ.
 */
static gboolean
play_nine_alike(GSocketService *service, GSocketConnection *connection)
{
  GSocket *socket = g_socket_connection_get_socket(connection);
  guint8 request[MLN_BYTES_MAX];

  while (g_socket_receive(socket, (char *)request, sizeof request, NULL, NULL) > 0)
    for (guint8 i = 0; request[0] == 0xA6 && request[1] == 1 && i < 9; i++) {
      MlnBytes reply = {0};

      mln_bytes_append_hex(&reply,
                           request[7] == 0x19   ? "21 01 00 00 04 01 19 02"
                           : request[7] == 0xA1 ? "21 01 00 00 0A 01 A1 50 4E 2D 35 35 44 33"
                           : request[7] == 0x15 ? "21 01 00 00 05 01 15 53"
                                                : "21 01 00 00 04 01 00 03",
                           NULL);
      if (request[7] == 0x15)
        mln_bytes_append_byte(&reply, (guint8)('1' + i));
      mln_bytes_append_byte(&reply, mln_bytes_xor(reply.data, reply.len));
      g_socket_send(socket, (const char *)reply.data, reply.len, NULL, NULL);
    }
  return TRUE;
}

static char *
listen_as_nine_alike(GSocketService *service)
{
  g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
  g_autoptr(GSocketAddress) bound = NULL;

  g_assert_true(g_socket_listener_add_address(G_SOCKET_LISTENER(service), any, G_SOCKET_TYPE_STREAM,
                                              G_SOCKET_PROTOCOL_TCP, NULL, &bound, NULL));
  g_signal_connect(service, "run", G_CALLBACK(play_nine_alike), NULL);
  return g_strdup_printf("127.0.0.1:%u",
                         g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)));
}

static void
test_shared_id_is_found(void)
{
  g_autoptr(GSocketService) service = g_threaded_socket_service_new(-1);
  g_autofree char *where = listen_as_nine_alike(service);

  drive_action("find");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", where);
  drive_click("Search");
  UNTIL(drive_shows("9 displays share the monitor ID 1.") && drive_shows("cannot be added"));
  g_assert_false(gtk_widget_is_sensitive(drive_find_button("Add")));
  g_socket_service_stop(service);
}

static void
test_shared_id_is_shown(void)
{
  g_autoptr(GSocketService) service = g_threaded_socket_service_new(-1);
  g_autofree char *where = listen_as_nine_alike(service);
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  MlnAddress address;

  g_assert_true(mln_address_parse(where, &address, NULL));
  g_ptr_array_add(displays, mln_display_new(&address, NULL, FALSE));
  g_assert_true(mln_site_add_displays(drive.workspace->engine->site, displays, NULL));
  mln_workspace_select_one(drive.workspace, displays->pdata[0]);
  UNTIL(drive_shows("9 displays share the monitor ID 1."));
  g_socket_service_stop(service);
}

static void
test_wrong_model_is_shown(void)
{
  MlnDisplay *display = drive_display("Foyer 1");
  MlnAddress address = *mln_display_get_address(display);

  mln_display_relocate(display, &address, mln_registry_find("dsxxmu01", NULL), TRUE);
  drive_select("Foyer 1");
  drive_slide("Brightness", 33);
  UNTIL(drive_shows("is being sent the commands of dsxxmu01"));
}

void
add_chain_cases(void)
{
  add_demo_case("/chain/slider-as-one", test_slider_as_one);
  add_demo_case("/chain/offer-after-a-full-search", test_offer_after_a_full_search);
  add_demo_case("/chain/shared-id-is-found", test_shared_id_is_found);
  add_demo_case("/chain/shared-id-is-shown", test_shared_id_is_shown);
  add_demo_case("/chain/wrong-model-is-shown", test_wrong_model_is_shown);
  g_test_add_func("/chain/last-known-values", test_last_known_values);
}
