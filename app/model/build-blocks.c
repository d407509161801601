/* Reads the "blocks" key, which says that while one feature has a certain value, the display
 * refuses other features. */

#include "base/text.h"
#include "model/build.h"
#include "model/feature.h"

#include <glib/gi18n.h>

static void
add_block(const MlnBuild *build, MlnFeature *feature, MlnBlock block)
{
  MlnBlock *added = mln_build_new(build, MlnBlock, 1);
  const MlnBlock **end = &feature->blocked_by;

  while (*end)
    end = &((MlnBlock *)*end)->next;
  *added = block;
  *end = added;
}

/* Parses STATE,STATE>CURE:FEATURE,FEATURE. For example, "calibration>standard:contrast,tint" means
 * that contrast and tint are refused while @holder is "calibration", and that setting it to
 * "standard" unblocks them. Returns the first invalid word, or NULL. */
static char *
read_item(const MlnBuild *build, MlnFeature *holder, const char *item)
{
  g_auto(GStrv) parts = mln_text_split(item, ">:");

  if (g_strv_length(parts) != 3)
    return g_strdup(item);

  g_auto(GStrv) states = mln_text_split(parts[0], ",");
  g_auto(GStrv) names = mln_text_split(parts[2], ",");
  const MlnChoice *cure = mln_feature_choice(holder, parts[1]);
  const char *wrong = NULL;
  if (!cure || g_strv_contains((const char *const *)states, cure->name))
    return g_strdup(parts[1]);

  for (char **state = states; *state; state++)
    for (char **name = names; *name; name++) {
      const MlnChoice *choice = mln_feature_choice(holder, *state);
      const MlnFeature *feature = mln_model_feature(build->model, *name);

      if (choice && feature && feature != holder)
        add_block(build, &build->model->features[feature->index],
                  (MlnBlock){.holder = holder, .state = choice->name, .cure = cure->name});
      else if (!wrong)
        wrong = choice ? *name : *state;
    }
  holder->flags |= MLN_FEATURE_FLAG_CHANGES_OTHERS;
  return g_strdup(wrong);
}

static void
read_blocks(const MlnBuild *build, MlnFeature *holder)
{
  const MlnKeyGroup *group = build->feature_groups->pdata[holder->index];
  const MlnKey *key = g_hash_table_lookup(group->keys, "blocks");
  g_auto(GStrv) items = mln_text_split(mln_group_text(group, "blocks"), ";");

  for (char **item = items; *item; item++) {
    g_autofree char *wrong =
        holder->access == MLN_ACCESS_BOTH ? read_item(build, holder, *item) : g_strdup(*item);

    /* Ignore errors in an inherited key: this table may have removed a feature or choice that the
     * key names. */
    if (wrong && key->file == mln_source_find(build->source, "model", "")->file)
      mln_source_mistake(build->source, group, "blocks",
                         _("“%s” does not fit: write choices, the choice to change to, and the "
                           "features that they block, such as calibration>standard:contrast,tint"),
                         wrong);
  }
}

void
mln_build_blocks(const MlnBuild *build)
{
  const MlnModel *model = build->model;
  const MlnFeature *input = mln_model_feature_with(model, MLN_INPUT, MLN_ACCESS_READ);

  for (MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    read_blocks(build, feature);
    if (input && mln_model_has_flag(model, MLN_MODEL_FLAG_PLAYER_BLOCKS) &&
        !mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_IN_PLAYER))
      add_block(build, feature, (MlnBlock){.holder = input});
  }
}
