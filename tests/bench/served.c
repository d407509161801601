#include "served.h"

#include <unistd.h>

GSubprocess *
start_ctl(GSubprocessFlags flags, const char *site, const char *words)
{
  g_autofree char *line = g_strjoin("|", g_getenv("MULLIONCTL"), "--site", site, words, NULL);
  g_auto(GStrv) argv = g_strsplit(line, "|", -1);
  GSubprocess *process = g_subprocess_newv((const char *const *)argv, flags, NULL);

  g_assert_nonnull(process);
  return process;
}

double
run_ctl(const char *site, const char *words)
{
  gint64 began = g_get_monotonic_time();
  g_autoptr(GSubprocess) process = start_ctl(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, site, words);

  g_assert_true(g_subprocess_wait_check(process, NULL, NULL));
  return (double)(g_get_monotonic_time() - began) / 1000;
}

char *
write_site(const Farm *farm)
{
  char *site = g_build_filename(g_get_user_data_dir(), "served.mullion", NULL);
  g_autoptr(GString) text =
      g_string_new("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [");

  for (guint i = 0; i < DISPLAYS; i++) {
    g_autofree char *address = farm_address(farm, i);

    g_string_append_printf(text, "%s{\"name\": \"D%u\", \"address\": \"%s\"}", i ? "," : "", i,
                           address);
  }
  g_string_append(text, "]}");
  g_mkdir_with_parents(g_get_user_data_dir(), 0700);
  g_assert_true(g_file_set_contents(site, text->str, -1, NULL));
  run_ctl(site, "set|brightness=50|contrast=50|input=hdmi1");
  return site;
}

static char *
read_proc(GSubprocess *process, const char *name)
{
  g_autofree char *path =
      g_build_filename("/proc", g_subprocess_get_identifier(process), name, NULL);
  char *text = NULL;

  if (!g_file_get_contents(path, &text, NULL, NULL))
    g_error("%s cannot be read", path);
  return text;
}

double
cpu_seconds(GSubprocess *process)
{
  g_autofree char *stat = read_proc(process, "stat");
  g_auto(GStrv) fields = g_strsplit(strrchr(stat, ')') + 2, " ", -1);

  return (g_ascii_strtod(fields[11], NULL) + g_ascii_strtod(fields[12], NULL)) /
         (double)sysconf(_SC_CLK_TCK);
}

double
resident_megabytes(GSubprocess *process)
{
  g_autofree char *status = read_proc(process, "status");

  return g_ascii_strtod(strstr(status, "VmRSS:") + strlen("VmRSS:"), NULL) * 1024 / 1e6;
}
