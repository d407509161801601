/* The remote control with 100 displays: how soon a request reaches the line, and a minute's load.
 */

#include "served.h"

#include <signal.h>

#define TRIES 51
#define PAGES 50
#define PER_SECOND 200
#define LOAD_S 60
/* Caches fill during this time. */
#define WARM_UP_S 15

typedef struct {
  char *host;
  char *token;
  guint failures;
  guint open_pages;
} Server;

static GSocketConnection *
send_request(const Server *server, const char *path, const char *body)
{
  g_autoptr(GSocketClient) client = g_object_new(G_TYPE_SOCKET_CLIENT, "enable-proxy", FALSE, NULL);
  g_autoptr(GSocketAddress) address = g_inet_socket_address_new_from_string(
      "127.0.0.1", (guint)g_ascii_strtoull(strrchr(server->host, ':') + 1, NULL, 10));
  GSocketConnection *line =
      g_socket_client_connect(client, G_SOCKET_CONNECTABLE(address), NULL, NULL);
  g_autofree char *text =
      g_strdup_printf("%s /api/v1/%s HTTP/1.1\r\nHost: mullion\r\nAuthorization: Bearer "
                      "%s\r\nContent-Length: %zu\r\n\r\n%s",
                      *body ? "POST" : "GET", path, server->token, strlen(body), body);

  g_assert_nonnull(line);
  g_output_stream_write_all(g_io_stream_get_output_stream(G_IO_STREAM(line)), text, strlen(text),
                            NULL, NULL, NULL);
  return line;
}

/* Reads the answer to its end. */
static gboolean
ask(const Server *server, const char *path, const char *body)
{
  g_autoptr(GSocketConnection) line = send_request(server, path, body);
  GInputStream *in = g_io_stream_get_input_stream(G_IO_STREAM(line));
  char buffer[16384] = "";
  gboolean is_done = g_input_stream_read(in, buffer, 64, NULL, NULL) > 0 &&
                     g_str_has_prefix(buffer, "HTTP/1.1 200");

  while (g_input_stream_read(in, buffer, sizeof buffer, NULL, NULL) > 0)
    continue;
  return is_done;
}

static gboolean
set_level(const Server *server, guint display, guint level)
{
  g_autofree char *body = g_strdup_printf(
      "{\"displays\": [\"D%u\"], \"values\": {\"brightness\": %u}}", display, level);

  return ask(server, "set", body);
}

static void
measure_delay(const Server *server, Farm *farm, gboolean recalls)
{
  double ms[TRIES];

  for (guint i = 0; i < TRIES; i++) {
    g_auto(FarmStats) earlier = farm_take_stats(farm);
    gint64 began = g_get_monotonic_time();

    g_assert_true(recalls ? ask(server, i % 2 ? "scenes/Day/recall" : "scenes/Night/recall", "{}")
                          : set_level(server, 0, i));

    g_auto(FarmStats) stats = farm_take_stats(farm);
    ms[i] = (double)(g_array_index(stats.requests, FarmRequest, 0).time - began) / 1000;
    bench_pass(200);
  }

  double median = bench_median(ms, TRIES);
  bench_report("button", median < 10,
               "%s: %.1f ms from connecting to the first frame on the line (under 10); the "
               "slowest of %d took %.1f",
               recalls ? "recall on 9 displays" : "set", median, TRIES, ms[TRIES - 1]);
}

static gpointer
read_page(gpointer data)
{
  Server *server = data;
  g_autoptr(GSocketConnection) line = send_request(server, "events", "");
  char buffer[16384];

  g_atomic_int_inc(&server->open_pages);
  while (g_input_stream_read(g_io_stream_get_input_stream(G_IO_STREAM(line)), buffer, sizeof buffer,
                             NULL, NULL) > 0)
    continue;
  g_atomic_int_add(&server->open_pages, -1);
  return NULL;
}

/* Of each 20 requests, one is a set, and the others are status and scenes in turn. */
static void
make_request(gpointer number, gpointer data)
{
  Server *server = data;
  guint n = GPOINTER_TO_UINT(number);

  if (!(n % 20 == 0 ? set_level(server, n / 20 % DISPLAYS, n / 20 % 97)
                    : ask(server, n % 2 ? "status" : "scenes", "")))
    g_atomic_int_inc(&server->failures);
}

static void
measure_load(Server *server, GSubprocess *serve)
{
  GThreadPool *pool = g_thread_pool_new(make_request, server, 64, FALSE, NULL);
  double cpu_before = cpu_seconds(serve);
  double warm = 0;

  for (guint i = 0; i < PAGES; i++)
    g_thread_unref(g_thread_new("page", read_page, server));

  gint64 began = g_get_monotonic_time();
  for (guint n = 1; n <= PER_SECOND * LOAD_S; n++) {
    g_usleep(
        (gulong)MAX(0, began + (gint64)n * G_USEC_PER_SEC / PER_SECOND - g_get_monotonic_time()));
    g_thread_pool_push(pool, GUINT_TO_POINTER(n), NULL);
    warm = n == PER_SECOND * WARM_UP_S ? resident_megabytes(serve) : warm;
  }
  g_thread_pool_free(pool, FALSE, TRUE);

  double seconds = (double)(g_get_monotonic_time() - began) / G_USEC_PER_SEC;
  double last = resident_megabytes(serve);
  guint pages = (guint)g_atomic_int_get(&server->open_pages);
  bench_report(
      "pages", server->failures == 0 && pages == PAGES && last - warm < 1 && seconds < LOAD_S + 1,
      "%u pages stayed open, %d requests in %.1f s, %u failed; %.1f MB after %d s and %.1f "
      "at the end; %.0f%% of a core",
      pages, PER_SECOND * LOAD_S, seconds, server->failures, warm, WARM_UP_S, last,
      100 * (cpu_seconds(serve) - cpu_before) / seconds);
}

static char *
read_line_of(GSubprocess *process)
{
  g_autoptr(GDataInputStream) out = g_data_input_stream_new(g_subprocess_get_stdout_pipe(process));

  g_filter_input_stream_set_close_base_stream(G_FILTER_INPUT_STREAM(out), FALSE);
  return g_data_input_stream_read_line(out, NULL, NULL, NULL);
}

int
main(int argc, char **argv)
{
  static Server server;

  if (!bench_wanted(argv, "button") && !bench_wanted(argv, "pages"))
    return 0;

  g_autoptr(Farm) farm =
      farm_start(&(FarmSpec){.model = "pn-55d3", .hosts = DISPLAYS, .ids = 1, .latency_ms = 20});
  g_autofree char *site = write_site(farm);
  run_ctl(site, "scene|save|Day|-d|D0|-d|D1|-d|D2|-d|D3|-d|D4|-d|D5|-d|D6|-d|D7|-d|D8");
  run_ctl(site, "set|brightness=20");
  run_ctl(site, "scene|save|Night|-d|D0|-d|D1|-d|D2|-d|D3|-d|D4|-d|D5|-d|D6|-d|D7|-d|D8");

  g_autoptr(GSubprocess) adding =
      start_ctl(G_SUBPROCESS_FLAGS_STDOUT_PIPE, site, "token|add|Bench");
  server.token = read_line_of(adding);
  g_autoptr(GSubprocess) serve =
      start_ctl(G_SUBPROCESS_FLAGS_STDOUT_PIPE, site, "serve|--listen|0");
  server.host = read_line_of(serve);
  bench_pass(3000);
  if (bench_wanted(argv, "button")) {
    measure_delay(&server, farm, FALSE);
    measure_delay(&server, farm, TRUE);
  }
  if (bench_wanted(argv, "pages"))
    measure_load(&server, serve);
  g_subprocess_send_signal(serve, SIGTERM);
  g_assert_true(g_subprocess_wait_check(serve, NULL, NULL));
  return bench_status();
}
