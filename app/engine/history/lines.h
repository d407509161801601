/* The history as people read it: one line for one job, however many displays it changed. */
#pragma once

#include "engine/history/history.h"

typedef enum {
  MLN_LINE_CHANGE,
  MLN_LINE_OUTSIDE, /* a change that did not go through Mullion */
  MLN_LINE_ALERT,
  MLN_LINE_ALERT_ENDED,
  MLN_LINE_RUN, /* a run of the timetable that failed */
  MLN_LINE_REPORT,
} MlnHistoryLineKind;

/* All of its text is plain, and translated. */
typedef struct {
  MlnHistoryLineKind kind;
  gint64 time;         /* of its first entry */
  char *title;         /* "Brightness: 40 → 60" */
  char *subtitle;      /* "Lobby wall · Timetable · Recall “Day”" */
  GPtrArray *displays; /* those of its MlnDisplay that are still in the site */
  GPtrArray *details;  /* a string for each entry: "Lobby A · Brightness: 40 → 60" */
} MlnHistoryLine;

void mln_history_line_free(MlnHistoryLine *line);

/* The MlnHistoryLine for the entries that @query finds, newest first. It reads them all, so ask for
 * a day or so at a time. If @text is not empty, only lines that hold it are listed. */
GPtrArray *mln_history_list_lines(MlnHistory *self, const MlnHistoryQuery *query, const char *text,
                                  GError **error);

/* "Window", "Outside Mullion". */
char *mln_history_describe_by(const char *by);
/* "Brightness: 40 → 60", with the labels of the values' models. Either value may be unknown. */
char *mln_history_describe_change(const char *feature, const MlnValue *from, const MlnValue *to);
