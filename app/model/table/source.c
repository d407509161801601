/* GKeyFile is not used here because it keeps no line numbers, and lets a repeated key or group
 * silently replace the first. */

#include "model/table/source.h"

#include "base/text.h"

#include <glib/gi18n.h>

#define MISTAKES_MAX 200

#define COMMAND_KEYS                                                                               \
  " get set select data report set-timeout settle apply-time repeat in-standby optional "          \
  "disable-first saved switches-off ascending conditional strict reconnect lead ignores since "    \
  "short-get short-before "
#define FEATURE_KEYS                                                                               \
  " label verb description unit warning sample kind access stage section constant setting labels " \
  "like "                                                                                          \
  "code pages command shortcut at max-at parts encoding base min max keep leap-day choices "       \
  "set-choices reported tagged otherwise offered-by needs only-if set-at unknown unless-given "    \
  "off-code off-if-listed step divide add tag-max changes-others confirms keeps-port "             \
  "added" COMMAND_KEYS

/* NULL allows any key. */
static const struct {
  const char *type;
  const char *keys;
} known[] = {
    {"model", " format label inherits remove abstract framing port match fallback timeout "
              "probe-timeout attempts gap silence-wait start-time save save-delay "
              "silent-in-standby sleeps-network sleep-reads-off all-optional cable setup "
              "tiling-name doubts-sides gives-name adds reserved if-nameless ask-if-named "
              "ask-if-nameless passes-on "},
    {"feature", FEATURE_KEYS},
    {"template", FEATURE_KEYS},
    {"command", COMMAND_KEYS},
    {"labels", NULL},
    {"page", " label icon "},
    {"section", " label "},
};

static void
key_free(MlnKey *key)
{
  g_free(key->value);
  g_free(key);
}

static void
put_key(MlnKeyGroup *group, const char *name, const MlnKey *key)
{
  MlnKey *copy = g_memdup2(key, sizeof *key);

  copy->value = g_strdup(key->value);
  g_hash_table_insert(group->keys, g_strdup(name), copy);
}

MlnKeyGroup *
mln_group_new_like(const MlnKeyGroup *group, const char *name)
{
  MlnKeyGroup *copy = g_memdup2(group, sizeof *group);

  copy->name = g_intern_string(name);
  copy->keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)key_free);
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
    put_key(group, name, key);
}

void
mln_group_substitute(MlnKeyGroup *group, const char *word, const char *text)
{
  GHashTableIter iter;
  gpointer each;

  g_hash_table_iter_init(&iter, group->keys);
  while (g_hash_table_iter_next(&iter, NULL, &each)) {
    MlnKey *key = each;
    if (!strstr(key->value, word))
      continue;

    GString *value = g_string_new(key->value);
    g_string_replace(value, word, text, 8);
    g_free(key->value);
    key->value = g_string_free(value, FALSE);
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
  for (guint i = 0; name && i < source->groups->len; i++) {
    MlnKeyGroup *group = source->groups->pdata[i];

    if (g_str_equal(group->name, name) && g_str_equal(group->type, type))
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

static gboolean
find_type(const char *type, const char **keys)
{
  for (gsize i = 0; i < G_N_ELEMENTS(known); i++)
    if (g_str_equal(known[i].type, type)) {
      *keys = known[i].keys;
      return TRUE;
    }
  return FALSE;
}

static MlnKeyGroup *
parse_heading(MlnSource *source, const MlnKeyGroup *here, const char *line)
{
  g_auto(GStrv) words = mln_text_split(line, "[] \t");
  const char *name = words[0] && words[1] ? words[1] : "";
  const char *keys;

  if (!g_str_has_suffix(line, "]") || !words[0] || !find_type(words[0], &keys) ||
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

/* Left in, a comment or quotes would make a "match" miss without a word. */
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
  const MlnKey *first = g_hash_table_lookup(group->keys, name);
  guint first_line = first ? first->line : 0;
  g_autofree char *padded = g_strdup_printf(" %s ", name);
  const char *keys = NULL;

  find_type(group->type, &keys);
  put_key(group, name,
          &(MlnKey){.value = bare_value(equals + 1), .file = here->file, .line = here->line});
  if (first_line)
    mln_source_mistake(source, group, name, _("The key is already on line %u"), first_line);
  else if (keys && (!strstr(keys, padded) || strchr(name, ' ')))
    mln_source_mistake(source, group, name, _("Unknown key. This group takes:%s"), keys);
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
mln_source_flag(const MlnSource *source, const MlnKeyGroup *group, const char *key,
                gboolean otherwise)
{
  static const char *const names[] = {"false", "true", NULL};

  return mln_source_pick(source, group, key, names, otherwise ? 1 : 0) == 1;
}
