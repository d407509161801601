#include "sensor/sensor.h"

#include "base/text.h"

#include <glib/gi18n.h>

/* Below this, in cd/m², it is not looking at a white. */
#define DARK 0.5

typedef struct {
  char *name;
  GTask *task;
  gboolean is_reading;
} MlnSensorPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MlnSensor, mln_sensor, G_TYPE_OBJECT)

static MlnSensorPrivate *
own(MlnSensor *self)
{
  return mln_sensor_get_instance_private(self);
}

static void
mln_sensor_dispose(GObject *object)
{
  mln_sensor_close(MLN_SENSOR(object));
  g_clear_pointer(&own(MLN_SENSOR(object))->name, g_free);
  G_OBJECT_CLASS(mln_sensor_parent_class)->dispose(object);
}

static void
mln_sensor_class_init(MlnSensorClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_sensor_dispose;
  g_signal_new("request", MLN_TYPE_SENSOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_STRING);
  g_signal_new("pressed", MLN_TYPE_SENSOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
mln_sensor_init(MlnSensor *self)
{
}

const char *
mln_sensor_get_name(MlnSensor *self)
{
  return own(self)->name ? own(self)->name : "";
}

void
mln_sensor_set_name(MlnSensor *self, const char *name)
{
  g_free(own(self)->name);
  own(self)->name = mln_text_clean(name);
}

guint
mln_sensor_get_settle_ms(MlnSensor *self)
{
  return MLN_SENSOR_GET_CLASS(self)->settle_ms;
}

static void
begin(MlnSensor *self, gboolean is_reading, GAsyncReadyCallback callback, gpointer user_data)
{
  g_assert(!own(self)->task);
  own(self)->task = g_task_new(self, NULL, callback, user_data);
  own(self)->is_reading = is_reading;
  (is_reading ? MLN_SENSOR_GET_CLASS(self)->read : MLN_SENSOR_GET_CLASS(self)->open)(self);
}

void
mln_sensor_open_async(MlnSensor *self, GAsyncReadyCallback callback, gpointer user_data)
{
  begin(self, FALSE, callback, user_data);
}

void
mln_sensor_read_async(MlnSensor *self, GAsyncReadyCallback callback, gpointer user_data)
{
  begin(self, TRUE, callback, user_data);
}

gboolean
mln_sensor_is_asked(MlnSensor *self)
{
  return own(self)->task != NULL;
}

static gboolean
is_light(MlnXyz light)
{
  return light.y >= DARK && light.y <= MLN_LUMINANCE_MAX && light.x > 0 && light.x < 10 * light.y &&
         light.z > 0 && light.z < 20 * light.y;
}

void
mln_sensor_end(MlnSensor *self, MlnXyz light, GError *error)
{
  g_autoptr(GTask) task = g_steal_pointer(&own(self)->task);

  if (!error && own(self)->is_reading && !is_light(light))
    mln_fail(&error, MLN_ERROR_MISREAD, _("The sensor sees no white. Is white on the wall?"));
  if (!task)
    g_clear_error(&error);
  else if (error)
    g_task_return_error(task, error);
  else
    g_task_return_pointer(task, g_memdup2(&light, sizeof light), g_free);
}

gboolean
mln_sensor_finish(MlnSensor *self, GAsyncResult *result, MlnXyz *light, GError **error)
{
  g_autofree MlnXyz *read = g_task_propagate_pointer(G_TASK(result), error);

  if (read && light)
    *light = *read;
  return read != NULL;
}

void
mln_sensor_proceed(MlnSensor *self)
{
  if (MLN_SENSOR_GET_CLASS(self)->proceed)
    MLN_SENSOR_GET_CLASS(self)->proceed(self);
}

void
mln_sensor_aim(MlnSensor *self, const char *key)
{
  if (MLN_SENSOR_GET_CLASS(self)->aim)
    MLN_SENSOR_GET_CLASS(self)->aim(self, key);
}

void
mln_sensor_pose(MlnSensor *self, MlnSpot spot, int picture)
{
  if (MLN_SENSOR_GET_CLASS(self)->pose)
    MLN_SENSOR_GET_CLASS(self)->pose(self, spot, picture);
}

void
mln_sensor_close(MlnSensor *self)
{
  MLN_SENSOR_GET_CLASS(self)->close(self);
  mln_sensor_end(self, (MlnXyz){0},
                 g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, _("Cancelled")));
}
