#include "model/value.h"

MlnValue
mln_value_number(int number)
{
  return (MlnValue){.type = MLN_VALUE_NUMBER, .number = number};
}

MlnValue
mln_value_switch(gboolean on)
{
  return (MlnValue){.type = MLN_VALUE_SWITCH, .on = !!on};
}

MlnValue
mln_value_text(const char *text)
{
  MlnValue value = {.type = MLN_VALUE_TEXT};
  const char *end;

  g_strlcpy(value.text, text, sizeof value.text);
  g_utf8_validate(value.text, -1, &end);
  value.text[end - value.text] = '\0';
  return value;
}

MlnValue
mln_value_choice(const char *name)
{
  MlnValue value = mln_value_text(name);

  value.type = MLN_VALUE_CHOICE;
  return value;
}

char *
mln_value_to_string(const MlnValue *value)
{
  switch (value->type) {
  case MLN_VALUE_NUMBER:
    return g_strdup_printf("%d", value->number);
  case MLN_VALUE_SWITCH:
    return g_strdup(value->on ? "on" : "off");
  case MLN_VALUE_CHOICE:
  case MLN_VALUE_TEXT:
    return g_strdup(value->text);
  case MLN_VALUE_SCHEDULE:
    return mln_schedule_to_string(&value->schedule);
  case MLN_VALUE_DATE:
    return g_strdup_printf("%04d-%02d-%02d", value->date.year, value->date.month, value->date.day);
  case MLN_VALUE_TIME:
    return mln_minutes_to_string(value->minutes);
  case MLN_VALUE_NOW:
    return g_strdup("now");
  case MLN_VALUE_NONE:
    break;
  }
  return g_strdup("");
}

gboolean
mln_value_equal(const MlnValue *a, const MlnValue *b)
{
  if (a->type == MLN_VALUE_NONE || b->type == MLN_VALUE_NONE)
    return a->type == b->type;
  if (a->type == MLN_VALUE_NUMBER && b->type == MLN_VALUE_NUMBER)
    return a->number == b->number;

  /* Compare as text, because a choice or schedule that was loaded from a file has the text type. */
  g_autofree char *text_a = mln_value_to_string(a);
  g_autofree char *text_b = mln_value_to_string(b);
  return g_str_equal(text_a, text_b);
}

gboolean
mln_value_reads_as(const MlnValue *a, const MlnValue *b)
{
  g_autofree char *one = a ? mln_value_to_string(a) : NULL;
  g_autofree char *other = b ? mln_value_to_string(b) : NULL;

  return one && other && g_str_equal(one, other);
}

gboolean
mln_value_is_choice(const MlnValue *value, const char *name)
{
  return value && (value->type == MLN_VALUE_CHOICE || value->type == MLN_VALUE_TEXT) &&
         g_str_equal(value->text, name);
}

const MlnValue *
mln_value_most_common(const GPtrArray *values)
{
  g_autoptr(GHashTable) counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  const MlnValue *winner = NULL;
  guint most = 0;

  for (guint i = 0; i < values->len; i++) {
    if (!values->pdata[i])
      continue;

    char *text = mln_value_to_string(values->pdata[i]);
    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, text)) + 1;
    g_hash_table_insert(counts, text, GUINT_TO_POINTER(count));
    if (count > most) {
      most = count;
      winner = values->pdata[i];
    }
  }
  return winner;
}

MlnSettings *
mln_settings_new(void)
{
  return g_new0(MlnSettings, 1);
}

MlnSettings *
mln_settings_new_one(const char *name, MlnValue value)
{
  MlnSettings *settings = mln_settings_new();

  mln_settings_put(settings, name, value);
  return settings;
}

MlnSettings *
mln_settings_copy(const MlnSettings *settings)
{
  MlnSettings *copy = mln_settings_new();

  if (settings)
    *copy = (MlnSettings){.items = g_memdup2(settings->items, settings->len * sizeof(MlnSetting)),
                          .len = settings->len};
  return copy;
}

void
mln_settings_free(MlnSettings *settings)
{
  if (settings)
    g_free(settings->items);
  g_free(settings);
}

static guint
index_of(const MlnSettings *settings, const char *name)
{
  guint i = 0;

  while (i < settings->len && !g_str_equal(settings->items[i].name, name))
    i++;
  return i;
}

void
mln_settings_put(MlnSettings *settings, const char *name, MlnValue value)
{
  guint i = index_of(settings, name);

  if (i == settings->len) {
    settings->len++;
    settings->items = g_renew(MlnSetting, settings->items, settings->len);
  }
  settings->items[i] = (MlnSetting){.name = g_intern_string(name), .value = value};
}

void
mln_settings_put_all(MlnSettings *settings, const MlnSettings *more)
{
  for (guint i = 0; more && i < more->len; i++)
    mln_settings_put(settings, more->items[i].name, more->items[i].value);
}

void
mln_settings_remove(MlnSettings *settings, const char *name)
{
  guint i = index_of(settings, name);

  if (i < settings->len) {
    settings->len--;
    memmove(settings->items + i, settings->items + i + 1, (settings->len - i) * sizeof(MlnSetting));
  }
}

void
mln_settings_set_origin(MlnSettings *settings, const struct MlnModel *model)
{
  for (guint i = 0; i < settings->len; i++)
    if (!settings->items[i].value.origin.model)
      settings->items[i].value.origin.model = model;
}

const MlnValue *
mln_settings_get(const MlnSettings *settings, const char *name)
{
  guint i = settings ? index_of(settings, name) : 0;

  return settings && i < settings->len ? &settings->items[i].value : NULL;
}

gboolean
mln_settings_equal(const MlnSettings *a, const MlnSettings *b)
{
  guint len = a ? a->len : 0;

  for (guint i = 0; i < len; i++) {
    const MlnValue *other = mln_settings_get(b, a->items[i].name);

    if (!other || !mln_value_equal(other, &a->items[i].value))
      return FALSE;
  }
  return len == (b ? b->len : 0);
}
