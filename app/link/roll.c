#include "link/roll.h"

/* So that a device that never stops talking cannot use up the memory. */
#define SERIALS_MAX 1000

struct MlnRoll {
  MlnBytes subject;
  GHashTable *serials; /* as hex */
  guint replies;
  guint replies_before; /* to the Get before this one */
  guint count;
};

MlnRoll *
mln_roll_new(void)
{
  MlnRoll *roll = g_new0(MlnRoll, 1);

  roll->serials = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  return roll;
}

void
mln_roll_free(MlnRoll *roll)
{
  g_hash_table_unref(roll->serials);
  g_free(roll);
}

void
mln_roll_begin(MlnRoll *roll, const MlnBytes *subject, gboolean adds)
{
  roll->subject = *subject;
  roll->replies_before = roll->replies;
  roll->replies = 0;
  if (!adds)
    g_hash_table_remove_all(roll->serials);
}

/* Displays that give no serial number are counted by their replies. One extra reply may be a late
 * one, so two Gets in a row must have drawn that many. */
static guint
tally(const MlnRoll *roll)
{
  guint serials = g_hash_table_size(roll->serials);

  return serials > 0 ? serials : MIN(roll->replies, roll->replies_before);
}

static gboolean
gives_serial(const MlnReply *reply)
{
  for (guint i = 0; reply->kind == MLN_REPLY_REPORT && i < reply->data.len; i++)
    if (g_ascii_isalnum((char)reply->data.data[i]))
      return TRUE;
  return FALSE;
}

void
mln_roll_hear(MlnRoll *roll, const MlnReply *reply, gboolean is_in_flight)
{
  /* A refusal may name no command, and is then for the request in flight. */
  if (reply->kind == MLN_REPLY_DONE ||
      !(reply->subject.len > 0 ? mln_bytes_equal(&reply->subject, &roll->subject) : is_in_flight))
    return;
  roll->replies++;
  if (gives_serial(reply) && g_hash_table_size(roll->serials) < SERIALS_MAX)
    g_hash_table_add(roll->serials, mln_bytes_to_hex(&reply->data));
  roll->count = MAX(roll->count, tally(roll));
}

void
mln_roll_end(MlnRoll *roll)
{
  roll->count = tally(roll);
}

guint
mln_roll_count(const MlnRoll *roll)
{
  return roll ? roll->count : 0;
}
