/* Undoes edits of the timetable. Its entries and holidays are replaced and never changed, so an
 * edit is the members that left each list and those that joined it. */

#include "site/site-private.h"
#include "site/timetable-private.h"

typedef enum {
  LIST_ENTRIES,
  LIST_HOLIDAYS,
  N_LISTS,
} List;

/* Both lists as they were at one moment. */
typedef struct {
  GPtrArray *lists[N_LISTS];
} Contents;

struct MlnTimetableEdit {
  MlnSite *site; /* the MlnSiteEdit holds the reference */
  Contents before;
  Contents after;
};

static GPtrArray *
list_of(const MlnSite *site, List list)
{
  return list == LIST_ENTRIES ? site->timetable : site->holidays;
}

static const char *
key_of(List list, gconstpointer member)
{
  return list == LIST_ENTRIES ? ((const MlnTimetableEntry *)member)->key
                              : ((const MlnHoliday *)member)->key;
}

static gpointer
ref_member(gconstpointer member, gpointer unused)
{
  return g_rc_box_acquire((gpointer)member);
}

static Contents
contents_of(const MlnSite *site)
{
  Contents contents;

  for (List list = 0; list < N_LISTS; list++)
    contents.lists[list] = g_ptr_array_copy(list_of(site, list), ref_member, NULL);
  return contents;
}

static void
contents_clear(Contents *contents)
{
  for (List list = 0; list < N_LISTS; list++)
    g_clear_pointer(&contents->lists[list], g_ptr_array_unref);
}

MlnTimetableEdit *
mln_timetable_edit_begin(MlnSite *site)
{
  MlnTimetableEdit edit = {.site = site, .before = contents_of(site)};

  return g_memdup2(&edit, sizeof edit);
}

gboolean
mln_timetable_edit_end(MlnTimetableEdit *edit)
{
  for (List list = 0; list < N_LISTS; list++) {
    const GPtrArray *old = edit->before.lists[list];
    const GPtrArray *now = list_of(edit->site, list);

    if (old->len != now->len ||
        (now->len > 0 && memcmp(old->pdata, now->pdata, now->len * sizeof(gpointer)) != 0)) {
      edit->after = contents_of(edit->site);
      return TRUE;
    }
  }
  contents_clear(&edit->before);
  return FALSE;
}

static void
remove_key(GPtrArray *members, List list, const char *key)
{
  for (guint i = members->len; i-- > 0;)
    if (g_str_equal(key_of(list, members->pdata[i]), key))
      g_ptr_array_remove_index(members, i);
}

static void
change_list(GPtrArray *members, List list, GPtrArray *from, GPtrArray *to)
{
  for (guint i = 0; i < from->len; i++)
    if (!g_ptr_array_find(to, from->pdata[i], NULL))
      remove_key(members, list, key_of(list, from->pdata[i]));
  for (guint i = 0; i < to->len; i++)
    if (!g_ptr_array_find(from, to->pdata[i], NULL)) {
      remove_key(members, list, key_of(list, to->pdata[i]));
      g_ptr_array_insert(members, (int)MIN(i, members->len), ref_member(to->pdata[i], NULL));
    }
}

void
mln_timetable_edit_apply(const MlnTimetableEdit *edit, gboolean forwards)
{
  const Contents *from = forwards ? &edit->before : &edit->after;
  const Contents *to = forwards ? &edit->after : &edit->before;

  if (!edit->after.lists[LIST_ENTRIES])
    return;
  for (List list = 0; list < N_LISTS; list++)
    change_list(list_of(edit->site, list), list, from->lists[list], to->lists[list]);
  mln_site_note_edit(edit->site);
}

void
mln_timetable_edit_free(MlnTimetableEdit *edit)
{
  contents_clear(&edit->before);
  contents_clear(&edit->after);
  g_free(edit);
}
