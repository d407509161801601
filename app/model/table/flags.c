#include "model/table/flags.h"

#include "base/text.h"

const MlnFlagName mln_flag_names[] = {
    {"abstract", MLN_LEVEL_MODEL, 0, "abstract", FALSE},
    {"reserved", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_RESERVED, "reserved", FALSE},
    {"no-name", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_NO_NAME, "gives-name", TRUE},
    {"silent-in-standby", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_SILENT_IN_STANDBY, "silent-in-standby",
     FALSE},
    {"sleeps-network", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_SLEEPS_NETWORK, "sleeps-network", FALSE},
    {"sleep-reads-off", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_SLEEP_READS_OFF, "sleep-reads-off", FALSE},
    {"doubts-sides", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_DOUBTS_SIDES, "doubts-sides", FALSE},
    {"player-blocks", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_PLAYER_BLOCKS, NULL, FALSE},
    {"all-optional", MLN_LEVEL_MODEL, 0, "all-optional", FALSE},

    {"no-repeat", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_NO_REPEAT, "repeat", TRUE},
    {"in-standby", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_IN_STANDBY, "in-standby", FALSE},
    {"in-player", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_IN_PLAYER, NULL, FALSE},
    {"timer-lists", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_TIMER_LISTS, NULL, FALSE},
    {"optional", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_OPTIONAL, "optional", FALSE},
    {"conditional", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_CONDITIONAL, "conditional", FALSE},
    {"strict", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_STRICT, "strict", FALSE},
    {"reconnect", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_RECONNECT, "reconnect", FALSE},
    {"disable-first", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_DISABLE_FIRST, "disable-first", FALSE},
    {"no-save", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_NO_SAVE, "saved", TRUE},
    {"switches-off", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_SWITCHES_OFF, "switches-off", FALSE},
    {"shares-get", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_SHARES_GET, NULL, FALSE},

    {"constant", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_CONSTANT, "constant", FALSE},
    {"no-snapshot", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_NO_SNAPSHOT, "setting", TRUE},
    {"no-leap-day", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_NO_LEAP_DAY, "leap-day", TRUE},
    {"changes-others", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_CHANGES_OTHERS, "changes-others", FALSE},
    {"confirms", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_CONFIRMS, "confirms", FALSE},
    {"more", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_MORE, NULL, FALSE},
    {"on-request", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_ON_REQUEST, NULL, FALSE},
    {"added", MLN_LEVEL_FEATURE, 0, "added", FALSE},

    {0},
};

const MlnFlagName *
mln_flag_find(MlnFlagLevel levels, const char *name)
{
  for (const MlnFlagName *flag = mln_flag_names; flag->name; flag++)
    if (flag->level & levels && g_ascii_strcasecmp(flag->name, name) == 0)
      return flag;
  return NULL;
}

const MlnFlagName *
mln_flag_find_by_old_key(MlnFlagLevel levels, const char *key)
{
  for (const MlnFlagName *flag = mln_flag_names; flag->name; flag++)
    if (flag->level & levels && g_strcmp0(flag->old_key, key) == 0)
      return flag;
  return NULL;
}

char *
mln_flag_list_names(MlnFlagLevel levels)
{
  GString *names = g_string_new(NULL);

  for (const MlnFlagName *flag = mln_flag_names; flag->name; flag++)
    if (flag->level & levels)
      mln_text_append_item(names, ", ", flag->name);
  return g_string_free(names, FALSE);
}
