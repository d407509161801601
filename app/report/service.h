/* What a service report lists. The engine draws it from the history. */
#pragma once

#include <glib.h>

typedef enum {
  MLN_SERVICE_FOUND,    /* alerts, failed runs, and changes that did not go through Mullion */
  MLN_SERVICE_CHANGED,  /* through Mullion */
  MLN_SERVICE_REPLACED, /* panels, and displays that have joined or left the site */
  MLN_SERVICE_OPEN,     /* what is wrong as the report is written */
  MLN_N_SERVICE_PARTS,
} MlnServicePart;

/* Its text is plain and translated, and may be empty. */
typedef struct {
  MlnServicePart part;
  gint64 first; /* as mln_clock_real() gives it; both are 0 if the time is not known */
  gint64 last;
  guint times;
  char *displays;
  char *what; /* "Brightness: 40 → 60" */
  char *by;   /* "Window · Repair" */
} MlnServiceLine;

typedef struct {
  gint64 since;     /* the earliest time that it covers, or 0 for the whole history */
  char *span;       /* sentences that say which time it covers */
  GPtrArray *lines; /* MlnServiceLine, the oldest first */
} MlnService;

MlnService *mln_service_new(void);
void mln_service_free(MlnService *service);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnService, mln_service_free)

/* Adds a copy of @line, and returns it. */
MlnServiceLine *mln_service_add(MlnService *service, const MlnServiceLine *line);

/* "2026-03-02 19:04", in local time. */
char *mln_report_format_time(gint64 time);
