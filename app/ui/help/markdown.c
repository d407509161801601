#include "ui/help/markdown.h"

#include <md4c.h>

/* A longer cell makes its column share in the spare width. */
#define SHORT_CELL 24

typedef struct {
  const MlnMarkdownSpec *spec;
  GPtrArray *anchors; /* of the headings that are still to come */
  GtkBox *page;
  GString *markup; /* of the block in hand */
  GString *plain;
  GtkWidget *picture; /* the one whose description is being read, or NULL */
  GtkGrid *table;
  int row;
  int column;
  gboolean in_item;
  guint number; /* of a list's next item; 0 for bullets */
} Builder;

/* Takes the text that has been gathered. */
static GtkWidget *
take_label(const Builder *builder, const char *style)
{
  GtkWidget *label = g_object_new(
      GTK_TYPE_LABEL, "use-markup", TRUE, "label", g_strchomp(builder->markup->str), "xalign", 0.0,
      "yalign", 0.0, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "selectable", TRUE, NULL);

  if (style)
    gtk_widget_add_css_class(label, style);
  MLN_CONNECT(label, "activate-link", builder->spec->on_link, builder->spec->owner);
  g_string_truncate(builder->markup, 0);
  g_string_truncate(builder->plain, 0);
  return label;
}

/* "## Lock up" gives "lock-up". A "#" between two lines of ``` starts a comment. */
static GPtrArray *
list_anchors(GBytes *page)
{
  g_auto(GStrv) lines = g_strsplit(g_bytes_get_data(page, NULL), "\n", -1);
  GPtrArray *anchors = g_ptr_array_new_with_free_func(g_free);
  gboolean is_code = FALSE;

  for (char **line = lines; *line; line++) {
    is_code ^= g_str_has_prefix(*line, "```");
    if (is_code || **line != '#')
      continue;

    GString *anchor = g_string_new(NULL);
    for (const char *c = *line + strspn(*line, "# "); *c; c++)
      if (g_ascii_isalnum(*c) || *c == ' ' || *c == '-')
        g_string_append_c(anchor, *c == ' ' ? '-' : g_ascii_tolower(*c));
    g_ptr_array_add(anchors, g_string_free(anchor, FALSE));
  }
  return anchors;
}

static void
add_heading(const Builder *builder, guint level)
{
  GtkWidget *label = take_label(builder, level == 1   ? "title-1"
                                         : level == 2 ? "title-3"
                                                      : "heading");
  gtk_widget_set_margin_top(label, level == 1 ? 0 : 12);
  gtk_box_append(builder->page, label);
  if (builder->anchors->len > 0)
    g_hash_table_insert(builder->spec->anchors, g_ptr_array_steal_index(builder->anchors, 0),
                        label);
}

static void
add_item(Builder *builder)
{
  GtkBox *item = g_object_new(GTK_TYPE_BOX, "spacing", 8, NULL);
  g_autofree char *mark =
      builder->number ? g_strdup_printf("%u.", builder->number++) : g_strdup("•");

  gtk_box_append(item, g_object_new(GTK_TYPE_LABEL, "label", mark, "valign", GTK_ALIGN_START,
                                    "width-chars", 2, NULL));
  gtk_box_append(item, take_label(builder, NULL));
  gtk_box_append(builder->page, GTK_WIDGET(item));
}

static void
add_cell(Builder *builder, gboolean is_heading)
{
  int length = (int)g_utf8_strlen(builder->plain->str, -1);
  GtkWidget *label = take_label(builder, is_heading ? "heading" : NULL);

  g_object_set(label, "hexpand", length > SHORT_CELL, "width-chars", MIN(length, 8),
               "max-width-chars", MIN(length, 50), NULL);
  gtk_grid_attach(builder->table, label, builder->column++, builder->row, 1, 1);
}

static int
enter_block(MD_BLOCKTYPE type, void *detail, void *data)
{
  Builder *builder = data;

  if (type == MD_BLOCK_UL || type == MD_BLOCK_OL)
    builder->number = type == MD_BLOCK_OL ? ((MD_BLOCK_OL_DETAIL *)detail)->start : 0;
  builder->in_item |= type == MD_BLOCK_LI;
  if (type == MD_BLOCK_TABLE) {
    builder->table =
        g_object_new(GTK_TYPE_GRID, "css-classes", (const char *[]){"card", "table", NULL}, NULL);
    builder->row = 0;
    gtk_box_append(builder->page, GTK_WIDGET(builder->table));
  }
  return 0;
}

static int
leave_block(MD_BLOCKTYPE type, void *detail, void *data)
{
  Builder *builder = data;

  if (type == MD_BLOCK_H) {
    add_heading(builder, ((MD_BLOCK_H_DETAIL *)detail)->level);
  } else if (type == MD_BLOCK_TH || type == MD_BLOCK_TD) {
    add_cell(builder, type == MD_BLOCK_TH);
  } else if (type == MD_BLOCK_TR) {
    builder->row++;
    builder->column = 0;
  } else if (type == MD_BLOCK_LI) {
    add_item(builder);
    builder->in_item = FALSE;
  } else if ((type == MD_BLOCK_P || type == MD_BLOCK_CODE) && !builder->in_item &&
             builder->markup->len > 0) {
    gtk_box_append(builder->page, take_label(builder, type == MD_BLOCK_CODE ? "code" : NULL));
  }
  return 0;
}

static const char *
tag_of(MD_SPANTYPE type)
{
  return type == MD_SPAN_EM       ? "i"
         : type == MD_SPAN_STRONG ? "b"
         : type == MD_SPAN_CODE   ? "tt"
         : type == MD_SPAN_A      ? "a"
                                  : "span";
}

static int
enter_span(MD_SPANTYPE type, void *detail, void *data)
{
  Builder *builder = data;

  if (type == MD_SPAN_IMG) {
    const MD_ATTRIBUTE *source = &((MD_SPAN_IMG_DETAIL *)detail)->src;
    g_autofree char *path =
        g_strdup_printf("%s%.*s", builder->spec->folder, (int)source->size, source->text);

    builder->picture = gtk_picture_new_for_resource(path);
    gtk_widget_set_size_request(builder->picture, -1, 380);
    gtk_picture_set_content_fit(GTK_PICTURE(builder->picture), GTK_CONTENT_FIT_SCALE_DOWN);
    gtk_box_append(builder->page, builder->picture);
  } else if (type == MD_SPAN_A) {
    const MD_ATTRIBUTE *target = &((MD_SPAN_A_DETAIL *)detail)->href;
    g_autofree char *escaped = g_markup_escape_text(target->text, target->size);

    g_string_append_printf(builder->markup, "<a href=\"%s\">", escaped);
  } else {
    g_string_append_printf(builder->markup, "<%s>", tag_of(type));
  }
  return 0;
}

static int
leave_span(MD_SPANTYPE type, void *detail, void *data)
{
  Builder *builder = data;

  if (type != MD_SPAN_IMG) {
    g_string_append_printf(builder->markup, "</%s>", tag_of(type));
    return 0;
  }
  gtk_picture_set_alternative_text(GTK_PICTURE(g_steal_pointer(&builder->picture)),
                                   builder->plain->str);
  g_string_truncate(builder->plain, 0);
  return 0;
}

static int
take_text(MD_TEXTTYPE type, const char *text, MD_SIZE size, void *data)
{
  const Builder *builder = data;
  g_autofree char *own = type == MD_TEXT_SOFTBR ? g_strdup(" ") : g_strndup(text, size);
  g_autofree char *escaped = g_markup_escape_text(own, -1);

  g_string_append(builder->plain, own);
  if (!builder->picture)
    g_string_append(builder->markup, escaped);
  return 0;
}

GtkWidget *
mln_markdown_new(GBytes *text, GBytes *english, const MlnMarkdownSpec *spec)
{
  static const MD_PARSER parser = {.flags = MD_FLAG_TABLES | MD_FLAG_NOHTML,
                                   .enter_block = enter_block,
                                   .leave_block = leave_block,
                                   .enter_span = enter_span,
                                   .leave_span = leave_span,
                                   .text = take_text};
  g_autoptr(GString) markup = g_string_new(NULL);
  g_autoptr(GString) plain = g_string_new(NULL);
  g_autoptr(GPtrArray) anchors = list_anchors(english);
  Builder builder = {.spec = spec,
                     .anchors = anchors,
                     .markup = markup,
                     .plain = plain,
                     .page = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                          "spacing", 10, NULL)};

  gtk_widget_add_css_class(GTK_WIDGET(builder.page), "manual");
  /* English and each of its translations run from left to right, whatever the window does. */
  gtk_widget_set_direction(GTK_WIDGET(builder.page), GTK_TEXT_DIR_LTR);
  md_parse(g_bytes_get_data(text, NULL), (MD_SIZE)g_bytes_get_size(text), &parser, &builder);
  return GTK_WIDGET(builder.page);
}
