/* The networks and serial ports that Find Displays offers to search. */
#pragma once

#include "ui/workspace/workspace.h"

/* Fills @list with this computer's networks, or with the simulated displays if @demo is given. */
void mln_find_places_list_networks(GtkListBox *list, const MlnDemo *demo);

/* Brings @list up to date with the serial ports. The rows that stay keep their ticks. */
void mln_find_places_list_ports(GtkListBox *list);

/* Appends what is typed and what is ticked to @places, as MlnSearchPlace. Fails if there is none.
 */
gboolean mln_find_places_read(GtkEditable *typed, GtkListBox *networks, GtkListBox *ports,
                              GArray *places, GError **error);
