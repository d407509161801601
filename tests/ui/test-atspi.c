/* Drives the installed program from outside, as a screen reader would, and sees the result on a
 * simulated display through the installed mullionctl. Its argument is the installed bin folder. */

#include <atspi/atspi.h>
#include <gio/gio.h>

#define TRIES 600

/* Newer releases define their own for AtspiAccessible, so this one has another name. */
typedef AtspiAccessible Node;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Node, g_object_unref)

static const char *bin;

typedef gboolean (*Test)(AtspiAccessible *node, const char *name);

static AtspiAccessible *
search(AtspiAccessible *node, Test test, const char *name)
{
  /* The library caches for each program, and GTK 4.8 does not tell it when a page appears. */
  atspi_accessible_clear_cache(node);

  AtspiAccessible *found = test(node, name) ? g_object_ref(node) : NULL;

  for (int i = 0, count = atspi_accessible_get_child_count(node, NULL); !found && i < count; i++) {
    g_autoptr(Node) child = atspi_accessible_get_child_at_index(node, i, NULL);
    found = child ? search(child, test, name) : NULL;
  }
  return found;
}

static AtspiAccessible *
search_desktop(Test test, const char *name)
{
  g_autoptr(Node) desktop = atspi_get_desktop(0);

  while (g_main_context_iteration(NULL, FALSE))
    continue;
  atspi_accessible_set_cache_mask(desktop, ATSPI_CACHE_NONE);
  return search(desktop, test, name);
}

static AtspiAccessible *
await(Test test, const char *name)
{
  for (guint i = 0; i < TRIES; i++, g_usleep(G_USEC_PER_SEC / 10)) {
    AtspiAccessible *found = search_desktop(test, name);

    if (found)
      return found;
  }
  g_error("“%s” never appeared", name);
}

static gboolean
is_slider_at_70(AtspiAccessible *node, const char *name)
{
  g_autofree char *own = atspi_accessible_get_role(node, NULL) == ATSPI_ROLE_SLIDER
                             ? atspi_accessible_get_name(node, NULL)
                             : NULL;

  return g_strcmp0(own, name) == 0 && atspi_value_get_current_value(ATSPI_VALUE(node), NULL) == 70;
}

static gboolean
is_button(AtspiAccessible *node, const char *name)
{
  AtspiRole role = atspi_accessible_get_role(node, NULL);
  g_autofree char *own = role == ATSPI_ROLE_PUSH_BUTTON || role == ATSPI_ROLE_TOGGLE_BUTTON
                             ? atspi_accessible_get_name(node, NULL)
                             : NULL;

  return g_strcmp0(own, name) == 0;
}

static char *
program(const char *name)
{
  return g_build_filename(bin, name, NULL);
}

static void
await_value(const char *address, const char *feature, const char *line)
{
  g_autofree char *path = program("mullionctl");

  for (guint i = 0; i < TRIES; i++, g_usleep(G_USEC_PER_SEC / 10)) {
    g_autoptr(GSubprocess) process = g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, path,
                                                      "get", feature, "-d", address, NULL);
    g_autofree char *output = NULL;

    if (g_subprocess_communicate_utf8(process, NULL, NULL, &output, NULL, NULL) &&
        strstr(output, line))
      return;
  }
  g_error("The display never said “%s”", line);
}

static void
test_slider_and_button(void)
{
  g_autofree char *sim_path = program("mullion-sim");
  g_autofree char *window_path = program("mullion");
  g_autoptr(GSubprocess) sim = g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, sim_path,
                                                "--listen", "127.0.0.1:0", NULL);
  g_autoptr(GDataInputStream) output = g_data_input_stream_new(g_subprocess_get_stdout_pipe(sim));
  g_autofree char *address = g_data_input_stream_read_line_utf8(output, NULL, NULL, NULL);
  g_autoptr(GSubprocess) window =
      g_subprocess_new(G_SUBPROCESS_FLAGS_NONE, NULL, window_path, "-d", address, NULL);

  g_autoptr(Node) slider = await(is_slider_at_70, "Brightness");
  g_assert_true(atspi_value_set_current_value(ATSPI_VALUE(slider), 42, NULL));
  await_value(address, "brightness", "brightness: 42\n");

  g_autoptr(Node) button = await(is_button, "Power Off");
  g_assert_true(atspi_action_do_action(ATSPI_ACTION(button), 0, NULL));
  await_value(address, "power", "power: off\n");

  g_subprocess_send_signal(window, SIGTERM);
  g_assert_true(g_subprocess_wait_check(window, NULL, NULL));
  g_subprocess_send_signal(sim, SIGTERM);
  g_assert_true(g_subprocess_wait_check(sim, NULL, NULL));
}

static void
test_opens_on_a_name(void)
{
  g_autofree char *sim_path = program("mullion-sim");
  g_autofree char *window_path = program("mullion");
  g_autoptr(GSubprocess) sim =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, sim_path, "--model", "dsxxmu01",
                       "--listen", "127.0.0.1:0", NULL);
  g_autoptr(GDataInputStream) output = g_data_input_stream_new(g_subprocess_get_stdout_pipe(sim));
  g_autofree char *address = g_data_input_stream_read_line_utf8(output, NULL, NULL, NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "named.mullion", NULL);
  g_autofree char *text =
      g_strdup_printf("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": ["
                      "{\"name\": \"Absent\", \"address\": \"9@%s\"},"
                      "{\"name\": \"Reception desk\", \"address\": \"%s\"}]}",
                      address, address);

  g_assert_true(g_file_set_contents(path, text, -1, NULL));

  g_autoptr(GSubprocess) wrong = g_subprocess_new(G_SUBPROCESS_FLAGS_STDERR_PIPE, NULL, window_path,
                                                  path, "-d", "No such name", NULL);
  g_autofree char *complaint = NULL;
  g_assert_true(g_subprocess_communicate_utf8(wrong, NULL, NULL, NULL, &complaint, NULL));
  g_assert_cmpint(g_subprocess_get_exit_status(wrong), ==, 2);
  g_assert_nonnull(strstr(complaint, "No such name"));

  g_autoptr(GSubprocess) window = g_subprocess_new(G_SUBPROCESS_FLAGS_NONE, NULL, window_path, path,
                                                   "-d", "Reception desk", NULL);
  g_autoptr(Node) slider = await(is_slider_at_70, "Brightness");
  g_assert_true(atspi_value_set_current_value(ATSPI_VALUE(slider), 42, NULL));
  await_value(address, "brightness", "brightness: 42\n");

  g_subprocess_send_signal(window, SIGTERM);
  g_assert_true(g_subprocess_wait_check(window, NULL, NULL));
  g_subprocess_send_signal(sim, SIGTERM);
  g_assert_true(g_subprocess_wait_check(sim, NULL, NULL));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_assert_cmpint(argc, ==, 2);
  bin = argv[1];
  atspi_init();
  /* By default, a call fails if the window is busy for 0.8 s. */
  atspi_set_timeout(60 * 1000, 60 * 1000);
  /* The library warns when a widget goes away while it is being looked at. */
  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
  g_test_add_func("/atspi/slider-and-button", test_slider_and_button);
  g_test_add_func("/atspi/opens-on-a-name", test_opens_on_a_name);
  return g_test_run();
}
