#include "model/older-form.h"

#include "base/error.h"
#include "model/field.h"

#include <glib/gi18n.h>

gboolean
mln_older_form_fits(const MlnCommand *command, const MlnBytes *data)
{
  const MlnPlace *lacks = &command->older_lacks;

  return lacks->size > 0 && data->len + lacks->size == command->data.bits.len &&
         data->len >= lacks->offset;
}

/* The timer feature whose off days are missing from the older form, or NULL. On such displays the
 * off days are the same as the on days. */
static const MlnFeature *
find_timer(const MlnCommand *command)
{
  const MlnPlace *lacks = &command->older_lacks;

  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnPlace *days = &(*each)->parts[MLN_PART_OFF_DAYS];

    if (days->size && days->offset >= lacks->offset && days->offset < lacks->offset + lacks->size)
      return *each;
  }
  return NULL;
}

static void
copy_part(const MlnFeature *timer, MlnPart from, MlnPart to, MlnBytes *data)
{
  guint32 code;

  if (mln_place_get(&timer->parts[from], data, &code))
    mln_place_put(&timer->parts[to], data, code);
}

MlnBytes
mln_older_form_widen(const MlnCommand *command, const MlnBytes *data)
{
  if (!mln_older_form_fits(command, data))
    return *data;

  const MlnPlace *lacks = &command->older_lacks;
  const MlnFeature *timer = find_timer(command);
  MlnBytes whole = {.len = (guint8)(lacks->offset + lacks->size)};

  memcpy(whole.data, data->data, lacks->offset);
  mln_bytes_append(&whole, data->data + lacks->offset, (gsize)(data->len - lacks->offset));
  if (timer) {
    copy_part(timer, MLN_PART_REPEAT, MLN_PART_OFF_REPEAT, &whole);
    copy_part(timer, MLN_PART_DAYS, MLN_PART_OFF_DAYS, &whole);
  }
  return whole;
}

gboolean
mln_older_form_narrow(const MlnCommand *command, MlnBytes *data, GError **error)
{
  gsize rest = (gsize)command->older_lacks.offset + command->older_lacks.size;
  MlnBytes whole = *data;

  data->len = command->older_lacks.offset;
  mln_bytes_append(data, whole.data + rest, whole.len - rest);

  MlnBytes back = mln_older_form_widen(command, data);
  return !find_timer(command) || mln_bytes_equal(&back, &whole) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("A timer of this display turns it on and off on the same days, so it cannot "
                    "run past midnight unless it runs daily. Use one timer for each time."));
}
