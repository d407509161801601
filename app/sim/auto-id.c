#include "sim/auto-id.h"

#define ID_MAX 99

#define SAMSUNG_AUTO_ID 0xFD
#define SAMSUNG_RESETS_ID 0x10
#define SAMSUNG_SHUTS_OUTPUT 0x01

#define NEC_START 0x01
#define NEC_STATUS 0x07
#define NEC_SET_ITEM 0x0E
#define NEC_GET_ITEM 0x0F
#define NEC_FOUND 0x02

static const MlnBytes nec_auto_id = {.len = 3, .data = {'A', 0xCA, 0x0A}};

gboolean
mln_sim_is_auto_id(const MlnSimPanel *panel, const MlnRequest *request)
{
  return panel->model->auto_id == MLN_AUTO_ID_SAMSUNG
             ? request->body.data[0] == SAMSUNG_AUTO_ID
             : panel->model->auto_id == MLN_AUTO_ID_NEC &&
                   mln_bytes_has_prefix(&request->body, &nec_auto_id);
}

/* The manual does not say which ID acknowledges a change. Here it is the old one. */
static void
answer_as_samsung(MlnSimPanel *panel, const MlnRequest *request, MlnReply *reply)
{
  guint8 flags = request->body.data[1];
  guint8 id = request->body.data[2];

  if (request->body.len == 1) {
    reply->kind = MLN_REPLY_REPORT;
    reply->data =
        (MlnBytes){.len = 2, .data = {panel->cuts_off ? SAMSUNG_SHUTS_OUTPUT : 0, panel->id}};
    return;
  }
  if (request->body.len != 3 || flags & ~(SAMSUNG_RESETS_ID | SAMSUNG_SHUTS_OUTPUT) ||
      id > ID_MAX) {
    mln_sim_panel_violate(panel, request, "Auto ID takes two flags, and an ID up to 99");
    return;
  }
  if (panel->manner == MLN_SIM_REFUSES_SET)
    return;
  reply->kind = MLN_REPLY_DONE;
  if (panel->manner == MLN_SIM_IGNORES_SET)
    return;
  panel->cuts_off = (flags & SAMSUNG_SHUTS_OUTPUT) != 0;
  if (flags & SAMSUNG_RESETS_ID || id > 0)
    mln_sim_panel_set_id(panel, flags & SAMSUNG_RESETS_ID ? 0 : id);
}

/* The search goes from LAN socket to LAN socket, so a dead panel ends it. */
static void
number_nec_chain(const MlnSimLine *line, MlnSimPanel *first)
{
  guint count = 0;

  for (; count < line->panels->len && !mln_sim_line_panel(line, count)->dead; count++) {
    MlnSimPanel *panel = mln_sim_line_panel(line, count);

    panel->cuts_off = FALSE;
    if (panel->manner == MLN_SIM_OBEYS)
      mln_sim_panel_set_id(panel, (guint8)(MAX(first->first_auto_id, 1) + count));
  }
  first->auto_id_count = (guint8)count;
}

static void
answer_as_nec(const MlnSimLine *line, MlnSimPanel *panel, const MlnRequest *request,
              MlnReply *reply)
{
  const MlnBytes *body = &request->body;
  guint8 what = body->len > nec_auto_id.len ? body->data[nec_auto_id.len] : 0;

  if (panel->manner == MLN_SIM_REFUSES_SET && (what == NEC_START || what == NEC_SET_ITEM))
    return;
  reply->kind = MLN_REPLY_REPORT;
  if (what == NEC_START) {
    number_nec_chain(line, panel);
  } else if (what == NEC_STATUS) {
    reply->data =
        (MlnBytes){.len = 2, .data = {panel->auto_id_count ? NEC_FOUND : 0, panel->auto_id_count}};
  } else if (what == NEC_GET_ITEM) {
    reply->data = (MlnBytes){.len = 6, .data = {0, 192, 168, 0, 1, MAX(panel->first_auto_id, 1)}};
  } else if (what == NEC_SET_ITEM && body->len == 10 && body->data[9] <= ID_MAX) {
    panel->first_auto_id = body->data[9];
  } else {
    reply->kind = MLN_REPLY_REFUSED;
    mln_sim_panel_violate(panel, request, "the simulator has no such Auto ID command");
  }
}

gboolean
mln_sim_auto_id_answer(MlnSimLine *line, MlnSimPanel *panel, const MlnRequest *request,
                       MlnReply *reply)
{
  gboolean is_nec = panel->model->auto_id == MLN_AUTO_ID_NEC;

  *reply = (MlnReply){.id = panel->id, .kind = MLN_REPLY_REFUSED};
  if (!mln_sim_panel_is_on(panel) || panel->manner == MLN_SIM_SAYS_NOTHING ||
      (is_nec && panel != mln_sim_line_panel(line, 0)))
    return FALSE;
  if (panel->manner == MLN_SIM_REFUSES_ALL)
    return TRUE;
  if (is_nec)
    answer_as_nec(line, panel, request, reply);
  else
    answer_as_samsung(panel, request, reply);
  return TRUE;
}

MlnBytes
mln_sim_auto_id_done(const MlnSimLine *line, const MlnRequest *request, const MlnReply *reply)
{
  const MlnSimPanel *first = mln_sim_line_panel(line, 0);
  MlnRequest done = {.id = first->id,
                     .body = {.len = 6, .data = {'A', 0xCA, 0x0A, 0x02, 0, first->auto_id_count}}};
  MlnBytes frame = {0};

  if (line->codec == &mln_codec_nec && mln_sim_is_auto_id(first, request) &&
      request->body.data[nec_auto_id.len] == NEC_START && reply->kind == MLN_REPLY_REPORT)
    line->codec->encode_request(&done, &frame);
  return frame;
}
