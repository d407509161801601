#include "sensor/argyll.h"

#include "base/text.h"
#include "sensor/confine.h"

#include <glib/gi18n.h>

#define LISTING_TIMEOUT_S 30

#define INSTRUMENT "^ +([0-9]{1,2}) = '(/dev/bus/usb/[^ ']+)(?: \\((.*)\\))?.*'"
#define DISPLAY_TYPE "^ (?:-y|  ) (_?[[:alnum:]](?:\\|\\S+)?) +(.+?)(?: \\[.*\\])?$"

typedef struct {
  GSubprocess *child;
  guint timeout;
} Listing;

const char mln_argyll_firmware_remedy[] =
    N_("The sensor lacks its firmware. Run “oeminst”, from ArgyllCMS, with the maker’s installer, "
       "and then plug the sensor in again.");

static void
entry_free(MlnArgyllEntry *entry)
{
  g_free(entry->id);
  g_free(entry->label);
  g_strfreev(entry->aliases);
  g_free(entry);
}

void
mln_argyll_list_free(MlnArgyllList *list)
{
  g_ptr_array_unref(list->instruments);
  g_ptr_array_unref(list->display_types);
  g_free(list);
}

static void
add_entry(GPtrArray *entries, const char *id, const char *label, const char *number)
{
  const char *bar = strchr(id, '|');
  MlnArgyllEntry entry = {.id = g_strndup(id, strcspn(id, "|")),
                          .aliases = bar ? mln_text_split(bar, "|") : NULL,
                          .label = mln_text_clean(mln_text_is_empty(label) ? id : label),
                          .number = (guint)g_ascii_strtoull(number, NULL, 10)};

  g_ptr_array_add(entries, g_memdup2(&entry, sizeof entry));
}

/* The groups of @pattern, from index 1; NULL if it does not match. */
static GStrv
match(const char *pattern, const char *line)
{
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT, NULL);
  g_autoptr(GMatchInfo) found = NULL;

  return g_regex_match(regex, line, G_REGEX_MATCH_DEFAULT, &found) ? g_match_info_fetch_all(found)
                                                                   : NULL;
}

MlnArgyllList *
mln_argyll_list_parse(const char *usage)
{
  g_autofree char *valid = g_utf8_make_valid(usage, -1);
  g_auto(GStrv) lines = g_strsplit_set(valid, "\r\n", -1);
  MlnArgyllList list = {.instruments = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free),
                        .display_types =
                            g_ptr_array_new_with_free_func((GDestroyNotify)entry_free)};
  gboolean lists_types = FALSE;

  for (char **line = lines; *line; line++) {
    if (g_str_has_prefix(*line, " -"))
      lists_types = g_str_has_prefix(*line, " -y ");

    g_auto(GStrv) instrument = match(INSTRUMENT, *line);
    g_auto(GStrv) type = lists_types ? match(DISPLAY_TYPE, *line) : NULL;
    if (instrument && strstr(*line, "!! Disabled"))
      list.lacks_firmware = TRUE;
    else if (instrument)
      add_entry(list.instruments, instrument[2], instrument[3], instrument[1]);
    else if (type && !g_str_has_prefix(type[2], "Other:"))
      add_entry(list.display_types, type[1], type[2], "0");
  }
  return g_memdup2(&list, sizeof list);
}

const MlnArgyllEntry *
mln_argyll_find(const GPtrArray *entries, const char *id)
{
  for (guint i = 0; i < entries->len; i++) {
    const MlnArgyllEntry *entry = entries->pdata[i];

    if (!id || g_str_equal(entry->id, id) ||
        (entry->aliases && g_strv_contains((const char *const *)entry->aliases, id)))
      return entry;
  }
  return NULL;
}

static void
on_timeout(gpointer data)
{
  Listing *listing = data;

  listing->timeout = 0;
  g_subprocess_force_exit(listing->child);
}

static void
on_listed(GObject *child, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GTask) task = user_data;
  Listing *listing = g_task_get_task_data(task);
  g_autoptr(GBytes) output = NULL;
  GError *error = NULL;
  gboolean ended = g_subprocess_communicate_finish(listing->child, result, &output, NULL, &error);
  g_autofree char *text =
      ended ? g_strndup(g_bytes_get_data(output, NULL), g_bytes_get_size(output)) : NULL;
  g_autoptr(MlnArgyllList) list = mln_argyll_list_parse(text ? text : "");

  if (ended && !listing->timeout)
    mln_fail(&error, MLN_ERROR_NO_SENSOR,
             _("The sensor does not answer. Unplug it, and plug it in again."));
  else if (ended && list->instruments->len == 0 && list->lacks_firmware)
    mln_fail(&error, MLN_ERROR_NO_SENSOR, "%s", _(mln_argyll_firmware_remedy));
  else if (ended && list->instruments->len == 0)
    mln_fail_without_sensor(&error);
  g_clear_handle_id(&listing->timeout, g_source_remove);
  g_subprocess_force_exit(listing->child);
  g_clear_object(&listing->child);
  if (error)
    g_task_return_error(task, error);
  else
    g_task_return_pointer(task, g_steal_pointer(&list), (GDestroyNotify)mln_argyll_list_free);
}

void
mln_argyll_list_async(GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
  g_autoptr(GBytes) nothing = g_bytes_new(NULL, 0);
  Listing *listing = g_new0(Listing, 1);
  GError *error = NULL;

  g_task_set_task_data(task, listing, g_free);
  listing->child = mln_spotread_spawn((const char *[]){"-?", NULL}, &error);
  if (!listing->child) {
    g_task_return_error(task, error);
    return;
  }
  listing->timeout = g_timeout_add_once(LISTING_TIMEOUT_S * 1000, on_timeout, listing);
  g_subprocess_communicate_async(listing->child, nothing, cancellable, on_listed,
                                 g_steal_pointer(&task));
}

MlnArgyllList *
mln_argyll_list_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer(G_TASK(result), error);
}
