/* The socket at which a site's owner is found. Its name is made from the user's ID and the site's
 * real path, in Linux's abstract namespace. So it needs no folder or environment variable, only one
 * process can have it, and it ends with that process. Both ends check that the other is this user.
 */
#pragma once

#include <gio/gio.h>

/* NULL if another process has the socket, or if the site's folder is missing. */
GSocket *mln_socket_listen(const char *site);
/* NULL if nobody is waiting, or if it is another user. */
GSocket *mln_socket_accept(GSocket *listener);
/* NULL unless one of this user's processes has the socket. It never blocks. */
GSocket *mln_socket_connect(const char *site);
gboolean mln_socket_leads_to_this_process(GSocket *socket);

/* `serve` holds a second name for its whole life, even while a window has the site. NULL if
 * another serve holds it. */
GSocket *mln_socket_reserve_for_serve(const char *site);
/* Whether such a serve is there. One in a container or of another user does not count. */
gboolean mln_socket_has_serve(const char *site);

/* A third name, at which serve lends the remote control's listener: see lender.h. It keeps messages
 * apart. */
GSocket *mln_socket_listen_as_lender(const char *site);
GSocket *mln_socket_connect_to_lender(const char *site);
