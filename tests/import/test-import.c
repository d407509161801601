/* Display lists as installers keep them. No address here is ever contacted. */

#include "base/text.h"
#include "import/import.h"
#include "site/intent.h"
#include "support/stage.h"

#define FOUR                                                                                       \
  "Foyer left|1@127.0.10.21:5000|Foyer|02:00:5e:10:00:21\n"                                        \
  "Foyer right|2@127.0.10.21:5000|Foyer\n"                                                         \
  "Café menu|1@127.0.10.30:5000|Café|02:00:5e:10:00:30\n"                                        \
  "Boardroom|1@127.0.10.40:60822|Level 2"

static MlnImportOptions options;

static MlnImport *
import_bytes(MlnSite *site, const char *data, gsize len, GError **error)
{
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, len);
  g_autoptr(MlnSheet) sheet = mln_sheet_parse(bytes, error);
  MlnMapping mapping = sheet ? mln_mapping_guess(sheet) : (MlnMapping){0};

  return sheet ? mln_import_new(sheet, &mapping, site, options, error) : NULL;
}

/* A line for each display, and then " -7" for a skipped row and " !7" for a warning. */
static const char *
imported(const char *data, gsize len)
{
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnImport) import = import_bytes(site, data, len, &error);
  g_autoptr(GString) text = g_string_new(NULL);

  if (!import)
    return g_intern_string(error->message);
  for (guint i = 0; i < import->displays->len; i++) {
    MlnDisplay *display = import->displays->pdata[i];
    g_autofree char *address = mln_address_to_string(mln_display_get_address(display));

    g_string_append_printf(text, "%s%s|%s|%s|%s", i ? "\n" : "",
                           mln_display_get_field(display, MLN_FIELD_NAME), address,
                           mln_display_get_field(display, MLN_FIELD_ROOM),
                           mln_display_get_field(display, MLN_FIELD_MAC));
    while (text->str[text->len - 1] == '|')
      g_string_truncate(text, text->len - 1);
  }
  for (guint i = 0; i < import->notes->len; i++) {
    const MlnRowNote *note = &g_array_index(import->notes, MlnRowNote, i);
    g_string_append_printf(text, " %c%u", note->fate == MLN_ROW_SKIPPED ? '-' : '!', note->row);
  }
  return g_intern_string(text->str);
}

static const char *
from_text(const char *text)
{
  return imported(text, strlen(text));
}

static const char *
from_file(const char *name)
{
  g_autofree char *data = NULL;
  gsize len;

  g_assert_true(g_file_get_contents(g_test_get_filename(G_TEST_DIST, "data", "lists", name, NULL),
                                    &data, &len, NULL));
  return imported(data, len);
}

static const char *
clean_list(void)
{
  return text_of_file(g_test_get_filename(G_TEST_DIST, "data", "lists", "clean.csv", NULL));
}

static void
check_cases(const char *const (*cases)[2], gsize count, const char *heading)
{
  for (gsize i = 0; i < count; i++) {
    g_autofree char *text = g_strconcat(heading, cases[i][0], NULL);

    if (!g_str_equal(from_text(text), cases[i][1]))
      g_test_fail_printf("“%s” gave “%s”", cases[i][0], from_text(text));
  }
}

static void
test_inventories(void)
{
  g_assert_cmpstr(from_file("clean.csv"), ==, FOUR);
  g_assert_cmpstr(from_file("unicode-text.txt"), ==, FOUR);
  g_assert_cmpstr(from_file("ip-schedule.csv"), ==, FOUR " -6 !8 -10");
}

static void
test_encodings_and_separators(void)
{
  static const char *const encodings[] = {"UTF-8",  "UTF-16",       "UTF-16LE",  "UTF-16BE",
                                          "UTF-32", "WINDOWS-1252", "MACINTOSH", "IBM850"};
  static const char *const ends[] = {"\n", "\r\n", "\r", "\r\r\n"};

  for (gsize i = 0; i < G_N_ELEMENTS(encodings) * 4; i++) {
    const char *encoding = encodings[i / 4];
    g_autoptr(GString) text = g_string_new(clean_list());
    gsize len;

    g_strdelimit(text->str, ",", ",;\t|"[i % 4]);
    g_string_replace(text, "\n", ends[(i + i / 4) % 4], 0);
    g_autofree char *data = g_convert(text->str, -1, encoding, "UTF-8", NULL, &len, NULL);
    g_assert_cmpstr(imported(data, len), ==, encoding[0] == 'U' ? FOUR : FOUR " !4");
  }
}

static void
test_doubtful_bytes(void)
{
  g_assert_cmpstr(from_text("name,ip\nO\x92Neil \x96 bar,127.0.0.1\n"), ==,
                  "O’Neil – bar|1@127.0.0.1 !2");
  g_assert_cmpstr(from_text("name,ip\nCafé Süd,127.0.0.1\nK\xFC"
                            "che,127.0.0.2\n"),
                  ==, "Café Süd|1@127.0.0.1\nKüche|1@127.0.0.2");
}

static void
test_layouts(void)
{
  static const char *const cases[][2] = {
      {"sep=;\nName;IP\nA, B;127.0.0.1", "A, B|1@127.0.0.1"},
      {"127.0.0.1\n127.0.0.2\n", "|1@127.0.0.1\n|1@127.0.0.2"},
      {"A\t127.0.0.1\t2\tHall\n", "A|2@127.0.0.1|Hall"},
      {"Job 17, rev. C\n\n,,\nLabel,IP address (static),Set-ID\nA,127.0.0.1,3", "A|3@127.0.0.1"},
      {"Gerätename;Raum;IP-Adresse\nA;Küche;127.0.0.1", "A|1@127.0.0.1|Küche"},
      {"Name,Address,IP\nA,1 High Street,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,Gateway,Subnet mask,Panel IP\nA,127.0.0.254,255.255.255.0,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,Switch IP,Display IP address\nA,127.0.0.254,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,Gateway,Adres\nA,127.0.0.254,127.0.0.1", "A|1@127.0.0.1"},
      {"ID,IP,Port\nLCD-01,127.0.0.1,Gi1/0/7", "LCD-01|1@127.0.0.1"},
      {"Name,IP,Port\nA,127.0.0.1,7\nB,127.0.0.2,8", "A|1@127.0.0.1\nB|1@127.0.0.2"},
      {"ID,Name,IP\n1,A,127.0.0.1\n2,B,127.0.0.1", "A|1@127.0.0.1\nB|2@127.0.0.1"},
      {"Name,IP\nLevel 1,\nA,127.0.0.1\nName,IP\nB,127.0.0.2", "A|1@127.0.0.1\nB|1@127.0.0.2 -2"},
      {"Name,IP\nA,127.0.0.1\n\nIP,Port,Name\n127.0.0.2,7,B", "A|1@127.0.0.1\nB|1@127.0.0.2"},
      {"Name,IP\n55\" left,127.0.0.1\n\"Two\nlines\",127.0.0.2\nC,",
       "55\" left|1@127.0.0.1\nTwo lines|1@127.0.0.2 -4"},
      {"Name,IP\n\"Open,127.0.0.1\nB,127.0.0.2", "\"Open|1@127.0.0.1\nB|1@127.0.0.2"},
      {"Name,IP,Model\nA,127.0.0.1,PN-55D3\nB,127.0.0.1,", "A|1@127.0.0.1:5000 -3"},
      {"Name,IP,Monitor ID\nA,127.0.0.1,1-2", "A 1|1@127.0.0.1\nA 2|2@127.0.0.1"},
      {"Name,COM port,Baud\nA,/dev/ttyUSB7,19200\nB,COM3,", "A|1@/dev/ttyUSB7:19200 -3"},
  };

  check_cases(cases, G_N_ELEMENTS(cases), "");
}

static void
test_whose_column(void)
{
  static const char *const cases[][2] = {
      {"Name,IP (player),IP (display)\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,IP [screen],IP [PC]\nA,127.0.0.1,127.0.0.9", "A|1@127.0.0.1"},
      {"Name,PlayerIP,IP\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,IP (old),IP (new)\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,IP,IP - Display\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1 !1"},
      {"Name,IP (Acme),IP (Zenith)\nA,127.0.0.1,127.0.0.9", "A|1@127.0.0.1 !1"},
      {"Name,IP,IP\nA,127.0.0.1,127.0.0.9", "A|1@127.0.0.1 !1"},
      {"Name,ID (player),Monitor ID,MAC (player),IP\nA,7,2,020000000009,127.0.0.1",
       "A|2@127.0.0.1"},
      {"Name,Player IP,MAC,Display "
       "IP,MAC\nA,127.0.0.9,02:00:00:00:00:09,127.0.0.1,02:00:00:00:00:01",
       "A|1@127.0.0.1||02:00:00:00:00:01 !1"},
      {"Name,Gateway IP,Gateway port,ID\nA,127.0.0.1,4001,2", "A|2@127.0.0.1:4001"},
      {"Name,Gateway,ID\nA,127.0.0.1,2", "A|2@127.0.0.1"},
      {"Name,DNS name\nA,a.example", "A|1@a.example"},
  };

  check_cases(cases, G_N_ELEMENTS(cases), "");
  assert_has(from_text("Name,IP (player)\nA,127.0.0.9"), "No column holds");
}

static void
test_two_rows_of_headings(void)
{
  static const char *const cases[][2] = {
      {",Player,Display\nName,IP,IP\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,Player,,Display,\n,MAC,IP,MAC,IP\nA,020000000009,127.0.0.9,,127.0.0.1",
       "A|1@127.0.0.1"},
      {"Name,IP,\n,Player,Display\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,IP,IP\n,(player),(display)\nA,127.0.0.9,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,Room,Network,\n,,IP,Port\nA,Hall,127.0.0.1,4001", "A|1@127.0.0.1:4001|Hall"},
      {"Name,Cabling,,,\n,IP,VLAN,Cable,Rack\nA,127.0.0.1,7,C1,R1", "A|1@127.0.0.1"},
      {"Device,IP,Monitor\nName,Address,ID\nA,127.0.0.1,3", "A|3@127.0.0.1"},
      {"Display,,Media player,,\nName,IP,Name,IP,Room\nA,127.0.0.1,P,127.0.0.9,Hall",
       "A|1@127.0.0.1|Hall"},
      {"Player,,Display,\nName,IP,Name,IP\nP,127.0.0.9,A,127.0.0.1", "A|1@127.0.0.1"},
      {"Player and display list\nName,IP\nA,127.0.0.1", "A|1@127.0.0.1"},
      {"Displays\nName,IP\nA,127.0.0.1", "A|1@127.0.0.1"},
      {"Room,Hall\nName,IP\nA,127.0.0.1", "A|1@127.0.0.1"},
      {"Project,Switch House\nName,IP\nA,127.0.0.1", "A|1@127.0.0.1"},
      {"Name,Type,IP\nLobby,Display,\nA,Display,127.0.0.1", "A|1@127.0.0.1 -2"},
      {",Player,Display\nName,IP,IP\nA,127.0.0.9,127.0.0.1\n,Player,Display\nName,IP,IP\nB,127.0.0."
       "8,127.0.0.2",
       "A|1@127.0.0.1\nB|1@127.0.0.2"},
  };

  check_cases(cases, G_N_ELEMENTS(cases), "");
}

static void
test_side_by_side(void)
{
  static const char *const cases[][2] = {
      {"Name,IP,,Name,IP\nA,127.0.0.1,,B,127.0.0.2\n,,,C,127.0.0.3",
       "A|1@127.0.0.1\nB|1@127.0.0.2\nC|1@127.0.0.3"},
      {"Name,IP,Name,IP,Name,IP\nA,127.0.0.1,B,127.0.0.2,C,127.0.0.3",
       "A|1@127.0.0.1\nB|1@127.0.0.2\nC|1@127.0.0.3"},
      {"Name,IP,,Host,ID,Label\nA,127.0.0.1,,127.0.0.2,4,B", "A|1@127.0.0.1\nB|4@127.0.0.2"},
      {"East,,,West\nName,IP,,Name,IP\nA,127.0.0.1,,B,127.0.0.2", "A|1@127.0.0.1\nB|1@127.0.0.2"},
      {"Name,IP\nA,127.0.0.1,,Name,IP\n,,,B,127.0.0.2", "A|1@127.0.0.1\nB|1@127.0.0.2"},
      {"A,127.0.0.1,,B,127.0.0.2", "A|1@127.0.0.1\nB|1@127.0.0.2"},
      {"Displays,,,Players\nName,IP,,Name,IP\nA,127.0.0.1,,P,127.0.0.9", "A|1@127.0.0.1"},
      {"Name,IP,,Room,MAC\nA,127.0.0.1,,Hall,", "A|1@127.0.0.1|Hall"},
      {"A,127.0.0.1,B,127.0.0.2", "A|1@127.0.0.1|B !1"},
  };

  check_cases(cases, G_N_ELEMENTS(cases), "");
}

static void
test_several_ids(void)
{
  static const char *const cells[] = {"1-3",      "1–3",      "1 to 3", "1,2,3",
                                      "1, 2 & 3", "ID 1 - 3", "1..3"};

  for (gsize i = 0; i < G_N_ELEMENTS(cells); i++) {
    g_autofree char *text = g_strconcat("Name;IP;ID\nA;127.0.0.1;", cells[i], NULL);

    g_assert_cmpstr(from_text(text), ==, "A 1|1@127.0.0.1\nA 2|2@127.0.0.1\nA 3|3@127.0.0.1");
  }
  g_assert_cmpstr(from_text("Name,IP,ID\nA,127.0.0.1,03-Jan\nB,127.0.0.2,3-1"), ==, " -2 -3");
  g_assert_cmpstr(from_text("Name,IP,ID\nA,127.0.0.1,AV-0017"), ==, "A|1@127.0.0.1 !1");
}

static void
test_empty_cells(void)
{
  static const char merged[] = "Name,Room,IP,TCP Port,ID\nA,Hall,127.0.0.1,4001,1\nB,,,,2\nC,,,,3";
  g_autoptr(GString) padded = g_string_new("Name,IP\nA,127.0.0.1\n");

  g_assert_cmpstr(from_text(merged), ==, "A|1@127.0.0.1:4001|Hall -3 !3 -4");
  options.fills_down = TRUE;
  g_assert_cmpstr(from_text(merged), ==,
                  "A|1@127.0.0.1:4001|Hall\nB|2@127.0.0.1:4001|Hall\nC|3@127.0.0.1:4001|Hall");
  options.fills_down = FALSE;
  g_assert_cmpstr(from_text("Name,Room,IP,ID\nA,Hall,127.0.0.1,1\nB,ditto,〃,2"), ==,
                  "A|1@127.0.0.1|Hall\nB|2@127.0.0.1|Hall");
  for (guint i = 0; i < 65000; i++)
    g_string_append(padded, i % 2 ? ", \n" : "\n");
  g_assert_cmpstr(from_text(padded->str), ==, "A|1@127.0.0.1");
  g_assert_cmpstr(from_text(g_string_append(padded, "B,TBC")->str), ==, "A|1@127.0.0.1 -65003");
}

/* Imports @text into @site. Returns its notes, as " -7", " !7" and " 7:room". */
static const char *
take(MlnSite *site, const char *text, gboolean updates)
{
  g_autoptr(GString) notes = g_string_new(NULL);

  options.updates = updates;
  g_autoptr(MlnImport) import = import_bytes(site, text, strlen(text), NULL);
  options.updates = FALSE;
  g_assert_true(mln_import_apply(import, NULL));
  for (guint i = 0; i < import->notes->len; i++) {
    const MlnRowNote *note = &g_array_index(import->notes, MlnRowNote, i);

    if (note->field)
      g_string_append_printf(notes, " %u:%s", note->row, note->field);
    else if (note->fate != MLN_ROW_KNOWN)
      g_string_append_printf(notes, " %c%u", note->fate == MLN_ROW_SKIPPED ? '-' : '!', note->row);
  }
  return g_intern_string(notes->str);
}

/* " A=1@127.0.0.1" for each display. */
static const char *
describe_site(MlnSite *site)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *address = mln_address_to_string(mln_display_get_address(displays->pdata[i]));

    g_string_append_printf(text, " %s=%s",
                           mln_display_get_field(displays->pdata[i], MLN_FIELD_NAME), address);
  }
  return g_intern_string(text->str);
}

static void
test_corrected_list(void)
{
  static const char *const cases[][3] = {
      {"Z,127.0.0.7,,S1", " 2:address 2:name", " Z=1@127.0.0.7:4001 B=1@127.0.0.2 C=3@127.0.0.3"},
      {"Z,127.0.0.2,Bar", " 2:name 2:room", " A=1@127.0.0.1:4001 Z=1@127.0.0.2 C=3@127.0.0.3"},
      {"C,127.0.0.7", " 2:address", " A=1@127.0.0.1:4001 B=1@127.0.0.2 C=3@127.0.0.7"},
      {"A,127.0.0.1,,S9", " 2:serial", " A=1@127.0.0.1:4001 B=1@127.0.0.2 C=3@127.0.0.3"},
      {"A,127.0.0.2,,S1\nB,127.0.0.1:4001,,S2", " 2:address 3:address",
       " A=1@127.0.0.2:4001 B=1@127.0.0.1:4001 C=3@127.0.0.3"},
      {"B,3@127.0.0.3\nC,4@127.0.0.3", " 2:address 3:address",
       " A=1@127.0.0.1:4001 B=3@127.0.0.3 C=4@127.0.0.3"},
      {"A,3@127.0.0.3,,S1", " -2", " A=1@127.0.0.1:4001 B=1@127.0.0.2 C=3@127.0.0.3"},
      {"B,127.0.0.1:4001,,S2\nA,3@127.0.0.3,,S1", " -2 -3",
       " A=1@127.0.0.1:4001 B=1@127.0.0.2 C=3@127.0.0.3"},
      {"B,127.0.0.7,,S2\nN,127.0.0.2", " 2:address",
       " A=1@127.0.0.1:4001 B=1@127.0.0.7 C=3@127.0.0.3 N=1@127.0.0.2"},
      {"B,127.0.0.7,Bar", " !2", " A=1@127.0.0.1:4001 B=1@127.0.0.2 C=3@127.0.0.3 B=1@127.0.0.7"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSite) site = mln_site_new();
    g_autofree char *text = g_strconcat("Name,IP,Room,Serial\n", cases[i][0], NULL);

    take(site,
         "Name,IP,Room,Serial\nA,127.0.0.1:4001,Hall,S1\nB,127.0.0.2,Hall,S2\nC,3@127.0.0.3,Hall",
         FALSE);
    if (strchr(cases[i][1], ':')) {
      const char *before = describe_site(site);

      assert_has(take(site, text, FALSE), cases[i][1]);
      g_assert_cmpstr(describe_site(site), ==, before);
    }
    g_assert_cmpstr(take(site, text, TRUE), ==, cases[i][1]);
    g_assert_cmpstr(describe_site(site), ==, cases[i][2]);
    g_assert_null(strchr(take(site, text, TRUE), ':'));
  }
}

/* The names on a wall: "A,B/C,-". */
static const char *
describe_wall(MlnSite *site, const char *name)
{
  MlnWall *wall = mln_site_find_wall(site, name);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);

    mln_text_append_item(text, tile % mln_wall_get_size(wall).columns ? "," : "/",
                         display ? mln_display_get_field(display, MLN_FIELD_NAME) : "-");
  }
  return g_intern_string(text->str);
}

static void
test_walls(void)
{
  g_autoptr(MlnSite) site = mln_site_new();

#define WALL "Name,IP,Wall,Row,Column\n"
  g_assert_cmpstr(take(site,
                       WALL "A,127.0.0.1,W,1,1\nB,127.0.0.2,,1,B\nC,TBC,W,2,2\nD,127.0.0.4,W,1,2\n"
                            "E,127.0.0.5,W,16,1\nF,127.0.0.6,W,,1\nTotal,,,9,9",
                       FALSE),
                  ==, " -4 !5 !6 !7 -8");
  g_assert_cmpstr(describe_wall(site, "W"), ==, "A,B/-,-");
  g_assert_cmpstr(
      take(site, WALL "A,127.0.0.1,W,1,2\nB,127.0.0.2,W,1,1\nC,127.0.0.3,W,2,2\nG,127.0.0.7,W,3,1",
           FALSE),
      ==, " 2:tile 3:tile !5");
  g_assert_cmpstr(describe_wall(site, "W"), ==, "A,B/-,C");
  g_assert_cmpstr(
      take(site, WALL "A,127.0.0.1,W,1,2\nB,127.0.0.2,W,1,1\nC,127.0.0.3,V,1,1\nG,127.0.0.7,W,3,1",
           TRUE),
      ==, " 2:tile 3:tile 4:tile 5:tile");
  g_assert_cmpstr(describe_wall(site, "W"), ==, "B,A/-,-/G,-");
  g_assert_cmpstr(take(site, WALL "A,127.0.0.1,W,1,1\nB,127.0.0.2,V,1,1", TRUE), ==, " !2 !3");
  g_assert_cmpstr(describe_wall(site, "W"), ==, "B,A/-,-/G,-");
  g_assert_cmpstr(take(site, WALL "T,1-4@127.0.0.9,U,0-1,0-1", FALSE), ==, " !2");
  g_assert_cmpstr(describe_wall(site, "U"), ==, "T 1,T 2/T 3,T 4");
}

static void
test_plan_and_export(void)
{
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(MlnSite) other = mln_site_new();

  g_assert_cmpstr(take(site,
                       "Name,IP,Model,Serial,Wall,Row,Col,Input,Brightness (%),Colour "
                       "temperature,Player volume\n"
                       "A,127.0.0.1,PN-55D3,S1,W,1,1,HDMI 1,80.0%,,5\n"
                       "B,127.0.0.2,PN-55D3,,W,1,2,SCART,170,n/a\n"
                       "C,TBC,PN-55D3,,W,2,1\n"
                       "D,127.0.0.4,,,,,,HDMI 2,,6500K",
                       FALSE),
                  ==, " !3 !3 -4");

  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_autoptr(MlnSettings) intended = mln_intent_list(site, displays->pdata[0]);
  g_assert_true(mln_value_is_choice(mln_settings_get(intended, MLN_INPUT), "hdmi1"));
  g_assert_cmpint(mln_settings_get(intended, "brightness")->number, ==, 80);
  g_assert_cmpint(mln_settings_get(intended, MLN_TILE_ROWS)->number, ==, 2);
  g_assert_null(mln_settings_get(intended, "volume"));

  g_autofree char *csv = mln_export_csv(site, displays);
  assert_has(csv, "Model Fixed,ID Assumed,Wall,Row,Column,Wall Size,input,brightness,"
                  "color-temperature\r\n");
  assert_has(csv, ",no,yes,W,1,1,2x2,hdmi1,80,\r\n");
  g_assert_cmpstr(take(site, csv, FALSE), ==, "");
  g_assert_cmpstr(take(other, csv, FALSE), ==, "");

  g_autoptr(GPtrArray) copies = mln_site_list_displays(other);
  g_autofree char *again = mln_export_csv(other, copies);
  g_assert_cmpstr(again, ==, csv);
  g_assert_cmpstr(take(site, "IP,Brightness\n127.0.0.1,60", TRUE), ==, " 2:brightness");
  g_assert_cmpint(mln_settings_get(mln_display_get_asked(displays->pdata[0]), "brightness")->number,
                  ==, 60);
}

static void
test_mangled_cells(void)
{
  static const char *const cases[][2] = {
      {"A;127.000.010.021;5000.0;01", "A|1@127.0.10.21:5000"},
      {"A;127,0,10,21;5.000;2,0", "A|2@127.0.10.21:5000"},
      {"A;127100100120;5,000;ID 3", "A|3@127.100.100.120:5000"},
      {"A;http://127.0.0.1/;5000/tcp;'04", "A|4@127.0.0.1:5000"},
      {"A;127.0.0.1/24;TCP 5000;=\"05\"", "A|5@127.0.0.1:5000"},
      {"A;\u00A0127.0.0.1 (static);;F", "A|6@127.0.0.1"},
      {"A;com1.wall.example;;", "A|1@com1.wall.example"},
      {"A;[::1]:5000;;", "A|1@[::1]:5000"},
      {"A;127.0.0.1;;;20005100021", "A|1@127.0.0.1||02:00:05:10:00:21"},
      {"A;127.0.0.1;;;2.0005E+10", "A|1@127.0.0.1 !2"},
      {"A;1.271E+11;;", " -2"},
      {"A;127.0.0.256;;", " -2"},
      {"A;127.0.1;;", " -2"},
      {"A;127.0.0.x;;", " -2"},
      {"A;127.0.0.2O;;", " -2"},
      {"A;127.0.0.20-28;;", " -2"},
      {"A;RS232;;", " -2"},
      {"A;#REF!;;", " -2"},
      {"A;127.0.0.1;70000;", " -2"},
      {"A;127.0.0.1;;0", "A|0@127.0.0.1"},
      {"A;127.0.0.1;;256", " -2"},
      {"A;127.0.0.1;;09-Jan", " -2"},
  };

  check_cases(cases, G_N_ELEMENTS(cases), "Name;IP;TCP port;Monitor ID;MAC\n");
}

static void
test_other_equipment(void)
{
  static const char *const cases[][2] = {
      {"A,127.0.0.1,Philips,55BDL3005X,", "A|1@127.0.0.1:5000"},
      {"A,127.0.0.1,AG Neovo,QM-55,Display", "A|1@127.0.0.1"},
      {"Behind the projector,127.0.0.1,,PN-46D3,", "Behind the projector|1@127.0.0.1:5000"},
      {"A,127.0.0.1,Netgear,M4250,", " -2"},
      {"A,127.0.0.1,Samsung,QM55R,Display", "A|1@127.0.0.1:1515"},
      {"A,127.0.0.1,Samsung,LH55VMBU80,", "A|1@127.0.0.1:1515"},
      {"A,127.0.0.1,NEC,UN552V,", "A|1@127.0.0.1:7142"},
      {"A,127.0.0.1,Sharp/NEC,UN552V,", "A|1@127.0.0.1:7142"},
      {"A,127.0.0.1,LG,55VM5J,", "A|1@127.0.0.1:9761"},
      {"A,127.0.0.1,lg electronics,55VM5J-H,", "A|1@127.0.0.1:9761"},
      {"A,127.0.0.1,iiyama,TE6503,", "A|1@127.0.0.1"},
      {"A,127.0.0.1,NEC,PA803U,Projector", " -2"},
      {"A,127.0.0.1,Barco AG,UniSee,", " -2"},
      {"A,127.0.0.1,Sony,FW-55BZ40,Display", " -2"},
      {"A,127.0.0.1,Philips,,Camera", " -2"},
      {"Projector 1,127.0.0.1,Hitachi,CP-WU5500,", " -2"},
      {"Core switch,127.0.0.1,,,", " -2"},
      {"A,27@127.0.0.1,iiyama,LH5580S,", " -2"},
  };

  check_cases(cases, G_N_ELEMENTS(cases), "Name,IP,Make,Model,Type\n");
}

static void
test_refused(void)
{
  g_autofree char *huge = g_strnfill(MLN_SHEET_SIZE_MAX + 1, 'x');
  g_autoptr(GString) tall = g_string_new(NULL);

  for (guint i = 0; i < MLN_SHEET_ROWS_MAX + 2; i++)
    g_string_append(tall, "x\n");
  assert_has(from_text(huge), "20 MB");
  assert_has(from_text(tall->str), "50000 rows");
  assert_has(from_text(""), "empty");
  assert_has(from_text("Name,Room\nA,B"), "No column holds");
  assert_has(imported("name,ip\nA\0B,127.0.0.1", 21), "NUL");
}

static void
test_twice_adds_nothing(void)
{
  g_autoptr(MlnSite) site = mln_site_new();

  for (guint round = 0; round < 2; round++) {
    g_autoptr(MlnImport) import = import_bytes(site, clean_list(), strlen(clean_list()), NULL);

    g_assert_cmpuint(import->known, ==, 4 * round);
    g_assert_true(mln_site_add_displays(site, import->displays, NULL));
    g_assert_cmpuint(g_list_model_get_n_items(mln_site_get_displays(site)), ==, 4);
  }
}

static void
test_round_trip(void)
{
  static const char *const texts[] = {
      "=1+1",  "+44 20", "-x",  "@SUM(A1)", "=\"a\"", "'=a",       "'01", "'tis",
      "a,\"b", "a;b|c",  "n/a", "1E+10",    "会議室", "Projector", "IP",  "two\n=lines"};
  static const char *const places[] = {"127.0.0.1:4001", "spare", "[::1]:23", "/dev/ttyUSB7:19200"};
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(MlnSite) site = mln_site_new();

  for (guint i = 0; i < G_N_ELEMENTS(texts); i++) {
    MlnAddress address = {.id = (guint8)(i + 1)};

    g_assert_true(mln_endpoint_parse(places[i % 4], &address.endpoint, NULL));
    g_ptr_array_add(displays,
                    mln_display_new(&address, i % 3 ? rig_model("philips-5x5") : NULL, i % 3 == 2));
    for (MlnField field = MLN_FIELD_NAME; field <= MLN_FIELD_NOTES; field++)
      mln_display_set_field(displays->pdata[i], field, field == MLN_FIELD_MAC ? NULL : texts[i]);
  }
  g_autofree char *csv = mln_export_csv(site, displays);
  g_assert_false(g_regex_match_simple("(\r\n|,)\"?[=+@-]", csv, 0, 0));

  g_autoptr(MlnImport) import = import_bytes(site, csv, strlen(csv), NULL);
  g_autofree char *again = mln_export_csv(site, import->displays);
  g_assert_cmpstr(again, ==, csv);
  for (guint i = 0; i < displays->len; i++)
    g_assert_cmpstr(mln_display_get_field(import->displays->pdata[i], MLN_FIELD_NOTES), ==,
                    texts[i]);
}

static void
test_export_spares_a_site(void)
{
  g_autoptr(GPtrArray) none = g_ptr_array_new();

  put_file(scratch("a"), "\xEF\xBB\xBF\n{\"format\": \"mullion-site\"");
  g_assert_false(mln_export_save(NULL, none, scratch("a"), NULL));
  put_file(scratch("a"), "an old list");
  g_assert_true(mln_export_save(NULL, none, scratch("a"), NULL));
}

void
add_import_tests(void)
{
  g_test_add_func("/import/inventories", test_inventories);
  g_test_add_func("/import/encodings-and-separators", test_encodings_and_separators);
  g_test_add_func("/import/doubtful-bytes", test_doubtful_bytes);
  g_test_add_func("/import/layouts", test_layouts);
  g_test_add_func("/import/whose-column", test_whose_column);
  g_test_add_func("/import/two-rows-of-headings", test_two_rows_of_headings);
  g_test_add_func("/import/side-by-side", test_side_by_side);
  g_test_add_func("/import/several-ids", test_several_ids);
  g_test_add_func("/import/empty-cells", test_empty_cells);
  g_test_add_func("/import/corrected-list", test_corrected_list);
  g_test_add_func("/import/walls", test_walls);
  g_test_add_func("/import/plan-and-export", test_plan_and_export);
  g_test_add_func("/import/mangled-cells", test_mangled_cells);
  g_test_add_func("/import/other-equipment", test_other_equipment);
  g_test_add_func("/import/refused", test_refused);
  g_test_add_func("/import/twice-adds-nothing", test_twice_adds_nothing);
  g_test_add_func("/import/round-trip", test_round_trip);
  g_test_add_func("/import/export-spares-a-site", test_export_spares_a_site);
}
