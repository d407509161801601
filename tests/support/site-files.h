/* Opens, edits and saves site files, and fails the test on any error. */
#pragma once

#include "site/store/site-file.h"
#include "stage.h"

const char *sample_copy(void);
MlnSite *open_site(const char *path);
void save_site(MlnSite *site);
MlnDisplay *nth_display(MlnSite *site, guint position);
MlnDisplay *add_display(MlnSite *site, guint16 port, const char *name);
const char *names_of(MlnSite *site);
const char *names_in(const char *path);
