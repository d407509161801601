#include "link/roll.h"

/* So that a device that never stops talking cannot use up the memory. */
#define SERIALS_MAX 1000

struct MlnRoll {
  MlnBytes subject;
  GHashTable *serials; /* as hex */
  guint replies;
  guint replies_before; /* the number of replies to the previous Get */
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

/* Displays without a serial number are counted by their replies. An extra reply may just be a late
 * one, so take the lower count of the last two Gets. */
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
  /* A refusal may not name its command. It then counts only while the Get is in flight. */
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
