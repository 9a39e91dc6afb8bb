/* `send` writes the frames of docs/protocol.md that a board sends, `extremes` some awkward ones, and `receive` reads. */
#include <stdio.h>
#include <string.h>

#include "xnav_board.h"

static void write_stdout(void *context, const uint8_t *bytes, size_t count) { fwrite(bytes, 1, count, context); }

static void send_examples(xnav_link *link) {
  const xnav_time zero = {541252869, 0.184}, next = {541252870, 0.184};
  const uint32_t deltas[] = {100, 1000, 300000}, channels[] = {150, 75, 620}, detectors[] = {0, 1, 0};
  const double direction[] = {0.6, 0, 0.8};
  const uint64_t since = 900000000;
  xnav_send_heartbeat(link);
  xnav_send_hello(link, &(xnav_hello){"demo", 4e-8, 48, 0.01, 0, 2, true, &zero, 0, 7});
  xnav_send_batch(link, &(xnav_batch){25000000, 25500000, 3, deltas, channels, detectors, 42, 0});
  xnav_send_pulse_per_second(link, 25000000, &next);
  xnav_send_slew_ack(link, 3, true, NULL);
  xnav_send_gimbal_state(link, &(xnav_gimbal){XNAV_SETTLED, 3, "B1937+21", direction, &since});
  xnav_send_end_of_stream(link, 1500000000);
}

/* Every length around a full COBS block, the widest numbers, and a time before 2000. */
static void send_extremes(xnav_link *link) {
  static uint32_t deltas[600];
  for (size_t count = 0; count < 600; count++) {
    xnav_send_batch(link, &(xnav_batch){.end_tick = UINT64_MAX, .count = count, .delta_ticks = deltas});
    deltas[count] = count % 300 == 299 ? UINT32_MAX : 1;
  }
  xnav_send_pulse_per_second(link, 0, &(xnav_time){-86400, 0.5});
}

static void describe_input(void) {
  static xnav_receiver receiver;
  for (int byte; (byte = getchar()) != EOF;) {
    const xnav_request request = xnav_receive(&receiver, (uint8_t)byte);
    const xnav_slew *slew = &receiver.slew;
    if (request == XNAV_HELLO_REQUEST) puts("hello request");
    if (request == XNAV_PROCEED) puts("proceed");
    if (request != XNAV_SLEW) continue;
    const double *end = slew->path[slew->waypoints - 1];
    printf("slew %lu to %s at %g %g %g\n", (unsigned long)slew->id, slew->target, end[0], end[1], end[2]);
  }
  printf("%lu damaged\n", (unsigned long)receiver.damaged);
}

int main(int argc, char **argv) {
  xnav_link link;
  xnav_link_init(&link, "fpga", 7, write_stdout, stdout);
  if (argc < 2) return 2;
  if (strcmp(argv[1], "send") == 0) send_examples(&link);
  if (strcmp(argv[1], "extremes") == 0) send_extremes(&link);
  if (strcmp(argv[1], "receive") == 0) describe_input();
  return 0;
}
