/* The displays that share one TCP port or serial port, and the user's word that nothing else does.
 * With that word, a Set that is the same for all of them may go to the broadcast ID. A line is an
 * array of MlnDisplay in the order of their IDs, without references. */
#pragma once

#include "site/site.h"

GPtrArray *mln_site_list_line(MlnSite *site, const MlnEndpoint *endpoint);
/* The lines of several displays that any of @displays is on, each once. */
GPtrArray *mln_site_list_chains(MlnSite *site, const GPtrArray *displays);

/* Such as "1-9@192.0.2.10:5000". */
char *mln_line_describe(const GPtrArray *line);
/* The word was given for a set of IDs, so it lapses when a display joins, leaves or changes its ID.
 */
gboolean mln_line_is_whole(const GPtrArray *line);
void mln_line_set_whole(const GPtrArray *line, gboolean is_whole);

/* Lets the steps that cover a whole line be broadcast. With @on_trust the word counts as given for
 * the displays of @batch, unless the site knows of more. */
void mln_site_allow_broadcasts(MlnSite *site, MlnBatch *batch, gboolean on_trust);
