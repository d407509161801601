/* Decodes and encodes text features: plain text, versions, addresses, and lists of codes or
 * flags. */
#include "base/address.h"
#include "base/ip.h"
#include "base/text.h"
#include "model/feature.h"
#include "model/field-private.h"
#include "model/holidays.h"

#define MAC_DIGITS 12

static gboolean
decode_codes(const MlnFeature *feature, const MlnBytes *data, GString *text)
{
  for (gsize i = feature->place.offset; i < data->len; i++) {
    MlnValue each = mln_feature_choice_of_code(feature, data->data[i], MLN_PURPOSE_GET);

    mln_text_append_item(text, ",", each.text);
  }
  return text->len > 0;
}

/* Lists the flags that are set. A flag's code is its byte number, from 1, times 256 plus the value
 * of that byte. If no flag is set, the result is the choice with code 0. */
static gboolean
decode_flags(const MlnFeature *feature, const MlnBytes *data, GString *text)
{
  for (const MlnChoice *flag = feature->choices; flag < feature->choices + feature->n_choices;
       flag++) {
    guint byte = flag->code >> 8;

    if (byte > data->len)
      return FALSE;
    if (byte > 0 && data->data[byte - 1] == (guint8)flag->code)
      mln_text_append_item(text, ",", flag->name);
  }
  if (text->len == 0) {
    MlnValue none = mln_feature_choice_of_code(feature, 0, MLN_PURPOSE_GET);

    g_string_assign(text, none.text);
  }
  return TRUE;
}

static gboolean
decode_mac(const MlnFeature *feature, const MlnBytes *data, GString *text)
{
  MlnBytes octets = {0};
  MlnMac mac = {{0}};

  if (data->len < feature->place.offset + MAC_DIGITS ||
      !mln_bytes_append_digits(&octets, (const char *)data->data + feature->place.offset,
                               MAC_DIGITS) ||
      memcmp(octets.data, mac.octets, sizeof mac.octets) == 0)
    return FALSE;
  memcpy(mac.octets, octets.data, sizeof mac.octets);

  g_autofree char *written = mln_mac_to_string(&mac);
  g_string_assign(text, written);
  return TRUE;
}

static gboolean
decode_ip(const MlnFeature *feature, const MlnBytes *data, GString *text)
{
  guint32 ip;

  if (!mln_place_get(&feature->place, data, &ip))
    return FALSE;

  g_autofree char *written = mln_ip_to_string(ip);
  g_string_assign(text, written);
  return TRUE;
}

static gboolean
decode_into(const MlnFeature *feature, const MlnBytes *data, GString *text)
{
  gsize offset = feature->place.offset;

  if (feature->encoding == MLN_ENCODING_CODES)
    return decode_codes(feature, data, text);
  if (feature->encoding == MLN_ENCODING_FLAGS)
    return decode_flags(feature, data, text);
  if (feature->encoding == MLN_ENCODING_MAC)
    return decode_mac(feature, data, text);
  if (feature->encoding == MLN_ENCODING_IP)
    return decode_ip(feature, data, text);
  if (feature->encoding == MLN_ENCODING_VERSION) {
    g_string_printf(text, "%u.%02u", data->data[offset], data->data[offset + 1]);
    return data->len >= offset + 2;
  }

  g_autofree char *clean = feature->encoding == MLN_ENCODING_HOLIDAYS
                               ? mln_holidays_to_string(data)
                               : mln_text_from_device(data->data, data->len);
  g_string_assign(text, clean);
  if (feature->encoding == MLN_ENCODING_DOTTED && text->len == strspn(clean, "0123456789"))
    for (gssize at = (gssize)text->len - 2; at > 0; at -= 2)
      g_string_insert_c(text, at, '.');
  return TRUE;
}

gboolean
mln_field_decode_text(const MlnFeature *feature, const MlnBytes *data, MlnValue *value)
{
  g_autoptr(GString) text = g_string_new(NULL);

  if (!decode_into(feature, data, text))
    return FALSE;
  *value = mln_value_text(text->str);
  return TRUE;
}

static void
encode_flags(const MlnFeature *feature, const char *text, MlnBytes *data)
{
  g_auto(GStrv) names = mln_text_split(text, ",");

  for (const MlnChoice *flag = feature->choices; flag < feature->choices + feature->n_choices;
       flag++)
    if (flag->code >> 8 > 0 && flag->code >> 8 <= data->len)
      data->data[(flag->code >> 8) - 1] =
          g_strv_contains((const char *const *)names, flag->name) ? (guint8)flag->code : 0;
}

static void
encode_numbers(const MlnFeature *feature, const char *text, MlnBytes *data)
{
  g_auto(GStrv) pieces =
      mln_text_split(text, feature->encoding == MLN_ENCODING_VERSION ? "." : ",");
  guint8 room = data->len;

  data->len = feature->place.offset;
  if (data->len > 0)
    data->data[data->len - 1] = (guint8)g_strv_length(pieces);
  for (char **piece = pieces; *piece; piece++) {
    int number = 0;

    if (!mln_text_to_int(*piece, 0, G_MAXUINT8, &number))
      number = (int)mln_field_code_of(feature, *piece, MLN_PURPOSE_GET);
    mln_bytes_append_byte(data, (guint8)number);
  }
  if (feature->encoding == MLN_ENCODING_VERSION)
    data->len = MAX(data->len, room);
}

/* Only plain text and holidays are ever sent to a display. The other encodings are for the
 * simulator's reports. */
void
mln_field_encode_text(const MlnFeature *feature, const char *text, MlnBytes *data)
{
  guint8 room = data->len;
  guint32 ip;

  if (feature->encoding == MLN_ENCODING_FLAGS) {
    encode_flags(feature, text, data);
  } else if (feature->encoding == MLN_ENCODING_HOLIDAYS) {
    mln_holidays_parse(text, data, NULL);
  } else if (feature->encoding == MLN_ENCODING_IP) {
    mln_place_put(&feature->place, data, mln_ip_parse(text, &ip, NULL) ? ip : 0);
  } else if (feature->encoding == MLN_ENCODING_PLAIN) {
    /* Pad with spaces, or the display would keep the end of a longer previous text. */
    mln_bytes_set(data, (const guint8 *)text, strlen(text));
    while (data->len < room)
      mln_bytes_append_byte(data, ' ');
  } else if (feature->encoding == MLN_ENCODING_DOTTED || feature->encoding == MLN_ENCODING_MAC) {
    data->len = feature->place.offset;
    for (; *text; text++)
      if (g_ascii_isalnum(*text))
        mln_bytes_append_byte(data, (guint8)*text);
  } else {
    encode_numbers(feature, text, data);
  }
}
