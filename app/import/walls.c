/* Draws the walls of a list. A tile that has a display which the list does not move keeps it. */

#include "import/listed.h"
#include "site/intent.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

struct MlnDraft {
  MlnWall *known; /* the site's, or NULL */
  MlnWall *wall;
  guint row;       /* the first that names it */
  MlnSize size;    /* what the list gives for it; 0×0 if nothing */
  guint first_row; /* what the list counts from: 0 or 1 */
  guint first_column;
};

typedef struct {
  MlnListed *listed;
  MlnDraft *draft;
  guint row; /* these count from 0 */
  guint column;
  MlnDraft *from; /* the wall that the display is on now, or NULL */
  gboolean is_refused;
} Move;

typedef struct {
  MlnImport *import;
  GHashTable *by_name; /* case-folded -> MlnDraft */
  GHashTable *by_wall; /* a wall of the site -> its MlnDraft */
  GArray *moves;
} Drawing;

void
mln_draft_free(MlnDraft *draft)
{
  g_clear_object(&draft->known);
  g_object_unref(draft->wall);
  g_free(draft);
}

static MlnDisplay *
display_of(const MlnListed *listed)
{
  return listed->known ? listed->known : listed->display;
}

static MlnDraft *
add_draft(const Drawing *drawing, MlnWall *known, const char *name, guint row)
{
  MlnDraft *draft = g_hash_table_lookup(drawing->by_wall, known);

  if (draft)
    return draft;
  draft = g_new(MlnDraft, 1);
  *draft = (MlnDraft){.known = known ? g_object_ref(known) : NULL,
                      .wall = known ? mln_wall_copy(known)
                                    : mln_wall_new(NULL, name, (MlnSize){.columns = 1, .rows = 1}),
                      .row = row,
                      .first_row = 1,
                      .first_column = 1};
  g_ptr_array_add(drawing->import->drafts, draft);
  if (known)
    g_hash_table_insert(drawing->by_wall, known, draft);
  return draft;
}

/* If the list names no wall, the display stays on its own, or goes on one named after its room. */
static MlnDraft *
find_draft(const Drawing *drawing, const MlnListed *listed, MlnDraft *from)
{
  const char *room = listed->display ? mln_display_get_field(listed->display, MLN_FIELD_ROOM) : "";
  g_autofree char *first = g_strdup_printf(_("Wall %u"), 1);
  const char *name = *listed->place.wall ? listed->place.wall : *room ? room : first;
  g_autofree char *key = g_utf8_casefold(name, -1);

  if (!*listed->place.wall && (from || !listed->display))
    return from;
  if (!g_hash_table_contains(drawing->by_name, key))
    g_hash_table_insert(
        drawing->by_name, g_strdup(key),
        add_draft(drawing, mln_site_find_wall(drawing->import->site, name), name, listed->row));
  return g_hash_table_lookup(drawing->by_name, key);
}

static void
add_move(const Drawing *drawing, MlnListed *listed)
{
  guint tile;
  MlnWall *old =
      listed->known ? mln_site_find_wall_of(drawing->import->site, listed->known, &tile) : NULL;
  Move move = {.listed = listed, .from = old ? add_draft(drawing, old, NULL, listed->row) : NULL};

  move.draft = find_draft(drawing, listed, move.from);
  if (!move.draft)
    return;
  if (listed->place.size.columns > 0)
    move.draft->size = listed->place.size;
  if (move.draft->first_row + move.draft->first_column == 2 &&
      (listed->place.row == 0 || listed->place.column == 0))
    mln_import_note(drawing->import, listed->row, MLN_ROW_TRIMMED,
                    g_strdup_printf(_("The places on “%s” were taken to count from 0"),
                                    mln_wall_get_name(move.draft->wall)));
  move.draft->first_row = MIN(move.draft->first_row, listed->place.row);
  move.draft->first_column = MIN(move.draft->first_column, listed->place.column);
  g_array_append_val(drawing->moves, move);
}

static guint
tile_of(const Move *move)
{
  return move->row * mln_wall_get_size(move->draft->wall).columns + move->column;
}

static char *
name_place(MlnWall *wall, guint row, guint column)
{
  g_autofree char *letter = mln_sheet_name_column(column);

  return g_strdup_printf("%s %s%u", mln_wall_get_name(wall), letter, row + 1);
}

static void
compare_place(const Drawing *drawing, const Move *move)
{
  MlnWall *old = move->from ? move->from->known : NULL;
  guint tile = 0;
  guint columns = old ? mln_wall_get_size(old).columns : 1;
  g_autofree char *in_site = old && mln_wall_find(old, move->listed->known, &tile)
                                 ? name_place(old, tile / columns, tile % columns)
                                 : g_strdup("");
  g_autofree char *in_list = name_place(move->draft->wall, move->row, move->column);

  mln_import_note_difference(drawing->import, move->listed, "tile", _("Tile"), in_site, in_list);
}

static void
refuse(const Drawing *drawing, Move *move, char *reason)
{
  move->is_refused = TRUE;
  mln_import_note(drawing->import, move->listed->row, MLN_ROW_TRIMMED, reason);
}

/* A wall of the site grows only in an update, since that changes what its other tiles show. A new
 * wall also makes room for rows that were skipped. */
static void
make_room(const Drawing *drawing, Move *move)
{
  const MlnDraft *draft = move->draft;
  MlnSize old = mln_wall_get_size(draft->wall);
  MlnSize size = {.columns = MAX(MAX(old.columns, draft->size.columns), move->column + 1),
                  .rows = MAX(MAX(old.rows, draft->size.rows), move->row + 1)};
  gboolean fits = move->column < old.columns && move->row < old.rows;
  gboolean may_grow = !draft->known || drawing->import->options.updates;

  if (size.columns > MLN_WALL_SIDE_MAX || size.rows > MLN_WALL_SIDE_MAX)
    refuse(drawing, move,
           g_strdup_printf(_("Not put on a wall: a wall has at most %d rows and columns"),
                           MLN_WALL_SIDE_MAX));
  else if (!draft->known || (may_grow && move->listed->display))
    mln_wall_resize(draft->wall, size);
  else if (!fits && move->listed->display && !move->listed->known)
    refuse(drawing, move,
           g_strdup_printf(_("Not put on “%s”, which only an update makes larger than %u×%u"),
                           mln_wall_get_name(draft->wall), old.columns, old.rows));
  move->is_refused |=
      !move->listed->display || (move->listed->known && !drawing->import->options.updates);
}

/* Makes the moves on the drafts. If a tile is taken, that move is refused and FALSE is returned:
 * its display stays where it was, so the others must be tried again. */
static gboolean
try_moves(const Drawing *drawing)
{
  Move *moves = (Move *)drawing->moves->data;
  gboolean are_all_made = TRUE;
  guint tile;

  for (guint i = 0; i < drawing->import->drafts->len; i++) {
    const MlnDraft *draft = drawing->import->drafts->pdata[i];
    MlnSize size = mln_wall_get_size(draft->wall);
    g_autoptr(MlnWall) blank = draft->known ? NULL : mln_wall_new(NULL, "", size);

    mln_wall_assign(draft->wall, draft->known ? draft->known : blank);
    mln_wall_resize(draft->wall, size);
  }
  for (guint i = 0; i < drawing->moves->len; i++)
    if (!moves[i].is_refused && moves[i].from &&
        mln_wall_find(moves[i].from->wall, moves[i].listed->known, &tile))
      mln_wall_place(moves[i].from->wall, tile, NULL);
  for (guint i = 0; i < drawing->moves->len; i++) {
    Move *move = &moves[i];
    MlnDisplay *holder =
        move->is_refused ? NULL : mln_wall_get_tile(move->draft->wall, tile_of(move));
    g_autofree char *place = holder ? name_place(move->draft->wall, move->row, move->column) : NULL;

    if (holder)
      refuse(
          drawing, move,
          g_strdup_printf(_("Not put at %s, where “%s” is"), place, mln_display_get_title(holder)));
    else if (!move->is_refused)
      mln_wall_place(move->draft->wall, tile_of(move), display_of(move->listed));
    are_all_made &= !holder || !move->from;
  }
  return are_all_made;
}

/* Drops the drafts that change nothing, and warns of those that their displays cannot show. */
static void
check_drafts(MlnImport *import)
{
  for (guint i = import->drafts->len; i-- > 0;) {
    const MlnDraft *draft = import->drafts->pdata[i];
    g_autoptr(GPtrArray) displays = mln_wall_list_displays(draft->wall);
    g_autoptr(GError) error = NULL;

    if (draft->known ? mln_wall_same_layout(draft->known, draft->wall) : displays->len == 0)
      g_ptr_array_remove_index(import->drafts, i);
    else if (displays->len > 0 && !mln_tiling_check(draft->wall, &error))
      mln_import_note(import, draft->row, MLN_ROW_TRIMMED,
                      g_strdup_printf(_("“%s” cannot be applied as it is drawn: %s"),
                                      mln_wall_get_name(draft->wall), error->message));
  }
  import->walls = import->drafts->len;
}

void
mln_import_draft_walls(MlnImport *import)
{
  g_autoptr(GHashTable) by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) by_wall = g_hash_table_new(NULL, NULL);
  g_autoptr(GArray) moves = g_array_new(FALSE, FALSE, sizeof(Move));
  Drawing drawing = {.import = import, .by_name = by_name, .by_wall = by_wall, .moves = moves};

  for (guint i = 0; i < import->listed->len; i++)
    if (((const MlnListed *)import->listed->pdata[i])->place.wall)
      add_move(&drawing, import->listed->pdata[i]);
  for (guint i = 0; i < moves->len; i++) {
    Move *move = &g_array_index(moves, Move, i);

    move->row = move->listed->place.row - move->draft->first_row;
    move->column = move->listed->place.column - move->draft->first_column;
    make_room(&drawing, move);
  }
  while (!try_moves(&drawing))
    continue;
  for (guint i = 0; i < moves->len; i++) {
    const Move *move = &g_array_index(moves, Move, i);

    if (move->listed->known && move->listed->display &&
        (!move->is_refused || !import->options.updates))
      compare_place(&drawing, move);
  }
  check_drafts(import);
}

void
mln_import_draw_walls(const MlnImport *import)
{
  for (guint i = 0; i < import->drafts->len; i++) {
    const MlnDraft *draft = import->drafts->pdata[i];

    if (draft->known)
      mln_wall_assign(draft->known, draft->wall);
    else
      mln_site_add_wall(import->site, draft->wall);
  }
  for (guint i = 0; i < import->drafts->len; i++) {
    const MlnDraft *draft = import->drafts->pdata[i];

    mln_intent_plan_wall(import->site, draft->known ? draft->known : draft->wall);
  }
}
