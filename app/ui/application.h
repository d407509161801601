#pragma once

#include <adwaita.h>

#define MLN_TYPE_APPLICATION (mln_application_get_type())
G_DECLARE_FINAL_TYPE(MlnApplication, mln_application, MLN, APPLICATION, AdwApplication)

MlnApplication *mln_application_new(void);
