/* Speaking another process's language for a moment, on its behalf. Main thread only. */
#pragma once

#include <glib.h>

typedef struct MlnLanguage MlnLanguage;

/* This process's locale and $LANGUAGE, as text for mln_language_new() in another process. */
char *mln_language_describe(void);

/* NULL if it is this process's own language, or a locale that is not installed. */
MlnLanguage *mln_language_new(const char *description);
void mln_language_free(MlnLanguage *language);

/* Until mln_language_leave(), this thread's messages and numbers are in @language, which may be
 * NULL. With g_autoptr(MlnSpeaking), that is the rest of the block. */
typedef struct MlnSpeaking MlnSpeaking;
MlnSpeaking *mln_language_enter(const MlnLanguage *language);
void mln_language_leave(MlnSpeaking *speaking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSpeaking, mln_language_leave)
