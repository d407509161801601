/* The inspector's pages: what each is called, what it asks the user to look for, and what follows
 * it. */
#pragma once

#include "ui/wall/tools/tool.h"

/* Its text is not yet translated. Only @type is required. */
typedef struct {
  GType (*type)(void);
  const char *title;
  MlnToolId parent; /* itself for the two at the top */
  const char *hint;
  const char *pattern_label;
  MlnTestPattern pattern;
  gboolean is_by_eye;     /* the demo shows its rehearsal wall above the drawing */
  const char *next_label; /* of the button that leads to the next step */
} MlnToolSpec;

const MlnToolSpec *mln_tool_spec(MlnToolId id);
/* MLN_TOOL_CONTROL or MLN_TOOL_SET_UP. */
MlnToolId mln_tool_family(MlnToolId id);
