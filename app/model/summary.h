/* Reads several values in one exchange, where a model has a Get for that. */
#pragma once

#include "model/model.h"

/* The byte by which a summary says that it lacks a value. */
#define MLN_SUMMARY_LACKS 0xFF

MlnRequest mln_summary_request(const MlnModel *model, guint8 id);
gboolean mln_summary_is_request(const MlnModel *model, const MlnRequest *request);

/* Whether the summary may stand in for the Get of @command. It may not for a "conditional" one,
 * since it gives that value even while it is not in force. */
gboolean mln_summary_covers(const MlnModel *model, const MlnCommand *command);

/* Takes the @report of @command out of @summary. FALSE if that lacks it. */
gboolean mln_summary_extract(const MlnModel *model, const MlnBytes *summary,
                             const MlnCommand *command, MlnBytes *report);

/* Takes the power report out of @summary. FALSE unless it says "on" or "off". */
gboolean mln_summary_extract_power(const MlnModel *model, const MlnBytes *summary,
                                   MlnBytes *report);
