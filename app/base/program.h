#pragma once

/* What each of the three programs does first: locale, translations and process limits. */
void mln_program_init(void);
