/* Parses, validates and formats the values of a feature. */
#pragma once

#include "model/model.h"

/* Parses and validates a value that a user typed. Case is ignored, and a choice may be given by its
 * English label. @text is NULL for an action without an argument. The error lists the allowed
 * values. */
gboolean mln_feature_parse(const MlnFeature *feature, const char *text, MlnValue *value,
                           GError **error);

/* Checks that @feature can be set to @value, and converts @value to the feature's type. @value may
 * come from a file or another model. Fails if it would mean something else on this model: see
 * mln_carry(). */
gboolean mln_feature_accept(const MlnFeature *feature, MlnValue *value, GError **error);

/* Describes the allowed values, as in "0 to 100" or "on, off". */
char *mln_feature_describe_allowed(const MlnFeature *feature);

/* Formats @value for users, translated and with its unit: "80 %", "HDMI 1". */
char *mln_feature_format(const MlnFeature *feature, const MlnValue *value);

/* Finds a choice by its exact name, or returns NULL. */
const MlnChoice *mln_feature_choice(const MlnFeature *feature, const char *name);

/* The label of the choice @name. An unlisted code gives a text such as "Code 0x1E". */
char *mln_feature_choice_label(const MlnFeature *feature, const char *name);

/* Turns MLN_VALUE_NOW into this computer's date or time; other values come back as they are. */
MlnValue mln_feature_resolve(const MlnFeature *feature, const MlnValue *value);

/* Whether the read-back @reported shows that @wanted was applied. */
gboolean mln_feature_took(const MlnValue *wanted, const MlnValue *reported);

/* The choice that has @code. If the table lists none, the name is the code in hex, as in "0x1E". */
MlnValue mln_feature_choice_of_code(const MlnFeature *feature, guint32 code, MlnPurpose purpose);
gboolean mln_choice_read_code(const char *name, guint32 *code);
/* Whether @value holds a raw code such as "0x1E", which is valid only on the model that reported
 * it. */
gboolean mln_value_has_code(const MlnValue *value);

/* @feature works only while the feature in its "needs" has a certain value. Returns whether
 * @needed, that feature's current value or NULL, is this value. */
gboolean mln_feature_need_is_met(const MlnFeature *feature, const MlnValue *needed);
/* The stage in which to write @wanted. Normally that is the feature's own stage, but a feature that
 * others depend on ("only-if") is switched on early, before they are written. */
MlnStage mln_feature_stage_for(const MlnFeature *feature, const MlnValue *wanted);

/* Whether @feature is the display's current date or time, as opposed to a setting such as a
 * timer. */
gboolean mln_feature_is_clock(const MlnFeature *feature);

/* Whether @command's Set must never reach several displays at once: it carries a tile position, a
 * white balance value, or a change that cannot be undone. */
gboolean mln_command_is_for_one_panel(const MlnCommand *command);
