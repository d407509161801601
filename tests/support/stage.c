#include "stage.h"

#include "base/text.h"
#include "model/feature.h"

/* Long enough for a display that is let go to be told to save. */
#define PARTING_MS 5000

Stage *
stage_new(const char *cast)
{
  g_auto(GStrv) words = mln_text_split(cast, " ");
  Stage *stage = g_new(Stage, 1);

  *stage = (Stage){.site = mln_site_new(),
                   .lines = g_ptr_array_new_with_free_func((GDestroyNotify)mln_sim_line_free),
                   .panels = g_ptr_array_new(),
                   .displays = g_ptr_array_new_with_free_func(g_object_unref)};
  for (char **word = words; *word; word++) {
    g_auto(GStrv) halves = g_strsplit(*word, "*", 2);
    guint count = halves[1] ? (guint)g_ascii_strtoull(halves[1], NULL, 10) : 1;
    MlnSimLine *line = rig_line(halves[0], count);

    g_ptr_array_add(stage->lines, line);
    for (guint i = 0; i < count; i++) {
      g_ptr_array_add(stage->panels, mln_sim_line_panel(line, i));
      g_ptr_array_add(stage->displays, rig_display(line->port, (guint8)(i + 1), halves[0]));
    }
  }
  g_assert_true(mln_site_add_displays(stage->site, stage->displays, NULL));
  return stage;
}

void
stage_free(Stage *stage)
{
  g_object_unref(stage->site);
  g_ptr_array_unref(stage->displays);
  rig_pass(PARTING_MS);
  for (guint i = 0; i < stage->lines->len; i++)
    rig_assert_lawful(stage_line(stage, i));
  g_ptr_array_unref(stage->lines);
  g_ptr_array_unref(stage->panels);
  g_free(stage);
}

MlnDisplay *
stage_display(const Stage *stage, guint nth)
{
  return stage->displays->pdata[nth];
}

MlnSimPanel *
stage_panel(const Stage *stage, guint nth)
{
  return stage->panels->pdata[nth];
}

MlnSimLine *
stage_line(const Stage *stage, guint nth)
{
  return stage->lines->pdata[nth];
}

void
stage_put(const Stage *stage, guint nth, const char *settings)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  MlnSimPanel *panel = stage_panel(stage, nth);

  for (MlnSetting *each = changes->items; each < changes->items + changes->len; each++) {
    const MlnFeature *feature = mln_model_feature(panel->model, each->name);
    g_autoptr(GError) error = NULL;
    MlnValue value = each->value;

    g_assert_nonnull(feature);
    if (feature->kind != MLN_KIND_TEXT)
      mln_feature_parse(feature, each->value.text, &value, &error);
    g_assert_no_error(error);
    mln_sim_panel_put(panel, each->name, value);
  }
}

const char *
stage_held(const Stage *stage, const char *name)
{
  g_autoptr(GString) row = g_string_new(NULL);

  for (guint i = 0; i < stage->panels->len; i++) {
    const char *held = rig_held(stage_panel(stage, i), name);
    mln_text_append_item(row, " ", *held ? held : "-");
  }
  return g_intern_string(row->str);
}

guint
stage_exchanges(const Stage *stage)
{
  guint sum = 0;

  for (guint i = 0; i < stage->lines->len; i++)
    sum += stage_line(stage, i)->exchanges;
  return sum;
}

MlnWall *
stage_wall(const Stage *stage, guint columns, guint rows)
{
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "Wall", (MlnSize){columns, rows});

  mln_wall_fill(wall, stage->displays, (MlnCabling){0});
  mln_site_add_wall(stage->site, wall);
  return wall;
}

MlnBatch *
stage_survey(const Stage *stage, MlnFeatureFilter filter)
{
  MlnBatch *batch = mln_batch_new_for(stage->displays, NULL);
  g_auto(RigCall) call = {0};

  mln_batch_survey_async(batch, filter, NULL, rig_done, &call);
  rig_wait(&call);
  return batch;
}

void
stage_refresh(const Stage *stage, MlnFeatureFilter filter)
{
  g_object_unref(stage_survey(stage, filter));
}

MlnBatch *
stage_write(const Stage *stage, const char *settings)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  MlnBatch *batch = mln_batch_new_for(stage->displays, changes);

  batch_write(batch);
  return batch;
}

void
batch_write(MlnBatch *batch)
{
  g_auto(RigCall) call = {0};

  mln_batch_write_async(batch, MLN_WRITE_PLAIN, NULL, rig_done, &call);
  rig_wait(&call);
}

void
batch_run(MlnBatch *batch, BatchFunc func)
{
  g_auto(RigCall) call = {0};

  func(batch, NULL, rig_done, &call);
  rig_wait(&call);
}

const char *
batch_marks(MlnBatch *batch)
{
  g_autoptr(GString) marks = g_string_new(NULL);

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);
    g_autofree char *errors = mln_step_describe_errors(step);

    if (*errors)
      g_test_message("step %u: %s", i, g_strdelimit(errors, "\n", '|'));
    g_string_append(marks, step->outcome->connection ? "X" : mln_step_error(step) ? "F" : ".");
  }
  return g_intern_string(marks->str);
}

const char *
scratch(const char *name)
{
  g_autofree char *path = g_build_filename(g_get_user_cache_dir(), name, NULL);

  g_assert_no_errno(g_mkdir_with_parents(g_get_user_cache_dir(), 0700));
  return g_intern_string(path);
}

const char *
text_of_file(const char *path)
{
  g_autofree char *text = NULL;

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return g_intern_string(text);
}

void
put_file(const char *path, const char *text)
{
  g_assert_true(
      g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0666, NULL));
}

void
finish_all(MlnJobList *jobs)
{
  for (rig_settle(); mln_job_list_get_running(jobs)->len > 0;)
    rig_step();
}
