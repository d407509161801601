/* One simulated display. It holds its state as the bytes of its reports, and is as strict as its
 * table: what the manual forbids is refused, and noted as a violation. */
#pragma once

#include "base/clock.h"
#include "model/timer-lists.h"
#include "sim/faults.h"
#include "sim/light.h"

typedef enum {
  MLN_SIM_OBEYS,
  MLN_SIM_REFUSES_SET,
  MLN_SIM_REFUSES_ALL, /* as a platform without the feature does */
  MLN_SIM_IGNORES_SET, /* it acknowledges, and changes nothing */
  MLN_SIM_SAYS_NOTHING,
} MlnSimManner;

typedef struct {
  MlnBytes report;
  MlnBytes saved; /* what survives Power Off, on a model that must be told to save */
  MlnSimManner manner;
  gboolean is_selected; /* among the commands that share its Get */
  guint gets;
  guint sets;      /* those that were carried out */
  guint pretended; /* those that were only acknowledged */
} MlnSimSlot;

#define MLN_SIM_PRESETS 10

typedef struct {
  const MlnModel *model;
  guint8 id;
  gboolean misses_broadcasts;
  gboolean dead;        /* it hears nothing */
  gboolean cuts_off;    /* it passes nothing on to the panels after it on the cable */
  guint8 first_auto_id; /* NEC: the ID from which it would number its chain, or 0 for 1 */
  guint8 auto_id_count; /* NEC: how many panels it last numbered */
  MlnSimManner manner;  /* towards every command whose slot obeys */
  guint lag_ms;         /* how much later than its neighbours it replies */
  guint start_ms;       /* how long it still reports "off" after Power On */
  MlnFaults faults;
  gint64 clock_offset_s;
  MlnSimLight light;
  GPtrArray *violations; /* strings */

  MlnSimSlot *slots;   /* by command */
  MlnSettings *unread; /* the values that no report carries */
  MlnSettings *presets[MLN_SIM_PRESETS];
  MlnTimerLists timers; /* LG: without their switches and inputs */
  MlnBytes timer_inputs;
  MlnTimerPages timer_pages; /* the numbers under which mln_sim_panel_put() has put them */
  gboolean is_playing;       /* its own player runs */
  guint32 queued_ip;         /* the IP address that it was sent, or 0 */
  guint32 new_ip;            /* the same once it is confirmed, until its line has moved there */
  MlnTime on_at;
  MlnTime off_at;
  MlnTime warm_at;
  MlnTime settled_at;
} MlnSimPanel;

MlnSimPanel *mln_sim_panel_new(const MlnModel *model, guint8 id, const char *serial);
void mln_sim_panel_free(MlnSimPanel *panel);
/* Makes it a new one from the box, with its clock never set. Only its monitor ID stays. */
void mln_sim_panel_renew(MlnSimPanel *panel, const MlnModel *model, const char *serial);

void mln_sim_panel_set_faults(MlnSimPanel *panel, MlnFaults faults);

/* As its menu would. */
void mln_sim_panel_set_id(MlnSimPanel *panel, guint8 id);

/* What it holds now, or MLN_VALUE_NONE. */
MlnValue mln_sim_panel_get(MlnSimPanel *panel, const char *name);

/* Changes a value as its remote control would, past every check. */
void mln_sim_panel_put(MlnSimPanel *panel, const char *name, MlnValue value);

/* The slot of the command that is home to the feature @name, which the model must have. */
MlnSimSlot *mln_sim_panel_slot(MlnSimPanel *panel, const char *name);

gboolean mln_sim_panel_is_on(MlnSimPanel *panel);

/* The light that it gives on white, as X, Y and Z. */
void mln_sim_panel_shine(MlnSimPanel *panel, double xyz[3]);
/* The same at @spot, while it is sent the picture @source. A built-in pattern covers that. */
void mln_sim_panel_shine_at(MlnSimPanel *panel, MlnSpot spot, int source, double xyz[3]);
void mln_sim_panel_violate(MlnSimPanel *panel, const MlnRequest *request, const char *rule);

/* FALSE if the display stays silent. With @only_pretend, a Set is acknowledged and not applied. */
gboolean mln_sim_panel_answer(MlnSimPanel *panel, const MlnRequest *request, gboolean only_pretend,
                              MlnReply *reply);

/* The value that @feature starts with. */
MlnValue mln_sim_first_value(const MlnFeature *feature);

/* Carries out a checked change, with all that follows from it. */
void mln_sim_panel_apply(MlnSimPanel *panel, const MlnFeature *feature, const MlnValue *value);
