/* Decides from an exchange's result whether to send the command again. */
#pragma once

#include "link/exchange.h"
#include "model/model.h"

/* Whether the display understood the request. A refusal counts as an answer. */
gboolean mln_result_is_answer(const MlnResult *result);
/* Whether the display carried a Set out, or may have. */
gboolean mln_result_may_be_done(const MlnResult *result);
/* Whether @result is a timeout after which @model needs a pause (its "silence-wait"). */
gboolean mln_result_demands_rest(const MlnResult *result, const MlnModel *model);
/* Counts a try. FALSE once @tries are used up, or if @model forbids another. */
gboolean mln_result_allows_retry(const MlnResult *result, const MlnModel *model, guint *tries);
