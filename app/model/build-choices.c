#include "base/text.h"
#include "model/build.h"

#include <glib/gi18n.h>

#define CHOICES_MAX 512
#define NAME_MAX_LEN 31

typedef struct {
  const MlnBuild *build;
  const MlnKeyGroup *group;
  const MlnKeyGroup *labels[2]; /* the table's own, then the catalog's */
  const char *key;
  GArray *choices;
} Reading;

/* The label for a choice without an entry under [labels]: "6500k" gives "6500 K", "10s" gives "10
 * s", and "utc+01:00" gives "UTC+01:00". Any other name is its own label. */
static char *
automatic_label(const char *name)
{
  gsize digits = strspn(name, "0123456789");

  if (digits > 0 && g_str_equal(name + digits, "k"))
    return g_strdup_printf("%.*s K", (int)digits, name);
  if (digits > 0 && (g_str_equal(name + digits, "s") || g_str_equal(name + digits, "h")))
    return g_strdup_printf("%.*s %s", (int)digits, name, name + digits);
  if (g_str_has_prefix(name, "utc+") || g_str_has_prefix(name, "utc-"))
    return g_ascii_strup(name, -1);
  return g_strdup(name);
}

static MlnChoice *
find(const Reading *reading, const char *name)
{
  for (guint i = 0; i < reading->choices->len; i++)
    if (g_str_equal(g_array_index(reading->choices, MlnChoice, i).name, name))
      return &g_array_index(reading->choices, MlnChoice, i);
  return NULL;
}

static void
add(const Reading *reading, const char *name, int code)
{
  gboolean offered = g_str_equal(reading->key, "choices");
  const char *english = mln_group_text(reading->labels[0], name);
  g_autofree char *automatic = automatic_label(name);

  for (guint i = 0; i < reading->choices->len; i++) {
    const MlnChoice *other = &g_array_index(reading->choices, MlnChoice, i);

    /* Skip a "reported" choice whose code is already listed. A derived table can then add it to
     * "choices" without removing it from the inherited "reported". */
    if (!offered && other->code == (guint32)code)
      return;
    if (offered && (other->code == (guint32)code || g_str_equal(other->name, name))) {
      mln_source_mistake(reading->build->source, reading->group, reading->key,
                         _("“%s” has the same name or code as “%s”"), name, other->name);
      return;
    }
  }
  if (!english)
    english = mln_group_text(reading->labels[1], name);
  MlnChoice choice = {
      .name = g_string_chunk_insert_const(reading->build->model->strings, name),
      .english = g_string_chunk_insert_const(reading->build->model->strings,
                                             english ? english : automatic),
      .label = g_string_chunk_insert_const(reading->build->model->strings,
                                           english ? gettext(english) : automatic),
      .code = (guint32)code,
      .set_code = (guint32)code,
      .offered = offered,
  };
  g_array_append_val(reading->choices, choice);
}

/* A number, or one or two characters in single quotes. */
static gboolean
parse_code(const char *text, int *code)
{
  gsize len = strlen(text);

  if (text[0] != '\'')
    return mln_text_to_int(text, 0, G_MAXUINT16, code);
  *code = len == 4 ? (guint8)text[1] << 8 | (guint8)text[2] : (guint8)text[1];
  return (len == 3 || len == 4) && text[len - 1] == '\'';
}

/* Expands FIRST..LAST/STEPunit to a series of choices, with codes that count up from @code:
 * "10..900/10s" gives 10s, 20s and so on to 900s. */
static gboolean
add_series(const Reading *reading, const char *name, int code)
{
  g_auto(GStrv) parts = mln_text_split(name, "./");
  int first;
  int last;
  int step;

  if (g_strv_length(parts) != 3)
    return FALSE;
  gsize digits = strspn(parts[2], "0123456789");
  g_autofree char *unit = g_strdup(parts[2] + digits);
  parts[2][digits] = '\0';
  if (!mln_text_to_int(parts[0], 0, G_MAXUINT16, &first) ||
      !mln_text_to_int(parts[1], first, G_MAXUINT16, &last) ||
      !mln_text_to_int(parts[2], 1, G_MAXUINT16, &step) || (last - first) / step >= CHOICES_MAX)
    return FALSE;
  for (int number = first; number <= last; number += step) {
    g_autofree char *each = g_strdup_printf("%d%s", number, unit);
    add(reading, each, code++);
  }
  return TRUE;
}

static gboolean
read_item(const Reading *reading, const char *item)
{
  g_auto(GStrv) pair = g_strsplit(item, "=", 2);
  const char *name = g_strstrip(pair[0]);
  int code;

  if (!pair[1] || !*name || strlen(name) > NAME_MAX_LEN ||
      name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-+.:/")] ||
      !parse_code(g_strstrip(pair[1]), &code) || reading->choices->len > CHOICES_MAX)
    return FALSE;
  if (g_str_equal(reading->key, "set-choices")) {
    MlnChoice *choice = find(reading, name);

    if (choice)
      choice->set_code = (guint32)code;
    return choice != NULL;
  }
  if (strstr(name, ".."))
    return add_series(reading, name, code);
  add(reading, name, code);
  return TRUE;
}

static void
read_list(Reading *reading, const char *key, const char *otherwise)
{
  const char *text = mln_group_text(reading->group, key);
  g_auto(GStrv) items = mln_text_split(text ? text : otherwise, ";");

  reading->key = key;
  for (char **item = items; *item; item++)
    if (!read_item(reading, *item))
      mln_source_mistake(reading->build->source, reading->group, key,
                         _("“%s” is not a lower-case name and its code, such as hdmi1=0x0D"),
                         *item);
}

void
mln_build_choices(const MlnBuild *build, MlnFeature *feature)
{
  const MlnKeyGroup *group = build->feature_groups->pdata[feature->index];
  const char *labels =
      mln_group_text(group, "labels") ? mln_group_text(group, "labels") : feature->name;
  g_auto(GStrv) tagged = mln_text_split(mln_group_text(group, "tagged"), ";");
  g_auto(GStrv) keeping = mln_text_split(mln_group_text(group, "keeps-port"), ";");
  Reading reading = {
      .build = build,
      .group = group,
      .labels = {mln_source_find(build->source, "labels", labels),
                 mln_source_find(build->catalog->source, "labels", labels)},
      .choices = g_array_new(FALSE, FALSE, sizeof(MlnChoice)),
  };

  read_list(&reading, "choices", feature->kind == MLN_KIND_SWITCH ? "off=0;on=1" : NULL);
  read_list(&reading, "reported", NULL);
  read_list(&reading, "set-choices", NULL);
  for (char **name = tagged; *name; name++)
    if (find(&reading, *name))
      find(&reading, *name)->tagged = TRUE;

  for (char **name = keeping; *name; name++)
    if (find(&reading, *name))
      find(&reading, *name)->keeps_port = TRUE;

  if (feature->kind == MLN_KIND_SWITCH && (!find(&reading, "on") || !find(&reading, "off")))
    mln_source_mistake(build->source, group, "choices",
                       _("A switch needs the choices “on” and “off”"));
  if ((feature->kind == MLN_KIND_CHOICE || feature->kind == MLN_KIND_SCHEDULE) &&
      !mln_group_text(group, "choices"))
    mln_source_mistake(build->source, group, "choices", _("The key is missing"));

  feature->n_choices = reading.choices->len;
  gpointer choices = g_array_free(reading.choices, FALSE);
  g_ptr_array_add(build->model->owned, choices);
  feature->choices = choices;
}
