/* The manual, in a window of its own. It is part of the program, so it needs no network or viewer.
 */
#pragma once

#include "ui/widgets/common.h"

#define MLN_HELP_TROUBLE "troubleshooting.md"

/* @link is as the manual's pages have them: "walls.md#show-several-pictures-on-one-wall". */
void mln_help_present(const char *link);

void mln_help_close(void);

/* A link to such a page. */
GtkWidget *mln_help_link_new(const char *link);

/* Makes F1 open it in @window. */
void mln_help_add_key(GtkWidget *window, const char *link);
