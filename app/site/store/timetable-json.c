#include "site/store/timetable-json.h"

#include "base/clock.h"
#include "base/text.h"
#include "site/site-private.h"
#include "site/timetable-private.h"

#include <glib/gi18n.h>

static JsonObject *
entry_to_json(const MlnTimetableEntry *entry)
{
  JsonObject *object = json_object_new();
  g_autofree char *when = mln_when_to_string(&entry->when);
  g_autofree char *added = mln_timetable_format_time(entry->added);

  mln_json_put_text(object, "key", entry->key);
  mln_json_put_text(object, "when", when);
  mln_json_put_text(object, "scene", entry->scene_key);
  mln_json_put_text(object, "scene-name", entry->scene_name);
  mln_json_put_text(object, "added", added);
  return object;
}

static void
put_day(JsonObject *object, const char *name, MlnDay day)
{
  g_autofree char *text = mln_day_to_string(day);

  mln_json_put_text(object, name, text);
}

JsonObject *
mln_holiday_to_json(const MlnHoliday *holiday)
{
  JsonObject *object = json_object_new();
  g_autoptr(GString) except = g_string_new(NULL);

  for (guint i = 0; i < holiday->except->len; i++) {
    g_autofree char *day = mln_day_to_string(g_array_index(holiday->except, MlnDay, i));

    mln_text_append_item(except, " ", day);
  }
  mln_json_put_text(object, "key", holiday->key);
  mln_json_put_text(object, "name", holiday->name);
  put_day(object, "first", holiday->first);
  if (holiday->last != holiday->first)
    put_day(object, "last", holiday->last);
  mln_json_put_text(object, "repeat", holiday->repeat);
  mln_json_put_text(object, "except", except->str);
  mln_json_put_text(object, "file", holiday->file);
  return object;
}

static void
put_record(JsonObject *object, const char *name, GHashTable *records, const char *key)
{
  const MlnSettings *record = g_hash_table_lookup(records, key);

  if (record && record->len > 0)
    json_object_set_object_member(object, name, mln_json_from_settings(record));
}

static void
put_due(MlnSite *site, JsonObject *document)
{
  g_autofree char *ran = mln_timetable_format_time(site->timetable_ran);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_autoptr(JsonArray) list = json_array_new();

  for (guint i = 0; i < displays->len; i++) {
    const char *key = mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY);

    if (!g_hash_table_contains(site->owed, key) && !g_hash_table_contains(site->requested, key))
      continue;

    JsonObject *object = json_object_new();
    mln_json_put_text(object, "key", key);
    put_record(object, "owed", site->owed, key);
    put_record(object, "requested", site->requested, key);
    json_array_add_object_element(list, object);
  }
  mln_json_put_text(document, "timetable-ran", ran);
  if (json_array_get_length(list) > 0)
    json_object_set_array_member(document, "timetable-displays", g_steal_pointer(&list));
}

void
mln_timetable_to_json(MlnSite *site, JsonObject *document)
{
  g_autoptr(JsonArray) entries = json_array_new();
  g_autoptr(JsonArray) holidays = json_array_new();

  for (guint i = 0; i < site->timetable->len; i++)
    json_array_add_object_element(entries, entry_to_json(site->timetable->pdata[i]));
  for (guint i = 0; i < site->holidays->len; i++)
    json_array_add_object_element(holidays, mln_holiday_to_json(site->holidays->pdata[i]));
  if (site->timetable->len > 0)
    json_object_set_array_member(document, "timetable", g_steal_pointer(&entries));
  if (site->holidays->len > 0)
    json_object_set_array_member(document, "holidays", g_steal_pointer(&holidays));
  put_due(site, document);
}

/* In these two, @error is not NULL. */
static MlnTimetableEntry *
read_entry(JsonObject *object, GError **error)
{
  const char *key = mln_json_text(object, "key", error);
  const char *text = mln_json_text(object, "when", error);
  const char *scene = mln_json_text(object, "scene", error);
  const char *scene_name = mln_json_text(object, "scene-name", error);
  const char *added_text = mln_json_text(object, "added", error);
  gint64 added = 0;
  MlnWhen when;

  if (!*error && !*scene)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” is missing"), "scene");
  if (*error || !mln_when_parse(text, &when, error) ||
      (*added_text && !mln_clock_parse(added_text, &added, error)))
    return NULL;

  MlnTimetableEntry *entry = mln_timetable_entry_new(key, &when, scene, scene_name);
  entry->added = added;
  return entry;
}

static MlnHoliday *
read_holiday(JsonObject *object, GError **error)
{
  const char *first = mln_json_text(object, "first", error);
  const char *last = mln_json_text(object, "last", error);
  const char *name = mln_json_text(object, "name", error);
  const char *repeat = mln_json_text(object, "repeat", error);
  const char *file = mln_json_text(object, "file", error);
  g_auto(GStrv) except = mln_text_split(mln_json_text(object, "except", error), " ,");
  g_autofree char *days = g_strconcat(first, "..", *last ? last : first, NULL);
  g_autoptr(MlnHoliday) holiday = *error ? NULL : mln_holiday_parse(days, name, error);

  if (!holiday || (*repeat && !mln_holiday_set_repeat(holiday, repeat, error)))
    return NULL;
  for (char **text = except; *text; text++) {
    MlnDay day;

    if (!mln_day_parse(*text, &day, error))
      return NULL;
    g_array_append_val(holiday->except, day);
  }
  holiday->key = g_strdup(mln_json_text(object, "key", NULL));
  mln_holiday_set_file(holiday, file);
  return g_steal_pointer(&holiday);
}

void
mln_timetable_entry_check_json(JsonObject *object, GError **error)
{
  g_autoptr(MlnTimetableEntry) entry = read_entry(object, error);
}

void
mln_holiday_check_json(JsonObject *object, GError **error)
{
  g_autoptr(MlnHoliday) holiday = read_holiday(object, error);
}

/* A holiday that is unchanged is kept, since it has worked out its repeats. */
static void
load_holidays(MlnSite *site, JsonObject *document)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, "holidays", NULL);
  g_autoptr(GPtrArray) old = site->holidays;
  g_autoptr(GHashTable) by_key = g_hash_table_new(g_str_hash, g_str_equal);

  for (guint i = 0; i < old->len; i++)
    g_hash_table_insert(by_key, ((MlnHoliday *)old->pdata[i])->key, old->pdata[i]);
  site->holidays = g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref);
  for (guint i = 0; i < objects->len; i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(MlnHoliday) holiday = read_holiday(objects->pdata[i], &error);
    MlnHoliday *known = holiday ? g_hash_table_lookup(by_key, holiday->key) : NULL;

    if (holiday)
      g_ptr_array_add(
          site->holidays,
          mln_holiday_ref(known && mln_holiday_equal(known, holiday) ? known : holiday));
  }
}

static void
load_record(JsonObject *object, const char *name, GHashTable *records)
{
  g_autoptr(MlnSettings) record = mln_json_settings(object, name, NULL);

  if (record->len > 0)
    g_hash_table_insert(records, g_strdup(mln_json_text(object, "key", NULL)),
                        g_steal_pointer(&record));
}

/* Only Mullion writes these members. What cannot be read of them counts as missing, since it is no
 * reason to refuse the site. */
static void
load_due(MlnSite *site, JsonObject *document)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, "timetable-displays", NULL);

  if (!mln_clock_parse(mln_json_text(document, "timetable-ran", NULL), &site->timetable_ran, NULL))
    site->timetable_ran = 0;
  g_hash_table_remove_all(site->owed);
  g_hash_table_remove_all(site->requested);
  for (guint i = 0; i < objects->len; i++) {
    load_record(objects->pdata[i], "owed", site->owed);
    load_record(objects->pdata[i], "requested", site->requested);
  }
}

void
mln_timetable_load_json(MlnSite *site, JsonObject *document)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, "timetable", NULL);

  g_ptr_array_set_size(site->timetable, 0);
  for (guint i = 0; i < objects->len; i++) {
    g_autoptr(GError) error = NULL;
    MlnTimetableEntry *entry = read_entry(objects->pdata[i], &error);

    if (entry)
      g_ptr_array_add(site->timetable, entry);
  }
  load_holidays(site, document);
  load_due(site, document);
  mln_timetable_follow_scenes(site);
}
