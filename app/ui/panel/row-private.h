#pragma once

#include "ui/panel/row.h"

typedef struct {
  void (*build)(MlnRow *self);

  /* Optional. It may add to the subtitle. */
  void (*show)(MlnRow *self, const MlnShared *shared, GString *subtitle);

  /* For a kind whose controls are too wide to stand beside the title in a side panel. */
  void (*narrow)(MlnRow *self);
  gboolean only_shows; /* it has no control */
} MlnRowKind;

struct _MlnRow {
  AdwActionRow parent_instance;

  MlnWorkspace *workspace;
  MlnGroup *group;
  const MlnFeature *feature;
  const MlnRowKind *kind;
  GtkWidget *spinner;
  GtkWidget *controls; /* a box */
  GtkWidget *below;    /* a box under the title, or NULL unless the row is narrow */
  GtkWidget *retry;    /* NULL until a display has missed a change */
  GtkWidget *unblock;  /* NULL until a state has blocked the feature */
  GtkWidget *control;  /* the main one */
  gboolean showing;    /* what the control does now comes from the display, not the user */

  /* Numbers only. */
  GtkWidget *scale;
  GtkWidget *shift;
  gboolean is_light; /* the number is percent of the matched light, and not the feature's */
  double full_light;
  gboolean shift_chosen; /* by the user */
  gboolean known;
  gboolean held;
  gboolean dragging;
  MlnTimer rest;
};

extern const MlnRowKind mln_row_reading, mln_row_switch, mln_row_choice, mln_row_text,
    mln_row_action;
extern const MlnRowKind mln_row_slider, mln_row_light, mln_row_together, mln_row_schedule;

GtkWidget *mln_row_new_of_kind(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature,
                               const MlnRowKind *kind);
void mln_row_stretch_control(MlnRow *self);
void mln_row_refresh(MlnRow *self);

/* Adds a control at the row's end. The first that is added is the main one, and bears its name. */
GtkWidget *mln_row_add(MlnRow *self, GtkWidget *control);

void mln_row_write(MlnRow *self, MlnValue value);
