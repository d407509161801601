#include "session/spread.h"

typedef struct {
  const MlnCommand *command;
  MlnBytes subject;
} Get;

static GArray *
list_gets(const GPtrArray *items, const MlnCodec *codec)
{
  GArray *gets = g_array_new(FALSE, FALSE, sizeof(Get));
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < items->len; i++) {
    Get get = {.command = ((const MlnCallItem *)items->pdata[i])->feature->command};
    MlnRequest request = mln_command_get_request(get.command, 1);

    codec->subject_of(&request, &get.subject);
    if (g_hash_table_add(seen, (gpointer)get.command))
      g_array_append_val(gets, get);
  }
  return gets;
}

static guint
count_alike(const GArray *gets, const MlnBytes *subject)
{
  guint count = 0;

  for (guint i = 0; i < gets->len; i++)
    count += mln_bytes_equal(&g_array_index(gets, Get, i).subject, subject) ? 1 : 0;
  return count;
}

/* The index of the next Get: the first whose subject differs from @last. But a subject that more
 * than half of the remaining Gets share goes first, since the others are needed to separate
 * them. */
static guint
choose(const GArray *gets, const MlnBytes *last)
{
  guint first = gets->len;

  for (guint i = 0; i < gets->len; i++) {
    const MlnBytes *subject = &g_array_index(gets, Get, i).subject;
    if (mln_bytes_equal(subject, last))
      continue;
    if (2 * count_alike(gets, subject) > gets->len)
      return i;
    first = MIN(first, i);
  }
  return first < gets->len ? first : 0;
}

void
mln_spread_lookalikes(GPtrArray *items, const MlnCodec *codec)
{
  g_autoptr(GArray) gets = list_gets(items, codec);
  g_autoptr(GPtrArray) asked = g_ptr_array_copy(items, NULL, NULL);
  Get last = {0};

  g_ptr_array_set_size(items, 0);
  while (gets->len > 0) {
    guint next = choose(gets, &last.subject);

    last = g_array_index(gets, Get, next);
    g_array_remove_index(gets, next);
    for (guint i = 0; i < asked->len; i++)
      if (((const MlnCallItem *)asked->pdata[i])->feature->command == last.command)
        g_ptr_array_add(items, asked->pdata[i]);
  }
}
