/* The boolean quirks of a model, a command or a feature. A table lists them by name, as in
 * "flags=optional;no-repeat". flags.c has the names, and data/docs/model-tables.md the meanings. */
#pragma once

#include <glib.h>

typedef enum {
  MLN_MODEL_FLAG_RESERVED = 1 << 0,
  MLN_MODEL_FLAG_NO_NAME = 1 << 1,
  MLN_MODEL_FLAG_SILENT_IN_STANDBY = 1 << 2,
  MLN_MODEL_FLAG_SLEEPS_NETWORK = 1 << 3,
  MLN_MODEL_FLAG_SLEEP_READS_OFF = 1 << 4,
  MLN_MODEL_FLAG_DOUBTS_SIDES = 1 << 5,
  MLN_MODEL_FLAG_PLAYER_BLOCKS = 1 << 8,
} MlnModelFlags;

typedef enum {
  MLN_COMMAND_FLAG_NO_REPEAT = 1 << 0,
  MLN_COMMAND_FLAG_IN_STANDBY = 1 << 1,
  MLN_COMMAND_FLAG_IN_PLAYER = 1 << 13,
  MLN_COMMAND_FLAG_TIMER_LISTS = 1 << 14,
  MLN_COMMAND_FLAG_OPTIONAL = 1 << 2,
  MLN_COMMAND_FLAG_CONDITIONAL = 1 << 3,
  MLN_COMMAND_FLAG_STRICT = 1 << 4,
  MLN_COMMAND_FLAG_RECONNECT = 1 << 5,
  MLN_COMMAND_FLAG_DISABLE_FIRST = 1 << 6,
  MLN_COMMAND_FLAG_NO_SAVE = 1 << 7,
  MLN_COMMAND_FLAG_SWITCHES_OFF = 1 << 8,
  MLN_COMMAND_FLAG_SHARES_GET = 1 << 15,

  /* The loader works these out, so tables have no name for them. */
  MLN_COMMAND_FLAG_READS_WITH_FF = 1 << 9, /* in its framing, FF in the data makes a Set a Get */
  MLN_COMMAND_FLAG_OWN_LAYOUT = 1 << 10,   /* the Set is laid out unlike the report */
} MlnCommandFlags;

typedef enum {
  MLN_FEATURE_FLAG_CONSTANT = 1 << 0,
  MLN_FEATURE_FLAG_NO_SNAPSHOT = 1 << 1,
  MLN_FEATURE_FLAG_NO_LEAP_DAY = 1 << 2,
  MLN_FEATURE_FLAG_CHANGES_OTHERS = 1 << 3,
  MLN_FEATURE_FLAG_CONFIRMS = 1 << 4,
  MLN_FEATURE_FLAG_MORE = 1 << 5,
  MLN_FEATURE_FLAG_ON_REQUEST = 1 << 9,
} MlnFeatureFlags;

/* What a flag describes. A group may take the flags of several levels. */
typedef enum {
  MLN_LEVEL_MODEL = 1 << 0,
  MLN_LEVEL_COMMAND = 1 << 1,
  MLN_LEVEL_FEATURE = 1 << 2,
} MlnFlagLevel;

typedef struct {
  const char *name;
  MlnFlagLevel level;
  guint bit; /* a value of the level's enum; 0 if the loader only looks the flag up by name */

  /* The true-or-false key that released tables use instead. NULL for a flag that never had one. */
  const char *old_key;
  gboolean old_key_is_inverse; /* as "repeat=false" is "no-repeat" */
} MlnFlagName;

/* An entry without a name ends the list. */
extern const MlnFlagName mln_flag_names[];

/* Both return NULL if none of @levels has such a flag. */
const MlnFlagName *mln_flag_find(MlnFlagLevel levels, const char *name);
const MlnFlagName *mln_flag_find_by_old_key(MlnFlagLevel levels, const char *key);

/* The names of the flags of @levels, separated by commas. */
char *mln_flag_list_names(MlnFlagLevel levels);
