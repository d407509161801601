/* One open site, and all that its window's parts share: polling, health, undo, toasts and the work
 * under way. A window has one desk for its whole life.
 *
 * Signals:
 *   "toast" (AdwToast *)
 *   "work" ()                  mln_desk_get_work() is different
 *   "select" (GPtrArray *)     show these MlnDisplay or this MlnWall
 *   "pattern" ()               the test pattern, or the wall that it is for, is different */
#pragma once

#include "sim/demo.h"
#include "site/care/health.h"
#include "site/care/poller.h"
#include "site/group.h"
#include "site/history.h"
#include "ui/parts/widgets.h"
#include "ui/wall/pattern.h"

#define MLN_TYPE_DESK (mln_desk_get_type())
G_DECLARE_FINAL_TYPE(MlnDesk, mln_desk, MLN, DESK, GObject)

typedef struct {
  char *label;
  MlnBatch *batch;
  GCancellable *cancellable;
} MlnWork;

struct _MlnDesk {
  GObject parent_instance;

  GSettings *settings;
  MlnSite *site;
  MlnPoller *poller;
  MlnHealth *health;
  MlnHistory *history;
  MlnDemo *demo;     /* NULL unless this is the demo */
  GtkWidget *window; /* NULL once it has closed */

  gboolean broadcast; /* the user has asked for it, for the present selection */
  MlnSettings *copied;
  MlnTestPattern pattern;
  MlnWall *pattern_wall; /* may be NULL */

  GList *work; /* MlnWork, the newest first */
  AdwToast *last_toast;
  AdwToast *outcome_toast; /* weak */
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

typedef enum {
  MLN_OFFER_PASSING, /* the next toast ends it, since later steps build on what it would undo */
  MLN_OFFER_LASTING, /* it comes back after the next toast: the only way back from a removal */
} MlnOffer;

/* A toast with an Undo button. @undo gets @data first, and the toast frees it. */
void mln_desk_offer_undo(MlnDesk *self, MlnOffer offer, const char *text, GCallback undo,
                         gpointer data, GDestroyNotify free_data);

void mln_desk_select(MlnDesk *self, const GPtrArray *items);
void mln_desk_select_one(MlnDesk *self, GObject *item);

/* Adds those MlnAddress that the site lacks, and selects the first. Returns it, or NULL. */
MlnDisplay *mln_desk_add_addresses(MlnDesk *self, const GArray *addresses, const MlnModel *model,
                                   GPtrArray *added);

void mln_desk_set_pattern(MlnDesk *self, MlnTestPattern pattern, MlnWall *wall);

/* desk-work.c */

typedef enum {
  MLN_HOW_PLAIN = 0,
  MLN_HOW_LIVE = 1 << 0,      /* a step of a drag */
  MLN_HOW_CONTINUES = 1 << 1, /* and not its first */
  MLN_HOW_IN_ROW = 1 << 2,    /* a row shows a single display's failure, so no toast need */
  MLN_HOW_ANNOUNCED = 1 << 3, /* with progress, and a toast at the end */
} MlnHow;

typedef void (*MlnBatchFunc)(GObject *owner, MlnBatch *batch);

/* These record the change for Undo, and tell the user what failed. */
void mln_desk_write(MlnDesk *self, const char *label, MlnBatch *batch, MlnHow how);
void mln_desk_restore(MlnDesk *self, const char *label, MlnBatch *batch, MlnBatchFunc done,
                      GObject *owner);
void mln_desk_undo(MlnDesk *self, MlnHistorySide side);

/* Shows @batch's progress until it ends. Start it with the cancellable that is returned. */
GCancellable *mln_desk_track(MlnDesk *self, const char *label, MlnBatch *batch);
const MlnWork *mln_desk_get_work(MlnDesk *self);

/* Surveys with progress. @done is not called if that is cancelled. */
void mln_desk_survey(MlnDesk *self, const GPtrArray *displays, MlnFeatureFilter filter,
                     MlnBatchFunc done, GObject *owner);

/* Says how a batch that has ended went. */
void mln_desk_announce(MlnDesk *self, const char *label, MlnBatch *batch, MlnHow how);
