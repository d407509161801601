#include "base/notify.h"

static G_DEFINE_QUARK(mln_recorded_properties, recorded)

void
mln_notify_changes(gpointer object, GParamSpec *const *properties, guint count)
{
  /* A handler may drop the caller's reference. */
  g_autoptr(GObject) held = g_object_ref(object);
  GArray *recorded = g_object_get_qdata(held, recorded_quark());
  gboolean is_first = recorded == NULL;

  if (is_first) {
    recorded = g_array_sized_new(FALSE, TRUE, sizeof(GValue), count);
    g_array_set_size(recorded, count);
    g_array_set_clear_func(recorded, (GDestroyNotify)g_value_unset);
    g_object_set_qdata_full(held, recorded_quark(), recorded, (GDestroyNotify)g_array_unref);
  }

  for (guint id = 1; id < count; id++) {
    GValue *old = &g_array_index(recorded, GValue, id);
    GValue now = G_VALUE_INIT;

    /* g_object_get_property() would look each property up by its name. */
    g_value_init(&now, properties[id]->value_type);
    G_OBJECT_GET_CLASS(held)->get_property(held, id, &now, properties[id]);

    gboolean has_changed = !is_first && g_param_values_cmp(properties[id], old, &now) != 0;
    g_value_unset(old);
    *old = now;
    if (has_changed)
      g_object_notify_by_pspec(held, properties[id]);
  }
}
