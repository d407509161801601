#include "import/headings.h"

#include "base/text.h"
#include "model/registry.h"

#include <glib/gi18n.h>

#define HEADING_LENGTH_MAX 64

/* Added to the rank of a heading that is known only without some of its words. */
#define RANK_SHORTENED 100

/* The known headings, in lower case and without punctuation. An earlier one is the better match, so
 * "IP" wins over "Address", which may be a street. */
static const char *const headings[MLN_N_COLUMNS] = {
    [MLN_COLUMN_NAME] =
        "name displayname devicename screenname monitorname label friendlyname display screen "
        "monitor device bezeichnung geratename nom nombre "
        "naam nome designation description assetname devicelabel deviceref tag item ref reference",
    [MLN_COLUMN_ADDRESS] = "ipaddress ip ipaddr ipv4 ipv4address controlip controlipaddress "
                           "staticip staticipaddress displayip deviceip lanip ipadresse adresseip "
                           "direccionip indirizzoip ipadres hostip iphost host iphostname "
                           "networkaddress address adresse direccion hostname dnsname fqdn "
                           "serialport comport connection",
    [MLN_COLUMN_PORT] = "tcpport controlport ipport lanport port portno portnumber puerto poort",
    [MLN_COLUMN_ID] = "monitorid setid displayid rs232id controlid chainid panelid screenid monid "
                      "unitid idmoniteur idmonitor iddelmonitor monitorids setids displayids "
                      "id ids deviceid idno",
    [MLN_COLUMN_MODEL] = "model modelno modelnumber modelname makemodel makeandmodel "
                         "manufacturermodel modell modele modelo modello product partnumber partno",
    [MLN_COLUMN_MAKE] = "make manufacturer brand vendor mfr mfg hersteller marke marque fabricant "
                        "marca fabricante merk",
    [MLN_COLUMN_TYPE] = "devicetype type category equipmenttype equipment kind typ geratetyp tipo",
    [MLN_COLUMN_ROOM] = "room roomname roomno roomnumber location area space zone raum standort "
                        "ort salle piece emplacement lieu sala ubicacion ruimte locatie",
    [MLN_COLUMN_MAC] = "macaddress mac macaddr macid macadresse adressemac direccionmac macadres "
                       "ethernetaddress hardwareaddress physicaladdress lanmac",
    [MLN_COLUMN_SERIAL] =
        "serialnumber serialno serial sn serialnum seriennummer numerodeserie noserie serienummer",
    [MLN_COLUMN_NOTES] = "notes note comments comment remarks remark bemerkung bemerkungen notizen "
                         "kommentar remarques notas observaciones",
    [MLN_COLUMN_BAUD] = "baud baudrate",
    [MLN_COLUMN_FIXED] = "modelfixed",
    [MLN_COLUMN_ID_ASSUMED] = "idassumed",
    [MLN_COLUMN_WALL] = "wall wallname videowall videowallname wand videowand mur murdimages muro",
    [MLN_COLUMN_ROW] = "wallrow row reihe zeile rangee ligne fila rij",
    [MLN_COLUMN_COLUMN] = "wallcolumn column col spalte colonne columna kolom",
    [MLN_COLUMN_WALL_SIZE] = "wallsize",
};

static const char *const vague[] = {"id",   "ids",    "deviceid",   "idno",
                                    "port", "portno", "portnumber", NULL};

/* These match whole words, or the start of a heading whose words are run together. */
static const char *const subjects[] = {
    [MLN_SUBJECT_UNSAID] = "device|new|network|control|media|signage|of|the|for|du|de|del",
    [MLN_SUBJECT_DISPLAY] = "display|screen|monitor|panel|tile|lcd|lfd|tv|bildschirm|ecran|"
                            "moniteur|pantalla|scherm",
    [MLN_SUBJECT_GATEWAY] = "gateway|gw|passerelle|moxa|converter",
    [MLN_SUBJECT_OTHER] = "player|brightsign|pc|computer|ops|nuc|stb|source|processor|controller|"
                          "matrix|encoder|decoder|receiver|scaler|projector|camera|pdu|switch|"
                          "router|server|mask|netmask|subnet|dns|ntp|vlan|firmware|version|old|"
                          "previous|former|alt|alte|ancienne|lecteur|reproductor|mediaplayer",
};

const char *
mln_column_label(MlnColumn column)
{
  static const char *const labels[MLN_N_COLUMNS] = {
      [MLN_COLUMN_IGNORED] = N_("Not Imported"),
      [MLN_COLUMN_NAME] = N_("Name"),
      [MLN_COLUMN_ADDRESS] = N_("Address"),
      [MLN_COLUMN_PORT] = N_("TCP Port"),
      [MLN_COLUMN_ID] = N_("Monitor ID"),
      [MLN_COLUMN_MODEL] = N_("Model"),
      [MLN_COLUMN_MAKE] = N_("Make"),
      [MLN_COLUMN_TYPE] = N_("Kind of Equipment"),
      [MLN_COLUMN_ROOM] = N_("Room"),
      [MLN_COLUMN_MAC] = N_("MAC Address"),
      [MLN_COLUMN_SERIAL] = N_("Serial Number"),
      [MLN_COLUMN_NOTES] = N_("Notes"),
      [MLN_COLUMN_BAUD] = N_("Baud Rate"),
      [MLN_COLUMN_FIXED] = N_("Model Is Fixed"),
      [MLN_COLUMN_ID_ASSUMED] = N_("Monitor ID Is Assumed"),
      [MLN_COLUMN_WALL] = N_("Wall"),
      [MLN_COLUMN_ROW] = N_("Row on the Wall"),
      [MLN_COLUMN_COLUMN] = N_("Column on the Wall"),
      [MLN_COLUMN_WALL_SIZE] = N_("Wall Size"),
      [MLN_COLUMN_SETTING] = N_("Setting"),
  };

  return _(labels[column]);
}

static int
by_label(gconstpointer a, gconstpointer b)
{
  return g_utf8_collate((*(const MlnFeature *const *)a)->label,
                        (*(const MlnFeature *const *)b)->label);
}

const GPtrArray *
mln_heading_list_features(void)
{
  static GPtrArray *features;

  if (features)
    return features;

  const GPtrArray *models = mln_registry_models();
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  features = g_ptr_array_new();
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (MlnFeature *each = model->features; each < model->features + model->n_features; each++)
      if (each->is_setting && !each->warning && g_hash_table_add(seen, (gpointer)each->name))
        g_ptr_array_add(features, each);
  }
  g_ptr_array_sort(features, by_label);
  return features;
}

/* "Colour Temp. (K)" gives "colour", "temp" and "k". */
static GStrv
split_words(const char *text)
{
  g_autofree char *ascii = g_str_to_ascii(text, "C");

  for (char *c = ascii; *c; c++)
    *c = (char)(g_ascii_isalnum(*c) ? g_ascii_tolower(*c) : ' ');
  return mln_text_split(ascii, " ");
}

static char *
fold(const char *text)
{
  g_auto(GStrv) words = split_words(text);
  g_autofree char *joined = g_strjoinv("", words);

  return mln_text_fold(joined);
}

static void
learn(GHashTable *known, const char *text, MlnHeading heading)
{
  g_autofree char *key = fold(text);

  if (*key && !g_hash_table_contains(known, key))
    g_hash_table_insert(known, g_steal_pointer(&key), g_memdup2(&heading, sizeof heading));
}

static const MlnHeading *
look_up(const char *text)
{
  static GHashTable *known;

  if (!known) {
    const GPtrArray *features = mln_heading_list_features();

    known = g_hash_table_new(g_str_hash, g_str_equal);
    for (MlnColumn column = MLN_COLUMN_NAME; column < MLN_COLUMN_SETTING; column++) {
      g_auto(GStrv) words = mln_text_split(headings[column], " ");

      for (guint i = 0; words[i]; i++)
        learn(known, words[i],
              (MlnHeading){
                  .column = column, .rank = i, .is_vague = g_strv_contains(vague, words[i])});
    }
    for (guint i = 0; i < 3 * features->len; i++) {
      const MlnFeature *feature = features->pdata[i % features->len];
      const char *const texts[] = {feature->name, feature->english, feature->label};

      learn(known, texts[i / features->len],
            (MlnHeading){.column = MLN_COLUMN_SETTING, .feature = feature});
    }
  }

  g_autofree char *key = fold(text);
  return g_hash_table_lookup(known, key);
}

/* Returns what is left of @word after a subject at its start: "" for "players", and "ip" for
 * "playerip". If it names none, that is all of it. */
static const char *
take_subject(const char *word, MlnSubject *subject)
{
  static GStrv lists[G_N_ELEMENTS(subjects)];

  for (MlnSubject each = 0; each < G_N_ELEMENTS(subjects); each++) {
    if (!lists[each])
      lists[each] = g_strsplit(subjects[each], "|", -1);
    for (char **start = lists[each]; *start; start++) {
      const char *rest = g_str_has_prefix(word, *start) ? word + strlen(*start) : NULL;
      gboolean is_whole = rest && (g_str_equal(rest, "s") || !rest[strspn(rest, "0123456789")]);

      /* "Screen 2" is a display's name, and no heading. */
      if (!rest || (each <= MLN_SUBJECT_DISPLAY && g_ascii_isdigit(*rest)) ||
          (!is_whole && (look_up(word) || !look_up(rest))))
        continue;
      *subject = MAX(*subject, each);
      return is_whole ? "" : rest;
    }
  }
  return word;
}

static char *
drop_subjects(const char *text, MlnSubject *subject)
{
  g_auto(GStrv) words = split_words(text);
  GString *rest = g_string_new(NULL);

  for (char **word = words; *word; word++)
    g_string_append(rest, take_subject(*word, subject));
  return g_string_free(rest, FALSE);
}

MlnHeading
mln_heading_read(const char *text)
{
  if (!*text || strlen(text) > HEADING_LENGTH_MAX)
    return (MlnHeading){0};

  MlnSubject subject = MLN_SUBJECT_UNSAID;
  g_autofree char *plain = g_strndup(text, strcspn(text, "(["));
  g_autofree char *shortened = drop_subjects(text, &subject);
  g_autofree char *both = drop_subjects(plain, &subject);
  g_autofree char *folded = fold(text);
  const char *const forms[] = {text, shortened, plain, both};
  MlnHeading heading = {0};

  for (gsize i = 0; !heading.column && i < G_N_ELEMENTS(forms); i++) {
    if (!look_up(forms[i]))
      continue;
    heading = *look_up(forms[i]);
    heading.rank += forms[i] == shortened || forms[i] == both ? RANK_SHORTENED : 0;
    /* "DNS Name" and "Switch-On Delay" are about no other equipment. */
    if (i == 0 && subject != MLN_SUBJECT_DISPLAY)
      subject = MLN_SUBJECT_UNSAID;
  }
  heading.subject = subject;
  heading.is_vague &= subject != MLN_SUBJECT_DISPLAY;
  heading.is_subject = *folded && !*shortened;
  return heading;
}
