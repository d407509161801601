/* Typed values, and lists of them by feature name. A value means the same on every model: a choice
 * is its name, never its code. */
#pragma once

#include "model/schedule.h"

/* Room for the longest text of a display, as UTF-8, and for the names of all its inputs. */
#define MLN_TEXT_MAX 256

typedef enum {
  MLN_VALUE_NONE, /* unknown, or an action's missing argument */
  MLN_VALUE_NUMBER,
  MLN_VALUE_SWITCH,
  MLN_VALUE_CHOICE,
  MLN_VALUE_TEXT,
  MLN_VALUE_SCHEDULE,
  MLN_VALUE_DATE,
  MLN_VALUE_TIME,
  MLN_VALUE_NOW, /* this computer's date or time at the moment of sending */
} MlnValueType;

typedef struct {
  int year;
  int month;
  int day;
} MlnDate;

/* The model that a value was read from, or meant for. A raw code or a level means something else on
 * another model: see model/carry.h. */
typedef struct {
  const struct MlnModel *model; /* NULL for a value that the user has just given */
  int max;                      /* the display's own maximum; 0 to use the table's */
} MlnOrigin;

/* A plain value: copy it by assignment. */
typedef struct {
  MlnValueType type;
  union {
    int number;
    gboolean on;
    char text[MLN_TEXT_MAX]; /* a text, or a choice's name */
    MlnSchedule schedule;
    MlnDate date;
    int minutes; /* since midnight */
  };
  MlnOrigin origin; /* it does not count when values are compared */
} MlnValue;

MlnValue mln_value_number(int number);
MlnValue mln_value_switch(gboolean on);
MlnValue mln_value_choice(const char *name);
MlnValue mln_value_text(const char *text);

/* The form that scripts and files use; it never depends on the locale. */
char *mln_value_to_string(const MlnValue *value);

gboolean mln_value_equal(const MlnValue *a, const MlnValue *b);

/* Compares the text forms, since a value from a file holds a choice as text. Returns FALSE if
 * either is NULL. */
gboolean mln_value_reads_as(const MlnValue *a, const MlnValue *b);

gboolean mln_value_is_choice(const MlnValue *value, const char *name);

/* The most frequent value in @values, an array of MlnValue pointers in which NULLs are skipped. On
 * a tie, the value that reached that count first. NULL if there are no values. */
const MlnValue *mln_value_most_common(const GPtrArray *values);

typedef struct {
  const char *name; /* interned */
  MlnValue value;
} MlnSetting;

/* Settings in the order they were first put, each name once. */
typedef struct {
  MlnSetting *items;
  guint len;
} MlnSettings;

MlnSettings *mln_settings_new(void);
MlnSettings *mln_settings_new_one(const char *name, MlnValue value);
MlnSettings *mln_settings_copy(const MlnSettings *settings);
void mln_settings_free(MlnSettings *settings);
void mln_settings_put(MlnSettings *settings, const char *name, MlnValue value);
void mln_settings_put_all(MlnSettings *settings, const MlnSettings *more);
void mln_settings_remove(MlnSettings *settings, const char *name);
/* Gives the values that have no origin the origin @model, which may be NULL. */
void mln_settings_set_origin(MlnSettings *settings, const struct MlnModel *model);

/* Ignores the order. NULL equals an empty list. */
gboolean mln_settings_equal(const MlnSettings *a, const MlnSettings *b);
/* The value of @name. NULL if it is missing, or if @settings is NULL. */
const MlnValue *mln_settings_get(const MlnSettings *settings, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSettings, mln_settings_free)
