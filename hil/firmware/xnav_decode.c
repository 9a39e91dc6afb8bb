/* Reads what the flight software sends to a board. Fields and messages that it does not know are passed over. */
#include "xnav_board.h"
#include "xnav_wire.h"

typedef struct {
  const uint8_t *at;
  const uint8_t *end;
  bool failed;
} reader;

typedef struct {
  uint64_t number;
  uint64_t value;
  reader content;
} field;

static uint64_t read_varint(reader *in) {
  uint64_t value = 0;
  for (int shift = 0; shift < 64 && in->at < in->end; shift += 7) {
    value |= (uint64_t)(*in->at & 0x7f) << shift;
    if (*in->at++ < 0x80) return value;
  }
  in->failed = true;
  return 0;
}

static uint64_t read_little_endian(const uint8_t *bytes, int count) {
  uint64_t value = 0;
  while (count-- > 0) value = value << 8 | bytes[count];
  return value;
}

/* False at the end, or after a fault. */
static bool read_field(reader *in, field *out) {
  if (in->failed || in->at == in->end) return false;
  const uint64_t tag = read_varint(in);
  uint64_t length = 0;
  out->number = tag >> 3;
  out->value = 0;
  switch (tag & 7) {
    case VARINT: out->value = read_varint(in); break;
    case LENGTH: length = read_varint(in); break;
    case FIXED64: length = 8; break;
    case FIXED32: length = 4; break;
    default: in->failed = true;
  }
  if (length > (uint64_t)(in->end - in->at)) in->failed = true;
  if (in->failed) return false;
  out->content = (reader){in->at, in->at + length, false};
  in->at += length;
  return true;
}

static void read_target(reader in, xnav_slew *slew) {
  size_t length = 0;
  while (in.at < in.end && length < sizeof slew->target - 1) slew->target[length++] = (char)*in.at++;
  slew->target[length] = '\0';
}

/* A path that does not fit is refused whole: part of one could lead across the Sun. */
static bool read_path(reader in, xnav_slew *slew) {
  for (; in.end - in.at >= 24 && slew->waypoints < XNAV_MAX_WAYPOINTS; slew->waypoints++) {
    for (int axis = 0; axis < 3; axis++, in.at += 8) {
      const binary64 number = {.bits = read_little_endian(in.at, 8)};
      slew->path[slew->waypoints][axis] = number.value;
    }
  }
  return in.at == in.end;
}

static bool read_slew(reader in, xnav_slew *slew) {
  slew->id = 0;
  slew->target[0] = '\0';
  slew->waypoints = 0;
  for (field next; read_field(&in, &next);) {
    if (next.number == 1) slew->id = (uint32_t)next.value;
    if (next.number == 2) read_target(next.content, slew);
    if (next.number == 3 && !read_path(next.content, slew)) return false;
  }
  return !in.failed && slew->waypoints > 0;
}

static bool read_envelope(reader in, xnav_slew *slew, xnav_request *request) {
  uint64_t version = 0;
  for (field next; read_field(&in, &next);) {
    if (next.number == ENVELOPE_VERSION) version = next.value;
    if (next.number == HELLO_REQUEST) *request = XNAV_HELLO_REQUEST;
    if (next.number == PROCEED) *request = XNAV_PROCEED;
    if (next.number == SLEW) *request = XNAV_SLEW;
    if (next.number == SLEW && !read_slew(next.content, slew)) return false;
  }
  return !in.failed && version == PROTOCOL_VERSION;
}

/* Undoes COBS in place, and returns the new length; 0 if a block runs past the end. */
static size_t unstuff(uint8_t *bytes, size_t stuffed_length) {
  size_t length = 0;
  for (size_t at = 0; at < stuffed_length;) {
    const uint8_t code = bytes[at];
    const size_t block_end = at + code;
    if (block_end > stuffed_length) return 0;
    for (at++; at < block_end; at++) bytes[length++] = bytes[at];
    if (code != FULL_BLOCK && at < stuffed_length) bytes[length++] = 0;
  }
  return length;
}

static bool read_frame(xnav_receiver *receiver, xnav_request *request) {
  const size_t length = unstuff(receiver->bytes, receiver->length);
  if (length <= CRC_BYTES) return false;
  const reader payload = {receiver->bytes, receiver->bytes + length - CRC_BYTES, false};
  uint32_t crc = CRC_START;
  for (const uint8_t *at = payload.at; at < payload.end; at++) crc = crc_add(crc, *at);
  if ((uint32_t)~crc != read_little_endian(payload.end, CRC_BYTES)) return false;
  return read_envelope(payload, &receiver->slew, request);
}

xnav_request xnav_receive(xnav_receiver *receiver, uint8_t byte) {
  if (byte != 0) {
    if (receiver->length < XNAV_RECEIVE_BYTES) receiver->bytes[receiver->length++] = byte;
    else receiver->overflowed = true;
    return XNAV_NOTHING;
  }
  xnav_request request = XNAV_NOTHING;
  if (receiver->length > 0 && (receiver->overflowed || !read_frame(receiver, &request))) {
    receiver->damaged++;
    request = XNAV_NOTHING;
  }
  receiver->length = 0;
  receiver->overflowed = false;
  return request;
}
