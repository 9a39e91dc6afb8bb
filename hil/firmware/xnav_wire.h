/* What the encoder and the decoder share. Firmware includes only xnav_board.h. */
#ifndef XNAV_WIRE_H
#define XNAV_WIRE_H

#include <stdint.h>

enum { PROTOCOL_VERSION = 1, CRC_BYTES = 4, FULL_BLOCK = 0xff };

/* Protobuf's wire types. */
enum { VARINT = 0, FIXED64 = 1, LENGTH = 2, FIXED32 = 5 };

/* The fields of Envelope, in proto/schema/xnav.proto. */
enum {
  ENVELOPE_VERSION = 1,
  ENVELOPE_SOURCE = 2,
  ENVELOPE_SESSION = 3,
  ENVELOPE_SEQUENCE = 4,
  PHOTON_BATCH = 5,
  PROCEED = 6,
  BOARD_HELLO = 7,
  HELLO_REQUEST = 8,
  PULSE_PER_SECOND = 9,
  SLEW = 10,
  SLEW_ACK = 11,
  GIMBAL_STATE = 12,
  END_OF_STREAM = 13
};

typedef union {
  double value;
  uint64_t bits;
} binary64;

typedef char double_must_have_64_bits[sizeof(double) == sizeof(uint64_t) ? 1 : -1];

#define CRC_START 0xffffffffUL

/* CRC-32/ISO-HDLC, a bit at a time, which needs no table. The checksum is the complement of the last value. */
static inline uint32_t crc_add(uint32_t crc, uint8_t byte) {
  crc ^= byte;
  for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320UL : 0);
  return crc;
}

#endif
