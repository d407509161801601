/* A feature's values as people write and read them. */
#pragma once

#include "model/model.h"

/* Reads what a user typed, forgivingly, and checks it. @text is NULL for an action without an
 * argument. The error says what is allowed. */
gboolean mln_feature_parse(const MlnFeature *feature, const char *text, MlnValue *value,
                           GError **error);

/* Makes @value, which may come from a file or another model, one that @feature can be set to. It
 * fails for a value that would mean something else here: see mln_carry(). */
gboolean mln_feature_accept(const MlnFeature *feature, MlnValue *value, GError **error);

/* What may be written, for a message or a list: "0 to 100", "on, off". */
char *mln_feature_describe_allowed(const MlnFeature *feature);

/* Translated, with its unit: "80%", "HDMI 1". */
char *mln_feature_format(const MlnFeature *feature, const MlnValue *value);

/* NULL if there is none. */
const MlnChoice *mln_feature_choice(const MlnFeature *feature, const char *name);

/* A choice's label; for one that the table lacks, its code. */
char *mln_feature_choice_label(const MlnFeature *feature, const char *name);

/* Turns MLN_VALUE_NOW into this computer's date or time; other values come back as they are. */
MlnValue mln_feature_resolve(const MlnFeature *feature, const MlnValue *value);

/* Whether a display that reports @reported has taken @wanted. */
gboolean mln_feature_took(const MlnValue *wanted, const MlnValue *reported);

/* The choice of @code, which goes by that code, as in "0x1E", if the table has no name for it. */
MlnValue mln_feature_choice_of_code(const MlnFeature *feature, guint32 code, MlnPurpose purpose);
gboolean mln_choice_read_code(const char *name, guint32 *code);
/* Whether @value holds such a code, which means something only to the model that reported it. */
gboolean mln_value_has_code(const MlnValue *value);

/* Whether @needed, which may be NULL, is the value that @feature needs another to have. */
gboolean mln_feature_need_is_met(const MlnFeature *feature, const MlnValue *needed);
/* Its stage, except that what others cannot be written without is switched on before them. */
MlnStage mln_feature_stage_for(const MlnFeature *feature, const MlnValue *wanted);

/* Whether it is the display's date or time, and not a setting that holds a time of day. */
gboolean mln_feature_is_clock(const MlnFeature *feature);

/* Whether the Set carries a value that no two panels should be given together: a tile's position, a
 * color trim, or a change that cannot be undone. */
gboolean mln_command_is_for_one_panel(const MlnCommand *command);
