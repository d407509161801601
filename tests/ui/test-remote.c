/* The Remote Access dialog, with libsoup's client in place of a phone. */

#include "cases.h"
#include "site/store/state-file.h"

#include <libsoup/soup.h>

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

static char *
copy(const char *button)
{
  GdkClipboard *clipboard = gtk_widget_get_clipboard(drive.window);
  g_autoptr(GAsyncResult) result = NULL;

  drive_click(button);
  gdk_clipboard_read_text_async(clipboard, NULL, keep_result, &result);
  UNTIL(result);
  return gdk_clipboard_read_text_finish(clipboard, result, NULL);
}

/* Returns the status, or 0 if there is no answer. */
static guint
set_volume(const char *link)
{
  static const char text[] = "{\"displays\": [\"Studio 1\"], \"values\": {\"volume\": 23}}";
  g_auto(GStrv) parts = g_strsplit(link, "#", 2);
  g_autofree char *url = g_strconcat(parts[0], "api/v1/set", NULL);
  g_autofree char *bearer = g_strconcat("Bearer ", parts[1], NULL);
  g_autoptr(SoupSession) session = soup_session_new_with_options("proxy-resolver", NULL, NULL);
  g_autoptr(SoupMessage) message = soup_message_new("POST", url);
  g_autoptr(GBytes) body = g_bytes_new_static(text, strlen(text));
  g_autoptr(GAsyncResult) result = NULL;

  soup_message_headers_append(soup_message_get_request_headers(message), "Authorization", bearer);
  soup_message_set_request_body_from_bytes(message, "application/json", body);
  soup_session_send_and_read_async(session, message, G_PRIORITY_DEFAULT, NULL, keep_result,
                                   &result);
  UNTIL(result);

  g_autoptr(GBytes) answer = soup_session_send_and_read_finish(session, result, NULL);
  return answer ? soup_message_get_status(message) : 0;
}

static void
switch_to(gboolean is_on)
{
  gtk_switch_set_active(GTK_SWITCH(drive_get(GTK_TYPE_SWITCH, "Remote Access")), is_on);
}

static char *
pair(const char *name, gboolean is_scenes_only)
{
  drive_click("Add Device…");
  drive_type("Name", name);
  gtk_switch_set_active(GTK_SWITCH(drive_get(GTK_TYPE_SWITCH, "Scenes Only")), is_scenes_only);
  drive_click("Add");
  drive_get(GTK_TYPE_DRAWING_AREA, "QR code of the link");
  g_assert_null(drive_find_nameless());

  char *link = copy("Copy Link");
  drive_click("Done");
  return link;
}

static void
test_pairs_and_revokes(void)
{
  drive_action("remote-control");
  UNTIL(drive_shows("No Devices"));
  g_assert_null(mln_takeover_get_remote(drive.workspace->takeover)->listener->socket);
  switch_to(TRUE);
  UNTIL(drive_shows("On at http://127.0.0.1:"));
  g_assert_cmpuint(g_list_model_get_n_items(adw_combo_row_get_model(
                       ADW_COMBO_ROW(drive_get(ADW_TYPE_COMBO_ROW, "Reachable From")))),
                   ==, 1);

  g_autofree char *phone = pair("<b>Phone & co", FALSE);
  UNTIL(drive_shows("<b>Phone & co") && drive_shows("Full control · Never used"));
  g_assert_cmpuint(set_volume(phone), ==, 200);
  g_assert_true(drive_holds("Studio 1", "volume", "23"));
  UNTIL(drive_shows("Full control · Last used on"));

  g_autofree char *door = pair("Door", TRUE);
  g_assert_cmpuint(set_volume(door), ==, 403);
  drive_click("Add Device…");
  drive_type("Name", "door");
  UNTIL(drive_shows("There is already a device called “Door”"));
  drive_click("Cancel");

  drive_click("Revoke “<b>Phone & co”");
  drive_click("Revoke");
  g_assert_cmpuint(set_volume(phone), ==, 401);
  switch_to(FALSE);
  g_assert_cmpuint(set_volume(door), ==, 0);
}

/* It stays off whenever the address is not loopback. */
static void
test_says_what_is_wrong(void)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new(NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "remote.mullion", NULL);

  drive_open_lobby(lobby, path);
  drive_action("remote-control");
  g_assert_false(drive_shows("in the clear"));

  AdwComboRow *hosts = ADW_COMBO_ROW(drive_get(ADW_TYPE_COMBO_ROW, "Reachable From"));
  adw_combo_row_set_selected(hosts, g_list_model_get_n_items(adw_combo_row_get_model(hosts)) - 1);
  UNTIL(drive_shows("tokens cross the network in the clear"));
  adw_combo_row_set_selected(hosts, 0);

  g_autoptr(MlnWebListener) rival = mln_web_listener_new();
  mln_web_listener_follow(rival, (MlnListening){TRUE, MLN_ACCESS_LOOPBACK, 0, ""});
  g_autofree char *url = mln_web_listener_get_url(rival);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Port")),
                            g_ascii_strtod(strrchr(url, ':') + 1, NULL));
  switch_to(TRUE);
  UNTIL(drive_shows("is in use by another program") && drive_shows("Not running"));
  g_clear_object(&rival);
  UNTIL(drive_shows(url) && !drive_shows("is in use"));
  drive_close();

  drive_open_lobby(lobby, path);
  drive_action("remote-control");
  UNTIL(drive_shows(url));
  drive_close();
}

/* The request is the first to see the file, since it does not wait for the next look. */
static void
test_survives_a_damaged_file(void)
{
  static const MlnStateKind kind = {"remote", ".json"};
  g_autoptr(MlnDemo) lobby = mln_demo_new(NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "damaged.mullion", NULL);

  drive_open_lobby(lobby, path);
  UNTIL(mln_engine_is_owner(drive.workspace->engine));
  g_assert_true(mln_remote_access_set_listening(mln_engine_get_access(drive.workspace->engine),
                                                (MlnListening){TRUE, MLN_ACCESS_LOOPBACK, 0, ""},
                                                NULL));
  drive_action("remote-control");

  g_autofree char *link = pair("Phone", FALSE);
  g_autofree char *stored = mln_state_path_for(&kind, path);
  g_assert_true(g_file_set_contents(stored, "{", -1, NULL));
  g_assert_cmpuint(set_volume(link), ==, 0);
  UNTIL(drive_shows("It is damaged"));
  drive_close();
}

void
add_remote_cases(void)
{
  add_demo_case("/remote/pairs-and-revokes", test_pairs_and_revokes);
  g_test_add_func("/remote/says-what-is-wrong", test_says_what_is_wrong);
  g_test_add_func("/remote/survives-a-damaged-file", test_survives_a_damaged_file);
}
