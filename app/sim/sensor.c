#include "sim/sensor.h"

#include "sim/demo.h"

#include <glib/gi18n.h>
#include <math.h>

#define READING_MS 60
#define NOISE 0.002

G_DEFINE_FINAL_TYPE(MlnSimSensor, mln_sim_sensor, MLN_TYPE_SENSOR)

static double
draw_noise(GRand *rand)
{
  double radius = sqrt(-2 * log(1 - g_rand_double(rand)));

  return 1 + NOISE * radius * cos(2 * G_PI * g_rand_double(rand));
}

static void
on_time(gpointer owner)
{
  MlnSimSensor *self = owner;
  double xyz[3] = {21, 20, 14};
  double noise = draw_noise(self->rand);
  GError *error = NULL;

  if (self->panel && self->climbing == 0) {
    g_autoptr(GMutexLocker) held = mln_demo_hold();

    mln_sim_panel_shine_at(self->panel, self->spot, self->picture, xyz);
  }
  self->climbing -= self->climbing > 0 ? 1 : 0;
  self->readings += self->is_open ? 1 : 0;
  self->is_open = TRUE;
  if (self->is_lost)
    mln_fail(&error, MLN_ERROR_NO_SENSOR, _("The sensor was lost. Check its cable."));
  mln_sensor_end(MLN_SENSOR(self), (MlnXyz){xyz[0] * noise, xyz[1] * noise, xyz[2] * noise}, error);
}

static void
begin(MlnSensor *sensor)
{
  mln_timer_set_in(&MLN_SIM_SENSOR(sensor)->timer, READING_MS);
}

static void
stop(MlnSensor *sensor)
{
  mln_timer_stop(&MLN_SIM_SENSOR(sensor)->timer);
}

static void
aim(MlnSensor *sensor, const char *key)
{
  MlnSimSensor *self = MLN_SIM_SENSOR(sensor);
  MlnSimPanel *panel = g_hash_table_lookup(self->panels, key);

  if (self->is_stuck || panel == self->panel)
    return;
  self->panel = panel;
  self->climbing = self->climb;
}

static void
pose(MlnSensor *sensor, MlnSpot spot, int picture)
{
  MlnSimSensor *self = MLN_SIM_SENSOR(sensor);

  self->spot = spot;
  if (!self->keeps_picture)
    self->picture = picture;
}

static void
mln_sim_sensor_finalize(GObject *object)
{
  g_hash_table_unref(MLN_SIM_SENSOR(object)->panels);
  g_rand_free(MLN_SIM_SENSOR(object)->rand);
  G_OBJECT_CLASS(mln_sim_sensor_parent_class)->finalize(object);
}

static void
mln_sim_sensor_class_init(MlnSimSensorClass *klass)
{
  MlnSensorClass *sensor_class = MLN_SENSOR_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_sim_sensor_finalize;
  sensor_class->open = begin;
  sensor_class->read = begin;
  sensor_class->close = stop;
  sensor_class->aim = aim;
  sensor_class->pose = pose;
}

static void
mln_sim_sensor_init(MlnSimSensor *self)
{
  self->spot = MLN_SPOT_MIDDLE;
  self->picture = MLN_PICTURE_WHITE;
  mln_timer_init(&self->timer, on_time, self);
  mln_sensor_set_name(MLN_SENSOR(self), _("Simulated Sensor"));
}

MlnSimSensor *
mln_sim_sensor_new(GHashTable *panels, guint32 seed)
{
  MlnSimSensor *self = g_object_new(MLN_TYPE_SIM_SENSOR, NULL);

  self->panels = g_hash_table_ref(panels);
  self->rand = g_rand_new_with_seed(seed);
  return self;
}
