/* Hands each request to the panels that it addresses, and puts their replies on the wire, paced
 * and with whatever fault is drawn. */

#include "sim/auto-id.h"
#include "sim/wire.h"

#define SLOW_REPLY_MS 700
#define SLOW_INPUT_MS 3000
#define CONSTANT_CHECK 0x0E
#define REBOOT_MS 5000
#define UNPLUG_MS 2000
#define TRICKLE_MS 2
#define AUTO_ID_MS 1000

/* The tables' gap includes this much margin over the manual's. */
#define GAP_MARGIN_MS 5
/* A real clock shifts arrivals about, so only a request this much too early is turned away. */
#define JITTER_MS 550

MlnSimLine *
mln_sim_line_new(void)
{
  MlnSimLine *line = g_new(MlnSimLine, 1);

  *line = (MlnSimLine){.constant_check = -1,
                       .panels = g_ptr_array_new_with_free_func((GDestroyNotify)mln_sim_panel_free),
                       .wire = mln_sim_wire_new(line)};
  return line;
}

void
mln_sim_line_free(MlnSimLine *line)
{
  mln_sim_wire_free(line->wire);
  g_ptr_array_unref(line->panels);
  g_clear_pointer(&line->heard, g_array_unref);
  g_clear_pointer(&line->rand, g_rand_free);
  g_free(line);
}

static char *
next_serial(void)
{
  static guint made;

  return g_strdup_printf("SIM%010u", ++made);
}

void
mln_sim_line_replace(MlnSimPanel *panel, const MlnModel *model)
{
  g_autofree char *serial = next_serial();

  mln_sim_panel_renew(panel, model, serial);
}

MlnSimPanel *
mln_sim_line_add(MlnSimLine *line, const MlnModel *model, guint8 id)
{
  g_autofree char *serial = next_serial();
  MlnSimPanel *panel = mln_sim_panel_new(model, id, serial);

  if (!line->codec)
    line->codec = model->codec;
  g_ptr_array_add(line->panels, panel);
  return panel;
}

MlnSimPanel *
mln_sim_line_panel(const MlnSimLine *line, guint index)
{
  return line->panels->pdata[index];
}

void
mln_sim_line_set_faults(MlnSimLine *line, MlnFaults faults, guint percent, guint32 seed)
{
  for (guint i = 0; i < line->panels->len; i++)
    mln_sim_panel_set_faults(mln_sim_line_panel(line, i), faults);
  if ((faults ^ line->faults) & MLN_FAULT_CONSTANT_CHECK)
    line->constant_check = faults & MLN_FAULT_CONSTANT_CHECK ? CONSTANT_CHECK : -1;
  line->faults = faults;
  line->fault_percent = percent;
  g_clear_pointer(&line->rand, g_rand_free);
  line->rand = g_rand_new_with_seed(seed);
  mln_sim_wire_review(line->wire);
}

static MlnBytes
encode(const MlnSimLine *line, const MlnRequest *request, const MlnReply *reply)
{
  MlnBytes frame;

  line->codec->encode_reply(request, reply, &frame);
  if (line->constant_check >= 0 && line->codec->check_may_be_constant)
    frame.data[frame.len - 2] = (guint8)line->constant_check;
  return frame;
}

static MlnBytes
make_noise(const MlnSimLine *line, const MlnRequest *request, MlnReply reply)
{
  MlnBytes noise = {0};

  if (g_rand_boolean(line->rand)) {
    for (int i = g_rand_int_range(line->rand, 1, 12); i > 0; i--)
      mln_bytes_append_byte(&noise, (guint8)g_rand_int(line->rand));
    return noise;
  }
  /* The start of a long frame whose rest never comes. */
  reply.kind = MLN_REPLY_REPORT;
  reply.data = (MlnBytes){.len = 24};
  noise = encode(line, request, &reply);
  noise.len = MIN(noise.len, (guint8)g_rand_int_range(line->rand, 1, 7));
  return noise;
}

/* 0 if every ID is taken. */
static guint8
free_id(const MlnSimLine *line)
{
  gboolean taken[G_MAXUINT8 + 1] = {0};

  for (guint i = 0; i < line->panels->len; i++)
    taken[mln_sim_line_panel(line, i)->id] = TRUE;
  for (guint id = 1; id <= line->codec->max_id; id++)
    if (!taken[id])
      return (guint8)id;
  return 0;
}

/* What a fault puts on the wire ahead of the true reply. */
static MlnBytes
make_prelude(const MlnSimLine *line, MlnFaults fault, const MlnRequest *request,
             const MlnBytes *asked, MlnReply reply)
{
  if (fault == MLN_FAULT_NOISE)
    return make_noise(line, request, reply);
  if (fault == MLN_FAULT_ECHO)
    return *asked;
  /* Only a framing whose acknowledgement names no command can send one for a Get. */
  if (fault == MLN_FAULT_ACK_FIRST && reply.kind == MLN_REPLY_REPORT &&
      !line->codec->names_its_acks) {
    reply.kind = MLN_REPLY_DONE;
    return encode(line, request, &reply);
  }
  if (fault != MLN_FAULT_OTHER_ID || !free_id(line))
    return (MlnBytes){0};

  /* Under the ID of a panel that is there, it would be a forgery that nothing could detect. */
  reply.id = free_id(line);
  reply.data.data[0] ^= 0x03;
  return encode(line, request, &reply);
}

static void
send_reply(MlnSimLine *line, MlnSimClient *client, MlnFaults fault, MlnBytes frame, MlnTime delay)
{
  if (fault == MLN_FAULT_CUT)
    frame.len = (guint8)g_rand_int_range(line->rand, 1, frame.len);
  if (fault == MLN_FAULT_FLIP)
    frame.data[g_rand_int_range(line->rand, 0, frame.len)] ^=
        (guint8)(1U << g_rand_int_range(line->rand, 0, 8));
  if (fault == MLN_FAULT_LATE) {
    int timeout = (int)mln_sim_line_panel(line, 0)->model->timeout_ms;
    delay += MLN_MS(g_rand_int_range(line->rand, timeout + 1, timeout * 3));
  }

  for (guint i = 0; fault == MLN_FAULT_TRICKLE && i < frame.len; i++)
    mln_sim_wire_queue(client, &(MlnBytes){.len = 1, .data = {frame.data[i]}},
                       i == 0 ? delay : MLN_MS(TRICKLE_MS));
  if (fault == MLN_FAULT_REBOOT || fault == MLN_FAULT_UNPLUG)
    mln_sim_wire_vanish(line->wire, fault == MLN_FAULT_REBOOT ? REBOOT_MS : UNPLUG_MS);
  else if (fault == MLN_FAULT_STUCK)
    mln_sim_wire_mute(client);
  else if (fault != MLN_FAULT_DROP && fault != MLN_FAULT_TRICKLE)
    mln_sim_wire_queue(client, &frame, delay);
  if (fault == MLN_FAULT_DOUBLE)
    mln_sim_wire_queue(client, &frame, MLN_MS(g_rand_int_range(line->rand, 0, 30)));
  if (fault == MLN_FAULT_HANG_UP)
    mln_sim_wire_queue(client, NULL, 0);
}

static gboolean
ask_panel(MlnSimLine *line, MlnSimPanel *panel, const MlnRequest *request, gboolean sound,
          MlnFaults fault, MlnReply *reply)
{
  MlnTime early =
      line->last_request ? line->last_request + MLN_MS(panel->model->gap_ms) - mln_clock_now() : 0;

  if (early > MLN_MS(GAP_MARGIN_MS))
    mln_sim_panel_violate(panel, request, "it came too soon after the last command on the line");
  if (sound && fault != MLN_FAULT_BAD_CHECKSUM && early <= MLN_MS(JITTER_MS))
    return mln_sim_is_auto_id(panel, request)
               ? mln_sim_auto_id_answer(line, panel, request, reply)
               : mln_sim_panel_answer(panel, request, fault == MLN_FAULT_NOT_APPLIED, reply);
  *reply = (MlnReply){.id = panel->id, .kind = MLN_REPLY_NOT_UNDERSTOOD};
  return TRUE;
}

/* Two displays that talk at once pull each other's bits low, and never start quite together. */
static void
collide(MlnBytes *frame, const MlnBytes *other)
{
  for (guint i = 1; i < MIN(frame->len, other->len); i++)
    frame->data[i] &= other->data[i - 1];
}

static guint
lag_of(const MlnSimPanel *panel, const MlnRequest *request)
{
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *command = panel->faults & MLN_FAULT_SLOW_INPUT
                                  ? mln_model_match_request(panel->model, request, &purpose, &data)
                                  : NULL;

  if (command && purpose == MLN_PURPOSE_SET && g_str_equal(command->features[0]->name, MLN_INPUT))
    return SLOW_INPUT_MS;
  return panel->lag_ms + (panel->faults & MLN_FAULT_SLOW_REPLIES ? SLOW_REPLY_MS : 0);
}

static MlnTime
time_on_wire(const MlnSimLine *line, guint bytes)
{
  return line->baud ? bytes * 10 * (MlnTime)G_USEC_PER_SEC / line->baud : 0;
}

/* How many panels a request gets to. One that is told to stop passing requests on, or to start,
 * does so only after that request. */
static guint
count_reached(const MlnSimLine *line)
{
  for (guint i = 0; i < line->panels->len; i++)
    if (mln_sim_line_panel(line, i)->cuts_off)
      return i + 1;
  return line->panels->len;
}

static void
take_request(MlnSimLine *line, MlnSimClient *client, const MlnRequest *request,
             const MlnBytes *asked, gboolean sound)
{
  MlnFaults fault = mln_faults_draw(line->faults, line->fault_percent, line->rand);
  MlnBytes frame = {0};
  MlnReply reply;
  MlnReply first = {0};
  guint lag_ms = 0;
  guint reached = count_reached(line);
  g_autoptr(GArray) later = g_array_new(FALSE, FALSE, sizeof(MlnBytes));

  line->exchanges++;
  if (line->heard)
    g_array_append_vals(line->heard, &(MlnSimHeard){.time = mln_clock_now(), .request = *request},
                        1);
  for (guint i = 0; i < reached; i++) {
    MlnSimPanel *panel = line->panels->pdata[i];

    if (panel->dead || (line->is_gateway && panel->model->codec != line->codec) ||
        (request->id == MLN_ID_BROADCAST ? panel->misses_broadcasts : request->id != panel->id) ||
        !ask_panel(line, panel, request, sound, fault, &reply) || request->id == MLN_ID_BROADCAST)
      continue;
    MlnBytes own = encode(line, request, &reply);
    if (frame.len > 0 && line->replies_in_turn) {
      g_array_append_val(later, own);
    } else if (frame.len > 0) {
      collide(&frame, &own);
    } else {
      frame = own;
      first = reply;
      lag_ms = lag_of(panel, request);
    }
  }
  line->last_request = mln_clock_now();
  /* The others on a line are reached through the first. */
  if (line->panels->len > 0 && mln_sim_line_panel(line, 0)->new_ip) {
    mln_sim_wire_move(line->wire, mln_sim_line_panel(line, 0)->new_ip);
    mln_sim_line_panel(line, 0)->new_ip = 0;
  }
  if (line->served)
    line->served(line->served_owner);
  if (frame.len == 0)
    return;

  MlnBytes prelude = make_prelude(line, fault, request, asked, first);
  MlnTime wire_us = time_on_wire(line, asked->len + frame.len);
  line->faulty += fault ? 1 : 0;
  if (prelude.len > 0)
    mln_sim_wire_queue(client, &prelude, 0);
  send_reply(line, client, fault, frame, wire_us + MLN_MS(line->latency_ms + lag_ms));
  for (guint i = 0; i < later->len; i++)
    mln_sim_wire_queue(client, &g_array_index(later, MlnBytes, i), time_on_wire(line, frame.len));

  MlnBytes done = mln_sim_auto_id_done(line, request, &first);
  if (done.len > 0)
    mln_sim_wire_queue(client, &done, MLN_MS(AUTO_ID_MS));
}

/* At a gateway, this leaves the request's framing in line->codec. */
static MlnScan
scan_request(MlnSimLine *line, MlnCursor *cursor, MlnRequest *request)
{
  for (guint i = 0; line->is_gateway && i < line->panels->len; i++) {
    line->codec = mln_sim_line_panel(line, i)->model->codec;
    if (line->codec->scan_request(cursor, request) == MLN_SCAN_FRAME)
      return MLN_SCAN_FRAME;
  }
  return line->codec->scan_request(cursor, request);
}

void
mln_sim_line_serve(MlnSimLine *line, MlnSimClient *client)
{
  MlnReader *in = &client->in;

  if (!line->codec || line->faults & (MLN_FAULT_SILENT | MLN_FAULT_RUBBISH))
    in->len = 0;
  /* A request that is still arriving is kept, unless a whole one stands behind it. */
  for (gsize at = 0; at < in->len; at++) {
    MlnCursor cursor = {.data = in->data + at, .len = in->len - at};
    MlnRequest request;
    MlnScan found = scan_request(line, &cursor, &request);
    MlnBytes asked;

    if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
      continue;
    mln_bytes_set(&asked, cursor.data, cursor.frame_len);
    mln_reader_skip(in, at + cursor.frame_len);
    at = (gsize)-1;
    take_request(line, client, &request, &asked, found == MLN_SCAN_FRAME);
  }
  if (in->len > MLN_BYTES_MAX)
    mln_reader_skip(in, in->len - MLN_BYTES_MAX);
}
