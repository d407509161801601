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

/* NULL if there are mistakes, which are then in the source's list. */
MlnModel *mln_build_model(const MlnCatalog *catalog, const MlnSource *source, const char *name);

/* Zeroed memory that lives as long as the model. */
#define mln_build_new(build, Type, n) ((Type *)mln_build_alloc(build, sizeof(Type) * (n)))
gpointer mln_build_alloc(const MlnBuild *build, gsize size);

/* The command that a [command] group or a feature's own keys describe. */
MlnCommand *mln_build_command(const MlnBuild *build, const MlnKeyGroup *group);

/* Once every feature is placed: lists each command's features and sizes its data. */
void mln_build_finish_command(const MlnBuild *build, MlnCommand *command);

/* FALSE if the key is missing. */
gboolean mln_build_code(const MlnBuild *build, const MlnKeyGroup *group, const char *key,
                        MlnBytes *code);
/* BYTE[-LAST][/MASK], counting from 1 as the manuals do. Does nothing without @text. */
void mln_build_place(const MlnBuild *build, const MlnKeyGroup *group, const char *key,
                     const char *text, MlnPlace *place);
void mln_build_feature(const MlnBuild *build, MlnFeature *feature);
void mln_build_link_feature(const MlnBuild *build, MlnFeature *feature);
/* Once every feature is built: gives each the states that block it. */
void mln_build_blocks(const MlnBuild *build);
void mln_build_choices(const MlnBuild *build, MlnFeature *feature);

/* Checks the finished model for mistakes that involve several keys, such as overlapping fields. */
void mln_build_check(const MlnBuild *build);
