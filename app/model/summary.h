/* Reads several values in one exchange, where a model has a Get for that. */
#pragma once

#include "model/model.h"

/* In a summary, this byte means that the value is not available. */
#define MLN_SUMMARY_LACKS 0xFF

MlnRequest mln_summary_request(const MlnModel *model, guint8 id);
gboolean mln_summary_is_request(const MlnModel *model, const MlnRequest *request);

/* Whether the summary can replace the Get of @command. It cannot for a "conditional" command,
 * because the summary reports that value even while it does not apply. */
gboolean mln_summary_covers(const MlnModel *model, const MlnCommand *command);

/* Extracts the @report of @command from @summary. Returns FALSE if it is not available. */
gboolean mln_summary_extract(const MlnModel *model, const MlnBytes *summary,
                             const MlnCommand *command, MlnBytes *report);

/* Takes the power report out of @summary. FALSE unless it says "on" or "off". */
gboolean mln_summary_extract_power(const MlnModel *model, const MlnBytes *summary,
                                   MlnBytes *report);
