/*
 * The board's side of the xnav protocol, version 1. See docs/protocol.md.
 *
 * C99 with no heap, no library calls and no buffer for a whole frame: bytes leave through your callback as they are
 * encoded, so a batch may be of any length. Byte order, alignment and the width of int do not matter. A double must be
 * IEEE 754 binary64; on AVR, compile with -mdouble=64. Do not call two functions on one link at once, as from an
 * interrupt and the main loop.
 */
#ifndef XNAV_BOARD_H
#define XNAV_BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most events in a batch for which the frame is sure to be within the limit. */
#define XNAV_MAX_BATCH_EVENTS 65536UL

/* Sends up to 255 bytes, or copies them to a transmit buffer. */
typedef void (*xnav_write_fn)(void *context, const uint8_t *bytes, size_t count);

typedef struct {
  xnav_write_fn write;
  void *context;
  const char *source;
  uint32_t session;
  uint32_t sequence;
  /* Private. */
  uint32_t crc;
  uint32_t measured;
  bool measuring;
  uint8_t block_length;
  uint8_t block[255];
} xnav_link;

/* Whole TT seconds since 2000-01-01T12:00:00 TT, and a fraction in [0, 1). */
typedef struct {
  int64_t seconds;
  double fraction;
} xnav_time;

/* The fields of these structures are those of proto/schema/board.proto. A pointer may be NULL to leave a field out. */
typedef struct {
  const char *name;
  double tick_s;
  uint32_t counter_bits;
  double kev_per_channel;
  double kev_at_channel_zero;
  uint32_t detectors;
  bool has_gimbal;
  const xnav_time *counter_zero;
  double resolution_s;
  uint32_t boot_id;
} xnav_hello;

typedef struct {
  uint64_t start_tick;
  uint64_t end_tick;
  size_t count;
  const uint32_t *delta_ticks;
  const uint32_t *channels;
  const uint32_t *detectors;
  uint64_t events_before;
  uint32_t overflowed;
} xnav_batch;

typedef enum { XNAV_IDLE = 1, XNAV_SLEWING = 2, XNAV_SETTLED = 3 } xnav_motion;

typedef struct {
  xnav_motion motion;
  uint32_t slew_id;
  const char *target;
  /* Three numbers. */
  const double *direction;
  const uint64_t *since_tick;
} xnav_gimbal;

/* `session` must differ at each power-up: take it from a random source or a boot counter. `source` is not copied. */
void xnav_link_init(xnav_link *link, const char *source, uint32_t session, xnav_write_fn write, void *context);

void xnav_send_hello(xnav_link *link, const xnav_hello *hello);
void xnav_send_batch(xnav_link *link, const xnav_batch *batch);
void xnav_send_pulse_per_second(xnav_link *link, uint64_t tick, const xnav_time *time);
void xnav_send_gimbal_state(xnav_link *link, const xnav_gimbal *gimbal);
void xnav_send_slew_ack(xnav_link *link, uint32_t id, bool accepted, const char *reason);
void xnav_send_end_of_stream(xnav_link *link, uint64_t end_tick);
void xnav_send_heartbeat(xnav_link *link);

/* Receiving. A frame that is longer than this is counted as damaged. */
#ifndef XNAV_RECEIVE_BYTES
#define XNAV_RECEIVE_BYTES 1024
#endif
#ifndef XNAV_MAX_WAYPOINTS
#define XNAV_MAX_WAYPOINTS 32
#endif

typedef enum { XNAV_NOTHING, XNAV_HELLO_REQUEST, XNAV_PROCEED, XNAV_SLEW } xnav_request;

typedef struct {
  uint32_t id;
  /* Cut short if need be. */
  char target[64];
  size_t waypoints;
  double path[XNAV_MAX_WAYPOINTS][3];
} xnav_slew;

/* Start it as all zeros. */
typedef struct {
  /* Valid after XNAV_SLEW, until the next byte is received. */
  xnav_slew slew;
  uint32_t damaged;
  /* Private. */
  size_t length;
  bool overflowed;
  uint8_t bytes[XNAV_RECEIVE_BYTES];
} xnav_receiver;

/* Takes one byte from the flight software, and says what request it completes, if any. */
xnav_request xnav_receive(xnav_receiver *receiver, uint8_t byte);

#ifdef __cplusplus
}
#endif

#endif
