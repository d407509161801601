#include "engine/history/lines.h"

#include "base/text.h"
#include "model/feature.h"
#include "model/label.h"

#include <glib/gi18n.h>

/* Entries that belong to no job share a line if they are alike, and this close to its first. */
#define TOGETHER_SPAN G_TIME_SPAN_MINUTE
/* A wall raises several kinds of alert in turn, so a line stays open this long behind a newer one.
 */
#define BURST_SPAN (5 * G_TIME_SPAN_SECOND)
#define FEATURES_NAMED 3

/* What the changes of one line did to one feature. A value that differs between them is unknown. */
typedef struct {
  const char *name; /* interned */
  MlnValue from;
  MlnValue to;
} Summary;

/* A line that is being put together. */
typedef struct {
  MlnHistoryLine *line;
  GArray *summaries;
  GPtrArray *departed; /* the names of its displays that have left the site */
  gint64 followed_at;  /* when the next line began, or 0 */
  guint index;
  char *by;
  char *label;
} Draft;

typedef struct {
  GHashTable *displays; /* a key -> MlnDisplay */
  GHashTable *open;     /* what a line's entries have in common -> its Draft */
  GPtrArray *drafts;
  GHashTable *latest; /* a display's key -> the newest Draft that it is in */
} Gathering;

void
mln_history_line_free(MlnHistoryLine *line)
{
  g_free(line->title);
  g_free(line->subtitle);
  g_ptr_array_unref(line->displays);
  g_ptr_array_unref(line->details);
  g_free(line);
}

static void
draft_free(Draft *draft)
{
  g_clear_pointer(&draft->line, mln_history_line_free);
  g_array_unref(draft->summaries);
  g_ptr_array_unref(draft->departed);
  g_free(draft->by);
  g_free(draft->label);
  g_free(draft);
}

char *
mln_history_describe_by(const char *by)
{
  if (g_str_has_prefix(by, "remote:"))
    return g_strdup_printf(_("Remote access (%s)"), strchr(by, ':') + 1);
  return g_strdup(g_str_equal(by, MLN_BY_WINDOW)      ? C_("who made a change", "Window")
                  : g_str_equal(by, MLN_BY_COMMAND)   ? _("Command line")
                  : g_str_equal(by, MLN_BY_TIMETABLE) ? _("Timetable")
                  : g_str_equal(by, MLN_BY_OUTSIDE)   ? _("Outside Mullion")
                                                      : by);
}

static char *
describe_value(const char *name, const MlnValue *value)
{
  const MlnFeature *feature = mln_model_feature(value->origin.model, name);

  return feature ? mln_feature_format(feature, value) : mln_value_to_string(value);
}

char *
mln_history_describe_change(const char *feature, const MlnValue *from, const MlnValue *to)
{
  g_autofree char *old = describe_value(feature, from);
  g_autofree char *new = describe_value(feature, to);

  if (to->type == MLN_VALUE_NONE)
    return g_strdup(mln_feature_label(to->origin.model, feature));
  /* Translators: a setting, its old value and its new value. */
  return from->type != MLN_VALUE_NONE && !mln_value_equal(from, to)
             ? g_strdup_printf(_("%s: %s → %s"), mln_feature_label(to->origin.model, feature), old,
                               new)
             : g_strdup_printf("%s: %s", mln_feature_label(to->origin.model, feature), new);
}

static MlnHistoryLineKind
kind_of(const MlnHistoryEntry *entry)
{
  gboolean is_outside = g_str_equal(entry->by, MLN_BY_OUTSIDE);

  if (entry->feature)
    return is_outside ? MLN_LINE_OUTSIDE : MLN_LINE_CHANGE;
  if (g_str_equal(entry->event, MLN_EVENT_REPORT))
    return MLN_LINE_REPORT;
  return !is_outside ? MLN_LINE_RUN : *entry->ends ? MLN_LINE_ALERT_ENDED : MLN_LINE_ALERT;
}

/* Whether @entry can go on the line of @draft without appearing before what happened earlier. */
static gboolean
may_join(const Gathering *gathering, const Draft *draft, const MlnHistoryEntry *entry)
{
  const Draft *latest = g_hash_table_lookup(gathering->latest, entry->display.key);

  return entry->time - draft->line->time < TOGETHER_SPAN &&
         (!draft->followed_at || entry->time - draft->followed_at < BURST_SPAN) &&
         (!latest || latest->index <= draft->index);
}

static Draft *
find_draft(Gathering *gathering, const MlnHistoryEntry *entry)
{
  g_autofree char *common =
      g_strdup_printf("%" G_GINT64_FORMAT " %s %s", entry->job, entry->by, entry->message);
  Draft *draft = g_hash_table_lookup(gathering->open, common);

  if (draft && (entry->job || may_join(gathering, draft, entry)))
    return draft;
  if (gathering->drafts->len > 0)
    ((Draft *)gathering->drafts->pdata[gathering->drafts->len - 1])->followed_at = entry->time;

  MlnHistoryLine line = {.kind = kind_of(entry),
                         .time = entry->time,
                         .title = entry->event ? g_strdup(entry->message) : NULL,
                         .displays = g_ptr_array_new_with_free_func(g_object_unref),
                         .details = g_ptr_array_new_with_free_func(g_free)};
  draft = g_new(Draft, 1);
  *draft = (Draft){.line = g_memdup2(&line, sizeof line),
                   .summaries = g_array_new(FALSE, FALSE, sizeof(Summary)),
                   .departed = g_ptr_array_new_with_free_func(g_free),
                   .index = gathering->drafts->len,
                   .by = mln_history_describe_by(entry->by),
                   .label = g_strdup(entry->label)};
  g_ptr_array_add(gathering->drafts, draft);
  g_hash_table_insert(gathering->open, g_steal_pointer(&common), draft);
  return draft;
}

static void
summarize(Draft *draft, const MlnHistoryEntry *entry)
{
  Summary first = {.name = g_intern_string(entry->feature), .from = entry->from, .to = entry->to};

  for (guint i = 0; i < draft->summaries->len; i++) {
    Summary *summary = &g_array_index(draft->summaries, Summary, i);

    if (summary->name != first.name)
      continue;
    if (!mln_value_equal(&summary->from, &entry->from))
      summary->from.type = MLN_VALUE_NONE;
    if (!mln_value_equal(&summary->to, &entry->to))
      summary->to.type = MLN_VALUE_NONE;
    return;
  }
  g_array_append_val(draft->summaries, first);
}

static void
gather(const MlnHistoryEntry *entry, gpointer user_data)
{
  Gathering *gathering = user_data;
  Draft *draft = find_draft(gathering, entry);
  MlnDisplay *display = g_hash_table_lookup(gathering->displays, entry->display.key);
  const char *name = display                ? mln_display_get_title(display)
                     : *entry->display.name ? entry->display.name
                                            : entry->display.address;
  g_autofree char *what =
      entry->feature ? mln_history_describe_change(entry->feature, &entry->from, &entry->to)
                     : g_strdup(entry->message);
  const Draft *latest = g_hash_table_lookup(gathering->latest, entry->display.key);

  if (!latest || latest->index < draft->index)
    g_hash_table_insert(gathering->latest, g_strdup(entry->display.key), draft);
  if (display && !g_ptr_array_find(draft->line->displays, display, NULL))
    g_ptr_array_add(draft->line->displays, g_object_ref(display));
  if (!display && *name &&
      !g_ptr_array_find_with_equal_func(draft->departed, name, g_str_equal, NULL))
    g_ptr_array_add(draft->departed, g_strdup(name));
  if (*name)
    g_ptr_array_add(draft->line->details, g_strdup_printf("%s · %s", name, what));
  if (entry->feature)
    summarize(draft, entry);
}

static char *
describe_changes(const Draft *draft)
{
  GString *text = g_string_new(NULL);
  guint named = draft->summaries->len > FEATURES_NAMED ? FEATURES_NAMED - 1 : draft->summaries->len;
  guint more = draft->summaries->len - named;

  for (guint i = 0; i < named; i++) {
    const Summary *summary = &g_array_index(draft->summaries, Summary, i);
    g_autofree char *change =
        mln_history_describe_change(summary->name, &summary->from, &summary->to);

    mln_text_append_item(text, ", ", change);
  }
  if (more > 0)
    mln_text_append_printf(text, ", ",
                           ngettext("and %u more setting", "and %u more settings", more), more);
  return g_string_free(text, FALSE);
}

static void
finish(Draft *draft, MlnSite *site)
{
  MlnHistoryLine *line = draft->line;
  g_autofree char *present =
      line->displays->len > 0 ? mln_site_describe_displays(site, line->displays) : NULL;
  GString *subtitle = g_string_new(present);

  if (!line->title)
    line->title = describe_changes(draft);
  for (guint i = 0; i < draft->departed->len; i++)
    mln_text_append_item(subtitle, ", ", draft->departed->pdata[i]);
  if (line->kind != MLN_LINE_ALERT && line->kind != MLN_LINE_ALERT_ENDED)
    mln_text_append_item(subtitle, " · ", draft->by);
  /* A slider's job is called after its feature, which the title names already. */
  if (!g_str_has_prefix(line->title, draft->label))
    mln_text_append_item(subtitle, " · ", draft->label);
  line->subtitle = g_string_free(subtitle, FALSE);
}

static gboolean
holds_text(const MlnHistoryLine *line, const char *text)
{
  gboolean holds = mln_text_is_empty(text) || mln_text_contains(line->title, text) ||
                   mln_text_contains(line->subtitle, text);

  for (guint i = 0; !holds && i < line->details->len; i++)
    holds = mln_text_contains(line->details->pdata[i], text);
  return holds;
}

GPtrArray *
mln_history_list_lines(MlnHistory *self, const MlnHistoryQuery *query, const char *text,
                       GError **error)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(mln_history_get_site(self));
  g_autoptr(GHashTable) displays = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) open = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) latest = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GPtrArray) drafts = g_ptr_array_new_with_free_func((GDestroyNotify)draft_free);

  for (guint i = 0; i < all->len; i++)
    g_hash_table_insert(displays, (gpointer)mln_display_get_field(all->pdata[i], MLN_FIELD_KEY),
                        all->pdata[i]);
  if (!mln_history_read(self, query, gather, &(Gathering){displays, open, drafts, latest}, error))
    return NULL;

  GPtrArray *lines = g_ptr_array_new_with_free_func((GDestroyNotify)mln_history_line_free);
  for (guint i = drafts->len; i-- > 0;) {
    Draft *draft = drafts->pdata[i];

    finish(draft, mln_history_get_site(self));
    if (holds_text(draft->line, text))
      g_ptr_array_add(lines, g_steal_pointer(&draft->line));
  }
  return lines;
}
