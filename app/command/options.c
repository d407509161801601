/* The options of all commands. Each row of the table in commands.c says which of them it takes. */

#include "base/text.h"
#include "command/command-private.h"
#include "config.h"

#include <glib/gi18n.h>

typedef struct {
  const char *name;
  GOptionArg kind;
  glong offset; /* in MlnOptions */
  const char *summary;
  const char *value;
} Option;

/* Text is taken as a file name, so that GLib leaves its bytes alone in any locale. */
#define TEXT(member) G_OPTION_ARG_FILENAME, G_STRUCT_OFFSET(MlnOptions, member)
#define LIST(member) G_OPTION_ARG_FILENAME_ARRAY, G_STRUCT_OFFSET(MlnOptions, member)
#define FLAG(member) G_OPTION_ARG_NONE, G_STRUCT_OFFSET(MlnOptions, member)

static const Option all[] = {
    {"display", LIST(displays), N_("A display’s address, or a name in the site"), N_("ADDRESS")},
    {"model", TEXT(model), N_("Use this model’s table, without identifying"), N_("MODEL")},
    {"site", TEXT(site), N_("The site file"), N_("FILE")},
    {"demo", FLAG(demo), N_("Use simulated displays"), NULL},
    {"json", FLAG(json), N_("Print one JSON object"), NULL},
    {"trace", FLAG(trace), N_("Write the decoded traffic to standard error"), NULL},
    {"record", TEXT(record), N_("Save the traffic, without serial numbers or addresses"),
     N_("FILE")},
    {"timeout", TEXT(timeout), N_("Allow each reply this many milliseconds, for slow links"), "MS"},
    {"yes", FLAG(yes), N_("Agree to what cannot be undone"), NULL},
    {"version", FLAG(version), N_("Show the version"), NULL},
    {"mac", TEXT(mac), N_("The display’s MAC address, for Wake-on-LAN"), "MAC"},
    {"broadcast", FLAG(broadcast),
     N_("set, restore, recall, scan: no other display is on these displays’ daisy chains"), NULL},
    {"plan", FLAG(plan), N_("set, wall, scene save: send nothing, and leave it to repair"), NULL},
    {"map", LIST(maps), N_("clone: a network of this site, and what it is in the new one"),
     N_("OLD=NEW")},
    {"shift", FLAG(shift), N_("set: move the highest to this value, and the others by as much"),
     NULL},
    {"ids", TEXT(ids), N_("scan, number: the monitor IDs to try"), N_("IDS")},
    {"port", TEXT(port), N_("scan: the TCP port to try"), "N"},
    {"thorough", FLAG(thorough), N_("scan: try every ID, with the full wait"), NULL},
    {"other-rates", FLAG(other_rates), N_("scan: also try rates other than 9600 baud"), NULL},
    {"gateway", TEXT(gateway), N_("address: the gateway’s IP address"), "IP"},
    {"dns", TEXT(dns), N_("address: the DNS server’s IP address"), "IP"},
    {"first", TEXT(first), N_("number: the first display’s monitor ID"), "N"},
    {"size", TEXT(size), N_("wall: its columns and rows, such as 3x3"), N_("SIZE")},
    {"order", TEXT(order), N_("wall: rows, columns, snake or column-snake"), N_("ORDER")},
    {"corner", TEXT(corner), N_("wall: where the first display hangs, such as bottom-left"),
     N_("CORNER")},
    {"rotation", TEXT(rotation), N_("wall: how far the panels are turned clockwise, 0, 90 or 270"),
     N_("DEGREES")},
    {"empty", TEXT(empty), N_("wall: the tiles without a display, such as 3,6"), N_("TILES")},
    {"sides", TEXT(sides), N_("wall: usual, or swapped if the displays take rows for columns"),
     N_("ORDER")},
    {"seam", TEXT(seam), N_("wall: the seam width in mm, across and down"), "MM[,MM]"},
    {"name", TEXT(name), N_("The name of a wall, a snapshot, a holiday or the site"), N_("NAME")},
    {"delete", FLAG(deletes), N_("snapshot, timetable holidays: delete what is named"), NULL},
    {"check", TEXT(check), N_("models: a table to check"), N_("FILE")},
    {"white", TEXT(white), N_("match: the white, as 6500 or 0.3127,0.3290"), N_("WHITE")},
    {"luminance", TEXT(luminance),
     N_("match: the luminance in cd/m², or shop-window, lobby or control-room"), "CD"},
    {"grey", TEXT(grey), N_("measure, match: also this gray, such as 30"), N_("PERCENT")},
    {"edges", FLAG(edges), N_("measure, match: also the edges at each seam"), NULL},
    {"correction", TEXT(correction), N_("measure, match: a CCMX or CCSS file for the sensor"),
     N_("FILE")},
    {"display-type", TEXT(display_type),
     N_("measure, match: the sensor’s letter for the backlight, such as e"), N_("TYPE")},
    {"hands-free", FLAG(hands_free), N_("match: notice when the sensor is on the next tile"), NULL},
    {"start-over", FLAG(start_over), N_("match: use no earlier readings; number: do not resume"),
     NULL},
    {"tolerance", TEXT(tolerance),
     N_("match, report: percent of luminance and Δu′v′, such as 2,0.002"), N_("LIMITS")},
    {"client", TEXT(client), N_("report: the client’s name"), N_("NAME")},
    {"installer", TEXT(installer), N_("report: the installer’s name"), N_("NAME")},
    {"logo", TEXT(logo), N_("report: a logo, as PNG"), N_("FILE")},
    {"by-eye", FLAG(by_eye), N_("report: sign unmeasured walls as matched by eye"), NULL},
    {"service", FLAG(service), N_("report: what has happened since the last report"), NULL},
    {"since", TEXT(since), N_("history, report: from this time, such as 2026-03-01T18:00"),
     N_("TIME")},
    {"until", TEXT(until), N_("history: up to this time"), N_("TIME")},
    {"by", TEXT(by), N_("history: window, command, timetable, remote or outside"), N_("WHO")},
    {"feature", TEXT(feature), N_("history: only the changes of this feature"), N_("FEATURE")},
    {"samples", FLAG(samples), N_("history: temperatures and hours instead"), NULL},
    {"at", TEXT(at), N_("restore: what the displays held at this time"), N_("TIME")},
    {"sheet", TEXT(sheet), N_("import: the workbook’s sheet to read"), N_("NAME")},
    {"com", LIST(com), N_("import: the local port for a Windows COM port"), "COM3=/dev/ttyUSB0"},
    {"update", FLAG(update), N_("import: change the displays that the site has already"), NULL},
    {"fill-down", FLAG(fill_down), N_("import: an empty room or address repeats the one above"),
     NULL},
    {"from", TEXT(from), N_("timetable list: the runs from this time on"), N_("TIME")},
    {"count", TEXT(count), N_("timetable list: how many runs"), "N"},
    {"interval", TEXT(interval), N_("watch, serve: the pause between polls"), N_("SECONDS")},
    {"run", TEXT(run), N_("watch, serve: a program to start for each event"), N_("PROGRAM")},
    {"hot", TEXT(hot), N_("watch, serve: the temperature limit in °C"), N_("DEGREES")},
    {"listen", TEXT(listen), N_("serve: offer remote access at this address"), N_("HOST:PORT")},
    {"cert", TEXT(cert), N_("serve: a PEM file with a certificate and its key, for HTTPS"),
     N_("FILE")},
    {"scenes-only", FLAG(scenes_only), N_("token add: it may only look, and recall scenes"), NULL},
};

static char
short_name_of(const Option *option)
{
  return g_str_equal(option->name, "display") ? 'd' : g_str_equal(option->name, "yes") ? 'y' : '\0';
}

void
mln_options_add_to(MlnOptions *options, GOptionContext *context)
{
  GOptionEntry entries[G_N_ELEMENTS(all) + 1] = {0};

  for (gsize i = 0; i < G_N_ELEMENTS(all); i++)
    entries[i] = (GOptionEntry){.long_name = all[i].name,
                                .short_name = short_name_of(&all[i]),
                                .arg = all[i].kind,
                                .arg_data = G_STRUCT_MEMBER_P(options, all[i].offset),
                                .description = all[i].summary,
                                .arg_description = all[i].value};
  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

gboolean
mln_options_check(const MlnOptions *options, const MlnCliCommand *command, GError **error)
{
  g_autofree char *names =
      g_strconcat("display model site demo json trace record timeout yes ", command->options, NULL);
  g_auto(GStrv) taken = g_strsplit(names, " ", -1);

  for (const Option *option = all; option < all + G_N_ELEMENTS(all); option++) {
    gboolean given = option->kind == G_OPTION_ARG_NONE
                         ? G_STRUCT_MEMBER(gboolean, options, option->offset)
                         : G_STRUCT_MEMBER(gpointer, options, option->offset) != NULL;

    if (given && !g_strv_contains((const char *const *)taken, option->name))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s does not take --%s"), command->name,
                      option->name);
  }
  return TRUE;
}

void
mln_options_clear(MlnOptions *options)
{
  for (const Option *option = all; option < all + G_N_ELEMENTS(all); option++)
    if (option->kind == G_OPTION_ARG_FILENAME)
      g_free(G_STRUCT_MEMBER(char *, options, option->offset));
    else if (option->kind == G_OPTION_ARG_FILENAME_ARRAY)
      g_strfreev(G_STRUCT_MEMBER(GStrv, options, option->offset));
}

void
mln_options_list_files(MlnOptions *options, GArray *files)
{
  for (const Option *option = all; option < all + G_N_ELEMENTS(all); option++) {
    MlnCliFile file = {.name = G_STRUCT_MEMBER_P(options, option->offset),
                       .is_input = !g_str_equal(option->name, "site")};

    /* A recording is written by the caller's own process. */
    if (g_strcmp0(option->value, "FILE") == 0 && !g_str_equal(option->name, "record") &&
        !mln_text_is_empty(*file.name))
      g_array_append_val(files, file);
  }
}
