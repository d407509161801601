#include "site/comparison.h"

#include "model/carry.h"
#include "model/feature.h"

#include <glib/gi18n.h>

typedef struct {
  const MlnModel *model;
  const MlnFeature *feature;
  int max;
  MlnValue value;
} Side;

static Side
side_of(MlnDisplay *display, const MlnSettings *values, const char *name)
{
  MlnReading reading = mln_display_get_reading(display, name);
  const MlnValue *value = reading.feature ? mln_settings_get(values, name) : NULL;
  Side side = {.model = mln_display_get_model(display),
               .feature = reading.feature,
               .max = reading.max,
               .value = value ? *value : (MlnValue){0}};

  side.value.origin = (MlnOrigin){.model = side.model, .max = side.max};
  return side;
}

/* Whether pasting @from's value onto @to would leave it as it is. */
static MlnPairKind
judge_one_way(const Side *from, const Side *to)
{
  MlnValue value = from->value;
  MlnCarry carry = mln_carry(to->model, to->feature, to->max, &value);
  /* Paste leaves out a choice that the other model lacks, but such a choice does differ. */
  gboolean is_comparable =
      carry != MLN_CARRY_CODE && (carry != MLN_CARRY_LEFT || value.type != MLN_VALUE_NUMBER);

  return !is_comparable                         ? MLN_PAIR_UNMATCHED
         : mln_feature_took(&value, &to->value) ? MLN_PAIR_SAME
                                                : MLN_PAIR_DIFFERENT;
}

static MlnPairKind
judge(const Side *a, const Side *b)
{
  if (a->value.type == MLN_VALUE_NONE || a->value.type != b->value.type)
    return MLN_PAIR_UNMATCHED;

  /* Scaling rounds, so both ways are tried. The order of the displays must not matter. */
  MlnPairKind forth = judge_one_way(a, b);
  MlnPairKind back = judge_one_way(b, a);
  return MAX(forth, back);
}

static char *
describe(const Side *own, const Side *other)
{
  if (own->value.type == MLN_VALUE_NONE)
    return NULL;
  if (other->value.type == MLN_VALUE_NUMBER && mln_feature_is_level(own->feature) &&
      !own->feature->unit && own->max != other->max)
    /* Translators: a level and the highest that the display takes, such as "25 of 50". */
    return g_strdup_printf(_("%d of %d"), own->value.number, own->max);
  return mln_feature_format(own->feature, &own->value);
}

static void
pair_clear(gpointer data)
{
  MlnPair *pair = data;

  g_free(pair->texts[0]);
  g_free(pair->texts[1]);
}

static int
by_section(gconstpointer a, gconstpointer b)
{
  return (int)((const MlnPair *)a)->feature->section->order -
         (int)((const MlnPair *)b)->feature->section->order;
}

GArray *
mln_comparison_list(MlnDisplay *const displays[2], MlnSettings *const values[2])
{
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(MlnPair));
  g_autoptr(MlnSettings) names = mln_settings_copy(values[0]);

  g_array_set_clear_func(pairs, pair_clear);
  mln_settings_put_all(names, values[1]);
  for (guint i = 0; i < names->len; i++) {
    Side a = side_of(displays[0], values[0], names->items[i].name);
    Side b = side_of(displays[1], values[1], names->items[i].name);
    if (a.value.type == MLN_VALUE_NONE && b.value.type == MLN_VALUE_NONE)
      continue;

    MlnPair pair = {.kind = judge(&a, &b),
                    .feature = a.feature ? a.feature : b.feature,
                    .texts = {describe(&a, &b), describe(&b, &a)}};
    g_array_append_val(pairs, pair);
  }
  g_array_sort(pairs, by_section);
  return pairs;
}
