/* Turns a table's text into a model. Private to the loader. */
#pragma once

#include "model/model.h"
#include "model/table/source.h"

/* The pages, sections and feature names that all models share. */
typedef struct {
  MlnSource *source;
  GPtrArray *pages;    /* MlnPage */
  GPtrArray *sections; /* MlnSection */
} MlnCatalog;

typedef struct {
  const MlnCatalog *catalog;
  const MlnSource *source;
  MlnModel *model;
  GPtrArray *feature_groups; /* the merged MlnKeyGroup of each feature, by its index */
  GPtrArray *command_groups; /* the MlnKeyGroup of each command, by its index; not owned */
} MlnBuild;

/* Returns NULL if the table has mistakes, and adds those to @source's list. */
MlnModel *mln_build_model(const MlnCatalog *catalog, const MlnSource *source, const char *name);

/* Zeroed memory that lives as long as the model. */
#define mln_build_new(build, Type, n) ((Type *)mln_build_alloc(build, sizeof(Type) * (n)))
gpointer mln_build_alloc(const MlnBuild *build, gsize size);

/* Returns the command for @group, building it on first use. @group is a [command] group, or a
 * [feature] group with its own "get" or "set" key. */
MlnCommand *mln_build_command(const MlnBuild *build, const MlnKeyGroup *group);

/* Call it after all features are built. Lists @command's features, and works out the length of its
 * data and its report. */
void mln_build_finish_command(const MlnBuild *build, MlnCommand *command);

/* Parses the command code in @key into @code. Returns FALSE if the key is missing. */
gboolean mln_build_code(const MlnBuild *build, const MlnKeyGroup *group, const char *key,
                        MlnBytes *code);
/* Parses a field's position, BYTE[-LAST][/MASK], such as "1-2" or "2/0xF0". Bytes count from 1, as
 * in the manuals. Does nothing if @text is NULL. */
void mln_build_place(const MlnBuild *build, const MlnKeyGroup *group, const char *key,
                     const char *text, MlnPlace *place);
void mln_build_feature(const MlnBuild *build, MlnFeature *feature);
void mln_build_link_feature(const MlnBuild *build, MlnFeature *feature);
/* Call it after all features are built. Fills in each feature's blocked_by list. */
void mln_build_blocks(const MlnBuild *build);
void mln_build_choices(const MlnBuild *build, MlnFeature *feature);

/* Checks the finished model for mistakes that involve several keys, such as overlapping fields. */
void mln_build_check(const MlnBuild *build);
