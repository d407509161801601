/* Builds the commands that set a display's IP address, from a table's "set-ip" key. They are not
 * features, so they can never be stored in a snapshot, a scene or a display's intended settings. */
#pragma once

#include "base/ip.h"
#include "model/model.h"

/* Builds the body of @model's @nth "set-ip" command. Fails if the table's text is invalid. */
gboolean mln_set_ip_compose(const MlnModel *model, guint nth, const MlnIpSettings *settings,
                            MlnBytes *body, GError **error);

/* For the simulator: whether @body is the @nth command. If that carries the display's own address,
 * it is put in *@address. */
gboolean mln_set_ip_match(const MlnModel *model, guint nth, const MlnBytes *body, guint32 *address);
