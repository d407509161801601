/* One open site, and all that its window's parts share: polling, health, jobs and toasts.
 * A window has one desk for its whole life.
 *
 * Signals:
 *   "toast" (AdwToast *)       NULL takes the present one away
 *   "select" (GPtrArray *)     show these MlnDisplay, this MlnWall, or the room in this
 * GtkStringObject "pattern" ()               the test pattern, or the wall that it is for, is
 * different */
#pragma once

#include "job/control/control.h"
#include "sim/demo.h"
#include "job/health/health.h"
#include "job/health/poller.h"
#include "display/group.h"

#include "ui/widgets/common.h"
#include "ui/wall/pattern.h"

#define MLN_TYPE_DESK (mln_desk_get_type())
G_DECLARE_FINAL_TYPE(MlnDesk, mln_desk, MLN, DESK, GObject)

struct _MlnDesk {
  GObject parent_instance;

  GSettings *settings;
  MlnSite *site;
  MlnPoller *poller;
  MlnHealth *health;
  MlnJobList *jobs;
  MlnDemo *demo;     /* NULL unless this is the demo */
  GtkWidget *window; /* NULL once it has closed */

  MlnSettings *copied;
  MlnTestPattern pattern;
  MlnWall *pattern_wall; /* may be NULL */

  AdwToast *last_toast;
};

/* Takes @site. */
MlnDesk *mln_desk_new(GSettings *settings, MlnSite *site);
MlnDesk *mln_desk_new_demo(GSettings *settings, GError **error);
MlnDesk *mln_desk_open(GSettings *settings, const char *path, gboolean create, GError **error);

/* Stops polling and pulsing, and lets the displays finish and save. @application is held till then.
 */
void mln_desk_close(MlnDesk *self, GApplication *application);

/* Site files that still exist, the last used first. */
GStrv mln_recent_sites(GSettings *settings);
void mln_desk_note_recent(MlnDesk *self);

/* The desk keeps the toast; add a button to it if need be. */
AdwToast *mln_desk_toast(MlnDesk *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

void mln_desk_select(MlnDesk *self, const GPtrArray *items);
void mln_desk_select_one(MlnDesk *self, GObject *item);

/* Selects the display, wall or room of that name. FALSE if there is none. */
gboolean mln_desk_select_named(MlnDesk *self, const char *name);
/* Adds those MlnAddress that the site lacks, and selects the first. Returns it, or NULL. */
MlnDisplay *mln_desk_add_addresses(MlnDesk *self, const GArray *addresses, const MlnModel *model,
                                   GPtrArray *added);

void mln_desk_set_pattern(MlnDesk *self, MlnTestPattern pattern, MlnWall *wall);

typedef void (*MlnBatchFunc)(GObject *owner, MlnBatch *batch);

/* Surveys with progress. @done is not called if that is cancelled, or the window has closed. */
void mln_desk_survey(MlnDesk *self, const GPtrArray *displays, MlnFeatureFilter filter,
                     MlnBatchFunc done, GObject *owner);
