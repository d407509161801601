/* Looks for displays on one link. It sends only the identification commands and the serial number's
 * Get. Worker only. */
#pragma once

#include "link/link.h"
#include "model/model.h"

typedef struct {
  MlnAddress address;
  const MlnModel *model; /* NULL if there is a @problem */
  char *model_name;      /* as the display gives it; empty if it does not */
  char *serial;
  GError *problem;
  const MlnModel *sharing; /* set if several displays have this ID: their model, or its framing's */
  guint sharers;           /* how many they are; 0 if their answers collide */
} MlnFound;

void mln_found_free(MlnFound *found);

typedef struct {
  MlnEndpoint endpoint;
  const MlnIds *ids;
  guint blind_ids;   /* how many IDs to try while nothing has answered */
  gboolean every_id; /* otherwise a run of absent IDs ends the chain */
  gboolean thorough;
  gboolean usual_only; /* only the framings that are usual on its port */
  guint timeout_ms;
  guint connect_ms;

  /* The callback owns @found. */
  void (*found)(MlnFound *found, gpointer owner);
  void (*progress)(guint ids_done, gpointer owner);

  /* Called once, last. @codec is that of the displays, if there are any. @error says why the link
   * could not be opened. */
  void (*ended)(guint displays, const MlnCodec *codec, const GError *error, gpointer owner);
  gpointer owner;
} MlnSweepSpec;

typedef struct MlnSweep MlnSweep;

/* The sweep frees itself when it ends, which is never during this call. */
MlnSweep *mln_sweep_start(const MlnSweepSpec *spec);
void mln_sweep_cancel(MlnSweep *sweep);
