/* The facts that the PDF, the CSV file and the drift baseline share. They are worked out once from
 * a survey, which is a finished batch that has read every feature of the displays. */
#pragma once

#include "site/verdict.h"

typedef struct {
  MlnWall *wall;
  GPtrArray *steps;    /* the MlnStep of its surveyed displays, row by row; never empty */
  GPtrArray *features; /* mln_report_list_settings() of @steps */
  MlnSettings
      *differing; /* the usual value of each setting in which the tiles should agree, and do not */
  MlnWallVerdict *verdict;
  guint unanswered;     /* tiles that did not answer */
  guint misconfigured;  /* tiles that are not set up as drawn */
  guint unchecked;      /* tiles that were left out of the survey, or are in standby */
  gboolean fails;       /* the verdict is FAIL */
  gboolean is_on_cover; /* the PDF has its measurements on the first page */
} MlnReportWall;

typedef struct {
  MlnSite *site;
  MlnBatch *survey;
  GPtrArray *steps; /* the survey's MlnStep */
  GPtrArray *walls; /* MlnReportWall, for each wall with a surveyed display */
  char *title;
  char *date;
} MlnReport;

/* It borrows from @site and @survey, and is valid until the site's next edit. */
MlnReport *mln_report_new(MlnSite *site, MlnBatch *survey);
void mln_report_free(MlnReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnReport, mln_report_free)

/* The serial number that @step read, or else the one that the site has stored. */
const char *mln_report_serial(const MlnStep *step);

/* The MlnFeature of each setting that any of @steps read, in the order that the window has them. */
GPtrArray *mln_report_list_settings(const GPtrArray *steps);

/* The value of @name that most of @steps read, or NULL if none read it. */
const MlnValue *mln_report_usual(const GPtrArray *steps, const char *name);

/* How many of @steps read another value for @name than the usual one. */
guint mln_report_count_unusual(const GPtrArray *steps, const char *name);

/* Whether the tiling that @step read agrees with @wall's plan. Values that could not be read are
 * taken to agree. */
gboolean mln_report_is_as_drawn(MlnWall *wall, const MlnStep *step);

/* The two formats, in csv.c and pdf.c. */
GBytes *mln_report_to_csv(const MlnReport *report);
GBytes *mln_report_to_pdf(const MlnReport *report, GError **error);
