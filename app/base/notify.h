/* Change notification for read-only properties that are computed from an object's state. */
#pragma once

#include <glib-object.h>

#define MLN_PARAM_READABLE (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)

/* Emits "notify" for each property whose value differs from that at the previous call for @object.
 * The first call only records the values. @properties and @count are what the class passed to
 * g_object_class_install_properties(). */
void mln_notify_changes(gpointer object, GParamSpec *const *properties, guint count);
