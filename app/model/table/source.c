/* GKeyFile is not used here because it keeps no line numbers, and lets a repeated key or group
 * silently replace the first. */

#include "model/table/source.h"

#include "base/text.h"

#include <glib/gi18n.h>

#define MISTAKES_MAX 200

#define COMMAND_KEYS                                                                               \
  " get set select data report set-timeout settle apply-time ascending lead ignores since "        \
  "short-get short-before older-lacks older-code "
#define FEATURE_KEYS                                                                               \
  " label verb description unit warning sample kind access stage section labels like code "        \
  "pages command shortcut at max-at parts encoding base min max keep choices set-choices "         \
  "reported tagged otherwise offered-by needs only-if blocks set-at unknown unless-given "         \
  "off-code off-if-listed step mm-per-step divide add tag-max keeps-port flags" COMMAND_KEYS

typedef struct {
  const char *name;
  const char *keys; /* each between spaces; NULL allows any key */
  MlnFlagLevel flag_levels;
} GroupType;

static const GroupType group_types[] = {
    {"model",
     " format label inherits remove flags framing port match fallback timeout "
     "set-ip set-ip-since summary summary-of auto-id "
     "probe-timeout attempts gap silence-wait start-time save save-delay cable setup "
     "tiling-name adds if-nameless ask-if-named ask-if-nameless passes-on ",
     MLN_LEVEL_MODEL},
    {"feature", FEATURE_KEYS, MLN_LEVEL_FEATURE | MLN_LEVEL_COMMAND},
    {"template", FEATURE_KEYS, MLN_LEVEL_FEATURE | MLN_LEVEL_COMMAND},
    {"command", " flags" COMMAND_KEYS, MLN_LEVEL_COMMAND},
    {"labels", NULL, 0},
    {"page", " label icon ", 0},
    {"section", " label ", 0},
};

/* A key, its name and its value in one reference-counted allocation, shared by all the groups that
 * inherit it. */
typedef struct {
  MlnKey key;
  char name[]; /* followed by the value */
} SharedKey;

static void
put_key(MlnKeyGroup *group, const char *name, const MlnKey *key)
{
  gsize name_size = strlen(name) + 1;
  gsize value_size = strlen(key->value) + 1;
  SharedKey *copy = g_atomic_rc_box_alloc(sizeof *copy + name_size + value_size);

  copy->key = *key;
  memcpy(copy->name, name, name_size);
  copy->key.value = memcpy(copy->name + name_size, key->value, value_size);
  g_hash_table_replace(group->keys, copy->name, copy);
}

MlnKeyGroup *
mln_group_new_like(const MlnKeyGroup *group, const char *name)
{
  MlnKeyGroup *copy = g_memdup2(group, sizeof *group);

  copy->name = g_intern_string(name);
  copy->keys = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_atomic_rc_box_release);
  return copy;
}

void
mln_group_free(MlnKeyGroup *group)
{
  g_hash_table_unref(group->keys);
  g_free(group);
}

void
mln_group_overlay(MlnKeyGroup *group, const MlnKeyGroup *top)
{
  GHashTableIter iter;
  gpointer name;
  gpointer key;

  if (!top)
    return;
  group->file = top->file;
  group->line = top->line;
  g_hash_table_iter_init(&iter, top->keys);
  while (g_hash_table_iter_next(&iter, &name, &key))
    g_hash_table_replace(group->keys, name, g_atomic_rc_box_acquire(key));
}

void
mln_group_substitute(MlnKeyGroup *group, const char *word, const char *text)
{
  g_autoptr(GSList) found = NULL;
  GHashTableIter iter;
  gpointer each;

  g_hash_table_iter_init(&iter, group->keys);
  while (g_hash_table_iter_next(&iter, NULL, &each))
    if (strstr(((const MlnKey *)each)->value, word))
      found = g_slist_prepend(found, each);
  for (const GSList *l = found; l; l = l->next) {
    const SharedKey *old = l->data;
    g_autoptr(GString) value = g_string_new(old->key.value);
    MlnKey key = old->key;

    g_string_replace(value, word, text, 8);
    key.value = value->str;
    put_key(group, old->name, &key);
  }
}

const char *
mln_group_text(const MlnKeyGroup *group, const char *key)
{
  const MlnKey *found = group ? g_hash_table_lookup(group->keys, key) : NULL;

  return found && *found->value ? found->value : NULL;
}

const char *
mln_group_label(const MlnKeyGroup *group, const char *key)
{
  const char *text = mln_group_text(group, key);

  return text ? g_intern_string(gettext(text)) : NULL;
}

MlnSource *
mln_source_new(GPtrArray *mistakes)
{
  MlnSource *source = g_new(MlnSource, 1);

  source->groups = g_ptr_array_new_with_free_func((GDestroyNotify)mln_group_free);
  source->mistakes = g_ptr_array_ref(mistakes);
  return source;
}

void
mln_source_free(MlnSource *source)
{
  g_ptr_array_unref(source->groups);
  g_ptr_array_unref(source->mistakes);
  g_free(source);
}

MlnKeyGroup *
mln_source_find(const MlnSource *source, const char *type, const char *name)
{
  /* Every group's name is interned. */
  const char *interned = g_quark_to_string(g_quark_try_string(name));

  for (guint i = 0; interned && i < source->groups->len; i++) {
    MlnKeyGroup *group = source->groups->pdata[i];

    if (group->name == interned && g_str_equal(group->type, type))
      return group;
  }
  return NULL;
}

void
mln_source_mistake(const MlnSource *source, const MlnKeyGroup *group, const char *key,
                   const char *format, ...)
{
  const MlnKey *found = key && group->keys ? g_hash_table_lookup(group->keys, key) : NULL;
  g_autoptr(GString) text = g_string_new(NULL);
  va_list args;

  if (found && found->written_as)
    key = found->written_as;
  g_string_printf(text, "%s:%u: ", found ? found->file : group->file,
                  found ? found->line : group->line);
  if (group->type)
    g_string_append_printf(text, "[%s%s%s]%s%s: ", group->type, *group->name ? " " : "",
                           group->name, key ? " " : "", key ? key : "");
  va_start(args, format);
  g_string_append_vprintf(text, format, args);
  va_end(args);

  g_autofree char *clean = mln_text_clean(text->str);
  if (source->mistakes->len < MISTAKES_MAX &&
      !g_ptr_array_find_with_equal_func(source->mistakes, clean, g_str_equal, NULL))
    g_ptr_array_add(source->mistakes, g_steal_pointer(&clean));
}

static const GroupType *
find_type(const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS(group_types); i++)
    if (g_str_equal(group_types[i].name, name))
      return &group_types[i];
  return NULL;
}

static MlnKeyGroup *
parse_heading(MlnSource *source, const MlnKeyGroup *here, const char *line)
{
  g_auto(GStrv) words = mln_text_split(line, "[] \t");
  const char *name = words[0] && words[1] ? words[1] : "";

  if (!g_str_has_suffix(line, "]") || !words[0] || !find_type(words[0]) ||
      g_strv_length(words) != (g_str_equal(words[0], "model") ? 1 : 2)) {
    mln_source_mistake(source, here, NULL,
                       _("%s is not a known group: use [model], or [feature NAME], [command NAME], "
                         "[template NAME] or [labels NAME]"),
                       line);
    return NULL;
  }
  if (strlen(name) > 40 || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-")]) {
    mln_source_mistake(
        source, here, NULL,
        _("The name “%s” may only have up to 40 lower-case letters, digits and hyphens"), name);
    return NULL;
  }
  const MlnKeyGroup *first = mln_source_find(source, words[0], name);
  if (first) {
    mln_source_mistake(source, here, NULL, _("%s is already on line %u"), line, first->line);
    return NULL;
  }
  MlnKeyGroup *group = mln_group_new_like(here, name);
  group->type = g_intern_string(words[0]);
  g_ptr_array_add(source->groups, group);
  return group;
}

/* Strips a trailing comment and surrounding quotes, which would silently keep a "match" pattern
 * from matching. */
static char *
bare_value(char *text)
{
  for (char *mark = strchr(text, '#'); mark; mark = strchr(mark + 1, '#'))
    if (mark > text && g_ascii_isspace(mark[-1]) && (!mark[1] || g_ascii_isspace(mark[1]))) {
      *mark = '\0';
      break;
    }

  gsize len = strlen(g_strstrip(text));
  /* Two quotes alone stay as they are: an ASCII command can be spelled that way. */
  if (len <= 2 || text[0] != '"' || strchr(text + 1, '"') != text + len - 1)
    return text;
  text[len - 1] = '\0';
  return text + 1;
}

static void
add_key(const MlnSource *source, MlnKeyGroup *group, const char *name, const MlnKey *key)
{
  const MlnKey *first = g_hash_table_lookup(group->keys, name);
  guint first_line = first ? first->line : 0;

  put_key(group, name, key);
  if (first_line && key->written_as)
    mln_source_mistake(source, group, name, _("The flag “%s” is already on line %u"), name,
                       first_line);
  else if (first_line)
    mln_source_mistake(source, group, name, _("The key is already on line %u"), first_line);
}

/* Stores each item of @list, such as "optional;~strict", under its flag's name. */
static void
add_flags(const MlnSource *source, MlnKeyGroup *group, MlnFlagLevel levels, const MlnKey *list)
{
  g_auto(GStrv) items = mln_text_split(list->value, ";,");
  MlnKey key = {.file = list->file, .line = list->line, .written_as = "flags"};

  for (char **item = items; *item; item++) {
    gboolean is_off = **item == '~';
    const MlnFlagName *flag = mln_flag_find(levels, is_off ? g_strchug(*item + 1) : *item);

    if (flag) {
      key.value = (char *)(is_off ? "false" : "true");
      add_key(source, group, flag->name, &key);
    } else {
      g_autofree char *names = mln_flag_list_names(levels);

      mln_source_mistake(source, group, "flags", _("Unknown flag “%s”. This group takes: %s"),
                         *item, names);
    }
  }

  /* Like any key with an empty value, "flags=" takes away what was inherited. */
  key.value = list->value;
  for (const MlnFlagName *flag = mln_flag_names; !*list->value && flag->name; flag++)
    if (flag->level & levels)
      add_key(source, group, flag->name, &key);
}

static void
parse_key(const MlnSource *source, MlnKeyGroup *group, const MlnKeyGroup *here, char *line)
{
  char *equals = strchr(line, '=');
  if (!equals) {
    mln_source_mistake(source, here, NULL, _("“%s” is not a group, a key=value or a # comment"),
                       line);
    return;
  }

  *equals = '\0';
  g_autofree char *name = g_ascii_strdown(g_strchomp(line), -1);
  g_autofree char *padded = g_strconcat(" ", name, " ", NULL);
  const GroupType *type = find_type(group->type);
  const MlnFlagName *flag = mln_flag_find_by_old_key(type->flag_levels, name);
  MlnKey key = {.value = bare_value(equals + 1), .file = here->file, .line = here->line};

  if (flag) {
    key.written_as = flag->old_key;
    key.is_inverse = flag->old_key_is_inverse;
    add_key(source, group, flag->name, &key);
    return;
  }

  add_key(source, group, name, &key);
  if (type->keys && (!strstr(type->keys, padded) || strchr(name, ' ')))
    mln_source_mistake(source, group, name, _("Unknown key. This group takes:%s"), type->keys);
  else if (type->flag_levels && g_str_equal(name, "flags"))
    add_flags(source, group, type->flag_levels, &key);
}

void
mln_source_parse(MlnSource *source, const char *file, const char *text)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  MlnKeyGroup here = {.file = g_intern_string(file)};
  MlnKeyGroup *group = NULL;
  gboolean in_bad_group = FALSE;

  for (char **each = lines; *each; each++) {
    /* Text pasted from a web page or a PDF brings no-break spaces. */
    g_autofree char *line =
        g_str_is_ascii(*each) ? g_strdup(g_strstrip(*each)) : mln_text_clean(*each);

    here.line++;
    if (!*line || *line == '#' || *line == ';')
      continue;
    if (source->groups->len == MLN_TABLE_GROUPS_MAX) {
      mln_source_mistake(source, &here, NULL, _("A table may have at most %d groups"),
                         MLN_TABLE_GROUPS_MAX);
      return;
    }
    if (*line == '[') {
      group = parse_heading(source, &here, line);
      in_bad_group = !group;
    } else if (group) {
      parse_key(source, group, &here, line);
    } else if (!in_bad_group) {
      mln_source_mistake(source, &here, NULL, _("A table starts with [model]"));
      in_bad_group = TRUE;
    }
  }
}

GStrv
mln_source_command_keys(void)
{
  return mln_text_split(COMMAND_KEYS, " ");
}

void
mln_source_overlay(MlnSource *source, const MlnSource *top)
{
  for (guint i = 0; i < top->groups->len; i++) {
    const MlnKeyGroup *upper = top->groups->pdata[i];
    MlnKeyGroup *group = mln_source_find(source, upper->type, upper->name);

    if (!group) {
      group = mln_group_new_like(upper, upper->name);
      g_ptr_array_add(source->groups, group);
    }
    mln_group_overlay(group, upper);
  }
}

int
mln_source_int(const MlnSource *source, const MlnKeyGroup *group, const char *key, int min, int max,
               int otherwise)
{
  const char *text = mln_group_text(group, key);
  int number = otherwise;

  if (text && !mln_text_to_int(text, min, max, &number))
    mln_source_mistake(source, group, key, _("“%s” is not a whole number from %d to %d"), text, min,
                       max);
  return number;
}

guint
mln_source_pick(const MlnSource *source, const MlnKeyGroup *group, const char *key,
                const char *const *names, guint otherwise)
{
  const char *text = mln_group_text(group, key);
  if (!text)
    return otherwise;

  g_autoptr(GString) list = g_string_new(NULL);
  for (guint i = 0; names[i]; i++) {
    if (g_ascii_strcasecmp(names[i], text) == 0)
      return i;
    mln_text_append_item(list, ", ", names[i]);
  }
  mln_source_mistake(source, group, key, _("“%s” is not one of: %s"), text, list->str);
  return otherwise;
}

gboolean
mln_source_flag(const MlnSource *source, const MlnKeyGroup *group, const char *name,
                gboolean otherwise)
{
  static const char *const values[] = {"false", "true", NULL};

  if (!mln_group_text(group, name))
    return otherwise;

  const MlnKey *key = g_hash_table_lookup(group->keys, name);
  guint value_for_on = key->is_inverse ? 0 : 1;
  return mln_source_pick(source, group, name, values,
                         otherwise ? value_for_on : 1 - value_for_on) == value_for_on;
}

guint
mln_source_flags(const MlnSource *source, const MlnKeyGroup *group, MlnFlagLevel level)
{
  guint bits = 0;

  for (const MlnFlagName *flag = mln_flag_names; flag->name; flag++)
    if (flag->level == level && flag->bit && mln_source_flag(source, group, flag->name, FALSE))
      bits |= flag->bit;
  return bits;
}
