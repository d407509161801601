/* A colorimeter. It does one thing at a time, on the main thread.
 *
 * Signals:
 *   "request" (const char *)  it waits until the user has done this, and mln_sensor_proceed()
 *   "pressed" ()              its own button was pressed */
#pragma once

#include "base/error.h"
#include "sensor/color.h"
#include "sensor/spot.h"

#define MLN_TYPE_SENSOR (mln_sensor_get_type())
G_DECLARE_DERIVABLE_TYPE(MlnSensor, mln_sensor, MLN, SENSOR, GObject)

/* Each of the first two ends in mln_sensor_end(), never before it has returned. */
struct _MlnSensorClass {
  GObjectClass parent_class;
  guint settle_ms; /* how long a display's light takes to follow a change */
  void (*open)(MlnSensor *self);
  void (*read)(MlnSensor *self);
  void (*close)(MlnSensor *self);
  void (*proceed)(MlnSensor *self);              /* optional, like the rest */
  void (*aim)(MlnSensor *self, const char *key); /* only a simulated hand follows this */
  void (*pose)(MlnSensor *self, MlnSpot spot, int picture);
};

/* Empty until it is open. */
const char *mln_sensor_get_name(MlnSensor *self);
guint mln_sensor_get_settle_ms(MlnSensor *self);

/* Both end in mln_sensor_finish(). */
void mln_sensor_open_async(MlnSensor *self, GAsyncReadyCallback callback, gpointer user_data);
void mln_sensor_read_async(MlnSensor *self, GAsyncReadyCallback callback, gpointer user_data);

/* After MLN_ERROR_MISREAD it can be asked again; any other error is final. */
gboolean mln_sensor_finish(MlnSensor *self, GAsyncResult *result, MlnXyz *light, GError **error);

void mln_sensor_proceed(MlnSensor *self);

/* The user has been asked to hold it to the display that has this key in its site. */
void mln_sensor_aim(MlnSensor *self, const char *key);

/* The user has been asked to hold it to @spot of that display, with @picture on the wall. */
void mln_sensor_pose(MlnSensor *self, MlnSpot spot, int picture);

/* Cancels what is under way, for good. */
void mln_sensor_close(MlnSensor *self);

/* For the kinds of sensor. */
void mln_sensor_set_name(MlnSensor *self, const char *name);
gboolean mln_sensor_is_asked(MlnSensor *self);

/* Ends the call that is under way, if any. It takes @error, which may be NULL. */
void mln_sensor_end(MlnSensor *self, MlnXyz light, GError *error);
