/* For a search that goes through the same texts again and again. */
#pragma once

#include <glib.h>

/* @text as mln_text_contains() compares it: without case, accents, spaces and hyphens. */
char *mln_search_key(const char *text);
