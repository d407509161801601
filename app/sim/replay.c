#include "sim/wire.h"

#define DELAY_MAX_MS 10000

struct MlnReplay {
  GHashTable *turns; /* a request's frame, as GBytes -> a GQueue of its MlnRecordedRequest */
  GPtrArray *codecs; /* in which anything was answered */
  gboolean has_answered[MLN_ID_BROADCAST + 1];
};

static void
add_request(MlnReplay *self, const MlnRecordedRequest *recorded)
{
  g_autoptr(GBytes) frame = g_bytes_new(recorded->frame.data, recorded->frame.len);
  MlnCursor cursor = {.data = recorded->frame.data, .len = recorded->frame.len};
  MlnRequest request;

  if (!g_hash_table_contains(self->turns, frame))
    g_hash_table_insert(self->turns, g_bytes_ref(frame), g_queue_new());
  g_queue_push_tail(g_hash_table_lookup(self->turns, frame), (gpointer)recorded);
  if (!recorded->codec || recorded->codec->scan_request(&cursor, &request) != MLN_SCAN_FRAME)
    return;
  for (guint i = 0; i < recorded->replies->len; i++) {
    const MlnBytes *bytes = &g_array_index(recorded->replies, MlnRecordedReply, i).bytes;
    MlnReply reply;

    if (bytes->len == 0 ||
        recorded->codec->scan_reply(&(MlnCursor){.data = bytes->data, .len = bytes->len}, &request,
                                    &reply) < MLN_SCAN_DAMAGED)
      continue;
    self->has_answered[reply.id] = TRUE;
    if (!g_ptr_array_find(self->codecs, recorded->codec, NULL))
      g_ptr_array_add(self->codecs, (gpointer)recorded->codec);
  }
}

MlnSimLine *
mln_sim_line_new_replay(const MlnRecordedLine *recorded)
{
  MlnSimLine *line = mln_sim_line_new();
  MlnReplay *self = g_new0(MlnReplay, 1);

  self->turns = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref,
                                      (GDestroyNotify)g_queue_free);
  self->codecs = g_ptr_array_new();
  for (guint i = 0; i < recorded->requests->len; i++)
    add_request(self, &g_array_index(recorded->requests, MlnRecordedRequest, i));
  line->heard = g_array_new(FALSE, FALSE, sizeof(MlnSimHeard));
  mln_sim_wire_set_replay(line->wire, self);
  return line;
}

void
mln_replay_free(MlnReplay *self)
{
  g_hash_table_unref(self->turns);
  g_ptr_array_unref(self->codecs);
  g_free(self);
}

/* These two return the length of the request at @cursor that they have answered, or 0. */
static gsize
play(const MlnReplay *self, MlnSimClient *client, MlnCursor cursor)
{
  for (gsize len = 1; len <= MIN(cursor.len, MLN_BYTES_MAX); len++) {
    g_autoptr(GBytes) frame = g_bytes_new_static(cursor.data, len);
    GQueue *turns = g_hash_table_lookup(self->turns, frame);
    if (!turns)
      continue;

    const MlnRecordedRequest *recorded =
        turns->length > 1 ? g_queue_pop_head(turns) : g_queue_peek_head(turns);
    guint ms = 0;
    for (guint i = 0; i < recorded->replies->len; i++) {
      const MlnRecordedReply *reply = &g_array_index(recorded->replies, MlnRecordedReply, i);
      guint due = CLAMP(reply->ms, ms, DELAY_MAX_MS);

      mln_sim_wire_queue(client, reply->bytes.len > 0 ? &reply->bytes : NULL, MLN_MS(due - ms));
      ms = due;
    }
    return len;
  }
  return 0;
}

static gsize
refuse(const MlnReplay *self, MlnSimLine *line, MlnSimClient *client, MlnCursor cursor)
{
  for (guint i = 0; i < self->codecs->len; i++) {
    const MlnCodec *codec = self->codecs->pdata[i];
    MlnSimHeard heard = {.time = mln_clock_now()};
    MlnBytes frame;

    if (codec->scan_request(&cursor, &heard.request) != MLN_SCAN_FRAME)
      continue;
    if (self->has_answered[heard.request.id]) {
      g_array_append_val(line->heard, heard);
      codec->encode_reply(&heard.request,
                          &(MlnReply){.id = (guint8)heard.request.id, .kind = MLN_REPLY_REFUSED},
                          &frame);
      mln_sim_wire_queue(client, &frame, 0);
    }
    return cursor.frame_len;
  }
  return 0;
}

void
mln_replay_serve(const MlnReplay *self, MlnSimLine *line, MlnSimClient *client)
{
  MlnReader *in = &client->in;

  for (gsize at = 0; at < in->len;) {
    MlnCursor cursor = {.data = in->data + at, .len = in->len - at};
    gsize len = play(self, client, cursor);

    len = len ? len : refuse(self, line, client, cursor);
    if (len)
      mln_reader_skip(in, at + len);
    at = len ? 0 : at + 1;
  }
  if (in->len > MLN_BYTES_MAX)
    mln_reader_skip(in, in->len - MLN_BYTES_MAX);
}
