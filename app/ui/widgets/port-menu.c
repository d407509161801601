#include "ui/widgets/port-menu.h"

#include "link/serial.h"

static void
list_ports(GtkMenuButton *button, gpointer action)
{
  g_autoptr(GPtrArray) ports = mln_serial_list();
  g_autoptr(GMenu) menu = g_menu_new();

  for (guint i = 0; i < ports->len; i++) {
    const MlnSerialPort *port = ports->pdata[i];
    g_autofree char *label = g_strdup_printf("%s (%s)", port->description, port->device);
    g_autoptr(GMenuItem) item = mln_menu_item_new(label, action, g_variant_new_string(port->path));

    g_menu_append_item(menu, item);
  }
  if (ports->len == 0)
    g_menu_append(menu, _("No Serial Ports"), "ports.none");
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

void
mln_port_menu_attach(GtkMenuButton *button, const char *action)
{
  gtk_menu_button_set_create_popup_func(button, list_ports, (gpointer)action, NULL);
}
