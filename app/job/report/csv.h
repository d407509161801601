#pragma once

#include "job/report/findings.h"

GBytes *mln_report_to_csv(const MlnReport *report);
