/* A model table as text: its groups and keys, laid over those of the tables that it inherits.
 * Every key remembers its file and line, so that a mistake can be pointed at.
 *
 * Each flag is stored as a key of its own, under the flag's name, whether the file has it in a
 * "flags" list or as an old true-or-false key. So either form overrides the other, flag by flag. */
#pragma once

#include "model/table/flags.h"

#define MLN_TABLE_FORMAT 1
#define MLN_TABLE_SIZE_MAX 1000000
#define MLN_TABLE_GROUPS_MAX 2000

typedef struct {
  char *value;
  const char *file; /* interned */
  guint line;
  const char *written_as; /* for a flag: the key as written, "flags" or its old key */
  gboolean is_inverse;    /* for a flag: the value "false" switches it on */
} MlnKey;

/* [type name], such as [feature brightness]. */
typedef struct {
  const char *type; /* interned, like the next two */
  const char *name;
  const char *file;
  guint line;
  GHashTable *keys; /* name -> MlnKey */
} MlnKeyGroup;

typedef struct {
  GPtrArray *groups;   /* MlnKeyGroup, in order of first appearance */
  GPtrArray *mistakes; /* strings; shared with whoever loads the table */
} MlnSource;

MlnSource *mln_source_new(GPtrArray *mistakes);
void mln_source_free(MlnSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSource, mln_source_free)

/* Reads one file into an empty source. Unknown and repeated groups and keys are mistakes. */
void mln_source_parse(MlnSource *source, const char *file, const char *text);

/* The keys of a [command], which a feature with a command of its own takes too. */
GStrv mln_source_command_keys(void);

/* Merges @top into @source. Where both have a key, that of @top wins. */
void mln_source_overlay(MlnSource *source, const MlnSource *top);

MlnKeyGroup *mln_source_find(const MlnSource *source, const char *type, const char *name);

MlnKeyGroup *mln_group_new_like(const MlnKeyGroup *group, const char *name);
void mln_group_free(MlnKeyGroup *group);
void mln_group_overlay(MlnKeyGroup *group, const MlnKeyGroup *top);

/* Replaces @word by @text in every value. */
void mln_group_substitute(MlnKeyGroup *group, const char *word, const char *text);

/* NULL if the key is missing or empty. */
const char *mln_group_text(const MlnKeyGroup *group, const char *key);

/* Records a mistake in @key, or in the group as a whole if that key is not there. */
void mln_source_mistake(const MlnSource *source, const MlnKeyGroup *group, const char *key,
                        const char *format, ...) G_GNUC_PRINTF(4, 5);

/* These return @otherwise if the key is missing. If it is invalid, they also record a mistake. */
int mln_source_int(const MlnSource *source, const MlnKeyGroup *group, const char *key, int min,
                   int max, int otherwise);
gboolean mln_source_flag(const MlnSource *source, const MlnKeyGroup *group, const char *name,
                         gboolean otherwise);
guint mln_source_pick(const MlnSource *source, const MlnKeyGroup *group, const char *key,
                      const char *const *names, guint otherwise);

/* The bits of the flags of @level that are on in @group. */
guint mln_source_flags(const MlnSource *source, const MlnKeyGroup *group, MlnFlagLevel level);

/* Translated and interned, or NULL. */
const char *mln_group_label(const MlnKeyGroup *group, const char *key);
