/* Display lists as installers keep them. No address here is ever contacted. */

#include "base/text.h"
#include "import/import.h"
#include "support/stage.h"

#define FOUR                                                                                       \
  "Foyer left|1@127.0.10.21:5000|Foyer|02:00:5e:10:00:21\n"                                        \
  "Foyer right|2@127.0.10.21:5000|Foyer\n"                                                         \
  "Café menu|1@127.0.10.30:5000|Café|02:00:5e:10:00:30\n"                                        \
  "Boardroom|1@127.0.10.40:60822|Level 2"

static MlnImport *
import_bytes(MlnSite *site, const char *data, gsize len, GError **error)
{
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, len);
  g_autoptr(MlnSheet) sheet = mln_sheet_parse(bytes, error);
  MlnMapping mapping = sheet ? mln_mapping_guess(sheet) : (MlnMapping){0};

  return sheet ? mln_import_new(sheet, &mapping, site, error) : NULL;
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
      {"A,127.0.0.1,Samsung,QM55R,Display", "A|1@127.0.0.1"},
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
  g_autofree char *tall = g_strnfill(MLN_SHEET_ROWS_MAX + 2, '\n');

  assert_has(from_text(huge), "20 MB");
  assert_has(from_text(tall), "50000 rows");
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
  g_autofree char *csv = mln_export_csv(displays);
  g_assert_false(g_regex_match_simple("(\r\n|,)\"?[=+@-]", csv, 0, 0));

  g_autoptr(MlnImport) import = import_bytes(site, csv, strlen(csv), NULL);
  g_autofree char *again = mln_export_csv(import->displays);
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
  g_assert_false(mln_export_save(none, scratch("a"), NULL));
  put_file(scratch("a"), "an old list");
  g_assert_true(mln_export_save(none, scratch("a"), NULL));
}

void
add_import_tests(void)
{
  g_test_add_func("/import/inventories", test_inventories);
  g_test_add_func("/import/encodings-and-separators", test_encodings_and_separators);
  g_test_add_func("/import/doubtful-bytes", test_doubtful_bytes);
  g_test_add_func("/import/layouts", test_layouts);
  g_test_add_func("/import/mangled-cells", test_mangled_cells);
  g_test_add_func("/import/other-equipment", test_other_equipment);
  g_test_add_func("/import/refused", test_refused);
  g_test_add_func("/import/twice-adds-nothing", test_twice_adds_nothing);
  g_test_add_func("/import/round-trip", test_round_trip);
  g_test_add_func("/import/export-spares-a-site", test_export_spares_a_site);
}
