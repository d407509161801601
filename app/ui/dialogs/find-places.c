#include "ui/dialogs/find-places.h"

#include "base/text.h"
#include "job/find/places.h"
#include "link/network.h"
#include "link/serial.h"

/* Adds a row for a network or port to search. @place is stored as the row's widget name. */
static void
add_place(GtkListBox *list, const char *place, const char *title, const char *subtitle)
{
  AdwActionRow *row = mln_action_row_new(title, subtitle, NULL);

  gtk_check_button_set_active(mln_row_add_check(row), FALSE);
  gtk_widget_set_name(GTK_WIDGET(row), place);
  gtk_list_box_append(list, GTK_WIDGET(row));
}

static void
list_simulated(GtkListBox *list, const MlnDemo *demo)
{
  g_autoptr(GString) places = g_string_new(NULL);
  GMutexLocker *held = mln_demo_hold();
  g_autofree char *boxed = mln_sim_line_dup_place(demo->boxed);

  for (guint i = 0; i < demo->lines->len; i++) {
    g_autofree char *place = mln_sim_line_dup_place(demo->lines->pdata[i]);

    mln_text_append_item(places, " ", place);
  }
  g_mutex_locker_free(held);
  add_place(list, places->str, _("The Simulated Displays"), NULL);
  add_place(list, boxed, _("The Boxed Chain"),
            _("Nine simulated displays, as they come from the factory"));
}

void
mln_find_places_list_networks(GtkListBox *list, const MlnDemo *demo)
{
  g_autoptr(GArray) subnets =
      demo ? g_array_new(FALSE, FALSE, sizeof(MlnSubnet)) : mln_network_subnets();

  for (guint i = 0; i < subnets->len; i++) {
    const MlnSubnet *subnet = &g_array_index(subnets, MlnSubnet, i);
    /* For a network too large to search, offer the /24 that contains this computer. */
    guint prefix = subnet->prefix < 16 ? 24 : subnet->prefix;
    guint32 first = prefix >= 32 ? subnet->address : subnet->address & ~(G_MAXUINT32 >> prefix);
    g_autofree char *block = g_strdup_printf("%u.%u.%u.%u/%u", first >> 24, first >> 16 & 0xFF,
                                             first >> 8 & 0xFF, first & 0xFF, prefix);

    add_place(list, block, block, subnet->interface);
  }
  if (demo)
    list_simulated(list, demo);
  gtk_widget_set_visible(GTK_WIDGET(list), gtk_list_box_get_row_at_index(list, 0) != NULL);
}

void
mln_find_places_list_ports(GtkListBox *list)
{
  g_autoptr(GPtrArray) ports = mln_serial_list();
  g_autoptr(GHashTable) fresh = g_hash_table_new(g_str_hash, g_str_equal);
  GtkListBoxRow *row;

  for (guint i = 0; i < ports->len; i++)
    g_hash_table_add(fresh, ((MlnSerialPort *)ports->pdata[i])->path);
  for (int i = 0; (row = gtk_list_box_get_row_at_index(list, i));) {
    if (g_hash_table_remove(fresh, gtk_widget_get_name(GTK_WIDGET(row))))
      i++;
    else
      gtk_list_box_remove(list, GTK_WIDGET(row));
  }
  for (guint i = 0; i < ports->len; i++) {
    const MlnSerialPort *port = ports->pdata[i];

    if (g_hash_table_contains(fresh, port->path))
      add_place(list, port->path, port->description, port->device);
  }
}

gboolean
mln_find_places_read(GtkEditable *typed, GtkListBox *networks, GtkListBox *ports, GArray *places,
                     GError **error)
{
  GtkListBox *lists[] = {networks, ports};
  g_autoptr(GString) all = g_string_new(gtk_editable_get_text(typed));
  GtkListBoxRow *row;

  g_string_replace(all, " - ", "-", 0);
  for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
    for (int j = 0; (row = gtk_list_box_get_row_at_index(lists[i], j)); j++)
      if (mln_row_is_ticked(row))
        mln_text_append_item(all, " ", gtk_widget_get_name(GTK_WIDGET(row)));

  g_auto(GStrv) words = mln_text_split(all->str, " ,;");
  for (char **word = words; *word; word++) {
    MlnSearchPlace place;

    if (!mln_search_place_parse(*word, &place, error))
      return FALSE;
    g_array_append_val(places, place);
  }
  return places->len > 0 ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("Select a network or a serial port, or type where to search"));
}
