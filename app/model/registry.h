/* Every model that this process knows. Each built-in table is loaded when it is first wanted, from
 * any thread, and stays for good. */
#pragma once

#include "model/loader.h"

/* All models, as MlnModel sorted by name. This loads every table, which takes longer than the rest
 * of the program's startup. */
const GPtrArray *mln_registry_models(void);

/* The model at @index of that list, or NULL after the last. Loads only that table. */
const MlnModel *mln_registry_get(guint index);
/* The [model] group of the table at @index, or NULL after the last. Loads no built-in table. */
const MlnTableHead *mln_registry_peek(guint index);

/* The feature @name of the first model that has it; or NULL. */
const MlnFeature *mln_registry_find_feature(const char *name);

/* What is wrong with the user's own tables, one string to a mistake. Those tables are left out. */
const GPtrArray *mln_registry_mistakes(void);

/* Finds a model by a name as a user types it. The error lists the valid names. */
const MlnModel *mln_registry_find(const char *typed, GError **error);

/* The table that matches the model name @reported, or NULL. Only tables of @framing are searched,
 * unless it is NULL. A user's table takes precedence over a built-in one. */
const MlnModel *mln_registry_match(const MlnCodec *framing, const char *reported);

/* Like mln_registry_match(), for a display that answered the Get @asked with @text. */
const MlnModel *mln_registry_match_answer(const MlnCodec *framing, const MlnBytes *asked,
                                          const char *text);
/* The fallback table, for a display of @framing that no other table matches; and the table for a
 * display that reports no model name at all. */
const MlnModel *mln_registry_fallback_for(const MlnCodec *framing);
const MlnModel *mln_registry_nameless(const MlnCodec *framing);
/* The usual Get for the model name in @framing. It is empty if there is none. */
const MlnBytes *mln_registry_name_question(const MlnCodec *framing);
/* Whether @body is one of the Gets that identify a model, which are safe on any display of
 * @framing. */
gboolean mln_registry_identifies_with(const MlnCodec *framing, const MlnBytes *body);
/* The fallback table of each framing, as MlnModel, in the order in which framings are probed. */
const GPtrArray *mln_registry_fallbacks(void);
/* The [model] group of the fallback table at index @turn, or NULL after the last. */
const MlnTableHead *mln_registry_peek_fallback(guint turn);

/* Adds a message to @mistakes for each conflict between the user's table @model and the installed
 * ones, such as the same "match" pattern. The table that @model would replace is ignored. */
void mln_registry_check(const MlnModel *model, GPtrArray *mistakes);
