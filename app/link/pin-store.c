#include "link/pin-store.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/file.h"
#include "base/state.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define NAME "secrets/pins.ini"
#define FORMAT "mullion-pins"
#define VERSION 1
#define FILE_SIZE_MAX 10000000
#define LOCK_WAIT_MS 2000
#define SAMSUNG_PORT 1515
#define DIGITS_LEAST 4
/* How long to assume that a missing file is still missing. Every new connection looks up its PIN,
 * and most users have no file. */
#define ABSENCE_TRUSTED_MS 100

static const char *const state_names[] = {"none",  "new",        "accepted", "unanswered",
                                          "wrong", "locked-out", NULL};

static GMutex lock;
static GKeyFile *pins;  /* the file as it was last read, with changes that could not be written */
static GError *trouble; /* why it could not be read */
static GStatBuf seen;
static gint64 looked_at;

const char *
mln_pin_state_name(MlnPinState state)
{
  return state_names[state];
}

gboolean
mln_pin_parse(const char *text, MlnPin *pin, GError **error)
{
  g_autofree char *digits = g_strstrip(g_strdup(text ? text : ""));
  gsize len = strlen(digits);

  if (len < DIGITS_LEAST || len >= sizeof pin->digits || strspn(digits, "0123456789") != len)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("A PIN has from 4 to 8 digits"));
  g_strlcpy(pin->digits, digits, sizeof pin->digits);
  return TRUE;
}

/* The key file group for @endpoint, such as "192.0.2.10 1515". It is not HOST:PORT, because a group
 * name cannot hold the brackets of an IPv6 address. */
static char *
group_of(const MlnEndpoint *endpoint)
{
  g_autofree char *host = g_ascii_strdown(endpoint->place, -1);

  return g_strdup_printf("%s %u", host, endpoint->port ? endpoint->port : SAMSUNG_PORT);
}

static gboolean
read_group(const char *group, MlnEndpoint *endpoint)
{
  const char *space = strrchr(group, ' ');
  int port;

  if (!space || space == group || space - group >= MLN_PLACE_MAX ||
      !mln_text_to_int(space + 1, 1, G_MAXUINT16, &port))
    return FALSE;
  *endpoint = (MlnEndpoint){.kind = MLN_ENDPOINT_TCP, .port = (guint16)port};
  memcpy(endpoint->place, group, (gsize)(space - group));
  return TRUE;
}

/* MLN_PIN_NONE if the group is missing or damaged. */
static MlnPinState
read_entry(GKeyFile *file, const char *group, MlnPin *pin)
{
  g_autofree char *digits = g_key_file_get_value(file, group, "pin", NULL);
  g_autofree char *name = g_key_file_get_value(file, group, "state", NULL);

  if (!name || !mln_pin_parse(digits, pin, NULL))
    return MLN_PIN_NONE;
  g_strstrip(name);
  for (MlnPinState state = MLN_PIN_NEW; state_names[state]; state++)
    if (g_str_equal(name, state_names[state]))
      return state;
  return MLN_PIN_NONE;
}

/* GKeyFile's errors are not passed on, because they quote the bad line, which may hold a PIN. */
gboolean
mln_pin_store_parse(GKeyFile *file, GBytes *bytes, GError **error)
{
  g_autofree char *text = mln_file_decode(bytes, NULL, NULL, error);
  if (!text)
    return FALSE;

  int version = g_key_file_load_from_data(file, text, (gsize)-1, G_KEY_FILE_KEEP_COMMENTS, NULL)
                    ? g_key_file_get_integer(file, FORMAT, "version", NULL)
                    : 0;
  if (version > VERSION)
    return mln_fail(error, MLN_ERROR_BAD_FILE, _("It was written by a newer release of Mullion"));

  g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
  gboolean is_sound = version > 0;
  for (char **group = groups; is_sound && *group; group++)
    is_sound = g_str_equal(*group, FORMAT) ||
               (read_group(*group, &(MlnEndpoint){0}) && read_entry(file, *group, &(MlnPin){{0}}));
  return is_sound || mln_fail(error, MLN_ERROR_BAD_FILE,
                              _("It is damaged. Delete it, and enter the PINs again"));
}

static gboolean
read_file(GKeyFile *file, const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, FILE_SIZE_MAX, error);

  return bytes && mln_pin_store_parse(file, bytes, error);
}

static void
load(const char *path)
{
  looked_at = g_get_monotonic_time();
  if (!mln_state_has_changed(path, &seen) && pins)
    return;

  g_autoptr(GKeyFile) file = g_key_file_new();
  g_clear_pointer(&pins, g_key_file_unref);
  g_clear_error(&trouble);
  if (seen.st_ino && !read_file(file, path, &trouble))
    mln_file_blame(&trouble, path);
  pins = trouble ? g_key_file_new() : g_steal_pointer(&file);
}

static void
refresh(void)
{
  g_autofree char *path = mln_state_find(NAME);

  load(path);
}

/* A change to the file in progress. The folder is locked against other processes meanwhile. */
typedef struct {
  char *path;
  int folder_lock;
} Change;

static void
change_end(Change *change)
{
  if (change->folder_lock >= 0)
    g_close(change->folder_lock, NULL);
  g_free(change->path);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Change, change_end)

static gboolean
change_begin(Change *change, GError **error)
{
  change->path = mln_state_find(NAME);

  g_autofree char *folder = g_path_get_dirname(change->path);
  change->folder_lock = mln_state_lock_folder(folder, LOCK_WAIT_MS, error);
  if (change->folder_lock < 0)
    return mln_file_blame(error, folder);
  load(change->path);
  return !trouble || mln_fail(error, MLN_ERROR_BAD_FILE, "%s", trouble->message);
}

static gboolean
change_store(const Change *change, GError **error)
{
  g_key_file_set_integer(pins, FORMAT, "version", VERSION);

  g_autofree char *text = g_key_file_to_data(pins, NULL, NULL);
  if (!mln_state_write_private(change->path, text, error))
    return FALSE;
  mln_state_link(NAME, change->path);
  mln_state_has_changed(change->path, &seen);
  return TRUE;
}

gboolean
mln_pin_store_put(const GArray *endpoints, const MlnPin *pin, GError **error)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
  g_auto(Change) change = {.folder_lock = -1};

  if (!change_begin(&change, error))
    return FALSE;
  g_key_file_set_integer(pins, FORMAT, "version", VERSION);
  for (guint i = 0; i < endpoints->len; i++) {
    g_autofree char *group = group_of(&g_array_index(endpoints, MlnEndpoint, i));

    g_key_file_remove_group(pins, group, NULL);
    if (pin) {
      g_key_file_set_value(pins, group, "pin", pin->digits);
      g_key_file_set_value(pins, group, "state", state_names[MLN_PIN_NEW]);
    }
  }
  if (change_store(&change, error))
    return TRUE;
  g_clear_pointer(&pins, g_key_file_unref);
  return FALSE;
}

static MlnPinState
look_up(const MlnEndpoint *endpoint, MlnPin *pin)
{
  if (!pins || seen.st_ino || g_get_monotonic_time() > looked_at + MLN_MS(ABSENCE_TRUSTED_MS))
    refresh();
  if (!seen.st_ino || endpoint->kind != MLN_ENDPOINT_TCP)
    return MLN_PIN_NONE;

  g_autofree char *group = group_of(endpoint);
  return read_entry(pins, group, pin);
}

MlnPinState
mln_pin_store_get_state(const MlnEndpoint *endpoint)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);

  return look_up(endpoint, &(MlnPin){{0}});
}

void
mln_pin_store_copy(const MlnEndpoint *from, const MlnEndpoint *to)
{
  g_autoptr(GArray) endpoints = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));
  MlnPin pin;

  g_mutex_lock(&lock);
  MlnPinState state = look_up(from, &pin);
  g_mutex_unlock(&lock);
  g_array_append_vals(endpoints, to, 1);
  if (state == MLN_PIN_ACCEPTED)
    mln_pin_store_put(endpoints, &pin, NULL);
}

GArray *
mln_pin_store_list(GError **error)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);

  refresh();
  if (trouble) {
    g_propagate_error(error, g_error_copy(trouble));
    return NULL;
  }

  g_auto(GStrv) groups = g_key_file_get_groups(pins, NULL);
  GArray *endpoints = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));
  MlnEndpoint endpoint;
  for (char **group = groups; *group; group++)
    if (read_group(*group, &endpoint))
      g_array_append_val(endpoints, endpoint);
  return endpoints;
}

static GError *
error_for(MlnPinState state)
{
  const char *message = _("The display takes commands only over an encrypted connection, and needs "
                          "its PIN");

  if (trouble)
    return g_error_new(MLN_ERROR, MLN_ERROR_SECURED, _("The display’s PIN cannot be read: %s"),
                       trouble->message);
  if (state == MLN_PIN_UNANSWERED)
    message = _("The display did not say whether the PIN is right, so it is not sent again");
  if (state == MLN_PIN_WRONG)
    message = _("The PIN is wrong. It is not sent again, because the display would lock itself");
  if (state == MLN_PIN_LOCKED_OUT)
    message = _("The display has locked itself after too many wrong PINs, and takes none for now");
  return g_error_new_literal(MLN_ERROR, MLN_ERROR_SECURED, message);
}

GError *
mln_pin_error(MlnPinState state)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);

  return error_for(state);
}

gboolean
mln_pin_store_take(const MlnEndpoint *endpoint, MlnPin *pin, GError **error)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
  g_auto(Change) change = {.folder_lock = -1};
  g_autofree char *group = group_of(endpoint);
  g_autoptr(GError) cause = NULL;
  MlnPinState state = look_up(endpoint, pin);

  /* Read the state again under the lock: another process may have tried the PIN meanwhile. */
  if (state == MLN_PIN_NEW && change_begin(&change, &cause))
    state = read_entry(pins, group, pin);
  if (state == MLN_PIN_NEW && !cause) {
    g_key_file_set_value(pins, group, "state", state_names[MLN_PIN_UNANSWERED]);
    if (!change_store(&change, &cause))
      g_clear_pointer(&pins, g_key_file_unref);
  }
  if (cause)
    return mln_fail(error, MLN_ERROR_SECURED,
                    _("The PIN was not tried, because the result could not be saved: %s"),
                    cause->message);
  if (state == MLN_PIN_NEW || state == MLN_PIN_ACCEPTED)
    return TRUE;
  g_propagate_error(error, error_for(state));
  return FALSE;
}

void
mln_pin_store_note(const MlnEndpoint *endpoint, const MlnPin *pin, MlnPinState state)
{
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
  g_auto(Change) change = {.folder_lock = -1};
  g_autofree char *group = group_of(endpoint);
  MlnPin stored;

  if (look_up(endpoint, &stored) == state)
    return;

  gboolean may_write = change_begin(&change, NULL);
  if (!read_entry(pins, group, &stored) || !g_str_equal(stored.digits, pin->digits))
    return;
  /* If the file cannot be written, at least this process remembers. */
  g_key_file_set_value(pins, group, "state", state_names[state]);
  if (may_write)
    change_store(&change, NULL);
}
