#include "base/language.h"

#include "config.h"

#include <libintl.h>
#include <locale.h>

struct MlnLanguage {
  locale_t locale;
  char *preferences; /* as in $LANGUAGE */
};

struct MlnSpeaking {
  locale_t locale_before;
  char *preferences_before;
};

static const char *
get_preferences(void)
{
  return g_getenv("LANGUAGE") ? g_getenv("LANGUAGE") : "";
}

/* gettext takes its preferences from the environment only. Other threads may be reading that, which
 * is safe as long as no variable is added: mln_program_init() has made sure that this one exists.
 */
static void
set_preferences(const char *preferences)
{
  if (!g_getenv("LANGUAGE") || g_str_equal(preferences, get_preferences()))
    return;
  g_setenv("LANGUAGE", preferences, TRUE);
  /* This makes gettext forget the translations that it has looked up. */
  textdomain(GETTEXT_PACKAGE);
}

char *
mln_language_describe(void)
{
  return g_strconcat(setlocale(LC_ALL, NULL), "\n", get_preferences(), NULL);
}

MlnLanguage *
mln_language_new(const char *description)
{
  g_autofree char *own = mln_language_describe();
  g_auto(GStrv) parts = g_strsplit(description, "\n", 2);

  if (g_strv_length(parts) != 2 || g_str_equal(description, own))
    return NULL;

  MlnLanguage language = {.locale = newlocale(LC_ALL_MASK, parts[0], NULL)};
  if (!language.locale)
    return NULL;
  language.preferences = g_strdup(parts[1]);
  return g_memdup2(&language, sizeof language);
}

void
mln_language_free(MlnLanguage *language)
{
  freelocale(language->locale);
  g_free(language->preferences);
  g_free(language);
}

MlnSpeaking *
mln_language_enter(const MlnLanguage *language)
{
  if (!language)
    return NULL;

  MlnSpeaking speaking = {.locale_before = uselocale(language->locale),
                          .preferences_before = g_strdup(get_preferences())};
  set_preferences(language->preferences);
  return g_memdup2(&speaking, sizeof speaking);
}

void
mln_language_leave(MlnSpeaking *speaking)
{
  set_preferences(speaking->preferences_before);
  uselocale(speaking->locale_before);
  g_free(speaking->preferences_before);
  g_free(speaking);
}
