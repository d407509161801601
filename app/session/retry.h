/* When a command is worth sending again. */
#pragma once

#include "link/exchange.h"
#include "model/model.h"

/* Whether the display understood the request, whatever it then said. */
gboolean mln_result_is_answer(const MlnResult *result);
/* Whether the display carried a Set out, or may have. */
gboolean mln_result_may_be_done(const MlnResult *result);
/* Whether @result binds @model's wait after a command that went unanswered. */
gboolean mln_result_demands_rest(const MlnResult *result, const MlnModel *model);
/* Counts a try. FALSE once @tries are used up, or if @model forbids another. */
gboolean mln_result_allows_retry(const MlnResult *result, const MlnModel *model, guint *tries);
