/* A loaded model table. Nothing in it changes after loading, so any thread may read it. Every
 * string but those of choices is interned, and labels are translated. data/docs/model-tables.md
 * describes each key. */
#pragma once

#include "model/table/flags.h"
#include "model/value.h"
#include "protocol/codec.h"

/* The features that Mullion itself acts on. Each name means the same on every model. */
#define MLN_POWER "power"
#define MLN_INPUT "input"
#define MLN_MODEL_NAME "model-name"
#define MLN_SERIAL_NUMBER "serial-number"
#define MLN_MONITOR_ID "monitor-id"
#define MLN_TILE_ENABLED "tile-enabled"
#define MLN_TILE_COLUMNS "tile-columns"
#define MLN_TILE_ROWS "tile-rows"
#define MLN_TILE_POSITION "tile-position"
#define MLN_TEMPERATURE "temperature"
#define MLN_OPERATING_HOURS "operating-hours"
#define MLN_DIAGNOSIS "self-diagnosis"
#define MLN_PROTOCOL_VERSION "protocol-version"
#define MLN_MAC_ADDRESS "mac-address"
#define MLN_DATE "date"
#define MLN_TIME "time"

typedef enum {
  MLN_KIND_RANGE,
  MLN_KIND_CHOICE,
  MLN_KIND_SWITCH,
  MLN_KIND_TEXT,
  MLN_KIND_ACTION,
  MLN_KIND_SCHEDULE,
  MLN_KIND_DATE,
  MLN_KIND_TIME,
} MlnKind;

typedef enum {
  MLN_ACCESS_READ = 1 << 0,
  MLN_ACCESS_WRITE = 1 << 1,
  MLN_ACCESS_BOTH = MLN_ACCESS_READ | MLN_ACCESS_WRITE,
} MlnAccess;

/* The order in which several changes are written. Power Off goes after all of them. */
typedef enum {
  MLN_STAGE_POWER,
  MLN_STAGE_INPUT,
  MLN_STAGE_MODE,
  MLN_STAGE_VALUE,
  MLN_STAGE_LATE,
  MLN_STAGE_LOCK,
  MLN_STAGE_LAST,
} MlnStage;

typedef enum {
  MLN_ENCODING_PLAIN,
  MLN_ENCODING_SIGNED,
  MLN_ENCODING_DECIMAL, /* ASCII digits */
  MLN_ENCODING_COLUMNS, /* this and the next share the byte for a wall's size */
  MLN_ENCODING_ROWS,
  MLN_ENCODING_VERSION,  /* two bytes, read as 1.02 */
  MLN_ENCODING_CODES,    /* a list of choices, one to a byte */
  MLN_ENCODING_FLAGS,    /* a list of choices, each matching one byte's value */
  MLN_ENCODING_DOTTED,   /* digits, read as 03.30.70 */
  MLN_ENCODING_MAC,      /* twelve hex digits */
  MLN_ENCODING_IP,       /* four bytes, read as 192.0.2.1 */
  MLN_ENCODING_WHOLE,    /* a number that fills the whole report */
  MLN_ENCODING_HOLIDAYS, /* see holidays.h */
  MLN_ENCODING_STEPS,    /* the code counts multiples of the feature's step */
  MLN_ENCODING_KEYPAD,   /* this and the next are NEC's locks, which share a field */
  MLN_ENCODING_REMOTE,
} MlnEncoding;

/* The pieces of a schedule, a date or a time. */
typedef enum {
  MLN_PART_ENABLED,
  MLN_PART_ON_HOUR,
  MLN_PART_ON_MINUTE,
  MLN_PART_OFF_HOUR,
  MLN_PART_OFF_MINUTE,
  MLN_PART_INPUT,
  MLN_PART_DAYS,
  MLN_PART_WEEKLY,
  MLN_PART_DAILY,
  MLN_PART_TAG,
  MLN_PART_CENTURY,
  MLN_PART_YEAR,
  MLN_PART_MONTH,
  MLN_PART_DAY,
  MLN_PART_HOUR,
  MLN_PART_MINUTE,
  MLN_PART_AM,
  MLN_PART_WEEKDAY,
  MLN_PART_ON_AM, /* these six are for Samsung timers: see field-timer.c */
  MLN_PART_OFF_AM,
  MLN_PART_OFF_ENABLED,
  MLN_PART_OFF_DAYS,
  MLN_PART_REPEAT,
  MLN_PART_OFF_REPEAT,
  MLN_N_PARTS,
} MlnPart;

/* Where a number sits in a command's data. It is big-endian; a size of 0 means nowhere. */
typedef struct {
  guint8 offset;
  guint8 size;
  guint32 mask;
} MlnPlace;

/* Data with some bits fixed. */
typedef struct {
  MlnBytes bits;
  MlnBytes fixed; /* a mask, as long as @bits */
} MlnPattern;

typedef struct {
  const char *name;
  const char *label;
  const char *english; /* the label before translation */
  guint32 code;
  guint32 set_code;
  gboolean offered;    /* if FALSE, hidden from lists, but can be set by name */
  gboolean tagged;     /* as a schedule's input, it needs a tag */
  gboolean keeps_port; /* with this choice, the LAN port stays open in standby */
} MlnChoice;

typedef struct {
  const char *name;
  const char *label;
  const char *icon;
} MlnPage;

typedef struct {
  const char *name;
  const char *label;   /* may be NULL */
  const MlnPage *page; /* NULL for power and input, which are always in view */
  guint order;
} MlnSection;

typedef struct MlnFeature MlnFeature;

typedef struct {
  const char *name;
  guint index;
  MlnCommandFlags flags;
  gboolean has_get;
  gboolean has_set;
  MlnBytes get;
  MlnBytes set;
  MlnBytes select;    /* a Set that must go just before the Get, if any */
  MlnBytes short_get; /* the Get of protocol versions before @short_before, if that is set */
  MlnBytes lead;      /* byte values that may precede the report's data */
  double since;       /* the first protocol version with this command, or 0 */
  double short_before;
  MlnPlace older_lacks; /* the bytes that older displays leave out: see older-form.h */
  MlnBytes older_code;  /* the Get and Set code of those displays, if it differs */
  int ignores;          /* a data byte that means "no change" on some displays, or -1 */
  MlnPattern data;
  MlnPattern report;
  guint set_timeout_ms;
  guint settle_ms;              /* how long the display must be left alone after the Set */
  guint apply_ms;               /* how long a read-back may still show the old value */
  gboolean is_shortcut;         /* it carries a single feature that belongs to another command */
  const MlnFeature **features;  /* NULL ends it */
  const MlnFeature **ascending; /* values that must be in ascending order; NULL ends it */
} MlnCommand;

/* Says that a display refuses a feature while another feature, @holder, has the value @state. */
typedef struct MlnBlock {
  const MlnFeature *holder;
  /* A choice of @holder. NULL means the built-in player is active, in which reading @holder is
   * refused too. */
  const char *state;
  const char *cure; /* the choice of @holder that unblocks the feature */
  const struct MlnBlock *next;
} MlnBlock;

struct MlnFeature {
  const char *name;
  const char *label;
  const char *english;     /* the label before translation */
  const char *verb;        /* on an action's button */
  const char *description; /* may be NULL, like the next three */
  const char *unit;
  const char *warning; /* if set, the change cannot be undone and the user is asked first */
  const char *sample;  /* the simulator's first value */
  guint index;
  MlnKind kind;
  MlnAccess access;
  MlnStage stage;
  MlnFeatureFlags flags;
  const MlnSection *section;
  gboolean is_setting; /* saved in snapshots: read-write, and not "no-snapshot" */

  const MlnCommand *command;
  const MlnCommand *shortcut; /* used instead when no other feature of @command is wanted */
  MlnPlace place;
  MlnPlace set_place;
  MlnPlace max_place; /* where the report gives the real maximum */
  MlnPlace parts[MLN_N_PARTS];
  MlnEncoding encoding;
  int base; /* a wall's size byte holds (rows - 1) * base + columns */
  int min;
  int max;
  int keep;          /* the code for "leave it as it is", or -1 */
  int unknown;       /* the code for "there is no value", or -1 */
  int unless_given;  /* the code sent when only other features of the command are set, or -1 */
  int off_code;      /* for a switch with no field in the Set: the data that turns it off, or -1 */
  int off_if_listed; /* for a switch read from a list of codes: the code that means off, or -1 */
  int step;
  int divide; /* the value is the code divided by this, plus @add */
  int add;
  /* Millimeters of seam that one step of bezel compensation hides; 0 if unknown. */
  double mm_per_step;
  guint8 tag_max;
  gboolean is_gate;  /* another feature's "only-if" names this one */
  gboolean is_gated; /* it can be read or written only while @needs is @needs_choice */
  const MlnChoice *choices;
  guint n_choices;
  const MlnFeature *otherwise;  /* supplies the value if the user never chose one */
  const MlnFeature *offered_by; /* the feature that reports which choices this display supports */
  const MlnFeature *needs;      /* the feature that must be @needs_choice for this to work */
  const char *needs_choice;
  const MlnBlock *blocked_by; /* a list; may be NULL */
};

/* One item of "match": a reported text, usually the model name, that identifies this model. */
typedef struct {
  const MlnFeature *feature; /* NULL if the table has no model name to ask for */
  gboolean is_name;
  const char *pattern; /* NULL to match the versions from @first to @last */
  double first;
  double last;
} MlnClue;

/* A single Get that returns the one-byte reports of several commands at once. */
typedef struct {
  MlnBytes get;                /* empty if the model has none */
  const MlnCommand **commands; /* the command for each byte; NULL for an unused byte */
  guint len;
} MlnSummary;

/* The procedure by which a daisy chain gets its monitor IDs. */
typedef enum {
  MLN_AUTO_ID_NONE,
  MLN_AUTO_ID_SAMSUNG, /* the controller numbers one display after another */
  MLN_AUTO_ID_NEC,     /* the first display numbers the others */
} MlnAutoId;

typedef struct MlnModel {
  const char *name;
  const char *label;
  const char *origin; /* the path of a user's table; NULL if it is built in */
  const char *cable;  /* may be NULL, like @setup */
  const char *setup;
  const char *tiling_name; /* the maker's term for tiling */
  const MlnCodec *codec;
  MlnModelFlags flags;
  guint16 port;
  GStrv match;
  MlnClue *clues; /* one for each of @match */
  /* For a fallback table: an extra Get whose reply identifies the model, for displays that do and
   * do not report a name. Either may be empty. */
  MlnBytes ask_if_named;
  MlnBytes ask_if_nameless;
  MlnSummary summary;
  MlnAutoId auto_id;
  GStrv set_ip;        /* see set-ip.h; empty if its IP address cannot be set */
  double set_ip_since; /* the first protocol version with those commands, or 0 */
  /* For a fallback table: the table to use for a display that cannot be identified. */
  const char *if_nameless;
  /* If not 0, this is the fallback table for unknown models of its protocol, and protocols are
   * probed in the order of this number. */
  guint fallback;

  guint timeout_ms;
  guint probe_timeout_ms;
  guint attempts;
  guint gap_ms;
  guint silence_ms;
  guint start_ms;
  guint save_delay_ms;
  const MlnFeature *save;

  MlnFeature *features; /* in the window's order */
  guint n_features;
  MlnCommand *commands;
  guint n_commands;
  GPtrArray *owned;
  GStringChunk *strings;
} MlnModel;

void mln_model_free(MlnModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnModel, mln_model_free)

gboolean mln_model_has_flag(const MlnModel *model, MlnModelFlags flag);
gboolean mln_command_has_flag(const MlnCommand *command, MlnCommandFlags flag);
gboolean mln_feature_has_flag(const MlnFeature *feature, MlnFeatureFlags flag);

/* Finds a feature by its exact name. Returns NULL if there is none, or if @model is NULL. */
const MlnFeature *mln_model_feature(const MlnModel *model, const char *name);

/* Like mln_model_feature(), but returns NULL unless the feature allows @access. */
const MlnFeature *mln_model_feature_with(const MlnModel *model, const char *name, MlnAccess access);

/* The feature that sets how much light the panel gives: its backlight, or else its brightness.
 * NULL if the model can read and write neither. */
const MlnFeature *mln_model_light_level(const MlnModel *model);

/* Looks up a name loosely, as a user types it. The error lists the valid names. */
const MlnFeature *mln_model_find_feature(const MlnModel *model, const char *typed, GError **error);

/* Finds the command that matches @request, or NULL. @data gets the bytes after its code. */
const MlnCommand *mln_model_match_request(const MlnModel *model, const MlnRequest *request,
                                          MlnPurpose *purpose, MlnBytes *data);

MlnRequest mln_command_get_request(const MlnCommand *command, guint8 id);
MlnRequest mln_command_set_request(const MlnCommand *command, MlnRecipient id,
                                   const MlnBytes *data);
/* Converts a received report, in place, to the table's layout. Returns FALSE if the report fails a
 * "strict" command's checks, and must be treated as a refusal. */
gboolean mln_command_take_report(const MlnCommand *command, MlnBytes *report);
/* The first number in a text such as "SICP V1.88", or 0. */
double mln_version_of(const char *text);

/* The names that tables and mullionctl use; NULL ends each list. */
extern const char *const mln_kind_names[];
extern const char *const mln_access_names[];

/* Whether @model is never detected automatically, so that only the user can choose it. */
gboolean mln_model_is_only_chosen(const MlnModel *model);
