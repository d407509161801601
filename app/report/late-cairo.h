/* The functions of Cairo and Pango that Mullion calls: see base/late.h. */
#pragma once

#include "base/late.h"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

#define cairo_arc MLN_LATE(PANGOCAIRO, cairo_arc)
#define cairo_create MLN_LATE(PANGOCAIRO, cairo_create)
#define cairo_destroy MLN_LATE(PANGOCAIRO, cairo_destroy)
#define cairo_fill MLN_LATE(PANGOCAIRO, cairo_fill)
#define cairo_fill_preserve MLN_LATE(PANGOCAIRO, cairo_fill_preserve)
#define cairo_image_surface_create_from_png_stream                                                 \
  MLN_LATE(PANGOCAIRO, cairo_image_surface_create_from_png_stream)
#define cairo_image_surface_get_height MLN_LATE(PANGOCAIRO, cairo_image_surface_get_height)
#define cairo_image_surface_get_width MLN_LATE(PANGOCAIRO, cairo_image_surface_get_width)
#define cairo_move_to MLN_LATE(PANGOCAIRO, cairo_move_to)
#define cairo_new_path MLN_LATE(PANGOCAIRO, cairo_new_path)
#define cairo_new_sub_path MLN_LATE(PANGOCAIRO, cairo_new_sub_path)
#define cairo_paint MLN_LATE(PANGOCAIRO, cairo_paint)
#define cairo_pdf_surface_create_for_stream                                                        \
  MLN_LATE(PANGOCAIRO, cairo_pdf_surface_create_for_stream)
#define cairo_pdf_surface_set_metadata MLN_LATE(PANGOCAIRO, cairo_pdf_surface_set_metadata)
#define cairo_rectangle MLN_LATE(PANGOCAIRO, cairo_rectangle)
#define cairo_restore MLN_LATE(PANGOCAIRO, cairo_restore)
#define cairo_save MLN_LATE(PANGOCAIRO, cairo_save)
#define cairo_scale MLN_LATE(PANGOCAIRO, cairo_scale)
#define cairo_set_line_width MLN_LATE(PANGOCAIRO, cairo_set_line_width)
#define cairo_set_source_rgb MLN_LATE(PANGOCAIRO, cairo_set_source_rgb)
#define cairo_set_source_surface MLN_LATE(PANGOCAIRO, cairo_set_source_surface)
#define cairo_show_page MLN_LATE(PANGOCAIRO, cairo_show_page)
#define cairo_status MLN_LATE(PANGOCAIRO, cairo_status)
#define cairo_status_to_string MLN_LATE(PANGOCAIRO, cairo_status_to_string)
#define cairo_stroke MLN_LATE(PANGOCAIRO, cairo_stroke)
#define cairo_surface_destroy MLN_LATE(PANGOCAIRO, cairo_surface_destroy)
#define cairo_surface_finish MLN_LATE(PANGOCAIRO, cairo_surface_finish)
#define cairo_surface_status MLN_LATE(PANGOCAIRO, cairo_surface_status)
#define cairo_translate MLN_LATE(PANGOCAIRO, cairo_translate)
#define pango_attr_font_features_new MLN_LATE(PANGOCAIRO, pango_attr_font_features_new)
#define pango_attr_insert_hyphens_new MLN_LATE(PANGOCAIRO, pango_attr_insert_hyphens_new)
#define pango_attr_list_insert MLN_LATE(PANGOCAIRO, pango_attr_list_insert)
#define pango_attr_list_new MLN_LATE(PANGOCAIRO, pango_attr_list_new)
#define pango_attr_list_unref MLN_LATE(PANGOCAIRO, pango_attr_list_unref)
#define pango_cairo_create_layout MLN_LATE(PANGOCAIRO, pango_cairo_create_layout)
#define pango_cairo_show_layout MLN_LATE(PANGOCAIRO, pango_cairo_show_layout)
#define pango_context_set_round_glyph_positions                                                    \
  MLN_LATE(PANGOCAIRO, pango_context_set_round_glyph_positions)
#define pango_font_description_free MLN_LATE(PANGOCAIRO, pango_font_description_free)
#define pango_font_description_from_string MLN_LATE(PANGOCAIRO, pango_font_description_from_string)
#define pango_font_description_set_absolute_size                                                   \
  MLN_LATE(PANGOCAIRO, pango_font_description_set_absolute_size)
#define pango_layout_get_context MLN_LATE(PANGOCAIRO, pango_layout_get_context)
#define pango_layout_get_size MLN_LATE(PANGOCAIRO, pango_layout_get_size)
#define pango_layout_set_alignment MLN_LATE(PANGOCAIRO, pango_layout_set_alignment)
#define pango_layout_set_attributes MLN_LATE(PANGOCAIRO, pango_layout_set_attributes)
#define pango_layout_set_auto_dir MLN_LATE(PANGOCAIRO, pango_layout_set_auto_dir)
#define pango_layout_set_ellipsize MLN_LATE(PANGOCAIRO, pango_layout_set_ellipsize)
#define pango_layout_set_font_description MLN_LATE(PANGOCAIRO, pango_layout_set_font_description)
#define pango_layout_set_height MLN_LATE(PANGOCAIRO, pango_layout_set_height)
#define pango_layout_set_text MLN_LATE(PANGOCAIRO, pango_layout_set_text)
#define pango_layout_set_width MLN_LATE(PANGOCAIRO, pango_layout_set_width)
#define pango_layout_set_wrap MLN_LATE(PANGOCAIRO, pango_layout_set_wrap)
