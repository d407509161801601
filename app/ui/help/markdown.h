/* A page of the manual as widgets. */
#pragma once

#include "ui/widgets/common.h"

typedef struct {
  const char *folder; /* of its pictures, as a resource path */
  GCallback on_link;  /* for each label's "activate-link", with @owner first */
  GObject *owner;
  GHashTable *anchors; /* gains each heading's anchor, such as "lock-up", with its label */
} MlnMarkdownSpec;

/* Links name headings in English, so the anchors are made from the headings of @english. @text is
 * that page, or a translation with the same headings in the same order. */
GtkWidget *mln_markdown_new(GBytes *text, GBytes *english, const MlnMarkdownSpec *spec);
