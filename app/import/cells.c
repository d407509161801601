#include "import/cells.h"

#include "base/text.h"
#include "model/registry.h"

#define TEXT_MAX 200
#define QUOTE_MAX 60

typedef struct {
  const char *pattern;
  GRegex *compiled;
} Pattern;

static const GRegex *
compile(Pattern *pattern)
{
  if (!pattern->compiled)
    pattern->compiled =
        g_regex_new(pattern->pattern, G_REGEX_CASELESS, G_REGEX_MATCH_DEFAULT, NULL);
  return pattern->compiled;
}

static gboolean
matches(Pattern *pattern, const char *text)
{
  return *text && strlen(text) <= TEXT_MAX &&
         g_regex_match(compile(pattern), text, G_REGEX_MATCH_DEFAULT, NULL);
}

static void
replace(char **text, Pattern *pattern, const char *replacement)
{
  char *replaced = matches(pattern, *text)
                       ? g_regex_replace(compile(pattern), *text, -1, 0, replacement,
                                         G_REGEX_MATCH_DEFAULT, NULL)
                       : NULL;

  if (replaced) {
    g_free(*text);
    *text = replaced;
  }
}

gboolean
mln_cell_is_blank(const char *cell)
{
  static Pattern blank = {"^([-–—?x.\\s]+|t\\.?b\\.?[acd]\\.?|#?n[/"
                          ".]?a\\.?|none|null|nil|dhcp|auto|unknown|pending|spare|reserved|static|"
                          "k\\.a\\.|#ref!|#value!)$"};

  return !*cell || matches(&blank, cell);
}

gboolean
mln_cell_is_no_value(const char *cell)
{
  static Pattern value = {"^(auto|none|static|x)$"};

  return mln_cell_is_blank(cell) && !matches(&value, cell);
}

gboolean
mln_cell_is_unknown(const char *cell)
{
  static Pattern unknown = {"^(\\?+|t\\.?b\\.?[acd]\\.?|unknown|pending|#n/a|#ref!|#value!)$"};

  return matches(&unknown, cell);
}

gboolean
mln_cell_number(const char *cell, int max, int *number)
{
  static Pattern label = {"^(id|#|no\\.?|tcp|port)[\\s:./]*"};
  static Pattern thousands = {"^([1-9][0-9]?)[,. '’\u202F]([0-9]{3})([.,]0+)?$"};
  static Pattern protocol = {"\\s*[/(]?\\s*tcp\\)?$"};
  static Pattern decimals = {"[.,]0+$"};
  g_autofree char *text = g_strdup(cell);

  replace(&text, &label, "");
  replace(&text, &protocol, "");
  if (max > 999)
    replace(&text, &thousands, "\\1\\2");
  replace(&text, &decimals, "");
  return mln_text_to_int(text, 0, max, number);
}

gboolean
mln_cell_ids(const char *cell, MlnIds *ids)
{
  static Pattern label = {"^(ids?|#)[\\s:.]*"};
  static Pattern range = {"\\s*([‐‑–—−~…]|\\.{2,3}|to|thru|through|bis|à|t/m)\\s*"};
  static Pattern list = {"\\s*([;&+\\n]|and|und|et)\\s*|(?<=[0-9]) +(?=[0-9])"};
  int number;

  if (mln_cell_number(cell, MLN_ID_MAX, &number)) {
    *ids = (MlnIds){.len = 1, .ids = {(guint8)number}};
    return TRUE;
  }

  g_autofree char *text = g_strdup(cell);
  replace(&text, &label, "");
  if (!g_ascii_isdigit(*text))
    return FALSE;
  replace(&text, &range, "-");
  replace(&text, &list, ",");
  return mln_ids_parse(text, ids, NULL);
}

gboolean
mln_cell_is_range(const char *cell)
{
  static Pattern range = {"^[0-9]{1,3}\\s*[-–/]\\s*[0-9]{1,3}$"};

  return matches(&range, cell);
}

gboolean
mln_cell_is_date(const char *cell)
{
  static Pattern date = {
      "^([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}|([0-9]{1,2}[-. ]+)?"
      "(jan|ene|f[eé][bv]|m[aä]r|mrz|a[pvb]r|ma[iy]|mei|jui?[nl]|aug|ao[uû]|ago|sep|o[ck]t|nov|"
      "d[eéi][cz])[a-z]?\\.?([-. ]+[0-9]{1,4})?)$"};

  return matches(&date, cell) && strpbrk(cell, "0123456789");
}

gboolean
mln_cell_places(const char *cell, MlnIds *places)
{
  static Pattern label = {"^(rows?|r|columns?|cols?|c)[\\s.]*(?=[0-9])"};
  g_autofree char *text = g_strdup(cell);

  replace(&text, &label, "");
  *places = (MlnIds){.len = 1, .ids = {(guint8)(g_ascii_toupper(*text) - 'A' + 1)}};
  return (g_ascii_isalpha(text[0]) && !text[1]) || mln_cell_ids(text, places);
}

char *
mln_cell_tidy_number(const char *cell)
{
  static Pattern whole = {"^(-?[0-9]+)([.,]0+)?[\\s\u202F]*%?$"};
  char *text = g_strdup(cell);

  replace(&text, &whole, "\\1");
  return text;
}

gboolean
mln_cell_is_ditto(const char *cell)
{
  static Pattern ditto = {"^(-?[\"″〃”„]-?|''|ditto|dito|idem|(same )?as above|same)$"};

  return matches(&ditto, cell);
}

char *
mln_cell_quote(const char *cell)
{
  g_autofree char *start = g_utf8_substring(cell, 0, MIN(g_utf8_strlen(cell, -1), QUOTE_MAX));

  return mln_text_clean(start);
}

char *
mln_cell_tidy_address(const char *cell)
{
  static Pattern scheme = {"^[a-z]+://([^/]*).*$"};
  static Pattern remark = {"^([0-9@.:,-]+)\\s*(/\\s*[0-9.]+|\\(.*\\))$"};
  static Pattern separators = {"^([0-9]{1,3})\\s*[,. ]\\s*([0-9]{1,3})\\s*[,. "
                               "]\\s*([0-9]{1,3})\\s*[,. ]\\s*([0-9]{1,3})\\.?(\\s*(:)\\s*|$)"};
  static Pattern run_together = {"^([0-9]{2,3})([0-9]{3})([0-9]{3})([0-9]{3})([.,]0+)?$"};
  char *text = mln_text_clean(cell);

  replace(&text, &scheme, "\\1");
  replace(&text, &remark, "\\1");
  replace(&text, &separators, "\\1.\\2.\\3.\\4\\6");
  /* In a locale whose dot groups thousands, a spreadsheet stores 192.168.100.120 as one number. */
  replace(&text, &run_together, "\\1.\\2.\\3.\\4");
  return text;
}

gboolean
mln_cell_mac(const char *cell, MlnMac *mac)
{
  gsize len = strlen(cell);
  g_autofree char *padded = len >= 8 && len < 12 && strspn(cell, "0123456789") == len
                                ? g_strconcat(&"0000"[len - 8], cell, NULL)
                                : NULL;

  return mln_mac_parse(padded ? padded : cell, mac, NULL);
}

gboolean
mln_cell_is_rounded(const char *cell)
{
  static Pattern rounded = {"^[0-9]([.,][0-9]+)?E\\+[0-9]+$"};

  return matches(&rounded, cell);
}

/* The groups are the monitor IDs, the port number and the baud rate. */
static Pattern windows_port = {"^([0-9,-]+@)?(?:\\\\\\\\\\.\\\\)?COM ?0*([0-9]+)(:[0-9]+|):?$"};

gboolean
mln_cell_is_windows_port(const char *cell)
{
  return matches(&windows_port, cell);
}

char *
mln_cell_windows_port(const char *cell)
{
  char *name = mln_cell_is_windows_port(cell) ? g_strdup(cell) : NULL;

  if (name)
    replace(&name, &windows_port, "COM\\2");
  return name;
}

char *
mln_cell_move_to_port(const char *cell, const char *path)
{
  g_autofree char *ids = g_strdup(cell);
  g_autofree char *rate = g_strdup(cell);

  replace(&ids, &windows_port, "\\1");
  replace(&rate, &windows_port, "\\3");
  return g_strconcat(ids, path, rate, NULL);
}

gboolean
mln_cell_is_false_host(const char *cell)
{
  static Pattern mistyped = {
      "^([0-9,-]+@)?([0-9]+\\.){2}[^.]*\\.[0-9.-]*[^0-9.:][^.]*(\\.[0-9]+)*$"};
  static Pattern remark = {
      "^(rs-?(232|485)c?|serial|lan|ir|loop(ed)?|(daisy-?)?chain(ed)?|ditto|same|"
      "no|yes|offline|[0-9]+-[0-9]+)$"};

  return matches(&mistyped, cell) || matches(&remark, cell);
}

static const MlnModel *
find_table(const char *text)
{
  const MlnModel *named = *text ? mln_registry_find(text, NULL) : NULL;

  return named || !*text ? named : mln_registry_match(NULL, text);
}

/* The usual table of the maker that is a word of @make, such as "Sharp/NEC". NULL if that maker's
 * displays speak several protocols. */
static const MlnModel *
find_makers_table(const char *make)
{
  const GPtrArray *models = mln_registry_models();
  g_auto(GStrv) words = mln_text_split(make, " /,()-");
  const MlnModel *usual = NULL;
  const MlnCodec *codec = NULL;

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (char **word = words; *word; word++) {
      if (g_ascii_strncasecmp(model->label, *word, strlen(*word)) != 0 ||
          model->label[strlen(*word)] != ' ' || !*model->match)
        continue;
      if (codec && codec != model->codec)
        return NULL;
      codec = model->codec;
      usual = model->fallback ? model : usual;
    }
  }
  return usual;
}

const MlnModel *
mln_cell_model(const char *make, const char *model)
{
  if (strlen(make) + strlen(model) > TEXT_MAX)
    return NULL;

  g_auto(GStrv) words = mln_text_split(model, " /,()");
  const MlnModel *table = find_table(model);
  for (guint i = g_strv_length(words); !table && i-- > 0;)
    table = find_table(words[i]);

  /* One maker's model name may happen to fit the pattern of another's table. */
  const MlnModel *usual = find_makers_table(make);
  if (usual && (!table || (table->codec != usual->codec && !mln_cell_names_maker(model) &&
                           !mln_registry_find(model, NULL))))
    return usual;
  return table || *model ? table : find_table(make);
}

gboolean
mln_cell_names_maker(const char *text)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; *text && i < models->len; i++) {
    const MlnModel *model = models->pdata[i];
    /* A label starts with the maker, and ends with the model or a remark in brackets. */
    g_auto(GStrv) words = mln_text_split(model->label, " ");

    for (guint j = 0; *model->match && words[j] && words[j + 1] && words[j][0] != '('; j++)
      if (strlen(words[j]) > 3 && mln_text_contains(text, words[j]))
        return TRUE;
  }
  return FALSE;
}

gboolean
mln_cell_names_display(const char *text)
{
  static Pattern display = {"\\b(displays?|monitors?|screens?|lcd|lfd|tv|signage|video "
                            "?wall|tile|bildschirm|[ée]cran|pantalla|moniteur)\\b"};

  return matches(&display, text);
}

gboolean
mln_cell_names_other_equipment(const char *text)
{
  static Pattern other = {
      "\\b(switch(er)?|router|firewall|gateway|access "
      "point|camera|ptz|dsp|amp(lifier)?|mixer|microphone|mic|speakers?|codec|projector|beamer|"
      "matrix|encoder|decoder|extender|processor|controller|touch ?panel|(media "
      "?)?player|server|nas|pc|printer|ups|pdu)( ?#?[0-9]+)?$"};

  return matches(&other, text);
}
