#include "ui/workspace/tellers.h"

#define SHOWN "mln-tellers"
#define FUNC "mln-tells"

/* The tellers that are on screen. */
static GPtrArray *
list_shown(MlnWorkspace *workspace)
{
  if (!g_object_get_data(G_OBJECT(workspace), SHOWN))
    g_object_set_data_full(G_OBJECT(workspace), SHOWN, g_ptr_array_new(),
                           (GDestroyNotify)g_ptr_array_unref);
  return g_object_get_data(G_OBJECT(workspace), SHOWN);
}

static void
on_map(MlnWorkspace *workspace, GtkWidget *teller)
{
  if (!g_ptr_array_find(list_shown(workspace), teller, NULL))
    g_ptr_array_add(list_shown(workspace), teller);
  g_signal_emit_by_name(workspace, "told");
}

static void
on_unmap(MlnWorkspace *workspace, GtkWidget *teller)
{
  g_ptr_array_remove(list_shown(workspace), teller);
  g_signal_emit_by_name(workspace, "told");
}

void
mln_tellers_add(MlnWorkspace *workspace, GtkWidget *teller, MlnTellsFunc func)
{
  if (g_object_get_data(G_OBJECT(teller), FUNC))
    return;
  g_object_set_data(G_OBJECT(teller), FUNC, func);
  MLN_CONNECT(teller, "map", on_map, workspace);
  MLN_CONNECT(teller, "unmap", on_unmap, workspace);
  if (gtk_widget_get_mapped(teller))
    on_map(workspace, teller);
}

gboolean
mln_tellers_cover(MlnWorkspace *workspace, MlnDisplay *display, const GtkWidget *except)
{
  const GPtrArray *shown = list_shown(workspace);

  for (guint i = 0; i < shown->len; i++) {
    MlnTellsFunc tells = g_object_get_data(shown->pdata[i], FUNC);

    if (shown->pdata[i] != except && tells(shown->pdata[i], display))
      return TRUE;
  }
  return FALSE;
}
