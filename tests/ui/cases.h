#pragma once

#include "drive.h"

/* Adds a test that has the demo open, and that ends with every control on screen having a name. */
void add_demo_case(const char *path, GTestFunc func);

void add_panel_cases(void);
void add_wall_cases(void);
void add_wall_page_cases(void);
void add_binding_cases(void);
void add_blocked_cases(void);
void add_chain_cases(void);
void add_lifetime_cases(void);
void add_look_cases(void);
void add_number_cases(void);
void add_owner_cases(void);
void add_plan_cases(void);
void add_pin_cases(void);
void add_remote_cases(void);
void add_scene_cases(void);
void add_search_cases(void);
void add_compare_cases(void);
void add_today_cases(void);
void add_site_cases(void);
void add_desktop_cases(void);
void add_first_day_cases(void);
void add_history_cases(void);
void add_sensor_cases(void);
void add_hand_over_cases(void);
void add_timetable_cases(void);
void add_trouble_cases(void);
