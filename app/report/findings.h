/* The facts that the PDF, the CSV file and the drift baseline share. They are worked out once from
 * a survey, which is a finished batch that has read every feature of the displays. */
#pragma once

#include "report/service.h"
#include "site/verdict.h"

/* The worst first. */
typedef enum {
  MLN_RESULT_FAIL,
  MLN_RESULT_NOT_PROVEN,
  MLN_RESULT_BY_EYE,
  MLN_RESULT_PASS,
} MlnWallResult;

/* "NOT PROVEN". */
const char *mln_wall_result_label(MlnWallResult result);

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
  gboolean is_by_eye;   /* the installer signs that its colors were matched by eye */
  gboolean is_on_cover; /* the PDF has its measurements on the first page */
} MlnReportWall;

typedef struct {
  MlnSite *site;
  MlnBatch *survey;
  GPtrArray *steps; /* the survey's MlnStep */
  GPtrArray *walls; /* MlnReportWall, for each wall with a surveyed display */
  char *title;      /* the site's name, or else its file's */
  char *date;
  const MlnService *service; /* set it to make this a service report */
} MlnReport;

/* It borrows from @site and @survey, and is valid until the site's next edit. */
MlnReport *mln_report_new(MlnSite *site, MlnBatch *survey);
void mln_report_free(MlnReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnReport, mln_report_free)

/* Whether @wall lacks nothing but measurements to pass. */
gboolean mln_report_wall_may_be_by_eye(const MlnReportWall *wall);
/* Signs those of @walls (MlnWall; may be NULL) that may be signed as matched by eye. */
void mln_report_sign_by_eye(MlnReport *report, const GPtrArray *walls);

MlnWallResult mln_report_wall_get_result(const MlnReportWall *wall);
/* The reasons for the result, such as "1 tile does not answer · Not measured". */
char *mln_report_wall_describe(const MlnReportWall *wall);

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

/* The two formats, in csv.c, service.c and pdf.c. */
GBytes *mln_service_to_csv(const MlnReport *report);
GBytes *mln_report_to_csv(const MlnReport *report);
GBytes *mln_report_to_pdf(const MlnReport *report, GError **error);
