/* One request and its reply, on a line that splits, delays and damages it. */

#include "support/rig.h"
#include "support/script.h"

#define GET_VIDEO "A6 01 00 00 00 03 01 33 96"
#define VIDEO "21 01 00 00 0A 01 33 50 37 32 14 32 32 01 58"

static void
test_split_at_every_byte(void)
{
  for (gsize at = 3; at < strlen(VIDEO); at += 3) {
    g_autoptr(Script) script = script_new();
    g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");
    g_autofree char *reply = g_strdup_printf("%.*s|%s", (int)at, VIDEO, &VIDEO[at]);

    script_expect(script, GET_VIDEO, reply);
    g_autoptr(MlnOutcome) outcome = rig_read(display, "brightness;gamma");
    g_assert_cmpstr(rig_said(outcome, "brightness"), ==, "80");
    g_assert_cmpstr(rig_said(outcome, "gamma"), ==, "1.8");
  }
}

int
main(int argc, char **argv)
{
  rig_init(&argc, &argv);
  g_test_add_func("/exchange/split-at-every-byte", test_split_at_every_byte);
  return rig_run();
}
