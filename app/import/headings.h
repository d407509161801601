/* What one heading of a display list says about its column. */
#pragma once

#include "model/model.h"

typedef enum {
  MLN_COLUMN_IGNORED,
  MLN_COLUMN_NAME,
  MLN_COLUMN_ADDRESS,
  MLN_COLUMN_PORT,
  MLN_COLUMN_ID,
  MLN_COLUMN_MODEL,
  MLN_COLUMN_MAKE,
  MLN_COLUMN_TYPE,
  MLN_COLUMN_ROOM,
  MLN_COLUMN_MAC,
  MLN_COLUMN_SERIAL,
  MLN_COLUMN_NOTES,
  MLN_COLUMN_BAUD,
  MLN_COLUMN_FIXED,
  MLN_COLUMN_ID_ASSUMED,
  MLN_COLUMN_WALL,
  MLN_COLUMN_ROW,
  MLN_COLUMN_COLUMN,
  MLN_COLUMN_WALL_SIZE,
  MLN_COLUMN_SETTING, /* the value of a feature */
  MLN_N_COLUMNS,
} MlnColumn;

/* The equipment that a heading is about. */
typedef enum {
  MLN_SUBJECT_UNSAID,
  MLN_SUBJECT_DISPLAY, /* "IP (display)" */
  MLN_SUBJECT_GATEWAY, /* a serial gateway, or the network's */
  MLN_SUBJECT_OTHER,   /* "Player IP", "Old IP", "Subnet Mask" */
} MlnSubject;

typedef struct {
  MlnColumn column;
  const MlnFeature *feature; /* for MLN_COLUMN_SETTING: one model's feature of that name */
  MlnSubject subject;
  guint rank;          /* among the headings for @column; lower is better */
  gboolean is_vague;   /* a bare "ID" or "Port", which may be an asset tag or a switch's socket */
  gboolean is_subject; /* it names equipment and nothing else, such as "Media Players" */
} MlnHeading;

MlnHeading mln_heading_read(const char *text);

/* Translated. */
const char *mln_column_label(MlnColumn column);

/* An MlnFeature for each name of a setting that a list can hold, sorted by label. */
const GPtrArray *mln_heading_list_features(void);
