/* Finding things: More on a page, and the search over the site. */

#include "cases.h"
#include "job/control/scene.h"
#include "model/registry.h"
#include "ui/panel/row.h"
#include "ui/search/index.h"

static gboolean
was_read(const char *display, const char *name)
{
  return mln_display_get_reading(drive_display(display), name).read_at != 0;
}

static gboolean
has_focus(const char *title)
{
  GtkWidget *row = drive_find(MLN_TYPE_ROW, title);
  GtkWidget *viewport = row ? gtk_widget_get_ancestor(row, GTK_TYPE_VIEWPORT) : NULL;
  graphene_rect_t bounds;

  return row && mln_widget_holds_focus(row) && gtk_widget_compute_bounds(row, viewport, &bounds) &&
         bounds.origin.y >= 0 &&
         bounds.origin.y + bounds.size.height <= (float)gtk_widget_get_height(viewport) + 1;
}

static void
test_more_is_read_when_opened(void)
{
  drive_select("Reception");
  drive_page("picture");
  /* The other pages are read after this one, in their order. */
  UNTIL(was_read("Reception", "treble"));
  g_assert_false(was_read("Reception", "test-pattern"));
  g_assert_null(drive_find(MLN_TYPE_ROW, "Built-In Test Pattern"));
  drive_more();
  UNTIL(was_read("Reception", "test-pattern") && drive_find(MLN_TYPE_ROW, "Built-In Test Pattern"));
  drive_more();
  g_assert_null(drive_find(MLN_TYPE_ROW, "Built-In Test Pattern"));

  drive_select("Studio wall");
  drive_page("status");
  UNTIL(was_read("Studio 4", MLN_TEMPERATURE) && !drive_shows("Reading"));
  g_assert_false(was_read("Studio 4", "platform"));
  drive_more();
  UNTIL(was_read("Studio 4", "platform") && drive_find(MLN_TYPE_ROW, "Platform"));
}

static void
test_leads_to_a_setting(void)
{
  drive_select("Reception");
  drive_search("test-pattern");
  UNTIL(has_focus("Built-In Test Pattern"));
  drive_search("VOLUME");
  UNTIL(has_focus("Volume"));
  drive_search("studio wall burn interval");
  UNTIL(drive_find_button("Set Up") && has_focus("Anti-Burn-In Interval"));
  drive_search("input");
  UNTIL(drive_find(GTK_TYPE_DROP_DOWN, "Input") &&
        mln_widget_holds_focus(drive_find(GTK_TYPE_DROP_DOWN, "Input")));
  drive_site_page("today");
  drive_search("treble cafe menu");
  UNTIL(has_focus("Treble") && drive_shows("Hitachi"));
}

static void
test_recalls_a_scene(void)
{
  g_autoptr(GPtrArray) wall = mln_site_find_named(drive.workspace->engine->site, "Studio wall");
  g_autoptr(MlnSettings) names = mln_settings_new_one("volume", (MlnValue){0});

  mln_jobs_save_scene(drive.workspace->engine->jobs, wall, "Soirée <b>", names);
  UNTIL(!drive_is_busy());
  drive_put("Studio 2", "volume", mln_value_number(3));

  drive_search("");
  g_assert_true(drive_shows("Recall this scene on Studio wall"));
  g_assert_false(drive_is_busy());
  drive_type("Search the Site", "soiree");
  g_assert_true(drive_shows("Soirée <b>"));
  g_assert_null(drive_find_nameless());
  g_signal_emit_by_name(drive_get(GTK_TYPE_SEARCH_ENTRY, "Search the Site"), "activate");
  UNTIL(drive_holds("Studio 2", "volume", "30"));
}

static void
test_hit_is_removed_meanwhile(void)
{
  MlnSite *site = drive.workspace->engine->site;
  g_autoptr(GPtrArray) gone = mln_site_find_named(site, "Reception");
  g_autoptr(MlnWall) wall = g_object_ref(mln_site_find_wall(site, "Studio wall"));
  static const char *const texts[] = {"reception volume", "studio wall volume"};

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
    drive_select("Foyer");
    drive_action("search");
    drive_type("Search the Site", texts[i]);
    if (i == 0)
      mln_site_remove_displays(site, gone);
    else
      mln_site_remove_wall(site, wall);
    g_signal_emit_by_name(drive_get(GTK_TYPE_SEARCH_ENTRY, "Search the Site"), "activate");
    /* Another display's row must not stand in for it. */
    UNTIL(!drive_find(GTK_TYPE_SEARCH_ENTRY, "Search the Site"));
    g_assert_null(drive_find(MLN_TYPE_ROW, "Volume"));
  }
}

/* NEC's features are all optional, so none has a row until the display has answered. */
static void
test_never_none_while_reading(void)
{
  MlnSite *site = drive.workspace->engine->site;
  g_autoptr(MlnWall) wall = mln_wall_new("gate", "Gate", (MlnSize){1, 1});

  mln_wall_place(wall, 0, drive_display("Departures"));
  mln_site_add_wall(site, wall);
  mln_poller_set_held(drive.workspace->engine->poller, TRUE);
  mln_workspace_select_one(drive.workspace, G_OBJECT(wall));
  drive_step("Schedule");
  g_assert_true(drive_shows("Reading the settings…"));
  g_assert_false(drive_shows("no settings"));
  mln_poller_set_held(drive.workspace->engine->poller, FALSE);
  UNTIL(drive_find(MLN_TYPE_ROW, "Schedule 1") || drive_shows("no settings"));
  g_assert_false(drive_shows("no settings"));

  drive_select("Foyer");
  drive_action("new-wall");
  drive_step("Schedule");
  UNTIL(drive_shows("These displays have no settings for this."));
}

static char *
first_hits(MlnIndex *index, const char *text, guint most)
{
  g_autoptr(GPtrArray) hits = mln_index_search(index, text, most);
  GString *all = g_string_new(NULL);

  for (guint i = 0; i < hits->len; i++) {
    const MlnHit *hit = hits->pdata[i];

    g_string_append_printf(all, "%s%s", i ? "; " : "", hit->title);
    if (hit->kind >= MLN_HIT_SETTING)
      g_string_append_printf(all, " (%s)", hit->detail);
  }
  return g_string_free(all, FALSE);
}

static void
test_ranks_a_large_site(void)
{
  static const char *const cases[][2] = {
      {"ecran 77", "Écran 77; Écran 770; Select All That Match (11 displays)"},
      {"ÉCRAN999", "Écran 999"},
      {"hall 3", "Hall 3; Écran 3; Select All That Match (100 displays)"},
      {"192.0.2.8:1234", "Écran 234"},
      {"black-level", "Black Level (Écran 0 › Picture)"},
      {"ecran 5 colour temperature",
       "Color Temperature (Écran 5 › Picture); Color Temperature (Écran 50 › Picture)"},
      {"zzz", ""},
  };
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GPtrArray) on_screen = g_ptr_array_new();

  /* Nothing polls this site, so its addresses are never contacted. */
  for (guint i = 0; i < 1000; i++) {
    g_autofree char *place = g_strdup_printf("192.0.2.8:%u", 1000 + i);
    g_autofree char *name = g_strdup_printf("Écran %u", i);
    g_autofree char *room = g_strdup_printf("Hall %u", i % 10);
    MlnAddress address;

    g_assert_true(mln_address_parse(place, &address, NULL));
    g_ptr_array_add(displays, mln_display_new(&address, mln_registry_find("pn-55d3", NULL), TRUE));
    mln_display_set_field(displays->pdata[i], MLN_FIELD_NAME, name);
    mln_display_set_field(displays->pdata[i], MLN_FIELD_ROOM, room);
  }
  g_assert_true(mln_site_add_displays(site, displays, NULL));
  g_ptr_array_add(on_screen, displays->pdata[0]);

  g_autoptr(MlnIndex) index = mln_index_new(site, on_screen);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *found = first_hits(index, cases[i][0], 2);

    g_assert_cmpstr(found, ==, cases[i][1]);
  }
}

void
add_search_cases(void)
{
  add_demo_case("/search/more-is-read-when-opened", test_more_is_read_when_opened);
  add_demo_case("/search/leads-to-a-setting", test_leads_to_a_setting);
  add_demo_case("/search/recalls-a-scene", test_recalls_a_scene);
  add_demo_case("/search/hit-is-removed-meanwhile", test_hit_is_removed_meanwhile);
  add_demo_case("/search/never-none-while-reading", test_never_none_while_reading);
  g_test_add_func("/search/ranks-a-large-site", test_ranks_a_large_site);
}
