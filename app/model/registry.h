/* Every model that this process knows. Each built-in table is loaded when it is first wanted, from
 * any thread, and stays for good. */
#pragma once

#include "model/loader.h"

/* MlnModel, by name. This loads every table, which takes longer than starting the program. */
const GPtrArray *mln_registry_models(void);

/* The same models one at a time, for a search that may end early. NULL after the last. */
const MlnModel *mln_registry_get(guint index);
/* The head of that model's table, for which no built-in table is loaded. NULL after the last. */
const MlnTableHead *mln_registry_peek(guint index);

/* The feature @name of the first model that has it; or NULL. */
const MlnFeature *mln_registry_find_feature(const char *name);

/* What is wrong with the user's own tables, one string to a mistake. Those tables are left out. */
const GPtrArray *mln_registry_mistakes(void);

/* By a name as a user types it. The error lists the right ones. */
const MlnModel *mln_registry_find(const char *typed, GError **error);

/* The table for a display that calls itself @reported, among those of @framing, or of any framing
 * if that is NULL. A user's table goes before a built-in one. NULL if none claims it. */
const MlnModel *mln_registry_match(const MlnCodec *framing, const char *reported);

/* The same for a display that has answered the Get @asked with @text. */
const MlnModel *mln_registry_match_answer(const MlnCodec *framing, const MlnBytes *asked,
                                          const char *text);
/* The table that stands for any unknown model of @framing, and the one for those of them that give
 * no name. */
const MlnModel *mln_registry_fallback_for(const MlnCodec *framing);
const MlnModel *mln_registry_nameless(const MlnCodec *framing);
/* The Get to which most displays of @framing give their name; empty if there is none. */
const MlnBytes *mln_registry_name_question(const MlnCodec *framing);
/* Whether any display of @framing may be sent @body, to find out what it is. */
gboolean mln_registry_identifies_with(const MlnCodec *framing, const MlnBytes *body);
/* One MlnModel for each framing, in the order to try them: it stands for any unknown model. */
const GPtrArray *mln_registry_fallbacks(void);
/* The heads of their tables. NULL after the last. */
const MlnTableHead *mln_registry_peek_fallback(guint turn);

/* Adds a mistake for each way in which @model collides with a table other than its own file. */
void mln_registry_check(const MlnModel *model, GPtrArray *mistakes);
