#include "report/scrubber.h"

#include "model/field.h"
#include "model/registry.h"

/* So many letters in a row may be part of a name. */
#define WORD_LEAST 4
/* The start of a raw command, which is its code. */
#define RAW_KEPT 2
/* Anything shorter may be a binary address that only happens to be printable. */
#define TEXT_LEAST 7
/* Displays that share an ID all answer, and the next request can cut a later answer in two. Its
 * parts then come during the private request itself and during that next one. */
#define RECENT_REQUESTS 2

typedef struct {
  MlnBytes sent;     /* the last request's frame, as it went out */
  MlnBytes shown;    /* and as it is recorded */
  gboolean is_asked; /* that request is private, and has no sound answer yet */
  gboolean is_owed;  /* an earlier one never got its answer, so any bytes may belong to that */
  guint recent; /* requests left, with this one, during which a private answer may come again */
} Line;

struct MlnScrubber {
  GHashTable *lines;   /* interned name -> Line */
  GHashTable *numbers; /* a real value, as GBytes -> the number in its stand-in */
};

MlnScrubber *
mln_scrubber_new(void)
{
  MlnScrubber self = {.lines = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                      .numbers = g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
                                                       (GDestroyNotify)g_bytes_unref, NULL)};

  return g_memdup2(&self, sizeof self);
}

void
mln_scrubber_free(MlnScrubber *self)
{
  g_hash_table_unref(self->lines);
  g_hash_table_unref(self->numbers);
  g_free(self);
}

/* A text counts as private unless it is known to describe the model, so that a table's new one is
 * safe with no change here. */
static gboolean
is_private(const MlnFeature *feature)
{
  static const char *const harmless[] = {MLN_MODEL_NAME, "platform", "build-date", NULL};

  if (strstr(feature->name, "password"))
    return TRUE;
  return feature->kind == MLN_KIND_TEXT && feature->encoding != MLN_ENCODING_CODES &&
         feature->encoding != MLN_ENCODING_FLAGS && feature->encoding != MLN_ENCODING_HOLIDAYS &&
         !g_strv_contains(harmless, feature->name) && !strstr(feature->name, "version") &&
         !strstr(feature->name, "firmware");
}

/* The private feature that comes first in @command's data, or NULL. */
static const MlnFeature *
find_private(const MlnCommand *command)
{
  const MlnFeature *first = NULL;

  for (const MlnFeature **each = command ? command->features : NULL; each && *each; each++)
    if (is_private(*each) && (!first || (*each)->place.offset < first->place.offset))
      first = *each;
  return first;
}

/* Any table of the protocol counts, since the display may have been given the wrong one. */
static const MlnFeature *
find_private_in(const MlnRequest *request, const MlnCodec *codec)
{
  const GPtrArray *models = mln_registry_models();
  const MlnFeature *found = NULL;

  for (guint i = 0; !found && i < models->len; i++) {
    const MlnModel *model = models->pdata[i];
    MlnPurpose purpose;
    MlnBytes data;
    const MlnCommand *command = mln_codec_is_form_of(codec, model->codec)
                                    ? mln_model_match_request(model, request, &purpose, &data)
                                    : NULL;

    if (command && purpose == request->purpose)
      found = find_private(command);
  }
  return found;
}

/* Whether a reply with @subject belongs to a known command, and to no private one. */
static gboolean
is_public_subject(const MlnBytes *subject, const MlnCodec *codec)
{
  const GPtrArray *models = mln_registry_models();
  gboolean is_known = FALSE;

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (guint j = 0; mln_codec_is_form_of(codec, model->codec) && j < 2 * model->n_commands; j++) {
      const MlnCommand *command = &model->commands[j / 2];
      MlnRequest request = {.body = j % 2 ? command->set : command->get};
      MlnBytes own = {0};

      if (request.body.len > 0)
        codec->subject_of(&request, &own);
      if (own.len == 0 || !mln_bytes_has_prefix(subject, &own))
        continue;
      if (find_private(command))
        return FALSE;
      is_known = TRUE;
    }
  }
  return is_known;
}

static guint
number_for(MlnScrubber *self, const guint8 *value, gsize len)
{
  g_autoptr(GBytes) key = g_bytes_new(value, len);

  if (!g_hash_table_contains(self->numbers, key))
    g_hash_table_insert(self->numbers, g_bytes_ref(key),
                        GUINT_TO_POINTER(g_hash_table_size(self->numbers) + 1));
  return GPOINTER_TO_UINT(g_hash_table_lookup(self->numbers, key));
}

static gboolean
is_padding(guint8 byte)
{
  return byte == '\0' || byte == ' ';
}

static gboolean
is_printable(const guint8 *data, gsize len)
{
  for (gsize i = 0; i < len; i++)
    if (data[i] && !g_ascii_isprint((char)data[i]))
      return FALSE;
  return TRUE;
}

/* "SN8812345" becomes "XXXXX0001". An address in digits becomes "000.000.000.002", and one in bytes
 * 00 00 00 03. */
static void
replace(MlnScrubber *self, const MlnFeature *feature, guint8 *data, gsize len)
{
  gboolean is_plain = feature->kind == MLN_KIND_TEXT && feature->encoding == MLN_ENCODING_PLAIN;
  gboolean is_text = is_plain || (len >= TEXT_LEAST && is_printable(data, len));

  while (is_text && len > 0 && is_padding(data[len - 1]))
    len--;
  if (len == 0 || (!is_text && data[0] == 0 && memcmp(data, data + 1, len - 1) == 0))
    return;

  guint number = number_for(self, data, len);
  for (gsize i = len; i-- > 0;) {
    if (is_text && !is_plain && (data[i] == '.' || data[i] == ':'))
      continue;
    data[i] = !is_text                                      ? (guint8)(number % 10)
              : is_plain && !number && len - i > WORD_LEAST ? 'X'
                                                            : (guint8)('0' + number % 10);
    number /= 10;
  }
}

/* @data begins at @start. What belongs to the command's other features is kept. */
static void
replace_in(MlnScrubber *self, const MlnFeature *feature, MlnPurpose purpose, MlnBytes *data,
           gsize start)
{
  const MlnPlace *place = purpose == MLN_PURPOSE_SET ? &feature->set_place : &feature->place;
  gsize from = start + (feature->encoding == MLN_ENCODING_PLAIN && feature->kind == MLN_KIND_TEXT
                            ? 0
                            : place->offset);
  MlnBytes real = *data;
  MlnBytes kept = {0};

  if (from < data->len)
    replace(self, feature, data->data + from, data->len - from);
  for (const MlnFeature **each = feature->command->features; *each; each++)
    if (!is_private(*each) && (*each)->kind != MLN_KIND_TEXT)
      mln_field_cover(*each, purpose, &kept);
  for (gsize i = 0; i < kept.len && start + i < data->len; i++)
    if (kept.data[i])
      data->data[start + i] = real.data[start + i];
}

static void
blank(MlnBytes *bytes, gsize from)
{
  if (from < bytes->len)
    memset(bytes->data + from, 0, bytes->len - from);
}

/* Bytes that are no known frame can only be judged by their looks, and by what is still owed. */
static void
mask(const Line *line, MlnBytes *bytes)
{
  gsize run = 0;

  if (bytes->len == strlen(MLN_TLS_GREETING) &&
      memcmp(bytes->data, MLN_TLS_GREETING, bytes->len) == 0)
    return;
  if (line->recent > 0 || line->is_owed)
    blank(bytes, 0);
  for (gsize i = 0; i < bytes->len; i++) {
    run = g_ascii_isprint((char)bytes->data[i]) ? run + 1 : 0;
    if (run >= WORD_LEAST)
      memset(bytes->data + i + 1 - run, 'X', run);
  }
}

static void
clean_answer(MlnScrubber *self, MlnTraffic *entry, const MlnFeature *feature, const MlnCodec *codec)
{
  MlnReply *reply = &entry->reply;

  if (entry->request.purpose == MLN_PURPOSE_GET && reply->kind == MLN_REPLY_REPORT)
    replace_in(self, feature, MLN_PURPOSE_GET, &reply->data, 0);
  else
    blank(&reply->data, 0);
  if (entry->request.purpose != MLN_PURPOSE_GET && reply->kind == MLN_REPLY_REPORT &&
      codec->echoes_sets)
    reply->kind = MLN_REPLY_DONE;
  codec->encode_reply(&entry->request, reply, &entry->bytes);
  /* The display's constant check code is no secret, and is how a replay shows that it has one. */
  if (entry->kind != MLN_TRAFFIC_ANSWER)
    entry->bytes.data[entry->bytes.len - 2] = reply->check;
}

static void
clean_reply(MlnScrubber *self, Line *line, MlnTraffic *entry, const MlnFeature *feature,
            const MlnCodec *codec)
{
  const MlnReply *reply = &entry->reply;
  gboolean is_sound = entry->kind == MLN_TRAFFIC_ANSWER || entry->kind == MLN_TRAFFIC_WAIVED;
  gboolean is_secret = feature || entry->request.purpose == MLN_PURPOSE_RAW;
  gboolean fits = entry->kind == MLN_TRAFFIC_DAMAGED && reply->subject.len > 0 &&
                  mln_codec_fits(codec, &entry->request, reply);

  if (is_secret && (is_sound || (fits && codec->check_may_be_constant))) {
    line->is_asked = FALSE;
    /* The refusal of a Get holds no value, and its code is worth having. */
    if (entry->request.purpose != MLN_PURPOSE_GET || reply->kind == MLN_REPLY_REPORT)
      clean_answer(self, entry, feature, codec);
  } else if (entry->kind == MLN_TRAFFIC_STRAY) {
    if (reply->subject.len > 0 && !is_public_subject(&reply->subject, codec))
      blank(&entry->bytes, 0);
  } else if (mln_bytes_equal(&entry->bytes, &line->sent)) {
    entry->bytes = line->shown;
  } else if (!is_sound && (is_secret || !fits || line->is_owed)) {
    mask(line, &entry->bytes);
  }
}

gboolean
mln_scrubber_clean(MlnScrubber *self, MlnTraffic *entry, const MlnCodec *codec)
{
  MlnRequest *request = &entry->request;
  MlnBytes real = entry->bytes;
  Line *line = g_hash_table_lookup(self->lines, entry->endpoint);

  if (!line) {
    line = g_new0(Line, 1);
    g_hash_table_insert(self->lines, (gpointer)entry->endpoint, line);
  }
  if (!codec || real.len == 0) {
    blank(&entry->bytes, 0);
    return real.len > 0;
  }

  const MlnFeature *feature = find_private_in(request, codec);
  gboolean is_secret = feature || request->purpose == MLN_PURPOSE_RAW;
  /* No table says what a raw command holds, and one of them gives a display its IP address. */
  if (request->purpose == MLN_PURPOSE_RAW)
    blank(&request->body, RAW_KEPT);
  else if (feature && request->purpose == MLN_PURPOSE_SET)
    replace_in(self, feature, MLN_PURPOSE_SET, &request->body, feature->command->set.len);

  if (entry->kind == MLN_TRAFFIC_SENT || entry->kind == MLN_TRAFFIC_FENCE) {
    if (is_secret)
      codec->encode_request(request, &entry->bytes);
    *line = (Line){.sent = real,
                   .shown = entry->bytes,
                   .is_asked = is_secret,
                   .is_owed = line->is_owed || line->is_asked,
                   .recent = is_secret ? RECENT_REQUESTS : MAX(line->recent, 1) - 1};
  } else {
    clean_reply(self, line, entry, feature, codec);
  }
  return !mln_bytes_equal(&real, &entry->bytes);
}
