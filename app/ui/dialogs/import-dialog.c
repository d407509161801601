#include "ui/dialogs/import-dialog.h"

#include "base/text.h"
#include "import/import.h"
#include "ui/help/help.h"
#include "ui/widgets/port-menu.h"

#define ROWS_PREVIEWED 5
#define NOTES_LISTED 1000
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
  GtkLabel *notes;

  MlnWorkspace *workspace;
  GPtrArray *book;
  const MlnSheet *sheet; /* NULL while switching to another sheet */
  GHashTable *paths;     /* Windows COM port -> local path; shared with @mapping */
  MlnMapping mapping;
  MlnImport *import; /* NULL while no column holds the address */
};

G_DEFINE_FINAL_TYPE(MlnImportDialog, mln_import_dialog, ADW_TYPE_WINDOW)

static void
show_cells(MlnImportDialog *self)
{
  for (guint column = 0; column < self->sheet->columns; column++)
    for (guint line = 0; line <= ROWS_PREVIEWED; line++) {
      GtkWidget *label = gtk_grid_get_child_at(self->grid, (int)column, (int)line + 1);
      /* The first line is the headings, if there are any. */
      g_autofree char *text = mln_text_clean(
          self->mapping.first_row + line > 0
              ? mln_sheet_cell(self->sheet, self->mapping.first_row + line - 1, column)
              : "");

      mln_inscribe(label, text);
      mln_set_style(label, "dim-label", self->mapping.columns[column] == MLN_COLUMN_IGNORED);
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

static void
preview(MlnImportDialog *self)
{
  g_autoptr(GString) notes = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  guint skipped = 0;

  g_clear_pointer(&self->import, mln_import_free);
  self->import = mln_import_new(self->sheet, &self->mapping, self->workspace->engine->site, &error);
  for (guint i = 0; self->import && i < self->import->notes->len; i++) {
    const MlnRowNote *note = &g_array_index(self->import->notes, MlnRowNote, i);
    g_autofree char *text = i < NOTES_LISTED ? mln_row_note_describe(note) : NULL;

    skipped += note->fate == MLN_ROW_SKIPPED ? 1 : 0;
    if (i <= NOTES_LISTED)
      mln_text_append_item(notes, "\n",
                           text ? text : _("There are more; mullionctl import lists them all."));
  }
  g_autofree char *summary =
      error ? NULL
            : g_strdup_printf(_("To add: %u. In the site already: %u. Skipped: %u."),
                              self->import->displays->len, self->import->known, skipped);
  gtk_label_set_label(self->summary, error ? error->message : summary);
  gtk_label_set_label(self->notes, notes->str);
  gtk_widget_set_sensitive(self->accept, self->import && self->import->displays->len > 0);
  show_cells(self);
  ask_for_ports(self);
}

static void
on_column_changed(MlnImportDialog *self, GParamSpec *pspec, GtkDropDown *chooser)
{
  int column;

  gtk_grid_query_child(self->grid, GTK_WIDGET(chooser), &column, NULL, NULL, NULL);
  self->mapping.columns[column] = gtk_drop_down_get_selected(chooser);
  preview(self);
}

static void
on_first_row_changed(MlnImportDialog *self)
{
  if (!self->sheet)
    return;
  self->mapping.first_row = (guint)gtk_spin_button_get_value_as_int(self->first) - 1;
  preview(self);
}

static void
on_accept(MlnImportDialog *self)
{
  g_autoptr(GError) error = NULL;

  /* Another program may have added to the site meanwhile. */
  preview(self);
  const GPtrArray *displays = self->import->displays;
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->engine->jobs, _("Import a List"), MLN_JOB_PLAIN);
  if (!mln_site_add_displays(self->workspace->engine->site, displays, &error)) {
    gtk_label_set_label(self->summary, error->message);
    return;
  }
  if (displays->len > 0)
    mln_workspace_select_one(self->workspace, displays->pdata[0]);
  mln_editing_remark(editing,
                     ngettext("%u display was added", "%u displays were added", displays->len),
                     displays->len);
  gtk_window_close(GTK_WINDOW(self));
}

static void
mln_import_dialog_finalize(GObject *object)
{
  MlnImportDialog *self = MLN_IMPORT_DIALOG(object);

  g_clear_pointer(&self->import, mln_import_free);
  g_ptr_array_unref(self->book);
  g_hash_table_unref(self->paths);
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
  MLN_CHILD(MlnImportDialog, notes);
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
}

static void
add_column(MlnImportDialog *self, guint column)
{
  GtkStringList *labels = gtk_string_list_new(NULL);
  g_autofree char *name = g_strdup_printf(_("What Column %u Holds"), column + 1);

  for (MlnColumn meaning = 0; meaning < MLN_N_COLUMNS; meaning++)
    gtk_string_list_append(labels, mln_column_label(meaning));
  GtkWidget *chooser = gtk_drop_down_new(G_LIST_MODEL(labels), NULL);
  gtk_drop_down_set_selected(GTK_DROP_DOWN(chooser), self->mapping.columns[column]);
  mln_name_widget(chooser, name);
  MLN_CONNECT(chooser, "notify::selected", on_column_changed, self);
  gtk_grid_attach(self->grid, chooser, (int)column, 0, 1, 1);
  for (int line = 0; line <= ROWS_PREVIEWED; line++) {
    GtkWidget *cell = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", 14, "text-overflow",
                                   GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL);

    mln_set_style(cell, "heading", line == 0);
    gtk_grid_attach(self->grid, cell, (int)column, line + 1, 1, 1);
  }
}

static void
on_sheet_chosen(MlnImportDialog *self)
{
  const MlnSheet *sheet = self->book->pdata[gtk_drop_down_get_selected(self->sheets)];

  self->sheet = NULL;
  self->mapping = mln_mapping_guess(sheet);
  self->mapping.ports = self->paths;
  gtk_spin_button_set_range(self->first, 1, sheet->rows->len + 1);
  gtk_spin_button_set_value(self->first, self->mapping.first_row + 1);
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
