/* A simulated colorimeter, in a simulated hand that takes it to whichever panel it is aimed at. */
#pragma once

#include "base/clock.h"
#include "sensor/sensor.h"
#include "sim/panel.h"

#define MLN_TYPE_SIM_SENSOR (mln_sim_sensor_get_type())
G_DECLARE_FINAL_TYPE(MlnSimSensor, mln_sim_sensor, MLN, SIM_SENSOR, MlnSensor)

struct _MlnSimSensor {
  MlnSensor parent_instance;

  /* These may be changed at any time. */
  MlnSimPanel *panel; /* the one that it rests on, or NULL */
  gboolean is_stuck;  /* the hand stays where it is */
  gboolean is_lost;
  MlnSpot spot;
  int picture;            /* what the source shows */
  gboolean keeps_picture; /* nobody changes that when asked */
  guint climb;            /* for so many readings after each move it sees only the room */
  guint readings;

  GHashTable *panels;
  GRand *rand;
  guint climbing;
  gboolean is_open;
  MlnTimer timer;
};

/* @panels leads from a display's key to its MlnSimPanel. Each reading's level has 0.2% of noise. */
MlnSimSensor *mln_sim_sensor_new(GHashTable *panels, guint32 seed);
