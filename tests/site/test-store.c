/* The site file: what it holds, and all the ways in which it must not be lost. */

#include "base/file.h"
#include "base/text.h"
#include "import/import.h"
#include "site/edit.h"
#include "site/store/site-file.h"
#include "site/store/snapshot-file.h"
#include "support/site-files.h"
#include "support/stage.h"

#include <glib/gstdio.h>
#include <sys/resource.h>

#define HEAD "{\"format\": \"mullion-site\", \"version\": 1, "

static MlnWall *
first_wall(MlnSite *site)
{
  g_autoptr(MlnWall) wall = g_list_model_get_item(mln_site_get_walls(site), 0);

  return wall;
}

static MlnSiteEdit *
take_out(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(GPtrArray) one = g_ptr_array_new();

  g_ptr_array_add(one, display);
  MlnSiteEdit *edit = mln_site_edit_begin(site);
  mln_site_remove_displays(site, one);
  g_assert_true(mln_site_edit_end(edit));
  return edit;
}

static void
test_format_1(void)
{
  g_autoptr(MlnSite) site = open_site(sample_copy());
  const char *original = text_of_file(scratch("a.mullion"));
  const MlnSnapshot *scene = mln_site_find_snapshot(site, "evening");

  g_assert_cmpstr(names_of(site), ==, "Foyer left, Foyer right, Café menu");
  g_assert_cmpstr(mln_display_get_field(nth_display(site, 0), MLN_FIELD_MAC), ==,
                  "02:00:5e:10:00:21");
  g_assert_cmpint(mln_display_get_reading(nth_display(site, 0), "audio-out-volume").value.number,
                  ==, 40);
  g_assert_false(mln_display_is_pinned(nth_display(site, 0)));
  g_assert_true(mln_display_is_pinned(nth_display(site, 1)));
  g_assert_cmpuint(mln_display_get_address(nth_display(site, 2))->endpoint.baud, ==, 19200);
  g_assert_true(mln_wall_get_tile(first_wall(site), 0) == nth_display(site, 1));
  g_assert_null(mln_wall_get_tile(first_wall(site), 2));
  g_assert_cmpstr(mln_wall_zone_at(first_wall(site), 1).input, ==, "hdmi1");
  g_assert_true(scene->is_scene);
  g_assert_cmpuint(mln_snapshot_find(scene, nth_display(site, 0))->values->len, ==, 3);

  /* Nothing is lost on the way, not even the choice of a table that this machine lacks. */
  g_assert_true(mln_site_save_as(site, scratch("b.mullion"), NULL));
  g_assert_cmpstr(text_of_file(scratch("b.mullion")), ==, original);
}

static void
test_new_choice_replaces_missing_table(void)
{
  g_autoptr(MlnSite) site = open_site(sample_copy());

  mln_display_relocate(nth_display(site, 2), mln_display_get_address(nth_display(site, 2)),
                       rig_model("philips"), TRUE);
  save_site(site);
  assert_has(text_of_file(scratch("a.mullion")), "\"philips\"");
}

static void
test_refused_and_kept(void)
{
  static const char *const cases[][2] = {
      {" ", "empty"},
      {"name,host\n", "not a mullion-site"},
      {HEAD "\"displays\": [", "ends too early"},
      {HEAD "\"displays\": []} {}", "more text"},
      {HEAD "\n\"displays\": [1 2]}", "line 2"},
      {"{\"format\": \"mullion-site\", \"version\": 2}", "newer"},
      {"{\"format\": \"mullion-site\", \"version\": \"1\"}", "“version” must be a number"},
      {"// Ours\n" HEAD "\"displays\": []}", "no comments"},
      {HEAD "\n\"name\": \"Caf\xE9\"}", "Line 2 is not text in UTF-8"},
      {"{\"format\": \"mullion-snapshot\", \"version\": 1}", "not a mullion-site"},
      {HEAD "\"x\": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}", "nested"},
      {HEAD "\"x\": [1e999]}", "too large"},
      {HEAD "\"displays\": {}}", "wrong kind"},
      {HEAD "\"displays\": [{\"address\": \"256@127.0.0.1\"}]}", "entry 1"},
      {HEAD "\"displays\": [{\"address\": \"127.0.0.1\", \"mac\": \"x\"}]}", "MAC"},
      {HEAD "\"walls\": [{\"columns\": 16, \"rows\": 1}]}", "from 1 to 15"},
      {HEAD "\"walls\": [{\"columns\": 2, \"rows\": 1, \"tiles\": [null]}]}", "2 tiles"},
      {HEAD "\"walls\": [{\"columns\": 2, \"rows\": 1, \"tiles\": [\"a\", \"a\"]}]}", "Tile 2"},
      {HEAD "\"walls\": [{\"tiles\": [null], \"zones\": [{\"columns\": 2}]}]}", "outside"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const char *path = sample_copy();
    g_autoptr(MlnSite) site = open_site(path);
    g_autoptr(GError) error = NULL;

    put_file(path, cases[i][0]);
    g_assert_null(mln_site_open(path, TRUE, &error));
    assert_has(error->message, cases[i][1]);
    assert_has(error->message, "a.mullion");

    g_autoptr(MlnSite) other = mln_site_new();
    add_display(site, 1, "New");
    g_assert_false(mln_site_save(site, NULL));
    g_assert_nonnull(mln_site_get_trouble(site));
    g_assert_false(mln_site_save_as(other, path, NULL));
    g_assert_cmpstr(text_of_file(path), ==, cases[i][0]);

    /* Once the file is sound again, the change that was held up is saved. */
    sample_copy();
    save_site(site);
    assert_has(names_in(path), "Café menu, New");
  }
}

static void
test_too_large_is_kept(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) empty = mln_site_new();
  g_autoptr(GPtrArray) none = g_ptr_array_new();
  g_autoptr(GError) error = NULL;
  GStatBuf info;

  g_assert_no_errno(truncate(path, MLN_JSON_SIZE_MAX + 1));
  g_assert_null(mln_site_open(path, TRUE, &error));
  assert_has(error->message, "limit");
  g_assert_false(mln_site_save_as(empty, path, NULL));
  g_assert_false(mln_snapshot_may_save(path, NULL));
  g_assert_false(mln_export_save(NULL, none, path, NULL));
  g_assert_no_errno(g_stat(path, &info));
  g_assert_cmpint(info.st_size, ==, MLN_JSON_SIZE_MAX + 1);
}

static void
test_too_many_displays(void)
{
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GPtrArray) many = g_ptr_array_new();
  MlnDisplay *one = add_display(site, 1, "One");

  while (many->len < MLN_DISPLAYS_MAX)
    g_ptr_array_add(many, one);
  g_assert_false(mln_site_add_displays(site, many, NULL));
  g_assert_cmpstr(names_of(site), ==, "One");
}

static void
test_two_writers(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) a = open_site(path);
  g_autoptr(MlnSite) b = open_site(path);
  MlnDisplay *kept = nth_display(b, 0);

  mln_display_set_field(nth_display(a, 0), MLN_FIELD_NAME, "Left");
  mln_site_edit_unref(take_out(a, nth_display(a, 2)));
  add_display(a, 1, "Both");
  add_display(a, 2, "From A");
  save_site(a);
  mln_display_set_field(kept, MLN_FIELD_ROOM, "Hall");
  add_display(b, 1, "Both");
  add_display(b, 3, "From B");
  save_site(b);

  g_assert_cmpstr(names_in(path), ==, "Left, Foyer right, Both, From B, From A");
  g_assert_cmpstr(names_of(b), ==, names_in(path));
  g_assert_true(nth_display(b, 0) == kept);
  save_site(a);
  g_assert_cmpstr(mln_display_get_field(nth_display(a, 0), MLN_FIELD_ROOM), ==, "Hall");
}

/* One display of a site, as it comes out of a merge. Each side is its members, with ' for ". */
static const char *
merged_display(const char *base, const char *ours, const char *theirs)
{
  const char *sides[] = {base, ours, theirs};
  JsonNode *nodes[3];

  for (guint i = 0; i < 3; i++) {
    g_autofree char *text =
        sides[i] ? g_strdup_printf("{'displays':[{'key':'k','address':'a'%s}]}", sides[i])
                 : g_strdup("{'displays':[]}");

    nodes[i] = json_from_string(g_strdelimit(text, "'", '"'), NULL);
  }

  g_autoptr(JsonObject) merged =
      mln_json_merge(json_node_get_object(nodes[0]), json_node_get_object(nodes[1]),
                     json_node_get_object(nodes[2]));
  g_autofree char *text = json_to_string(json_object_get_member(merged, "displays"), FALSE);
  for (guint i = 0; i < 3; i++)
    json_node_unref(nodes[i]);
  return g_intern_string(g_strdelimit(text, "\"", '\''));
}

#define DISPLAY(members) "[{'key':'k','address':'a'" members "}]"

static void
test_records_merge_by_feature(void)
{
  static const char *const cases[][4] = {
      {"", ",'missed':{'a':1}", ",'missed':{'b':2}", DISPLAY(",'missed':{'a':1,'b':2}")},
      {"", ",'remembered':{'a':1}", ",'remembered':{'b':2}",
       DISPLAY(",'remembered':{'a':1,'b':2}")},
      {",'missed':{'a':1}", ",'missed':{'a':1,'b':2}", "", DISPLAY(",'missed':{'b':2}")},
      {",'missed':{'a':1}", "", ",'missed':{'a':1,'b':2}", DISPLAY(",'missed':{'b':2}")},
      {",'missed':{'a':1}", "", ",'missed':{'a':2}", DISPLAY(",'missed':{'a':2}")},
      {",'missed':{'a':1}", ",'missed':{'a':2}", ",'missed':{'a':3}", DISPLAY(",'missed':{'a':2}")},
      {",'missed':{'a':1,'b':2}", ",'missed':{'a':1}", ",'missed':{'b':2}", DISPLAY("")},
      {",'model':'x'", ",'model':'x','missed':{'a':1}", ",'model':'y','missed':{'b':2}",
       DISPLAY(",'model':'y','missed':{'a':1,'b':2},'missed-from':{'a':{'model':'x'}}")},
      {"", ",'missed':{'a':1}", ",'missed':{'a':2},'missed-from':{'a':{'model':'x'}}",
       DISPLAY(",'missed':{'a':1}")},
      {"", ",'model':'x','missed':{'a':1}", NULL, "[]"},
      {"", ",'name':'Kept'", NULL, DISPLAY(",'name':'Kept'")},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    g_assert_cmpstr(merged_display(cases[i][0], cases[i][1], cases[i][2]), ==, cases[i][3]);
}

static void
add_snapshot(MlnSite *site, const char *key)
{
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new_empty("Nightly");

  snapshot->key = g_strdup(key);
  snapshot->taken = g_strdup("2026-03-01T18:00:00+01:00");
  mln_site_add_snapshot(site, snapshot);
}

static void
test_later_snapshot_stays_newest(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) a = open_site(path);
  g_autoptr(MlnSite) b = open_site(path);
  guint count = mln_site_get_snapshots(a)->len;

  add_snapshot(a, "earlier");
  save_site(a);
  add_snapshot(b, "later");
  save_site(b);
  save_site(a);

  g_autoptr(MlnSite) both = open_site(path);
  for (MlnSite **site = (MlnSite *[]){a, b, both, NULL}; *site; site++) {
    g_assert_cmpuint(mln_site_get_snapshots(*site)->len, ==, count + 2);
    g_assert_cmpstr(mln_site_find_snapshot(*site, "Nightly")->key, ==, "later");
  }
}

static void
test_undo_keeps_newer_records(void)
{
  g_autoptr(MlnSite) site = mln_site_new();
  MlnDisplay *display = add_display(site, 1, "One");
  MlnValue value = {.type = MLN_VALUE_NUMBER, .number = 5};

  mln_display_set_one_missed(display, "volume", &value);
  g_autoptr(MlnSiteEdit) edit = mln_site_edit_begin(site);
  mln_display_set_missed(display, NULL);
  g_assert_true(mln_site_edit_end(edit));
  mln_display_set_one_missed(display, "contrast", &value);
  mln_site_edit_undo(edit);
  g_assert_nonnull(mln_settings_get(mln_display_get_missed(display), "volume"));
  g_assert_nonnull(mln_settings_get(mln_display_get_missed(display), "contrast"));
}

static void
test_wall_merges_whole(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) a = open_site(path);
  g_autoptr(MlnSite) b = open_site(path);

  mln_wall_resize(first_wall(a), (MlnSize){2, 2});
  mln_wall_set_name(first_wall(a), "Renamed");
  save_site(a);
  mln_wall_place(first_wall(b), 2, nth_display(b, 2));
  save_site(b);

  g_autoptr(MlnSite) both = open_site(path);
  g_assert_cmpstr(mln_wall_get_name(first_wall(both)), ==, "Renamed");
  g_assert_cmpuint(mln_wall_count_tiles(first_wall(both)), ==, 3);
  g_assert_true(mln_wall_get_tile(first_wall(both), 2) == nth_display(both, 2));
}

static void
test_hand_written(void)
{
  const char *path = scratch("hand.mullion");

  put_file(path, "\xEF\xBB\xBF" HEAD "\"job\": \"J-17\", \"displays\": [\r\n"
                 "{\"address\": \"127.0.0.1\", \"name\": \"A\", \"bracket\": \"tilt\"},\r\n"
                 "{\"address\": \"127.0.0.1\", \"name\": \"B\"}]}");
  g_autoptr(MlnSite) site = open_site(path);
  for (guint16 port = 1; port <= 2; port++) {
    mln_display_set_field(nth_display(site, 0), MLN_FIELD_ROOM, port == 1 ? "Here" : "There");
    save_site(site);
  }
  g_assert_cmpstr(names_in(path), ==, "A, B");
  assert_has(text_of_file(path), "J-17");
  assert_has(text_of_file(path), "tilt");
}

static void
test_keys_stay_unique(void)
{
  g_autoptr(MlnSite) site = mln_site_new();
  MlnDisplay *other = add_display(site, 2, "Other");

  add_display(site, 1, "First");
  MlnDisplay *second = add_display(site, 1, "Second");
  mln_site_edit_unref(take_out(site, other));
  g_assert_cmpstr(mln_display_get_field(add_display(site, 1, "Third"), MLN_FIELD_KEY), !=,
                  mln_display_get_field(second, MLN_FIELD_KEY));
}

static void
test_follows_and_saves_by_itself(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) window = open_site(path);
  g_autoptr(MlnSite) script = open_site(path);

  mln_site_keep_saved(window);
  add_display(script, 1, "Script");
  save_site(script);
  while (!strstr(names_of(window), "Script"))
    rig_step();
  add_display(window, 2, "Window");
  while (!strstr(text_of_file(path), "Window"))
    rig_step();
  add_display(window, 3, "At the last moment");
  g_clear_object(&window);
  assert_has(names_in(path), "Script, Window, At the last moment");
}

static void
test_follows_through_a_link(void)
{
  const char *path = sample_copy();
  g_autofree char *link = g_strconcat(path, ".link", NULL);

  g_assert_cmpint(symlink(path, link), ==, 0);
  g_autoptr(MlnSite) window = open_site(link);
  g_autoptr(MlnSite) script = open_site(path);
  mln_site_keep_saved(window);
  add_display(script, 1, "Script");
  save_site(script);
  while (!strstr(names_of(window), "Script"))
    rig_step();
}

static void
test_replaced_by_a_pipe(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) site = open_site(path);
  g_autoptr(GError) error = NULL;

  g_assert_no_errno(g_unlink(path));
  g_assert_no_errno(mkfifo(path, 0600));
  g_assert_false(mln_site_save(site, &error));
  assert_has(error->message, "not a regular file");
}

static void
test_root_keeps_the_owner(void)
{
  const char *path = sample_copy();
  GStatBuf info;

  if (chown(path, 1234, 1235) != 0) {
    g_test_skip("Only root can give a file away");
    return;
  }
  g_autoptr(MlnSite) site = open_site(path);
  add_display(site, 1, "Added under sudo");
  save_site(site);
  g_assert_cmpint(g_stat(path, &info), ==, 0);
  g_assert_cmpuint(info.st_uid, ==, 1234);
  g_assert_cmpuint(info.st_gid, ==, 1235);
}

static void
test_save_as_itself_merges(void)
{
  const char *path = sample_copy();
  g_autoptr(MlnSite) a = open_site(path);
  g_autoptr(MlnSite) b = open_site(path);

  add_display(a, 1, "From A");
  save_site(a);
  g_assert_true(mln_site_save_as(b, path, NULL));
  assert_has(names_in(path), "From A");
}

static void
test_remove_and_put_back(void)
{
  g_autoptr(MlnSite) site = open_site(sample_copy());
  g_autoptr(MlnSiteEdit) removal = take_out(site, nth_display(site, 1));

  g_assert_null(mln_wall_get_tile(first_wall(site), 0));
  mln_site_edit_undo(removal);
  g_assert_cmpstr(names_of(site), ==, "Foyer left, Foyer right, Café menu");
  g_assert_true(mln_wall_get_tile(first_wall(site), 0) == nth_display(site, 1));
}

static void
test_link_and_permissions(void)
{
  mode_t old_mask = umask(022);
  GStatBuf info;

  g_assert_no_errno(symlink("real.mullion", scratch("link.mullion")));
  g_autoptr(MlnSite) site = open_site(scratch("link.mullion"));
  add_display(site, 1, "One");
  save_site(site);
  g_assert_no_errno(g_chmod(scratch("real.mullion"), 0660));
  add_display(site, 2, "Two");
  save_site(site);
  umask(old_mask);

  g_assert_true(g_file_test(scratch("link.mullion"), G_FILE_TEST_IS_SYMLINK));
  g_assert_cmpstr(names_in(scratch("real.mullion")), ==, "One, Two");
  g_assert_no_errno(g_stat(scratch("real.mullion"), &info));
  g_assert_cmpuint(info.st_mode & 0777, ==, 0660);
}

static void
test_default_site(void)
{
  g_autofree char *path = mln_site_default_path();
  g_autoptr(MlnSite) site = open_site(path);

  g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
  add_display(site, 1, "One");
  save_site(site);
  g_assert_cmpstr(names_in(path), ==, "One");
}

static void
test_full_disk(void)
{
  const char *path = sample_copy();
  const char *original = text_of_file(path);
  g_autoptr(MlnSite) site = open_site(path);
  struct rlimit limit;

  add_display(site, 1, "New");
  g_assert_no_errno(getrlimit(RLIMIT_FSIZE, &limit));
  g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &(struct rlimit){500, limit.rlim_max}));
  gboolean saved = mln_site_save(site, NULL);
  g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &limit));

  g_autoptr(GDir) folder = g_dir_open(scratch(""), 0, NULL);
  g_assert_false(saved);
  g_assert_cmpstr(text_of_file(path), ==, original);
  g_assert_cmpstr(g_dir_read_name(folder), ==, "a.mullion");
  g_assert_null(g_dir_read_name(folder));
  save_site(site);
  assert_has(names_in(path), "New");
}

int
save_forever(const char *path)
{
  g_autoptr(MlnSite) site = open_site(path);
  pid_t parent = getppid();

  for (guint round = 1; getppid() == parent; round++) {
    g_autofree char *notes = g_strnfill(100000 + round % 7, 'x');

    mln_display_set_field(nth_display(site, 0), MLN_FIELD_NOTES, notes);
    save_site(site);
    g_print(".");
  }
  return EXIT_FAILURE;
}

/* What a reader finds at any moment is what a kill at that moment would leave. */
static void
test_killed_while_saving(void)
{
  g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);

  for (guint round = 0; round < 2; round++) {
    const char *path = sample_copy();
    g_autoptr(GSubprocess) child =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, self, "--save-forever", path, NULL);
    char dot;

    g_assert_cmpint(g_input_stream_read(g_subprocess_get_stdout_pipe(child), &dot, 1, NULL, NULL),
                    ==, 1);
    for (guint look = 0; look < 500 + 170 * round; look++) {
      g_autofree char *text = NULL;

      g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
      g_assert_true(g_str_has_suffix(text, "]\n}\n"));
    }
    g_subprocess_force_exit(child);
    g_assert_true(g_subprocess_wait(child, NULL, NULL));
    g_assert_cmpint(g_subprocess_get_term_sig(child), ==, SIGKILL);

    g_autoptr(MlnSite) site = open_site(path);
    add_display(site, 1, "After");
    save_site(site);
    g_assert_cmpstr(names_in(path), ==, "Foyer left, Foyer right, Café menu, After");
  }
}

void
add_store_tests(void)
{
  g_test_add_func("/store/format-1", test_format_1);
  g_test_add_func("/store/new-choice-replaces-missing-table",
                  test_new_choice_replaces_missing_table);
  g_test_add_func("/store/refused-and-kept", test_refused_and_kept);
  g_test_add_func("/store/too-large-is-kept", test_too_large_is_kept);
  g_test_add_func("/store/too-many-displays", test_too_many_displays);
  g_test_add_func("/store/two-writers", test_two_writers);
  g_test_add_func("/store/records-merge-by-feature", test_records_merge_by_feature);
  g_test_add_func("/store/later-snapshot-stays-newest", test_later_snapshot_stays_newest);
  g_test_add_func("/store/undo-keeps-newer-records", test_undo_keeps_newer_records);
  g_test_add_func("/store/wall-merges-whole", test_wall_merges_whole);
  g_test_add_func("/store/hand-written", test_hand_written);
  g_test_add_func("/store/keys-stay-unique", test_keys_stay_unique);
  g_test_add_func("/store/follows-and-saves-by-itself", test_follows_and_saves_by_itself);
  g_test_add_func("/store/save-as-itself-merges", test_save_as_itself_merges);
  g_test_add_func("/store/remove-and-put-back", test_remove_and_put_back);
  g_test_add_func("/store/link-and-permissions", test_link_and_permissions);
  g_test_add_func("/store/follows-through-a-link", test_follows_through_a_link);

  g_test_add_func("/store/replaced-by-a-pipe", test_replaced_by_a_pipe);
  g_test_add_func("/store/root-keeps-the-owner", test_root_keeps_the_owner);
  g_test_add_func("/store/default-site", test_default_site);
  g_test_add_func("/store/full-disk", test_full_disk);
  g_test_add_func("/store/killed-while-saving", test_killed_while_saving);
}
