#include "owner/files.h"

#include "base/file.h"

#include <gio/gunixoutputstream.h>
#include <glib/gstdio.h>
#include <sys/mman.h>

struct MlnFileList {
  GVariant *files;
  GPtrArray *missing; /* the paths of output files that did not exist */
};

/* It reads one byte more than any command takes, so that the command itself refuses it. */
static GVariant *
read_pipe(const char *path)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, NULL);
  g_autofree guint8 *data = stream ? g_malloc(MLN_JSON_SIZE_MAX + 1) : NULL;
  gsize size = 0;

  return stream && g_input_stream_read_all(G_INPUT_STREAM(stream), data, MLN_JSON_SIZE_MAX + 1,
                                           &size, NULL, NULL)
             ? g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, data, size, 1)
             : NULL;
}

/* A name such as /dev/stdin or /dev/fd/63 means something else in each process. */
static gboolean
is_per_process(const char *name)
{
  return g_str_has_prefix(name, "/dev/") || g_str_has_prefix(name, "/proc/");
}

static GVariant *
describe_file(const MlnCliFile *file, GPtrArray *missing)
{
  const char *given = *file->name;
  const char *name = file->takes_dash && g_str_equal(given, "-") ? "/dev/stdin" : given;
  g_autofree char *folder = g_get_current_dir();
  /* The "/./" makes the path unlike any other text, so that messages can get the name back. */
  g_autofree char *path = is_per_process(name)       ? mln_file_resolve(name)
                          : g_path_is_absolute(name) ? g_strdup(name)
                                                     : g_strconcat(folder, "/./", name, NULL);
  GStatBuf info;
  gboolean exists = g_stat(name, &info) == 0;
  gboolean is_pipe =
      exists && !S_ISDIR(info.st_mode) && (!S_ISREG(info.st_mode) || is_per_process(name));

  if (!exists && !file->is_input)
    g_ptr_array_add(missing, g_strdup(path));
  return g_variant_new("(^aym@ay)", path, file->is_input && is_pipe ? read_pipe(name) : NULL);
}

/* With @only_pipes, the other files keep their names. */
static void
give(MlnCli *cli, GVariant *files, gboolean only_pipes)
{
  g_autoptr(GArray) wanted = mln_cli_list_files(cli);

  for (guint i = 0; i < MIN(wanted->len, g_variant_n_children(files)); i++) {
    const MlnCliFile *file = &g_array_index(wanted, MlnCliFile, i);
    g_autoptr(GVariant) contents = NULL;
    const char *path;

    g_variant_get_child(files, i, "(^&aym@ay)", &path, &contents);
    if (!contents && !only_pipes)
      mln_cli_redirect_file(cli, file, path, NULL);
    if (!contents)
      continue;

    int copy = memfd_create("mullion-input", MFD_CLOEXEC);
    g_autoptr(GOutputStream) stream = copy < 0 ? NULL : g_unix_output_stream_new(copy, TRUE);
    gboolean is_copied =
        stream && g_output_stream_write_all(stream, g_variant_get_data(contents),
                                            g_variant_get_size(contents), NULL, NULL, NULL);
    /* Not /proc/self, since the sensor's program is given one of these. */
    g_autofree char *place = g_strdup_printf("/proc/%d/fd/%d", getpid(), is_copied ? copy : -1);
    mln_cli_redirect_file(cli, file, place, G_OBJECT(stream));
  }
}

MlnFileList *
mln_file_list_new(MlnCli *cli)
{
  g_autoptr(GArray) files = mln_cli_list_files(cli);
  MlnFileList self = {.missing = g_ptr_array_new_with_free_func(g_free)};
  GVariantBuilder list;

  g_variant_builder_init(&list, G_VARIANT_TYPE("a(aymay)"));
  for (guint i = 0; i < files->len; i++)
    g_variant_builder_add_value(&list,
                                describe_file(&g_array_index(files, MlnCliFile, i), self.missing));
  self.files = g_variant_ref_sink(g_variant_builder_end(&list));
  give(cli, self.files, TRUE);
  return g_memdup2(&self, sizeof self);
}

void
mln_file_list_free(MlnFileList *self)
{
  g_variant_unref(self->files);
  g_ptr_array_unref(self->missing);
  g_free(self);
}

GVariant *
mln_file_list_describe(const MlnFileList *self)
{
  return self->files;
}

void
mln_file_list_apply_umask(const MlnFileList *self)
{
  mode_t mask = umask(0);

  umask(mask);
  for (guint i = 0; i < self->missing->len; i++)
    if (g_file_test(self->missing->pdata[i], G_FILE_TEST_IS_REGULAR))
      (void)g_chmod(self->missing->pdata[i], 0666 & ~mask);
}

void
mln_files_give(MlnCli *cli, GVariant *files)
{
  give(cli, files, FALSE);
}
