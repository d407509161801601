#include "sim/recording-file.h"

#include "base/address.h"
#include "base/error.h"
#include "base/file.h"
#include "base/text.h"
#include "protocol/recording.h"

#include <glib/gi18n.h>

#define FILE_SIZE_MAX ((gsize)64 * 1000 * 1000)

typedef struct {
  MlnRecording *recording;
  GHashTable *lines;    /* name -> MlnRecordedLine */
  GHashTable *displays; /* "ID@LINE" -> MlnRecordedDisplay */
  gboolean has_begun;
  gboolean has_ended;
} Parser;

static void
request_clear(MlnRecordedRequest *request)
{
  g_array_unref(request->replies);
}

static void
line_free(MlnRecordedLine *line)
{
  g_array_unref(line->requests);
  g_free(line->name);
  g_free(line);
}

static void
display_free(MlnRecordedDisplay *display)
{
  mln_settings_free(display->values);
  g_free(display->table);
  g_free(display);
}

void
mln_recording_free(MlnRecording *recording)
{
  g_ptr_array_unref(recording->displays);
  g_ptr_array_unref(recording->lines);
  g_free(recording->source);
  g_free(recording);
}

/* Cuts the first word off *@rest. It is empty at the end. */
static char *
next_word(char **rest)
{
  char *word = *rest;

  *rest += strcspn(word, " \t");
  if (**rest)
    *(*rest)++ = '\0';
  *rest += strspn(*rest, " \t");
  return word;
}

static gboolean
read_line(const Parser *parser, char *rest)
{
  const char *name = next_word(&rest);
  const char *kind = next_word(&rest);
  int port = 0;

  if (g_hash_table_contains(parser->lines, name) ||
      !(g_str_equal(kind, "serial") ||
        (g_str_equal(kind, "tcp") && mln_text_to_int(rest, 0, G_MAXUINT16, &port))))
    return FALSE;

  MlnRecordedLine *line = g_new(MlnRecordedLine, 1);
  *line = (MlnRecordedLine){.name = g_strdup(name),
                            .port = (guint16)port,
                            .requests = g_array_new(FALSE, FALSE, sizeof(MlnRecordedRequest))};
  g_array_set_clear_func(line->requests, (GDestroyNotify)request_clear);
  g_ptr_array_add(parser->recording->lines, line);
  g_hash_table_insert(parser->lines, line->name, line);
  return TRUE;
}

static gboolean
read_display(const Parser *parser, char *rest)
{
  const char *name = next_word(&rest);
  const char *table = next_word(&rest);
  g_auto(GStrv) halves = g_strsplit(name, "@", 2);
  const MlnRecordedLine *line =
      g_strv_length(halves) == 2 ? g_hash_table_lookup(parser->lines, halves[1]) : NULL;
  int id;

  if (!line || !*table || !mln_text_to_int(halves[0], 0, MLN_ID_MAX, &id) ||
      (*rest && !g_str_equal(rest, "identified")))
    return FALSE;

  MlnRecordedDisplay *display = g_new(MlnRecordedDisplay, 1);
  *display = (MlnRecordedDisplay){.line = line,
                                  .id = (guint8)id,
                                  .table = g_strdup(table),
                                  .is_identified = *rest != '\0',
                                  .values = mln_settings_new()};
  g_ptr_array_add(parser->recording->displays, display);
  g_hash_table_insert(parser->displays, g_strdup(name), display);
  return TRUE;
}

static gboolean
read_value(const Parser *parser, char *rest)
{
  const MlnRecordedDisplay *display = g_hash_table_lookup(parser->displays, next_word(&rest));
  const char *name = next_word(&rest);

  if (display && *rest)
    mln_settings_put(display->values, name, mln_value_text(rest));
  return display && *rest;
}

static const MlnCodec *
find_form(const char *name)
{
  for (const MlnCodec *const *framing = mln_codec_list(); *framing; framing++)
    for (const MlnCodec *form = *framing; form; form = form->dialect)
      if (g_str_equal(form->name, name))
        return form;
  return NULL;
}

static gboolean
read_bytes(char *text, MlnBytes *bytes)
{
  for (const char *pair; *(pair = next_word(&text));)
    if (bytes->len == MLN_BYTES_MAX || strlen(pair) != 2 ||
        !mln_bytes_append_digits(bytes, pair, 2))
      return FALSE;
  return bytes->len > 0;
}

static gboolean
read_event(const Parser *parser, const char *time, char *rest)
{
  rest[strcspn(rest, "#")] = '\0';

  const MlnRecordedLine *line = g_hash_table_lookup(parser->lines, next_word(&rest));
  const char *kind = next_word(&rest);
  guint64 ms;

  if (!line || !g_ascii_string_to_unsigned(time, 10, 0, G_MAXINT64, &ms, NULL))
    return FALSE;
  if (g_str_equal(kind, ">")) {
    const char *form = next_word(&rest);
    MlnRecordedRequest request = {.codec = find_form(form), .ms = (guint)ms};

    if ((!request.codec && !g_str_equal(form, "unknown")) || !read_bytes(rest, &request.frame))
      return FALSE;
    request.replies = g_array_new(FALSE, FALSE, sizeof(MlnRecordedReply));
    g_array_append_val(line->requests, request);
    return TRUE;
  }

  MlnRecordedReply reply = {0};
  if (g_str_equal(kind, "<") ? !read_bytes(rest, &reply.bytes) : !g_str_equal(kind, "closed"))
    return g_str_equal(kind, "silence") || g_str_equal(kind, "wake-on-lan");
  /* An owner's recording may begin with the reply to a request from before it. */
  if (line->requests->len > 0) {
    const MlnRecordedRequest *last =
        &g_array_index(line->requests, MlnRecordedRequest, line->requests->len - 1);

    reply.ms = (guint)MAX((int)((guint)ms - last->ms), 0);
    g_array_append_val(last->replies, reply);
  }
  return TRUE;
}

static gboolean
read_statement(Parser *parser, const char *word, char *rest)
{
  if (g_ascii_isdigit(*word))
    return read_event(parser, word, rest);
  if (g_str_equal(word, "line"))
    return read_line(parser, rest);
  if (g_str_equal(word, "display"))
    return read_display(parser, rest);
  if (g_str_equal(word, "value"))
    return read_value(parser, rest);
  if (g_str_equal(word, "source") && !parser->recording->source) {
    parser->recording->source = g_strdup(rest);
    return g_strv_contains((const char *[]){"simulator", "loopback", "device", NULL}, rest);
  }
  parser->has_ended = g_str_equal(word, "end");
  return parser->has_ended ||
         g_strv_contains((const char *[]){"program", "made-by", "note", NULL}, word);
}

static gboolean
read_format(const char *word, const char *rest, GError **error)
{
  int version;

  if (!g_str_equal(word, MLN_RECORDING_FORMAT) || !mln_text_to_int(rest, 1, G_MAXINT, &version))
    return mln_fail(error, MLN_ERROR_BAD_FILE,
                    _("It is not a recording from mullionctl probe or --record"));
  return version <= MLN_RECORDING_VERSION ||
         mln_fail(error, MLN_ERROR_BAD_FILE, _("It was written by a newer release of Mullion"));
}

static gboolean
read_all(Parser *parser, char *text, GError **error)
{
  guint number = 0;

  for (char *rest; (rest = strsep(&text, "\n"));) {
    number++;
    rest = g_strstrip(rest);
    if (!*rest || *rest == '#')
      continue;

    const char *word = next_word(&rest);
    if (!parser->has_begun && !read_format(word, rest, error))
      return FALSE;
    if (parser->has_begun && (parser->has_ended || !read_statement(parser, word, rest)))
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("Line %u is not part of a recording"), number);
    parser->has_begun = TRUE;
  }
  if (!parser->has_begun)
    return read_format("", "", error);
  return (parser->has_ended && parser->recording->source) ||
         mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not whole: the line “%s” is missing"),
                  parser->has_ended ? "source" : "end");
}

MlnRecording *
mln_recording_parse(const char *text, GError **error)
{
  g_autoptr(MlnRecording) recording = g_new0(MlnRecording, 1);
  g_autoptr(GHashTable) lines = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) displays = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autofree char *copy = g_strdup(text);

  recording->lines = g_ptr_array_new_with_free_func((GDestroyNotify)line_free);
  recording->displays = g_ptr_array_new_with_free_func((GDestroyNotify)display_free);
  return read_all(&(Parser){.recording = recording, .lines = lines, .displays = displays}, copy,
                  error)
             ? g_steal_pointer(&recording)
             : NULL;
}

MlnRecording *
mln_recording_load(const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, FILE_SIZE_MAX, error);
  g_autofree char *text = bytes ? mln_file_decode(bytes, NULL, NULL, error) : NULL;
  MlnRecording *recording = text ? mln_recording_parse(text, error) : NULL;

  if (!recording)
    mln_file_blame(error, path);
  return recording;
}
