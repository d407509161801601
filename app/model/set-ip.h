/* The commands that give a display its IP address, from a table's "set-ip" key. They are no
 * feature, so no intent, snapshot or scene can hold them. */
#pragma once

#include "base/ip.h"
#include "model/model.h"

/* The body of @model's @nth such command. FALSE if the table's text makes no command. */
gboolean mln_set_ip_compose(const MlnModel *model, guint nth, const MlnIpSettings *settings,
                            MlnBytes *body, GError **error);

/* For the simulator: whether @body is the @nth command. If that carries the display's own address,
 * it is put in *@address. */
gboolean mln_set_ip_match(const MlnModel *model, guint nth, const MlnBytes *body, guint32 *address);
