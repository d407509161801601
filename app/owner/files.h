/* The files that a forwarded command names. The owner has another working directory and other
 * standard streams, so it gets a path for each file, or the contents if the file is a pipe. */
#pragma once

#include "command/caller.h"

/* In the process that forwards. */

typedef struct MlnFileList MlnFileList;

/* Looks at the files of a parsed command, and reads the pipes among them to their end. From then
 * on the command reads its copies of them, so that it can still be run in this process. */
MlnFileList *mln_file_list_new(MlnCli *cli);
void mln_file_list_free(MlnFileList *self);
/* a(aymay): for each file its path, and its contents if it is a pipe. */
GVariant *mln_file_list_describe(const MlnFileList *self);
/* Gives the files that the owner has created the permissions that this process's umask asks for. */
void mln_file_list_apply_umask(const MlnFileList *self);

/* In the owner. Makes a parsed command use the files of mln_file_list_describe(). */
void mln_files_give(MlnCli *cli, GVariant *files);
