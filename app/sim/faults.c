#include "sim/faults.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

/* In the order of their bits. */
static const char *const names[] = {"drop",
                                    "cut",
                                    "flip",
                                    "double",
                                    "late",
                                    "trickle",
                                    "noise",
                                    "echo",
                                    "other-id",
                                    "ack-first",
                                    "not-applied",
                                    "hang-up",
                                    "reboot",
                                    "unplug",
                                    "bad-checksum",
                                    "stuck",
                                    "idle-hang-up",
                                    "silent",
                                    "one-client",
                                    "rubbish",
                                    "slow-start",
                                    "slow-stop",
                                    "slow-replies",
                                    "slow-input",
                                    "warm-up",
                                    "nameless-standby",
                                    "constant-check",
                                    "no-signal",
                                    "long-volume",
                                    "short-schedule",
                                    "secured",
                                    "replies",
                                    NULL};

gboolean
mln_faults_parse(const char *text, MlnFaults *faults, GError **error)
{
  g_auto(GStrv) words = mln_text_split(text, ",");

  for (char **word = words; *word; word++) {
    guint bit = 0;

    while (names[bit] && !mln_text_same_name(names[bit], *word))
      bit++;
    if (!names[bit]) {
      g_autofree char *all = g_strjoinv(", ", (GStrv)names);
      g_autofree char *clean = mln_text_clean(*word);
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("There is no fault “%s”. The faults are: %s"),
                      clean, all);
    }
    *faults |= names[bit + 1] ? 1U << bit : MLN_FAULTS_PER_REPLY;
  }
  return TRUE;
}

MlnFaults
mln_faults_draw(MlnFaults faults, guint percent, GRand *rand)
{
  MlnFaults fault = 0;

  if (!(faults & MLN_FAULTS_PER_REPLY) || (guint)g_rand_int_range(rand, 0, 100) >= percent)
    return 0;
  while (!(fault & faults & MLN_FAULTS_PER_REPLY))
    fault = 1U << g_rand_int_range(rand, 0, (int)g_bit_storage(MLN_FAULTS_PER_REPLY));
  return fault;
}
