#include "model/set-ip.h"

#include "base/error.h"

#include <glib/gi18n.h>

#define DIGITS 12
/* 111.111.111.111, which differs from 0.0.0.0 in every digit. */
#define ALL_ONES 0x6F6F6F6F

static void
fill_in(GString *code, const char *name, guint32 ip)
{
  g_autofree char *digits =
      g_strdup_printf("%03u%03u%03u%03u", ip >> 24, ip >> 16 & 0xFF, ip >> 8 & 0xFF, ip & 0xFF);
  g_autofree char *packed = g_strdup_printf("{%s}", name);
  g_autofree char *ascii = g_strdup_printf("{%s:ascii}", name);
  g_autofree char *bytes = g_strdup_printf("{%s:bytes}", name);
  g_autofree char *binary = g_strdup_printf("%08X", ip);
  g_autoptr(GString) hex = g_string_new(NULL);

  for (const char *digit = digits; *digit; digit++)
    g_string_append_printf(hex, "%02X", (guint)*digit);
  g_string_replace(code, packed, digits, 0);
  g_string_replace(code, ascii, hex->str, 0);
  g_string_replace(code, bytes, binary, 0);
}

gboolean
mln_set_ip_compose(const MlnModel *model, guint nth, const MlnIpSettings *settings, MlnBytes *body,
                   GError **error)
{
  g_autoptr(GString) code = g_string_new(model->set_ip[nth]);

  fill_in(code, "address", settings->address);
  fill_in(code, "mask", settings->mask);
  fill_in(code, "gateway", settings->gateway);
  fill_in(code, "dns", settings->dns);
  return model->codec->parse_code(code->str, body, error) &&
         (body->len <= model->codec->max_body ||
          mln_fail(error, MLN_ERROR_BAD_INPUT, _("A command holds at most %u bytes"),
                   model->codec->max_body));
}

gboolean
mln_set_ip_match(const MlnModel *model, guint nth, const MlnBytes *body, guint32 *address)
{
  g_autoptr(GString) digits = g_string_new(NULL);
  MlnBytes blank;
  MlnBytes full;
  MlnBytes own;
  gboolean is_binary = strstr(model->set_ip[nth], "{address:bytes}") != NULL;

  mln_set_ip_compose(model, nth, &(MlnIpSettings){0}, &blank, NULL);
  mln_set_ip_compose(model, nth, &(MlnIpSettings){ALL_ONES, ALL_ONES, ALL_ONES, ALL_ONES}, &full,
                     NULL);
  mln_set_ip_compose(model, nth, &(MlnIpSettings){.address = ALL_ONES}, &own, NULL);
  if (body->len != blank.len)
    return FALSE;
  for (guint i = 0; i < blank.len; i++) {
    if (full.data[i] == blank.data[i] && body->data[i] != blank.data[i])
      return FALSE;
    if (own.data[i] != blank.data[i])
      g_string_append_printf(digits,
                             is_binary              ? "%03d"
                             : blank.data[i] == '0' ? "%c"
                                                    : "%02x",
                             body->data[i]);
  }
  if (digits->len != DIGITS)
    return TRUE;
  for (gssize at = DIGITS - 3; at > 0; at -= 3)
    g_string_insert_c(digits, at, '.');
  return mln_ip_parse(digits->str, address, NULL);
}
