/* Which Gets a probe sends to a display, and which table its replies fit best. No I/O. */
#pragma once

#include "model/model.h"

typedef struct {
  const MlnModel *table; /* the one that the Get is from */
  MlnBytes get;
  gboolean has_report;
  MlnBytes report;
} MlnQuestion;

/* The MlnQuestion for a display that is treated as @model. If it @is_unknown, the other tables of
 * its protocol add theirs. A Get is left out if it needs a Set before it, or a later protocol
 * than @version, which is 0 if that is not known. */
GArray *mln_questions_list(const MlnModel *model, double version, gboolean is_unknown,
                           gboolean is_on);

typedef struct {
  const MlnModel *table;
  guint explained; /* reports that make sense by this table */
  guint wrong;     /* reports that do not, and Gets that it counts on and that were refused */
  guint absent;    /* its optional Gets that were refused */
} MlnFit;

/* An MlnFit for each table of @model's protocol, the best first. On a tie, that is @model. */
GArray *mln_questions_rank(const GArray *questions, const MlnModel *model);
/* How many of them share the first place. */
guint mln_fits_count_best(const GArray *fits);
guint mln_questions_count_reports(const GArray *questions);
