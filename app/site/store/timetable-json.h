/* A site's timetable as the document's members "timetable", "holidays", "timetable-ran" and
 * "timetable-displays". */
#pragma once

#include "site/store/json.h"
#include "site/timetable.h"

void mln_timetable_to_json(MlnSite *site, JsonObject *document);

JsonObject *mln_holiday_to_json(const MlnHoliday *holiday);

/* These set *@error if anything is wrong. Any thread. */
void mln_timetable_entry_check_json(JsonObject *object, GError **error);
void mln_holiday_check_json(JsonObject *object, GError **error);

/* @document has been checked, and its scenes have been loaded. */
void mln_timetable_load_json(MlnSite *site, JsonObject *document);
