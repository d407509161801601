/* A page of the manual as widgets. */
#pragma once

#include "ui/widgets/common.h"

typedef struct {
  const char *folder; /* of its pictures, as a resource path */
  GCallback on_link;  /* for each label's "activate-link", with @owner first */
  GObject *owner;
  GHashTable *anchors; /* gains each heading's anchor, such as "lock-up", with its label */
} MlnMarkdownSpec;

GtkWidget *mln_markdown_new(GBytes *text, const MlnMarkdownSpec *spec);
