/* A strip across a page that says something lasting, with one button. Any further actions are in a
 * menu beside it. */
#pragma once

#include "ui/widgets/common.h"

#define MLN_TYPE_BANNER (mln_banner_get_type())
G_DECLARE_FINAL_TYPE(MlnBanner, mln_banner, MLN, BANNER, GtkBox)

typedef struct {
  const char *text; /* NULL hides the banner */
  gboolean is_trouble;
  struct {
    const char *label;
    const char *action;
  } buttons[4]; /* the main action is the first that has a label */
} MlnNotice;

void mln_banner_show(MlnBanner *self, MlnNotice notice);
