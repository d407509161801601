#include "site/edit.h"

#include "site/site-private.h"
#include "site/timetable-private.h"

typedef enum {
  LIST_DISPLAYS,
  LIST_WALLS,
  LIST_SNAPSHOTS,
  N_LISTS,
} List;

/* One member of a list at one moment. */
typedef struct {
  List list;
  gpointer member; /* MlnDisplay, MlnWall or MlnSnapshot */
  guint position;
  MlnWall *layout; /* a wall's; the rest is a display's */
  MlnAddress address;
  const MlnModel *chosen_model; /* NULL unless it is pinned or planned */
  gboolean is_pinned;
  char *fields[MLN_N_FIELDS];
  MlnSettings *asked;
  MlnSettings *missed;
} State;

/* Either is NULL while the member is not in the list. */
typedef struct {
  State *before;
  State *after;
} Change;

struct MlnSiteEdit {
  MlnSite *site;
  GArray *changes[N_LISTS];
  MlnTimetableEdit *timetable;
};

static State *
state_new(List list, gpointer member, guint position)
{
  State *state = g_new(State, 1);

  *state =
      (State){.list = list,
              .position = position,
              .member = list == LIST_SNAPSHOTS ? mln_snapshot_ref(member) : g_object_ref(member)};
  if (list == LIST_WALLS)
    state->layout = mln_wall_copy(member);
  if (list != LIST_DISPLAYS)
    return state;

  state->address = *mln_display_get_address(member);
  state->is_pinned = mln_display_is_pinned(member);
  state->chosen_model =
      state->is_pinned || mln_display_is_planned(member) ? mln_display_get_model(member) : NULL;
  state->asked = mln_settings_copy(mln_display_get_asked(member));
  state->missed = mln_settings_copy(mln_display_get_missed(member));
  for (MlnField field = 0; field < MLN_N_FIELDS; field++)
    state->fields[field] = g_strdup(mln_display_get_field(member, field));
  return state;
}

static void
state_free(State *state)
{
  if (state->list == LIST_SNAPSHOTS)
    mln_snapshot_unref(state->member);
  else
    g_object_unref(state->member);
  g_clear_object(&state->layout);
  mln_settings_free(state->asked);
  mln_settings_free(state->missed);
  for (MlnField field = 0; field < MLN_N_FIELDS; field++)
    g_free(state->fields[field]);
  g_free(state);
}

static void
change_clear(Change *change)
{
  g_clear_pointer(&change->before, state_free);
  g_clear_pointer(&change->after, state_free);
}

static gboolean
same_location(const State *a, const State *b)
{
  return mln_address_compare(&a->address, &b->address) == 0 &&
         a->address.endpoint.port == b->address.endpoint.port &&
         a->address.endpoint.baud == b->address.endpoint.baud &&
         a->address.endpoint.telnet == b->address.endpoint.telnet &&
         a->chosen_model == b->chosen_model && a->is_pinned == b->is_pinned;
}

static gboolean
same_state(const State *a, const State *b)
{
  if (a->list == LIST_WALLS)
    return mln_wall_same_layout(a->layout, b->layout) &&
           mln_wall_applied_is(a->layout, mln_wall_get_applied(b->layout)) &&
           g_str_equal(mln_wall_get_name(a->layout), mln_wall_get_name(b->layout));
  for (MlnField field = 0; field < MLN_N_FIELDS; field++)
    if (g_strcmp0(a->fields[field], b->fields[field]) != 0)
      return FALSE;
  return a->list == LIST_SNAPSHOTS ||
         (same_location(a, b) && mln_settings_equal(a->asked, b->asked) &&
          mln_settings_equal(a->missed, b->missed));
}

/* Without references. */
static GPtrArray *
list_members(const MlnSite *site, List list)
{
  GListModel *model = G_LIST_MODEL(list == LIST_WALLS ? site->walls : site->displays);
  GPtrArray *members = g_ptr_array_new();

  if (list == LIST_SNAPSHOTS)
    g_ptr_array_extend(members, site->snapshots, NULL, NULL);
  for (guint i = 0; list != LIST_SNAPSHOTS && i < g_list_model_get_n_items(model); i++) {
    g_autoptr(GObject) member = g_list_model_get_item(model, i);

    g_ptr_array_add(members, member);
  }
  return members;
}

static GArray *
changes_new(void)
{
  GArray *changes = g_array_new(FALSE, FALSE, sizeof(Change));

  g_array_set_clear_func(changes, (GDestroyNotify)change_clear);
  return changes;
}

MlnSiteEdit *
mln_site_edit_begin(MlnSite *site)
{
  MlnSiteEdit *edit = g_rc_box_new0(MlnSiteEdit);

  edit->site = g_object_ref(site);
  edit->timetable = mln_timetable_edit_begin(site);
  for (List list = 0; list < N_LISTS; list++) {
    g_autoptr(GPtrArray) members = list_members(site, list);

    edit->changes[list] = changes_new();
    for (guint i = 0; i < members->len; i++)
      g_array_append_vals(edit->changes[list],
                          &(Change){.before = state_new(list, members->pdata[i], i)}, 1);
  }
  return edit;
}

static void
keep_differences(MlnSiteEdit *edit, List list)
{
  g_autoptr(GPtrArray) members = list_members(edit->site, list);
  g_autoptr(GArray) all = edit->changes[list];
  g_autoptr(GHashTable) by_member = g_hash_table_new(NULL, NULL);

  edit->changes[list] = changes_new();
  for (guint i = 0; i < all->len; i++)
    g_hash_table_insert(by_member, g_array_index(all, Change, i).before->member,
                        &g_array_index(all, Change, i));
  for (guint i = 0; i < members->len; i++) {
    Change *known = g_hash_table_lookup(by_member, members->pdata[i]);

    if (known)
      known->after = state_new(list, members->pdata[i], i);
    else
      g_array_append_vals(edit->changes[list],
                          &(Change){.after = state_new(list, members->pdata[i], i)}, 1);
  }
  for (guint i = 0; i < all->len; i++) {
    Change *change = &g_array_index(all, Change, i);

    if (!change->after || !same_state(change->before, change->after)) {
      g_array_append_vals(edit->changes[list], change, 1);
      *change = (Change){0};
    }
  }
}

gboolean
mln_site_edit_end(MlnSiteEdit *edit)
{
  guint count = 0;

  for (List list = 0; list < N_LISTS; list++) {
    keep_differences(edit, list);
    count += edit->changes[list]->len;
  }
  return mln_timetable_edit_end(edit->timetable) || count > 0;
}

/* @records with the change from @from to @to. Other records may have come since, also from another
 * program, and those stay. */
static MlnSettings *
change_records(const MlnSettings *records, const MlnSettings *from, const MlnSettings *to)
{
  g_autoptr(MlnSettings) names = mln_settings_copy(from);
  MlnSettings *changed = mln_settings_copy(records);

  mln_settings_put_all(names, to);
  for (guint i = 0; i < names->len; i++) {
    const char *name = names->items[i].name;
    const MlnValue *left = mln_settings_get(from, name);
    const MlnValue *now = mln_settings_get(records, name);

    if (left && now ? !mln_value_reads_as(left, now) : left != now)
      continue;
    if (mln_settings_get(to, name))
      mln_settings_put(changed, name, *mln_settings_get(to, name));
    else
      mln_settings_remove(changed, name);
  }
  return changed;
}

static void
change_member(MlnSite *site, const State *from, const State *to)
{
  if (to->list == LIST_WALLS) {
    if (!g_str_equal(mln_wall_get_name(from->layout), mln_wall_get_name(to->layout)))
      mln_wall_set_name(to->member, mln_wall_get_name(to->layout));
    if (!mln_wall_same_layout(from->layout, to->layout))
      mln_wall_assign(to->member, to->layout);
    if (!mln_wall_applied_is(from->layout, mln_wall_get_applied(to->layout)))
      mln_wall_set_applied(to->member, mln_wall_get_applied(to->layout));
    return;
  }
  if (!same_location(from, to))
    mln_display_relocate(to->member, &to->address, to->chosen_model, to->is_pinned);
  for (MlnField field = 0; field < MLN_N_FIELDS; field++)
    if (!g_str_equal(from->fields[field], to->fields[field]))
      mln_display_set_field(to->member, field, to->fields[field]);

  g_autoptr(MlnSettings) asked =
      change_records(mln_display_get_asked(to->member), from->asked, to->asked);
  g_autoptr(MlnSettings) missed =
      change_records(mln_display_get_missed(to->member), from->missed, to->missed);
  mln_site_set_asked(site, to->member, asked);
  mln_display_set_missed(to->member, missed);
}

static void
set_members(MlnSite *site, List list, const GPtrArray *members)
{
  if (list != LIST_SNAPSHOTS) {
    mln_site_replace_items(list == LIST_WALLS ? site->walls : site->displays, members);
    return;
  }
  g_autoptr(GPtrArray) old = site->snapshots;
  site->snapshots = g_ptr_array_new_with_free_func((GDestroyNotify)mln_snapshot_unref);
  for (guint i = 0; i < members->len; i++)
    g_ptr_array_add(site->snapshots, mln_snapshot_ref(members->pdata[i]));
  mln_site_note_edit(site);
}

/* Snapshots are made anew whenever the file is taken in, so they are told by their keys. */
static gconstpointer
identity_of(List list, gconstpointer member)
{
  return list == LIST_SNAPSHOTS ? g_intern_string(((const MlnSnapshot *)member)->key) : member;
}

/* Another program may have filled its address meanwhile. */
static gboolean
may_return(MlnSite *site, const State *state)
{
  return state->list != LIST_DISPLAYS ||
         !mln_site_find_address(site, mln_display_get_address(state->member));
}

static void
change_list(const MlnSiteEdit *edit, List list, gboolean forwards)
{
  g_autoptr(GPtrArray) old = list_members(edit->site, list);
  g_autoptr(GPtrArray) members = g_ptr_array_new();
  g_autoptr(GPtrArray) coming = g_ptr_array_new();
  g_autoptr(GHashTable) going = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < edit->changes[list]->len; i++) {
    const Change *change = &g_array_index(edit->changes[list], Change, i);
    State *from = forwards ? change->before : change->after;
    State *to = forwards ? change->after : change->before;

    if (from && to)
      change_member(edit->site, from, to);
    else if (from)
      g_hash_table_add(going, (gpointer)identity_of(list, from->member));
    else if (may_return(edit->site, to))
      g_ptr_array_add(coming, to);
  }
  for (guint i = 0; i < old->len; i++) {
    if (!g_hash_table_contains(going, identity_of(list, old->pdata[i])))
      g_ptr_array_add(members, old->pdata[i]);
    else if (list == LIST_DISPLAYS)
      mln_display_disconnect(old->pdata[i]);
  }
  for (guint i = 0; i < coming->len; i++) {
    const State *state = coming->pdata[i];

    g_ptr_array_insert(members, (int)MIN(state->position, members->len), state->member);
  }
  if (coming->len > 0 || members->len != old->len)
    set_members(edit->site, list, members);
}

void
mln_site_edit_undo(const MlnSiteEdit *edit)
{
  for (List list = 0; list < N_LISTS; list++)
    change_list(edit, list, FALSE);
  mln_timetable_edit_apply(edit->timetable, FALSE);
}

void
mln_site_edit_redo(const MlnSiteEdit *edit)
{
  for (List list = 0; list < N_LISTS; list++)
    change_list(edit, list, TRUE);
  mln_timetable_edit_apply(edit->timetable, TRUE);
}

MlnSiteEdit *
mln_site_edit_ref(MlnSiteEdit *edit)
{
  return g_rc_box_acquire(edit);
}

static void
edit_clear(MlnSiteEdit *edit)
{
  for (List list = 0; list < N_LISTS; list++)
    g_array_unref(edit->changes[list]);
  mln_timetable_edit_free(edit->timetable);
  g_object_unref(edit->site);
}

void
mln_site_edit_unref(MlnSiteEdit *edit)
{
  g_rc_box_release_full(edit, (GDestroyNotify)edit_clear);
}
