#include "ui/wall/tools/blocked-note.h"

#include "display/block.h"
#include "display/describe.h"
#include "job/match/match.h"
#include "ui/workspace/unblock.h"

struct _MlnBlockedNote {
  GtkBox parent_instance;
  GtkLabel *label;
  GtkWidget *button; /* NULL until something is blocked */
};

G_DEFINE_FINAL_TYPE(MlnBlockedNote, mln_blocked_note, GTK_TYPE_BOX)

/* The first of the settings that matching changes that a state blocks on @display, or NULL. */
static const MlnFeature *
find_blocked(MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  const MlnFeature *features[] = {mln_model_light_level(model),
                                  mln_model_feature(model, mln_gain_names[0]),
                                  mln_model_feature(model, MLN_COLOR_TEMPERATURE)};

  for (gsize i = 0; i < G_N_ELEMENTS(features); i++)
    if (features[i] && mln_display_get_blocker(display, features[i]->name))
      return features[i];
  return NULL;
}

void
mln_blocked_note_refresh(MlnBlockedNote *self, const MlnTool *tool)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(tool->wall);
  g_autoptr(GPtrArray) alike = g_ptr_array_new();
  g_autoptr(MlnBatch) batch = mln_batch_new();
  g_autofree char *reason = NULL;
  const MlnFeature *first = NULL;

  /* One reason is told at a time, so that the button does just what the text says. */
  for (guint i = 0; i < displays->len; i++) {
    const MlnFeature *feature = find_blocked(displays->pdata[i]);
    g_autofree char *text =
        feature ? mln_display_describe_block(displays->pdata[i], feature->name) : NULL;

    if (!text || (reason && !g_str_equal(text, reason)))
      continue;
    if (!reason) {
      first = feature;
      reason = g_strdup(text);
    }
    g_ptr_array_add(alike, displays->pdata[i]);
    mln_batch_add_unblocking(batch, displays->pdata[i], feature->name);
  }
  gtk_widget_set_visible(GTK_WIDGET(self), first != NULL);
  if (!first)
    return;

  g_autofree char *names = mln_displays_describe(alike);
  /* Translators: as in "Backlight of Lobby A, Lobby B: Blocked while Energy Saving is High". */
  g_autofree char *text = g_strdup_printf(_("%s of %s: %s"), first->label, names, reason);
  gtk_label_set_label(self->label, text);
  if (!self->button) {
    self->button = mln_unblock_button_new(tool->workspace);
    gtk_box_append(GTK_BOX(self), self->button);
  }
  mln_unblock_button_offer(self->button, batch);
}

static void
mln_blocked_note_class_init(MlnBlockedNoteClass *klass)
{
}

static void
mln_blocked_note_init(MlnBlockedNote *self)
{
  g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 8, "margin-bottom", 8,
               "visible", FALSE, NULL);
  self->label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                             PANGO_WRAP_WORD_CHAR, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self->label), "warning");
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->label));
}
