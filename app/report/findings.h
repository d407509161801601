/* What a report says, whichever form it takes. */
#pragma once

#include "site/verdict.h"

typedef struct {
  MlnSite *site;
  MlnBatch *survey;
  char *title;
  char *date;
} MlnReport;

/* What a step read, in words; empty if it did not. */
char *mln_report_value(const MlnStep *step, const char *name);

/* Its serial number as read, or else as the site has it. */
const char *mln_report_serial(const MlnStep *step);

/* The steps of @wall's displays, as MlnStep, row by row. */
GPtrArray *mln_report_wall_steps(const MlnReport *report, MlnWall *wall);

/* The MlnFeature of each setting that any of @steps read, in the window's order. */
GPtrArray *mln_report_settings(const GPtrArray *steps);

/* Whether those of @steps that read @feature disagree on it, though they are not meant to. */
gboolean mln_report_differs(const GPtrArray *steps, const MlnFeature *feature);

/* The value of @feature that most of @steps read, or NULL. */
const MlnValue *mln_report_usual(const GPtrArray *steps, const MlnFeature *feature);

/* Whether the display read as @wall's plan has it. One that could not be read gets the benefit. */
gboolean mln_report_is_as_drawn(MlnWall *wall, const MlnStep *step);

/* How many of a wall's tiles have each flaw. */
typedef struct {
  guint silent;
  guint astray;
  guint unread;   /* it is left out of the report, or in standby */
  gboolean fails; /* the wall's verdict is FAIL */
} MlnFlaws;

MlnFlaws mln_report_find_flaws(const MlnReport *report, MlnWall *wall,
                               const MlnWallVerdict *verdict);
