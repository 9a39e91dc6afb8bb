import { setTimeout as sleep } from 'node:timers/promises';
import type { SavedCapture } from '../../proto/adapters/saved-capture.js';
import type { Link } from '../../proto/links/link.js';
import type { Log } from '../../proto/log.js';
import { Capture } from './capture.js';
import type { ListeningTime } from './listening-time.js';
import type { Hearing } from './measure.js';

const ASK_MS = 250;
const NO_MISSION_TIME = { seconds: 0, fraction: 0 };

/** Listens at the flight software's end of a link, and closes it. An abort ends it early, with what was heard. */
export async function listen(
  link: Link,
  time: ListeningTime,
  pulseHz?: number,
  signal?: AbortSignal,
): Promise<Hearing> {
  const capture = new Capture();
  let isOver = false;
  let isLockstep = false;
  let helloRequests = 0;
  link.messages$.subscribe((message) => {
    const awaitsProceed = message.type === 'photonBatch' && message.awaitsProceed;
    isLockstep ||= awaitsProceed;
    isOver ||= message.type === 'endOfStream';
    capture.add(message, isLockstep ? undefined : performance.now() / 1000);
    if (!awaitsProceed || capture.intake.needsHello || capture.isFull) return;
    link.send({ type: 'proceed', endTick: message.endTick, time: NO_MISSION_TIME });
  });
  const startMs = performance.now();
  // A port may yet be plugged in, so only a refusal ends the wait.
  let neverOpened = true;
  const refusal = link.opened().then(() => {
    neverOpened = false;
    return new Promise<never>(() => undefined);
  });
  try {
    while (!isOver && !signal?.aborted) {
      const leftS = time.leftS(capture, (performance.now() - startMs) / 1000, pulseHz);
      if (leftS <= 0) break;
      if (capture.intake.needsHello && link.report().up) {
        link.send({ type: 'helloRequest' });
        helloRequests++;
      }
      await Promise.race([refusal, sleep(Math.min(ASK_MS, 1000 * leftS))]);
    }
  } finally {
    await link.close();
  }
  capture.finish();
  return { capture, frames: link.report(), neverOpened, helloRequests };
}

/** Reads a board's output as it was saved from its port. */
export async function readSavedOutput(saved: SavedCapture, log?: Log): Promise<Hearing> {
  const capture = new Capture(saved.config !== undefined);
  const playback = saved.play(log);
  for await (const messages of playback.messages) {
    for (const message of messages) capture.add(message);
    if (capture.isFull) break;
  }
  capture.finish();
  const notes = playback.notes();
  // Where listening stopped says nothing of how the file ends.
  const unread = capture.isFull && { isCutShort: false, spareBytes: 0, recordsOwed: 0 };
  return { capture, format: saved.config, frames: playback.frames(), notes: notes && { ...notes, ...unread } };
}
