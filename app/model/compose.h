/* Builds the data of a Set from the values that change, without inventing any other. */
#pragma once

#include "model/model.h"

/* The command to use for @feature when @n_features features of its command are wanted: its
 * shortcut, if it has one and @n_features is 1, or else its own command. */
const MlnCommand *mln_compose_route(const MlnFeature *feature, guint n_features);

/* Whether @command must be read before @changes can be written, for example because the Set also
 * carries values that are not changing. All of @changes must belong to @command. */
gboolean mln_compose_needs_report(const MlnCommand *command, const MlnSettings *changes);

/* Builds in @data the Set that applies @changes. Unchanged values come from @report, which may be
 * NULL if none is needed. Values that cannot be read come from @remembered, the user's last
 * choices, which may be NULL. Fails with MLN_ERROR_INCOMPLETE if another value in the same Set is
 * unknown, and with MLN_ERROR_BAD_INPUT if the values conflict. */
gboolean mln_compose(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *report,
                     const MlnSettings *remembered, MlnBytes *data, GError **error);

/* Whether @report has the wall size in @sent with columns and rows swapped, such as 2x3 for 3x2.
 * Only checked for a command whose Set and report have different layouts. */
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
