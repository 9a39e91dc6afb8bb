/*
 * A whole board, for a POSIX computer: `example_board PORT SECONDS`. It sends made-up events at 1,000 a second, ten
 * times faster than real time, and has a gimbal that settles at once. On a microcontroller, replace the port with the
 * UART and make_events with the time tagger's buffer.
 */
#define _POSIX_C_SOURCE 200809L
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "xnav_board.h"

enum { TICKS_PER_S = 25000000, BATCHES_PER_S = 10, EVENTS_PER_BATCH = 100, WALL_MS_PER_BATCH = 10 };

static int port;
static xnav_link to_flight;
static xnav_receiver from_flight;
static xnav_hello hello = {
    .name = "example",
    .tick_s = 1.0 / TICKS_PER_S,
    .counter_bits = 64,
    .kev_per_channel = 0.01,
    .detectors = 1,
    .has_gimbal = true,
};
static xnav_slew pointing;
static xnav_gimbal gimbal = {.motion = XNAV_IDLE};
static uint64_t now_tick;

static void write_port(void *context, const uint8_t *bytes, size_t count) {
  (void)context;
  if (write(port, bytes, count) != (ssize_t)count) exit(EXIT_FAILURE);
}

static void introduce(void) {
  xnav_send_hello(&to_flight, &hello);
  xnav_send_gimbal_state(&to_flight, &gimbal);
}

static void slew(const xnav_slew *request) {
  static uint64_t settled_tick;
  if (request->id != gimbal.slew_id) {
    pointing = *request;
    settled_tick = now_tick;
    gimbal = (xnav_gimbal){XNAV_SETTLED, pointing.id, pointing.target, pointing.path[pointing.waypoints - 1], &settled_tick};
  }
  xnav_send_slew_ack(&to_flight, request->id, true, NULL);
  xnav_send_gimbal_state(&to_flight, &gimbal);
}

/* Answers requests until the port has been quiet for wait_ms. True if Proceed was among them. */
static bool answer_requests(int wait_ms) {
  struct pollfd waiting = {.fd = port, .events = POLLIN};
  bool proceed = false;
  for (uint8_t byte; poll(&waiting, 1, wait_ms) > 0;) {
    if (read(port, &byte, 1) != 1) exit(EXIT_FAILURE);
    switch (xnav_receive(&from_flight, byte)) {
      case XNAV_HELLO_REQUEST: introduce(); break;
      case XNAV_SLEW: slew(&from_flight.slew); break;
      case XNAV_PROCEED: proceed = true; break;
      case XNAV_NOTHING: break;
    }
  }
  return proceed;
}

/* These bunch in the first half of each batch, so `xnav check` rightly finds that they are not Poisson. */
static void make_events(uint32_t delta_ticks[], uint32_t channels[]) {
  for (int i = 0; i < EVENTS_PER_BATCH; i++) {
    delta_ticks[i] = 1 + (uint32_t)rand() % (TICKS_PER_S / BATCHES_PER_S / EVENTS_PER_BATCH - 1);
    channels[i] = 100 + (uint32_t)rand() % 500;
  }
}

int main(int argc, char **argv) {
  if (argc != 3 || (port = open(argv[1], O_RDWR | O_NOCTTY)) < 0) {
    fputs("usage: example_board PORT SECONDS, for a port that is in raw mode\n", stderr);
    return 2;
  }
  hello.boot_id = (uint32_t)getpid();
  xnav_link_init(&to_flight, "example", hello.boot_id, write_port, NULL);
  introduce();

  uint32_t delta_ticks[EVENTS_PER_BATCH], channels[EVENTS_PER_BATCH];
  xnav_batch batch = {.count = EVENTS_PER_BATCH, .delta_ticks = delta_ticks, .channels = channels};
  for (long left = atol(argv[2]) * BATCHES_PER_S; left > 0; left--) {
    answer_requests(WALL_MS_PER_BATCH);
    make_events(delta_ticks, channels);
    batch.start_tick = now_tick;
    batch.end_tick = now_tick += TICKS_PER_S / BATCHES_PER_S;
    xnav_send_batch(&to_flight, &batch);
    batch.events_before += batch.count;
  }
  do xnav_send_end_of_stream(&to_flight, now_tick);
  while (!answer_requests(250));
  printf("sent %llu events; %lu damaged frames\n", (unsigned long long)batch.events_before, (unsigned long)from_flight.damaged);
  return 0;
}
