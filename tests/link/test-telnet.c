/* The bytes of RFC 854 and 856. The command-line tests have the real ser2net. */

#include "link/telnet.h"
#include "support/chain.h"

/* "DATA | ANSWERS" */
static const char *
receive(MlnTelnet *telnet, const char *bytes, gsize len)
{
  g_autoptr(GByteArray) out = g_byte_array_new();
  MlnBytes data;
  MlnBytes answers = {0};

  mln_bytes_set(&data, (const guint8 *)bytes, len);
  data.len = (guint8)mln_telnet_receive(telnet, data.data, data.len, out);
  if (out->len > 0)
    mln_bytes_set(&answers, out->data, out->len);

  g_autofree char *kept = mln_bytes_to_hex(&data);
  g_autofree char *said = mln_bytes_to_hex(&answers);
  g_autofree char *both = g_strdup_printf("%s | %s", kept, said);
  return g_intern_string(both);
}

static void
test_negotiation(void)
{
  MlnTelnet telnet = {0};

  /* WILL ECHO is turned down, and binary mode is asked for. The agreement draws no answer. */
  g_assert_cmpstr(receive(&telnet, "\xFF\xFB\x01", 3), ==, " | FF FB 00 FF FD 00 FF FE 01");
  g_assert_cmpstr(receive(&telnet, "\xFF\xFB\x00\xFF\xFD\x00", 6), ==, " | ");
  /* An escaped FF and a modem-state notice, both split. */
  g_assert_cmpstr(receive(&telnet, "\x21\xFF", 2), ==, "21 | ");
  g_assert_cmpstr(receive(&telnet, "\xFF\xFF\xFA\x2C\x6B\xFF\xFF", 7), ==, "FF | ");
  g_assert_cmpstr(receive(&telnet, "\xFF\xF0\x02", 3), ==, "02 | ");
}

static void
test_raw_stays_raw(void)
{
  MlnTelnet telnet = {0};

  g_assert_cmpstr(receive(&telnet, "\x21\x01", 2), ==, "21 01 | ");
  g_assert_cmpstr(receive(&telnet, "\xFF\xFB\x01", 3), ==, "FF FB 01 | ");
}

void
add_telnet_tests(void)
{
  g_test_add_func("/telnet/negotiation", test_negotiation);
  g_test_add_func("/telnet/raw-stays-raw", test_raw_stays_raw);
}
