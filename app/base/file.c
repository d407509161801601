#include "base/file.h"

#include "base/error.h"
#include "base/text.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdio.h>

#define LINKS_MAX 40

static GBytes *
fail_with_errno(GError **error, int number)
{
  g_set_error_literal(error, G_IO_ERROR, (int)g_io_error_from_errno(number), g_strerror(number));
  return NULL;
}

GBytes *
mln_file_read(const char *path, gsize limit, GError **error)
{
  FILE *file = fopen(path, "rbe");
  if (!file)
    return fail_with_errno(error, errno);

  g_autoptr(GByteArray) data = g_byte_array_new();
  guint8 block[16384];
  gsize got;
  while (data->len <= limit && (got = fread(block, 1, sizeof block, file)) > 0)
    g_byte_array_append(data, block, (guint)got);
  int problem = ferror(file) ? errno : 0;
  (void)fclose(file);

  if (problem)
    return fail_with_errno(error, problem);
  if (data->len > limit) {
    g_autofree char *size = g_format_size(limit);
    mln_fail(error, MLN_ERROR_BAD_FILE, _("The file is larger than the limit of %s"), size);
    return NULL;
  }
  return g_byte_array_free_to_bytes(g_steal_pointer(&data));
}

static const char *
wide_encoding(const guint8 *data, gsize len)
{
  if (len >= 4 && memcmp(data, "\xFF\xFE\0\0", 4) == 0)
    return "UTF-32LE";
  if (len >= 4 && memcmp(data, "\0\0\xFE\xFF", 4) == 0)
    return "UTF-32BE";
  if (len >= 2 && memcmp(data, "\xFF\xFE", 2) == 0)
    return "UTF-16LE";
  if (len >= 2 && memcmp(data, "\xFE\xFF", 2) == 0)
    return "UTF-16BE";

  /* Without a mark, UTF-16 shows as a NUL beside every ASCII character. */
  gsize sample = MIN(len, 512);
  gsize nuls[2] = {0, 0};
  for (gsize i = 0; i < sample; i++)
    nuls[i % 2] += data[i] == 0;
  if (nuls[1] > sample / 8 && nuls[1] > 4 * nuls[0])
    return "UTF-16LE";
  if (nuls[0] > sample / 8 && nuls[0] > 4 * nuls[1])
    return "UTF-16BE";
  return NULL;
}

static char *
with_plain_line_ends(const char *text)
{
  GString *plain = g_string_new(NULL);

  while (g_str_has_prefix(text, "\xEF\xBB\xBF"))
    text += 3;
  for (const char *c = text; *c; c++) {
    if (*c == '\r' && c[1] == '\r' && c[2] == '\n')
      continue;
    if (*c == '\r' && c[1] == '\n')
      continue;
    g_string_append_c(plain, *c == '\r' ? '\n' : *c);
  }
  return g_string_free(plain, FALSE);
}

char *
mln_file_decode(GBytes *bytes, const char *legacy, gboolean *guessed, GError **error)
{
  gsize len;
  const char *data = g_bytes_get_data(bytes, &len);
  if (len == 0)
    return g_strdup("");

  const char *encoding = wide_encoding((const guint8 *)data, len);
  if (!encoding) {
    /* DOS programs end a file with Ctrl+Z, and some pad it with NULs. */
    while (len > 0 && (data[len - 1] == '\x1A' || data[len - 1] == '\0'))
      len--;
    gboolean utf8 = g_utf8_validate_len(data, len, NULL);
    encoding = utf8 || !legacy ? "UTF-8" : legacy;
    if (guessed)
      *guessed = !utf8;
  }

  gsize understood = 0;
  gsize written = 0;
  g_autofree char *text =
      g_convert(data, (gssize)len, "UTF-8", encoding, &understood, &written, NULL);
  if (!text || understood < len) {
    guint line = 1;

    for (gsize i = 0; i < understood; i++)
      line += data[i] == '\n' ? 1 : 0;
    mln_fail(error, MLN_ERROR_BAD_FILE, _("Line %u is not text in %s: save the file as UTF-8"),
             line, encoding);
    return NULL;
  }
  if (strlen(text) != written) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("This is not a text file: it holds NUL bytes"));
    return NULL;
  }
  return with_plain_line_ends(text);
}

char *
mln_file_resolve(const char *path)
{
  char *target = g_strdup(path);

  /* Unlike realpath(), this follows a link to a file that is yet to be made. */
  for (guint hops = 0; hops < LINKS_MAX; hops++) {
    g_autofree char *link = g_file_read_link(target, NULL);
    if (!link)
      break;

    g_autofree char *folder = g_path_get_dirname(target);
    g_free(target);
    target = g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
  }
  return target;
}

/* A rename would go round a write protection, and would replace a device or a pipe. */
static gboolean
check_replaceable(const char *path, GError **error)
{
  g_autofree char *target = mln_file_resolve(path);
  g_autofree char *folder = g_path_get_dirname(target);
  GStatBuf info;
  /* A link such as /dev/stdout may lead to a pipe, which has no name to resolve to. */
  gboolean exists = g_stat(path, &info) == 0 || g_lstat(target, &info) == 0;

  if (!exists && (errno != ENOENT || !*target))
    return mln_fail(error, MLN_ERROR_BAD_FILE, "%s", g_strerror(errno));
  if (exists && !S_ISREG(info.st_mode))
    return mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not a regular file"));
  if (exists && g_access(target, W_OK) != 0)
    return mln_fail(error, MLN_ERROR_BAD_FILE, _("It is read-only"));
  return g_access(folder, W_OK) == 0 ||
         mln_fail(error, MLN_ERROR_BAD_FILE, "%s", g_strerror(errno));
}

gboolean
mln_file_write(const char *path, const char *data, gssize len, GError **error)
{
  g_autofree char *target = mln_file_resolve(path);
  g_autofree char *folder = g_path_get_dirname(target);
  GStatBuf info;
  gboolean exists = g_stat(target, &info) == 0;

  if (!check_replaceable(path, error) ||
      !g_file_set_contents_full(target, data, len,
                                G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE,
                                exists ? (int)(info.st_mode & 0777) : 0666, error))
    return FALSE;
  /* Under sudo, the file would otherwise become root's, and a new one in a user's folder too. */
  if (!exists && (geteuid() != 0 || g_stat(folder, &info) != 0))
    return TRUE;
  if (lchown(target, geteuid() == 0 ? info.st_uid : (uid_t)-1, info.st_gid) == 0 && exists)
    /* The umask would otherwise take a shared file away from the rest of its group. */
    (void)g_chmod(target, info.st_mode & 0777);
  return TRUE;
}

GBytes *
mln_file_read_old(const char *path, gsize limit, GError **error)
{
  return g_file_test(path, G_FILE_TEST_IS_REGULAR) ? mln_file_read(path, limit, error)
                                                   : g_bytes_new_static("", 0);
}

gboolean
mln_file_blame(GError **error, const char *path)
{
  g_autofree char *name = g_filename_display_name(path);
  g_autofree char *clean = mln_text_clean(name);

  g_prefix_error(error, "%s: ", clean);
  return FALSE;
}

gboolean
mln_file_check_writable(const char *path, GError **error)
{
  return check_replaceable(path, error) || mln_file_blame(error, path);
}
