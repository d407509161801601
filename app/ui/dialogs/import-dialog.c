#include "ui/dialogs/import-dialog.h"

#include "base/text.h"
#include "import/import.h"
#include "ui/help/help.h"
#include "ui/widgets/port-menu.h"

#define ROWS_PREVIEWED 5
#define NOTES_LISTED 1000
#define HEADING_LINE 2 /* in the grid, below the columns' letters and their meanings */
#define PORT "mln-port"

#define MLN_TYPE_IMPORT_DIALOG (mln_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnImportDialog, mln_import_dialog, MLN, IMPORT_DIALOG, AdwWindow)

struct _MlnImportDialog {
  AdwWindow parent_instance;

  GtkWidget *accept;
  GtkSpinButton *first;
  GtkWidget *sheet_box;
  GtkDropDown *sheets;
  GtkListBox *ports;
  GtkGrid *grid;
  GtkLabel *summary;
  GtkCheckButton *update;
  GtkCheckButton *fill_down;
  GtkLabel *notes;

  MlnWorkspace *workspace;
  GPtrArray *book;
  const MlnSheet *sheet;   /* NULL while switching to another sheet */
  GHashTable *paths;       /* Windows COM port -> local path */
  GtkStringList *meanings; /* each MlnColumn before MLN_COLUMN_SETTING, and then each feature */
  MlnMapping mapping;
  gboolean is_showing_meanings;
  MlnImport *import; /* NULL while no column holds the address */
};

G_DEFINE_FINAL_TYPE(MlnImportDialog, mln_import_dialog, ADW_TYPE_WINDOW)

static guint
position_of(MlnMeaning meaning)
{
  guint index = 0;

  if (meaning.feature)
    g_ptr_array_find((GPtrArray *)mln_heading_list_features(), meaning.feature, &index);
  return meaning.column + index;
}

static void
show_column(MlnImportDialog *self, guint column)
{
  const MlnTable *table = mln_mapping_find_table(&self->mapping, column);
  MlnMeaning meaning = self->mapping.meanings[column];
  GtkWidget *chooser = gtk_grid_get_child_at(self->grid, (int)column, 1);
  g_autoptr(PangoAttrList) struck = pango_attr_list_new();

  pango_attr_list_insert(struck, pango_attr_strikethrough_new(TRUE));
  self->is_showing_meanings = TRUE;
  gtk_drop_down_set_selected(GTK_DROP_DOWN(chooser), position_of(meaning));
  self->is_showing_meanings = FALSE;
  for (guint line = 0; line <= ROWS_PREVIEWED; line++) {
    GtkWidget *label = gtk_grid_get_child_at(self->grid, (int)column, HEADING_LINE + (int)line);
    guint row = table->first_row + line - 1;
    g_autofree char *text = line == 0 ? mln_table_heading(table, self->sheet, column)
                                      : mln_text_clean(mln_sheet_cell(self->sheet, row, column));

    mln_inscribe(label, text);
    gtk_inscription_set_attributes(
        GTK_INSCRIPTION(label),
        *text && mln_sheet_has_mark(self->sheet, row, column, MLN_MARK_STRUCK) ? struck : NULL);
    mln_set_style(label, "dim-label", meaning.column == MLN_COLUMN_IGNORED);
  }
}

static void preview(MlnImportDialog *self);

static void
on_port_changed(MlnImportDialog *self, GtkEditable *row)
{
  const char *port = g_object_get_data(G_OBJECT(row), PORT);
  g_autofree char *path = mln_text_clean(gtk_editable_get_text(row));
  gboolean is_port = mln_port_path_check(path, NULL);

  mln_set_style(GTK_WIDGET(row), "error", *path && !is_port);
  if (is_port)
    g_hash_table_insert(self->paths, g_strdup(port), g_steal_pointer(&path));
  else
    g_hash_table_remove(self->paths, port);
  preview(self);
}

static void
on_port_picked(GtkEditable *row, GVariant *path)
{
  gtk_editable_set_text(row, g_variant_get_string(path, NULL));
}

static void
add_port(MlnImportDialog *self, const char *port)
{
  g_autofree char *title = g_strdup_printf(_("Which Serial Port Is %s Here?"), port);
  const char *path = g_hash_table_lookup(self->paths, port);
  GtkWidget *row = g_object_new(ADW_TYPE_ENTRY_ROW, "title", title, "text", path ? path : "", NULL);
  GtkWidget *button =
      g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "pan-down-symbolic", "tooltip-text",
                   _("Serial Ports"), "valign", GTK_ALIGN_CENTER, "has-frame", FALSE, NULL);
  g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
  g_autoptr(GSimpleAction) use = g_simple_action_new("use", G_VARIANT_TYPE_STRING);

  g_object_set_data_full(G_OBJECT(row), PORT, g_strdup(port), g_free);
  g_action_map_add_action(G_ACTION_MAP(group), G_ACTION(use));
  gtk_widget_insert_action_group(row, "port", G_ACTION_GROUP(group));
  mln_name_widget(button, _("Serial Ports"));
  mln_port_menu_attach(GTK_MENU_BUTTON(button), "port.use");
  adw_entry_row_add_suffix(ADW_ENTRY_ROW(row), button);
  MLN_CONNECT(use, "activate", on_port_picked, row);
  MLN_CONNECT(row, "changed", on_port_changed, self);
  gtk_list_box_append(self->ports, row);
}

/* Adds a row for each Windows COM port in the list that has none yet. Rows are never removed,
 * because the user may be typing in one. */
static void
ask_for_ports(MlnImportDialog *self)
{
  for (guint i = 0; self->import && i < self->import->windows_ports->len; i++) {
    const char *port = self->import->windows_ports->pdata[i];
    GtkListBoxRow *row;

    for (int j = 0; (row = gtk_list_box_get_row_at_index(self->ports, j)) &&
                    !g_str_equal(g_object_get_data(G_OBJECT(row), PORT), port);)
      j++;
    if (!row)
      add_port(self, port);
  }
  gtk_widget_set_visible(GTK_WIDGET(self->ports),
                         gtk_list_box_get_row_at_index(self->ports, 0) != NULL);
}

/* The summary counts the displays that the site has already, so they are not listed. A row with
 * several IDs may have the same note for each, which is listed once. */
static void
show_notes(const MlnImportDialog *self)
{
  g_autoptr(GString) notes = g_string_new(NULL);
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0, listed = 0;
       self->import && i < self->import->notes->len && listed <= NOTES_LISTED; i++) {
    const MlnRowNote *note = &g_array_index(self->import->notes, MlnRowNote, i);
    g_autofree char *text = mln_row_note_describe(note);

    if (note->fate != MLN_ROW_KNOWN && g_hash_table_add(seen, g_strdup(text)))
      mln_text_append_item(
          notes, "\n",
          listed++ < NOTES_LISTED ? text : _("There are more; mullionctl import lists them all."));
  }
  gtk_label_set_label(self->notes, notes->str);
}

static void
show_summary(const MlnImportDialog *self)
{
  const MlnImport *import = self->import;
  g_autoptr(GString) summary = g_string_new(NULL);

  g_string_printf(summary, _("To add: %u. In the site already: %u. Skipped: %u."),
                  import->displays->len, import->known, import->skipped);
  if (import->differing > 0)
    mln_text_append_printf(summary, " ", _("Different from the list: %u."), import->differing);
  if (import->walls > 0)
    mln_text_append_printf(summary, " ", _("Walls to draw: %u."), import->walls);
  gtk_label_set_label(self->summary, summary->str);
}

static guint
count_updates(const MlnImportDialog *self)
{
  return gtk_check_button_get_active(self->update) ? self->import->differing : 0;
}

static void
preview(MlnImportDialog *self)
{
  g_autoptr(GError) error = NULL;
  MlnImportOptions options = {.ports = self->paths,
                              .fills_down = gtk_check_button_get_active(self->fill_down),
                              .updates = gtk_check_button_get_active(self->update)};

  g_clear_pointer(&self->import, mln_import_free);
  self->import =
      mln_import_new(self->sheet, &self->mapping, self->workspace->engine->site, options, &error);
  if (self->import)
    show_summary(self);
  else
    gtk_label_set_label(self->summary, error->message);
  show_notes(self);
  gtk_widget_set_visible(GTK_WIDGET(self->update), self->import && self->import->differing > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->fill_down), self->import && self->import->can_fill_down);
  gtk_widget_set_sensitive(self->accept,
                           self->import && self->import->displays->len + count_updates(self) > 0);
  for (guint column = 0; column < self->sheet->columns; column++)
    show_column(self, column);
  ask_for_ports(self);
}

static void
on_column_changed(MlnImportDialog *self, GParamSpec *pspec, GtkDropDown *chooser)
{
  guint position = gtk_drop_down_get_selected(chooser);
  MlnMeaning meaning = {.column = MIN(position, MLN_COLUMN_SETTING)};
  int column;

  if (self->is_showing_meanings || position == GTK_INVALID_LIST_POSITION)
    return;
  if (meaning.column == MLN_COLUMN_SETTING)
    meaning.feature = mln_heading_list_features()->pdata[position - MLN_COLUMN_SETTING];
  gtk_grid_query_child(self->grid, GTK_WIDGET(chooser), &column, NULL, NULL, NULL);
  mln_mapping_choose(&self->mapping, (guint)column, meaning);
  preview(self);
}

static void
on_first_row_changed(MlnImportDialog *self)
{
  if (!self->sheet)
    return;
  mln_mapping_set_first_row(&self->mapping,
                            (guint)gtk_spin_button_get_value_as_int(self->first) - 1);
  preview(self);
}

static void
on_accept(MlnImportDialog *self)
{
  g_autoptr(GError) error = NULL;

  /* Another program may have added to the site meanwhile. */
  preview(self);
  if (!self->import)
    return;

  const GPtrArray *displays = self->import->displays;
  guint updates = count_updates(self);
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->engine->jobs, _("Import a List"), MLN_JOB_PLAIN);
  if (!mln_import_apply(self->import, &error)) {
    gtk_label_set_label(self->summary, error->message);
    return;
  }
  if (displays->len > 0)
    mln_workspace_select_one(self->workspace, displays->pdata[0]);
  if (updates == 0)
    mln_editing_remark(editing,
                       ngettext("%u display was added", "%u displays were added", displays->len),
                       displays->len);
  else if (displays->len == 0)
    mln_editing_remark(
        editing, ngettext("%u display was updated", "%u displays were updated", updates), updates);
  else
    mln_editing_remark(editing, _("Added: %u. Updated: %u."), displays->len, updates);
  gtk_window_close(GTK_WINDOW(self));
}

static void
mln_import_dialog_finalize(GObject *object)
{
  MlnImportDialog *self = MLN_IMPORT_DIALOG(object);

  g_clear_pointer(&self->import, mln_import_free);
  g_ptr_array_unref(self->book);
  g_hash_table_unref(self->paths);
  g_object_unref(self->meanings);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(mln_import_dialog_parent_class)->finalize(object);
}

static void
mln_import_dialog_class_init(MlnImportDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_import_dialog_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("dialogs/import-dialog.ui"));
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
  MLN_CHILD(MlnImportDialog, accept);
  MLN_CHILD(MlnImportDialog, first);
  MLN_CHILD(MlnImportDialog, grid);
  MLN_CHILD(MlnImportDialog, sheet_box);
  MLN_CHILD(MlnImportDialog, sheets);
  MLN_CHILD(MlnImportDialog, ports);
  MLN_CHILD(MlnImportDialog, summary);
  MLN_CHILD(MlnImportDialog, update);
  MLN_CHILD(MlnImportDialog, fill_down);
  MLN_CHILD(MlnImportDialog, notes);
  MLN_CALLBACK(preview);
  MLN_CALLBACK(on_accept);
  MLN_CALLBACK(on_first_row_changed);
}

static void
mln_import_dialog_init(MlnImportDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_ignore_wheel(GTK_WIDGET(self->first));
  mln_help_add_key(GTK_WIDGET(self), "file-formats.md#display-lists");
  self->paths = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

  const GPtrArray *features = mln_heading_list_features();
  self->meanings = gtk_string_list_new(NULL);
  for (MlnColumn column = 0; column < MLN_COLUMN_SETTING; column++)
    gtk_string_list_append(self->meanings, mln_column_label(column));
  for (guint i = 0; i < features->len; i++)
    gtk_string_list_append(self->meanings, ((const MlnFeature *)features->pdata[i])->label);
}

static void
add_column(MlnImportDialog *self, guint column)
{
  g_autofree char *name = g_strdup_printf(_("What Column %u Holds"), column + 1);
  g_autofree char *letter = mln_sheet_name_column(column);
  GtkWidget *caption = gtk_label_new(letter);
  GtkWidget *chooser =
      gtk_drop_down_new(G_LIST_MODEL(g_object_ref(self->meanings)),
                        gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string"));

  mln_set_style(caption, "dim-label", TRUE);
  mln_set_style(caption, "caption", TRUE);
  gtk_grid_attach(self->grid, caption, (int)column, 0, 1, 1);
  gtk_drop_down_set_enable_search(GTK_DROP_DOWN(chooser), TRUE);
  mln_name_widget(chooser, name);
  MLN_CONNECT(chooser, "notify::selected", on_column_changed, self);
  gtk_grid_attach(self->grid, chooser, (int)column, 1, 1, 1);
  for (int line = 0; line <= ROWS_PREVIEWED; line++) {
    GtkWidget *cell = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", 14, "text-overflow",
                                   GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL);

    mln_set_style(cell, "heading", line == 0);
    gtk_grid_attach(self->grid, cell, (int)column, HEADING_LINE + line, 1, 1);
  }
}

static void
on_sheet_chosen(MlnImportDialog *self)
{
  const MlnSheet *sheet = self->book->pdata[gtk_drop_down_get_selected(self->sheets)];

  self->sheet = NULL;
  self->mapping = mln_mapping_guess(sheet);
  gtk_spin_button_set_range(self->first, 1, sheet->rows->len + 1);
  gtk_spin_button_set_value(self->first, self->mapping.tables[0].first_row + 1);
  mln_list_clear(self->ports);
  for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self->grid)));)
    gtk_grid_remove(self->grid, child);
  self->sheet = sheet;
  for (guint column = 0; column < sheet->columns; column++)
    add_column(self, column);
  preview(self);
}

void
mln_import_dialog_present(MlnWorkspace *workspace, GPtrArray *book)
{
  MlnImportDialog *self = g_object_new(MLN_TYPE_IMPORT_DIALOG, NULL);
  g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);

  self->workspace = g_object_ref(workspace);
  self->book = book;
  for (guint i = 0; i < book->len; i++) {
    const char *name = ((const MlnSheet *)book->pdata[i])->name;

    gtk_string_list_append(names, name ? name : "");
  }
  gtk_drop_down_set_model(self->sheets, G_LIST_MODEL(names));
  gtk_drop_down_set_selected(self->sheets, mln_book_guess(book));
  gtk_widget_set_visible(self->sheet_box, book->len > 1);
  MLN_CONNECT(self->sheets, "notify::selected", on_sheet_chosen, self);
  on_sheet_chosen(self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
}
