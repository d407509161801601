/* libFuzzer's way in. $FUZZ_TARGET is the name of a parser or of a codec. */

#include "fuzz/fuzz.h"

/* GLib leaks its table of interned strings on purpose each time that it grows. */
const char *
__wrap_g_intern_string(const char *text)
{
  static GStringChunk *strings;

  if (!strings)
    strings = g_string_chunk_new(4096);
  return text ? g_string_chunk_insert_const(strings, text) : NULL;
}

int
LLVMFuzzerTestOneInput(const guint8 *data, size_t len)
{
  static const struct {
    const char *name;
    void (*run)(GBytes *bytes);
  } parsers[] = {
      {"address", fuzz_address},   {"table", fuzz_table},         {"site", fuzz_site},
      {"snapshot", fuzz_snapshot}, {"list", fuzz_list},           {"request", fuzz_request},
      {"tokens", fuzz_tokens},     {"recording", fuzz_recording}, {"pins", fuzz_pins}};
  const char *target = g_getenv("FUZZ_TARGET");
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, len);

  g_assert_nonnull(target);
  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  for (gsize i = 0; i < G_N_ELEMENTS(parsers); i++)
    if (g_str_equal(target, parsers[i].name)) {
      parsers[i].run(bytes);
      return 0;
    }
  g_assert_nonnull(mln_codec_find(target));
  for (const MlnCodec *form = mln_codec_find(target); form; form = form->dialect)
    fuzz_codec(form, data, len);
  return 0;
}
