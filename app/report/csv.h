#pragma once

#include "report/findings.h"

GBytes *mln_report_to_csv(const MlnReport *report);
