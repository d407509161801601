#include "sensor/confine.h"

#include "base/error.h"
#include "base/text.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <linux/landlock.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define PROGRAM "spotread"
#define USB "/dev/bus/usb"

/* So many of each kind are excluded unseen, for an adapter that is plugged in meanwhile. */
#define PORTS_FORESEEN 32

#define OPENING (LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE)

typedef struct {
  pid_t parent;
  int ruleset; /* -1 on a kernel without Landlock */
} Confinement;

static const char *const probed[] = {"ttyUSB", "ttyHS", "rfcomm", "ttyACM"};

gboolean
mln_spotread_check(GError **error)
{
  g_autofree char *path = g_find_program_in_path(PROGRAM);

  return path ||
         mln_fail(error, MLN_ERROR_NO_SENSOR,
                  _("Measuring needs spotread, from ArgyllCMS. Install the package “argyll” "
                    "(“argyllcms” on Fedora and Arch)."));
}

gboolean
mln_fail_without_sensor(GError **error)
{
  return mln_fail(error, MLN_ERROR_NO_SENSOR, _("No sensor was found. Plug it into a USB port."));
}

static gboolean
has_usb(void)
{
  g_autoptr(GDir) buses = g_dir_open(USB, 0, NULL);

  return buses && g_dir_read_name(buses);
}

static char *
list_serial_ports(void)
{
  g_autoptr(GDir) devices = g_dir_open("/dev", 0, NULL);
  GString *ports = g_string_new(NULL);

  for (const char *name; devices && (name = g_dir_read_name(devices));)
    for (gsize i = 0; i < G_N_ELEMENTS(probed); i++)
      if (g_str_has_prefix(name, probed[i]))
        g_string_append_printf(ports, "/dev/%s;", name);
  for (gsize i = 0; i < G_N_ELEMENTS(probed); i++)
    for (guint number = 0; number < PORTS_FORESEEN; number++)
      g_string_append_printf(ports, "/dev/%s%u;", probed[i], number);
  return g_string_free(g_string_truncate(ports, ports->len - 1), FALSE);
}

/* The rule is for the kernel, so no library that stands in for open() may redirect the path. */
static void
allow(int ruleset, const char *path)
{
  struct landlock_path_beneath_attr rule = {
      .allowed_access = OPENING,
      .parent_fd = (int)syscall(SYS_openat, AT_FDCWD, path, O_PATH | O_CLOEXEC)};

  if (rule.parent_fd < 0)
    return;
  syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
  close(rule.parent_fd);
}

/* The exclusion does not hold for a port that spotread is told to use, and a sensor that is pulled
 * out at the wrong moment leaves its number to a serial port. So the kernel is asked to let it open
 * no device but USB. */
static int
make_ruleset(void)
{
  static const char *const devices[] = {USB, "/dev/null", "/dev/urandom", "/dev/random",
                                        "/dev/shm"};
  struct landlock_ruleset_attr handled = {.handled_access_fs = OPENING};
  g_autoptr(GDir) root = g_dir_open("/", 0, NULL);
  int ruleset = root ? (int)syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0) : -1;

  for (const char *name; ruleset >= 0 && (name = g_dir_read_name(root));) {
    g_autofree char *path = g_strconcat("/", name, NULL);

    if (!g_str_equal(name, "dev") && !g_file_test(path, G_FILE_TEST_IS_SYMLINK))
      allow(ruleset, path);
  }
  for (gsize i = 0; ruleset >= 0 && i < G_N_ELEMENTS(devices); i++)
    allow(ruleset, devices[i]);
  return ruleset;
}

/* In the child. It ignores the end of its input, and a terminal's Ctrl+C is not for it. */
static void
confine(gpointer data)
{
  const Confinement *confinement = data;

  setsid();
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != confinement->parent ||
      (confinement->ruleset >= 0 &&
       (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        syscall(SYS_landlock_restrict_self, confinement->ruleset, 0) != 0)))
    _exit(EXIT_FAILURE);
}

GSubprocess *
mln_spotread_spawn(const char *const *arguments, GError **error)
{
  if (!mln_spotread_check(error) || (!has_usb() && !mln_fail_without_sensor(error)))
    return NULL;

  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE |
                                G_SUBPROCESS_FLAGS_STDERR_MERGE);
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_autofree char *ports = list_serial_ports();
  g_autofree char *unbuffering = g_find_program_in_path("stdbuf");
  Confinement confinement = {.parent = getpid(), .ruleset = make_ruleset()};

  /* It may be gone by the time that it is answered. */
  (void)signal(SIGPIPE, SIG_IGN);
  /* On a pipe, it would keep its prompt after a failed calibration in a buffer. */
  if (unbuffering)
    g_strv_builder_add_many(builder, unbuffering, "-o0", NULL);
  g_strv_builder_add(builder, PROGRAM);
  g_strv_builder_addv(builder, (const char **)arguments);
  g_subprocess_launcher_setenv(launcher, "ARGYLL_NOT_INTERACTIVE", "1", TRUE);
  g_subprocess_launcher_setenv(launcher, "ARGYLL_EXCLUDE_SERIAL_SCAN", ports, TRUE);
  /* Each of these would apply a correction that the report does not name. */
  g_subprocess_launcher_unsetenv(launcher, "ARGYLL_COLMTER_CAL_SPEC_SET");
  g_subprocess_launcher_unsetenv(launcher, "ARGYLL_COLMTER_COR_MATRIX");
  g_subprocess_launcher_set_child_setup(launcher, confine, &confinement, NULL);

  g_auto(GStrv) command = g_strv_builder_end(builder);
  GSubprocess *child = g_subprocess_launcher_spawnv(launcher, (const char *const *)command, error);
  if (confinement.ruleset >= 0)
    close(confinement.ruleset);
  return child;
}
