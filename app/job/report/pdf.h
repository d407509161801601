#pragma once

#include "job/report/findings.h"

GBytes *mln_report_to_pdf(const MlnReport *report, GError **error);
