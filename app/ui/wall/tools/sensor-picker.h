/* Chooses the sensor, its display type and a correction file.
 *
 * Signals:
 *   "changed" ()  mln_sensor_picker_is_ready() may be different */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_SENSOR_PICKER (mln_sensor_picker_get_type())
G_DECLARE_FINAL_TYPE(MlnSensorPicker, mln_sensor_picker, MLN, SENSOR_PICKER, GtkBox)

/* Searches for connected sensors. With a @demo, offers only its simulated sensor instead. */
void mln_sensor_picker_look(MlnSensorPicker *self, MlnDemo *demo);
gboolean mln_sensor_picker_is_ready(MlnSensorPicker *self);
MlnSensor *mln_sensor_picker_make(MlnSensorPicker *self);
