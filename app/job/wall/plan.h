#pragma once

#include "job/list.h"

typedef struct {
  const char *name; /* may be empty */
  const MlnModel *model;
  MlnSize size;
  MlnAddress first;
  gboolean is_chain; /* the monitor ID counts up from @first; otherwise the IP address does */
} MlnWallOrder;

/* A wall of new displays, row by row, that is in no site yet. Fails if the model cannot make
 * such a wall, or if @site has a display at one of the addresses. */
MlnWall *mln_wall_order_draw(const MlnWallOrder *order, MlnSite *site, GError **error);

/* Adds @wall and its displays to the site, as planned. */
gboolean mln_jobs_plan_wall(MlnJobList *jobs, MlnWall *wall, GError **error);
