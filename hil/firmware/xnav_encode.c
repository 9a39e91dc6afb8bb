/* Three layers, each passing one byte at a time to the one above it in this file: COBS, CRC-32, protobuf. */
#include "xnav_board.h"
#include "xnav_wire.h"

typedef void (*put_fields_fn)(xnav_link *link, const void *message);

static void send_zero(xnav_link *link) {
  static const uint8_t zero = 0;
  link->write(link->context, &zero, 1);
}

/* A COBS block is its own length, and then up to 254 bytes that are not zero. */
static void send_block(xnav_link *link) {
  link->block[0] = link->block_length;
  link->write(link->context, link->block, link->block_length);
  link->block_length = 1;
}

static void stuff(xnav_link *link, uint8_t byte) {
  if (byte != 0) link->block[link->block_length++] = byte;
  if (byte == 0 || link->block_length == FULL_BLOCK) send_block(link);
}

static void put_byte(xnav_link *link, uint8_t byte) {
  link->measured++;
  if (link->measuring) return;
  link->crc = crc_add(link->crc, byte);
  stuff(link, byte);
}

static void put_varint(xnav_link *link, uint64_t value) {
  for (; value > 0x7f; value >>= 7) put_byte(link, (uint8_t)(value | 0x80));
  put_byte(link, (uint8_t)value);
}

static void put_binary64(xnav_link *link, double value) {
  const binary64 number = {value};
  for (int shift = 0; shift < 64; shift += 8) put_byte(link, (uint8_t)(number.bits >> shift));
}

static void put_tag(xnav_link *link, unsigned field, unsigned wire_type) { put_varint(link, field << 3 | wire_type); }

/* A length comes before its content, so the content is run twice: first only to count its bytes. */
static void put_nested(xnav_link *link, unsigned field, put_fields_fn put_fields, const void *message) {
  if (!message) return;
  put_tag(link, field, LENGTH);
  const bool was_measuring = link->measuring;
  const uint32_t before = link->measured;
  link->measuring = true;
  put_fields(link, message);
  const uint32_t length = link->measured - before;
  link->measuring = was_measuring;
  put_varint(link, length);
  if (!was_measuring) put_fields(link, message);
}

/* As proto3 prescribes, a field that is zero or empty is left out. */
static void put_number(xnav_link *link, unsigned field, uint64_t value) {
  if (value == 0) return;
  put_tag(link, field, VARINT);
  put_varint(link, value);
}

static void put_double(xnav_link *link, unsigned field, double value) {
  const binary64 number = {value};
  if (number.bits == 0) return;
  put_tag(link, field, FIXED64);
  put_binary64(link, value);
}

static void put_characters(xnav_link *link, const void *text) {
  for (const char *c = text; *c; c++) put_byte(link, (uint8_t)*c);
}

static void put_text(xnav_link *link, unsigned field, const char *text) {
  if (text && *text) put_nested(link, field, put_characters, text);
}

typedef struct {
  const uint32_t *values;
  size_t count;
} numbers;

static void put_numbers(xnav_link *link, const void *message) {
  const numbers *list = message;
  for (size_t i = 0; i < list->count; i++) put_varint(link, list->values[i]);
}

static void put_packed(xnav_link *link, unsigned field, const uint32_t *values, size_t count) {
  const numbers list = {values, count};
  if (values && count > 0) put_nested(link, field, put_numbers, &list);
}

static void put_vector(xnav_link *link, const void *message) {
  for (int axis = 0; axis < 3; axis++) put_binary64(link, ((const double *)message)[axis]);
}

static void put_time(xnav_link *link, const void *message) {
  const xnav_time *time = message;
  const uint64_t doubled = (uint64_t)time->seconds << 1;
  /* An sint64 is zigzag coded: 0, -1, 1, -2 become 0, 1, 2, 3. */
  put_number(link, 1, time->seconds < 0 ? ~doubled : doubled);
  put_double(link, 2, time->fraction);
}

static void send_frame(xnav_link *link, unsigned field, put_fields_fn put_fields, const void *message) {
  link->crc = CRC_START;
  link->block_length = 1;
  send_zero(link);
  put_number(link, ENVELOPE_VERSION, PROTOCOL_VERSION);
  put_text(link, ENVELOPE_SOURCE, link->source);
  put_number(link, ENVELOPE_SESSION, link->session);
  put_number(link, ENVELOPE_SEQUENCE, link->sequence++);
  put_nested(link, field, put_fields, message);
  for (int i = 0; i < CRC_BYTES; i++) stuff(link, (uint8_t)(~link->crc >> (8 * i)));
  send_block(link);
  send_zero(link);
}

void xnav_link_init(xnav_link *link, const char *source, uint32_t session, xnav_write_fn write, void *context) {
  link->write = write;
  link->context = context;
  link->source = source;
  link->session = session;
  link->sequence = 0;
  link->measured = 0;
  link->measuring = false;
}

static void put_hello(xnav_link *link, const void *message) {
  const xnav_hello *hello = message;
  put_text(link, 1, hello->name);
  put_double(link, 2, hello->tick_s);
  put_number(link, 3, hello->counter_bits);
  put_double(link, 4, hello->kev_per_channel);
  put_double(link, 5, hello->kev_at_channel_zero);
  put_number(link, 6, hello->detectors);
  put_number(link, 7, hello->has_gimbal);
  put_nested(link, 8, put_time, hello->counter_zero);
  put_double(link, 9, hello->resolution_s);
  put_number(link, 10, hello->boot_id);
}

void xnav_send_hello(xnav_link *link, const xnav_hello *hello) { send_frame(link, BOARD_HELLO, put_hello, hello); }

static void put_batch(xnav_link *link, const void *message) {
  const xnav_batch *batch = message;
  put_number(link, 1, batch->start_tick);
  put_number(link, 2, batch->end_tick);
  put_packed(link, 3, batch->delta_ticks, batch->count);
  put_packed(link, 4, batch->channels, batch->count);
  put_packed(link, 5, batch->detectors, batch->count);
  put_number(link, 6, batch->events_before);
  put_number(link, 7, batch->overflowed);
}

void xnav_send_batch(xnav_link *link, const xnav_batch *batch) { send_frame(link, PHOTON_BATCH, put_batch, batch); }

typedef struct {
  uint64_t tick;
  const xnav_time *time;
} tick_and_time;

/* PulsePerSecond, and also EndOfStream, which is the same without a time. */
static void put_tick_and_time(xnav_link *link, const void *message) {
  const tick_and_time *mark = message;
  put_number(link, 1, mark->tick);
  put_nested(link, 2, put_time, mark->time);
}

void xnav_send_pulse_per_second(xnav_link *link, uint64_t tick, const xnav_time *time) {
  const tick_and_time pulse = {tick, time};
  send_frame(link, PULSE_PER_SECOND, put_tick_and_time, &pulse);
}

void xnav_send_end_of_stream(xnav_link *link, uint64_t end_tick) {
  const tick_and_time end = {end_tick, NULL};
  send_frame(link, END_OF_STREAM, put_tick_and_time, &end);
}

static void put_gimbal(xnav_link *link, const void *message) {
  const xnav_gimbal *gimbal = message;
  put_number(link, 1, (uint64_t)gimbal->motion);
  put_number(link, 2, gimbal->slew_id);
  put_text(link, 3, gimbal->target);
  put_nested(link, 4, put_vector, gimbal->direction);
  if (!gimbal->since_tick) return;
  /* An optional field is sent even when it is zero. */
  put_tag(link, 5, VARINT);
  put_varint(link, *gimbal->since_tick);
}

void xnav_send_gimbal_state(xnav_link *link, const xnav_gimbal *gimbal) {
  send_frame(link, GIMBAL_STATE, put_gimbal, gimbal);
}

typedef struct {
  uint32_t id;
  bool accepted;
  const char *reason;
} slew_ack;

static void put_slew_ack(xnav_link *link, const void *message) {
  const slew_ack *ack = message;
  put_number(link, 1, ack->id);
  put_number(link, 2, ack->accepted);
  put_text(link, 3, ack->reason);
}

void xnav_send_slew_ack(xnav_link *link, uint32_t id, bool accepted, const char *reason) {
  const slew_ack ack = {id, accepted, reason};
  send_frame(link, SLEW_ACK, put_slew_ack, &ack);
}

void xnav_send_heartbeat(xnav_link *link) { send_frame(link, 0, NULL, NULL); }
