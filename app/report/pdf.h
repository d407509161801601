#pragma once

#include "report/findings.h"

GBytes *mln_report_to_pdf(const MlnReport *report, GError **error);
