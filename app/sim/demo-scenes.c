#include "sim/demo-scenes.h"

#include <glib/gi18n.h>

typedef struct {
  guint column;
  guint row;
  guint columns; /* 0 ends a list */
  guint rows;
  const char *input;
} Zone;

typedef struct {
  const char *name;
  int brightness;
  const char *white;
  Zone zones[4]; /* none for standby */
} Scene;

static const Scene scenes[] = {
    {N_("Day"), 95, "6500k", {{0, 0, 3, 3, "hdmi1"}}},
    {N_("Evening"), 55, "3200k", {{0, 0, 3, 3, "hdmi1"}}},
    {N_("Event"), 95, "6500k", {{0, 0, 2, 2, "dp1"}, {2, 0, 1, 3, "ops"}, {0, 2, 2, 1, "hdmi1"}}},
    {N_("Night")},
};

static void
write_values(GString *text, const Scene *scene, guint column, guint row)
{
  g_string_append_printf(text, "\"power\": \"%s\"", scene->zones[0].columns ? "on" : "off");
  for (const Zone *zone = scene->zones; zone->columns; zone++)
    if (column >= zone->column && column < zone->column + zone->columns && row >= zone->row &&
        row < zone->row + zone->rows)
      g_string_append_printf(text,
                             ", \"input\": \"%s\", \"brightness\": %d, \"color-temperature\": "
                             "\"%s\", \"tile-enabled\": true, \"tile-columns\": %u, \"tile-rows\": "
                             "%u, \"tile-position\": %u",
                             zone->input, scene->brightness, scene->white, zone->columns,
                             zone->rows,
                             (row - zone->row) * zone->columns + column - zone->column + 1);
}

static void
write_layout(GString *text, const Scene *scene, const MlnDemoWall *wall, guint first_number)
{
  g_string_append_printf(
      text, "{\"wall\": \"" MLN_DEMO_ATRIUM "\", \"columns\": %u, \"rows\": %u, \"tiles\": [",
      wall->columns, wall->rows);
  for (guint i = 0; i < wall->columns * wall->rows; i++)
    g_string_append_printf(text, "%s\"demo-%u\"", i ? ", " : "", first_number + i);
  g_string_append(text, "], \"zones\": [");
  /* One picture on the whole wall is written as no zones. */
  for (const Zone *zone = scene->zones; scene->zones[1].columns && zone->columns; zone++)
    g_string_append_printf(
        text, "%s{\"column\": %u, \"row\": %u, \"columns\": %u, \"rows\": %u, \"input\": \"%s\"}",
        zone > scene->zones ? ", " : "", zone->column + 1, zone->row + 1, zone->columns, zone->rows,
        zone->input);
  g_string_append(text, "]}");
}

char *
mln_demo_write_scenes(const MlnDemoWall *wall, guint first_number, const guint16 *ports)
{
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *taken = g_date_time_format(now, "%Y-%m-%dT%H:%M:%S%:z");
  GString *text = g_string_new(NULL);

  for (guint nth = 0; nth < G_N_ELEMENTS(scenes); nth++) {
    g_autofree char *name = g_strdelimit(g_strdup(_(scenes[nth].name)), "\"\\", '\'');

    g_string_append_printf(text,
                           "%s{\"key\": \"demo-scene-%u\", \"name\": \"%s\", \"taken\": \"%s\", "
                           "\"scene\": true, \"displays\": [",
                           nth ? ", " : "", nth + 1, name, taken);
    for (guint i = 0; i < wall->columns * wall->rows; i++) {
      g_string_append_printf(text,
                             "%s{\"key\": \"demo-%u\", \"name\": \"%s %u\", \"address\": "
                             "\"%u@127.0.0.1:%u\", \"model\": \"%s\", \"values\": {",
                             i ? ", " : "", first_number + i, wall->label, i + 1,
                             wall->tiles[i]->id, ports[i], wall->tiles[i]->model->name);
      write_values(text, &scenes[nth], i % wall->columns, i / wall->columns);
      g_string_append(text, "}}");
    }
    g_string_append(text, "], \"layouts\": [");
    if (scenes[nth].zones[0].columns)
      write_layout(text, &scenes[nth], wall, first_number);
    g_string_append(text, "]}");
  }
  return g_string_free(text, FALSE);
}
