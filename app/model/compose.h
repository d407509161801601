/* Builds the data of a Set from the values that change, without inventing any other. */
#pragma once

#include "model/model.h"

/* The command that reads or writes @features, all of which have one home command: its shortcut
 * where just one feature is wanted. */
const MlnCommand *mln_compose_route(const MlnFeature *feature, guint n_features);

/* Whether writing @changes, all of which belong to @command, needs a report to start from. */
gboolean mln_compose_needs_report(const MlnCommand *command, const MlnSettings *changes);

/* @report may be NULL where none is needed. @remembered, which may be NULL, has what the user last
 * chose for values that cannot be read. Fails with MLN_ERROR_INCOMPLETE when a neighbour's value
 * is unknown, and with MLN_ERROR_BAD_INPUT when the values do not go together. */
gboolean mln_compose(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *report,
                     const MlnSettings *remembered, MlnBytes *data, GError **error);

/* Whether @command's Set is laid out unlike its report, and @report has the wall's size that was
 * @sent with its columns and rows exchanged. */
gboolean mln_compose_finds_sides_swapped(const MlnCommand *command, const MlnBytes *sent,
                                         const MlnBytes *report);
/* Whether the @data of a Set holds a wall size that is not square. */
gboolean mln_compose_has_unequal_sides(const MlnCommand *command, const MlnBytes *data);

/* Checks all that can be checked without a display: each value, and the values of each command
 * against each other. */
gboolean mln_compose_check(const MlnModel *model, const MlnSettings *changes, GError **error);

/* The frames that would set @feature to @value, as hex, one to a line. With no @value, the frames
 * that read it. */
char *mln_compose_as_hex(const MlnCodec *codec, guint8 id, const MlnFeature *feature,
                         const MlnValue *value, const MlnBytes *report,
                         const MlnSettings *remembered, GError **error);
