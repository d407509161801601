/* Whole frames, and what may come before, inside and after them. */

#include "support/tables.h"

#define IIYAMA_BRIGHTNESS "'D12' 02 '0000100000640032' 03"

static MlnRequest
get_request(const char *body, guint8 report_length)
{
  return (MlnRequest){
      .id = 1, .purpose = MLN_PURPOSE_GET, .body = bytes_of(body), .report_length = report_length};
}

static void
assert_sends(const MlnCodec *codec, MlnRecipient id, const char *body, const char *frame)
{
  MlnBytes wanted = bytes_of(frame);
  MlnBytes got;

  codec->encode_request(&(MlnRequest){.id = id, .body = bytes_of(body)}, &got);
  g_assert_cmpstr(hex_of(&got), ==, hex_of(&wanted));
}

/* However @stream is split, the reports that answer @asked carry just @data; NULL is none. */
static void
assert_finds(const MlnCodec *codec, MlnRequest asked, const char *stream, const char *data)
{
  MlnBytes bytes = bytes_of(stream);
  MlnBytes wanted = bytes_of(data ? data : "");

  for (gsize chunk = 1; chunk <= bytes.len; chunk++) {
    g_autoptr(GArray) frames = read_frames(codec, &asked, bytes.data, bytes.len, chunk);
    guint answers = 0;

    for (guint i = 0; i < frames->len; i++) {
      const MlnReply *reply = &g_array_index(frames, MlnPiece, i).reply;

      if (reply->id == asked.id && mln_codec_fits(codec, &asked, reply)) {
        g_assert_cmpstr(hex_of(&reply->data), ==, hex_of(&wanted));
        answers++;
      }
    }
    if (answers != (data ? 1U : 0U))
      g_error("%u answers in “%s”, %zu bytes at a time", answers, stream, chunk);
  }
}

static void
test_ids(void)
{
  assert_sends(&mln_codec_a6, 255, "19", "A6 FF 00 00 00 03 01 19 42");
  assert_sends(&mln_codec_a6, MLN_ID_BROADCAST, "18 01", "A6 00 00 00 00 04 01 18 01 BA");
  assert_sends(&mln_codec_philips, MLN_ID_BROADCAST, "18 01", "06 00 00 18 01 1F");
  assert_sends(&mln_codec_iiyama, 26, "'C' 00 10", "02 'IYAZ0C06' 02 '0010' 03 7E 0D");
  assert_sends(&mln_codec_iiyama, MLN_ID_BROADCAST, "'E' 00 10 00 50",
               "02 'IYA*0E0A' 02 '00100050' 03 7A 0D");
  assert_sends(&mln_codec_nec, MLN_ID_BROADCAST, "'A' 0C", "01 '0*0A04' 02 '0C' 03 1D 0D");
  g_assert_cmpuint(mln_codec_iiyama.max_id, ==, 26);
  g_assert_cmpuint(mln_codec_iiyama_basic.max_id, ==, 1);
  g_assert_false(mln_codec_iiyama_basic.can_broadcast);
}

static void
test_a6_among_other_bytes(void)
{
  MlnRequest power = get_request("19", 1);
  const MlnCodec *a6 = &mln_codec_a6;

  assert_finds(a6, power, "00 FF 21 21 01 00 00 04 01 19 02 3E 21", "02");
  assert_finds(a6, power, "A6 01 00 00 00 03 01 19 BC  21 01 00 00 04 01 19 02 3E", "02");
  assert_finds(a6, power, "21 01 00 00 13 01 15 50  21 01 00 00 04 01 19 02 3E", "02");
  assert_finds(a6, power, "21 01 00 00 04 01 00 00 25  21 01 00 00 04 01 19 02 3E", "02");
  assert_finds(a6, power, "21 01 00 00 04 01 1D 01 39", NULL);
  /* The QX acknowledges with the Set's own opcode. */
  assert_finds(a6, (MlnRequest){.id = 1, .purpose = MLN_PURPOSE_SET, .body = bytes_of("C0 5A")},
               "21 01 00 00 04 01 C0 5A BF", "5A");
  assert_finds(a6, power, "21 01 00 00 04 01 19 01 3E", NULL);
}

static void
test_philips_forms(void)
{
  const MlnCodec *with_group = &mln_codec_philips;
  const MlnCodec *without = with_group->dialect;
  MlnRequest power = get_request("19", 1);

  assert_sends(with_group, 1, "19", "05 01 00 19 1D");
  assert_sends(with_group, 1, "18 02", "06 01 00 18 02 1D");
  assert_sends(without, 1, "19", "04 01 19 1C");
  assert_sends(without, 1, "18 02", "05 01 18 02 1E");
  assert_finds(with_group, power, "06 01 01 19 02 1D", "02");
  assert_finds(with_group, power, "06 01 00 19 02 1C", "02");
  assert_finds(without, power, "05 01 19 02 1F", "02");
  assert_finds(with_group, power, "05 01 19 02 1F", NULL);
  assert_finds(without, power, "06 01 01 19 02 1D", NULL);
}

static void
test_philips_leftovers(void)
{
  const MlnCodec *philips = &mln_codec_philips;
  MlnRequest power = get_request("19", 1);

  assert_finds(philips, power, "19 02 1D  06 01 01 19 02 1D", "02");
  assert_finds(philips, power, "06 01 01 45 14 57  06 01 01 19 02 1D", "02");
  assert_finds(philips, power, "06 02 01 19 01 1D  06 01 01 19 02 1D", "02");
  assert_finds(philips, power, "05 01 00 19 1D  06 01 01 19 02 1D", "02");
  assert_finds(philips->dialect, power, "02 1F 28  05 01 19 02 1F", "02");

  /* Each of these streams passes the checksum as one long frame. */
  assert_finds(philips, power, "0B 01 01 19 12  06 01 01 19 02 1D", "02");
  assert_finds(philips, get_request("A1 00", 0), "0D 01 01 A1 AC  08 01 01 A1 'ABC' E9", "'ABC'");
  assert_finds(philips, get_request("A1 00", 0), "0D 09 01 A1 A4  08 01 01 A1 'ABC' E9", "'ABC'");
}

static void
test_iiyama_replies(void)
{
  const MlnCodec *iiyama = &mln_codec_iiyama;
  MlnRequest brightness = get_request("'C' 00 10", 4);

  assert_finds(iiyama, brightness, "02 'IYAA' " IIYAMA_BRIGHTNESS " 54 0D", "00 32 00 64");
  assert_finds(iiyama, brightness, "01 'IYAA' " IIYAMA_BRIGHTNESS " 54 0D", "00 32 00 64");
  assert_finds(iiyama, brightness, "02 'IYAA0' " IIYAMA_BRIGHTNESS " 64 0D", "00 32 00 64");
  assert_finds(iiyama, brightness, "0D 02 'IYAAD12' 02 '00'  02 'IYAA' " IIYAMA_BRIGHTNESS " 54 0D",
               "00 32 00 64");
  assert_finds(iiyama, brightness, "02 'IYAA' " IIYAMA_BRIGHTNESS " 55 0D", NULL);
  assert_finds(iiyama, brightness, "02 'IYAB' " IIYAMA_BRIGHTNESS " 57 0D", NULL);
  assert_finds(iiyama, get_request("'C' 00 12", 4), "02 'IYAA' " IIYAMA_BRIGHTNESS " 54 0D", NULL);
}

static void
test_iiyama_check_code(void)
{
  assert_finds(&mln_codec_iiyama, get_request("'A' C2 17", 0),
               "02 'IYAAB0D' 02 'C317LH4780S' 03 0D 0D", "'LH4780S'");
  assert_finds(&mln_codec_iiyama, get_request("'A' C2 17", 0),
               "02 'IYAAB0D' 02 'C317LH4780S' 03 0D", NULL);
  assert_sends(mln_codec_iiyama.dialect, 1, "'C' 00 10", "02 'IYAA0C06' 02 '0010' 03 66 0D");
}

static void
test_basic_stray_bytes(void)
{
  const MlnCodec *basic = &mln_codec_iiyama_basic;
  MlnRequest backlight = get_request("'vB'", 3);

  assert_finds(basic, backlight, "00 FF '10' 0D '1048vB099' 0D 0A", "'099'");
  assert_finds(basic, backlight, "'1048vP1' 0D '1048_r7' 0D '1048vB099' 0D", "'099'");
  assert_finds(basic, backlight, "'1048vB' 0D '1048vB099' 0D", "'099'");
  assert_finds(basic, backlight, "'1048v1048vB099' 0D", "'099'");
  assert_finds(basic, backlight, "'1048vB09' 0D", NULL);
  assert_finds(basic, backlight, "'1048vB0199' 0D", NULL);
  assert_finds(basic, backlight, "'1048vB0' 80 '99' 0D", NULL);
  assert_finds(basic, get_request("'tc1'", 4), "'1048tc1+ 725' 0D", NULL);
}

static MlnRequest
scan_whole_request(const MlnCodec *codec, const MlnBytes *frame)
{
  MlnCursor cursor = {.data = frame->data, .len = frame->len};
  MlnRequest request;
  MlnBytes again;

  g_assert_cmpint(codec->scan_request(&cursor, &request), ==, MLN_SCAN_FRAME);
  codec->encode_request(&request, &again);
  g_assert_cmpuint(again.len, ==, frame->len);
  /* LG takes either case. */
  g_assert_true(
      memcmp(again.data, frame->data, again.len) == 0 ||
      (codec == &mln_codec_lg &&
       g_ascii_strncasecmp((const char *)again.data, (const char *)frame->data, again.len) == 0));
  return request;
}

static void
test_literal_frames(void)
{
  g_autofree char *text = read_test_file("data/frames.tsv");
  g_auto(GStrv) rows = g_strsplit(text, "\n", -1);
  guint checked = 0;

  for (char **row = rows; *row; row++) {
    g_auto(GStrv) cells = g_strsplit(*row, "\t", -1);
    const MlnCodec *codec = cells[0] ? mln_codec_find(cells[0]) : NULL;

    if (!codec)
      continue;
    g_test_message("%s", cells[1]);
    checked++;

    MlnBytes sent = bytes_of(cells[2]);
    MlnRequest request = scan_whole_request(codec, &sent);
    if (g_str_equal(cells[3], "-"))
      continue;

    MlnBytes came = bytes_of(cells[3]);
    g_autoptr(GArray) frames = read_frames(codec, &request, came.data, came.len, 1);
    g_assert_cmpuint(frames->len, ==, 1);
    const MlnReply *reply = &g_array_index(frames, MlnPiece, 0).reply;
    g_assert_cmpuint(reply->id, ==, request.id);
    g_assert_true(mln_codec_fits(codec, &request, reply));
    g_assert_cmpint(reply->kind == MLN_REPLY_REFUSED, ==,
                    strstr(cells[1], "refused") || strstr(cells[1], "unsupported"));
  }
  g_assert_cmpuint(checked, ==, 59);
}

static void
test_samsung_frames(void)
{
  const MlnCodec *samsung = &mln_codec_samsung;

  assert_sends(samsung, 0, "11", "AA 11 00 00 11");
  assert_sends(samsung, MLN_ID_BROADCAST, "11 01", "AA 11 FE 01 01 11");
  assert_finds(samsung, get_request("11", 1), "AA 11 01 00 12 AA AA FF 01 03 41 11 01 56", "01");
  assert_finds(samsung, get_request("11", 1), "AA FF 01 03 41 11 01 57", NULL);
  assert_finds(samsung, get_request("C6 81", 1), "AA FF 01 04 41 C6 81 01 8D", "01");
  assert_finds(samsung, get_request("C6 82", 1), "AA FF 01 04 41 C6 81 01 8D", NULL);
}

static void
test_lg_frames(void)
{
  const MlnCodec *lg = &mln_codec_lg;

  assert_sends(lg, 10, "'ka' FF", "'ka 0a ff' 0D");
  assert_finds(lg, get_request("'dx' FF", 1), "'xx 01 OK05x'", "05");
  assert_finds(lg, get_request("'ka' FF", 1), "'a 1 OK01x'", "01");
  assert_finds(lg, get_request("'kf' FF", 1), "'f 001 OK1Ex'", "1E");
  assert_finds(lg, get_request("'kf' FF", 1), "'f 01 OK1f 01 OK1ex'", "1E");
  assert_finds(lg, get_request("'kf' FF", 1), "'f 01 OK1x'", NULL);
  assert_finds(lg, get_request("'sv' 02 FF", 1), "'v 01 OK0201x'", "01");
  assert_finds(lg, get_request("'sv' 02 FF", 1), "'v 01 OK0300x'", NULL);
  /* The date's reply has the letter of the power's. */
  assert_finds(lg, get_request("'ka' FF", 1), "'a 01 OK100c17x'", NULL);
}

void
add_codec_tests(void)
{
  g_test_add_func("/codecs/ids", test_ids);
  g_test_add_func("/codecs/literal-frames", test_literal_frames);
  g_test_add_func("/codecs/samsung", test_samsung_frames);
  g_test_add_func("/codecs/lg", test_lg_frames);
  g_test_add_func("/codecs/a6/among-other-bytes", test_a6_among_other_bytes);
  g_test_add_func("/codecs/philips/forms", test_philips_forms);
  g_test_add_func("/codecs/philips/leftovers", test_philips_leftovers);
  g_test_add_func("/codecs/iiyama/replies", test_iiyama_replies);
  g_test_add_func("/codecs/iiyama/check-code", test_iiyama_check_code);
  g_test_add_func("/codecs/iiyama-basic/stray-bytes", test_basic_stray_bytes);
}
