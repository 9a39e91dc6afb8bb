import { setTimeout as sleep } from 'node:timers/promises';
import { fileSource } from '../../core/input/byte-source.js';
import { textBlocks } from '../../core/input/text-blocks.js';
import { Adapter } from '../../proto/adapters/adapter.js';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import type { Link } from '../../proto/links/link.js';
import type { Log } from '../../proto/log.js';
import { Capture } from './capture.js';
import type { ListeningTime } from './listening-time.js';
import type { Hearing } from './measure.js';

const ASK_MS = 250;
const BLOCK_BYTES = 65_536;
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
      if (capture.intake.needsHello && link.report().up) link.send({ type: 'helloRequest' });
      await Promise.race([refusal, sleep(Math.min(ASK_MS, 1000 * leftS))]);
    }
  } finally {
    await link.close();
  }
  capture.finish();
  return { capture, frames: link.report(), neverOpened };
}

async function* blocksOf(path: string, config: BoardConfig): AsyncGenerator<Uint8Array> {
  const source = await fileSource(path);
  if (config.lines) {
    for await (const { text } of textBlocks(source)) yield Buffer.from(text);
    return;
  }
  const reader = await source.open();
  try {
    for (let bytes = await reader.read(BLOCK_BYTES); bytes.length > 0; bytes = await reader.read(BLOCK_BYTES))
      yield bytes;
  } finally {
    await reader.close();
  }
}

/** Reads a board's output as it was saved from its port. */
export async function readSavedOutput(path: string, config: BoardConfig, log?: Log): Promise<Hearing> {
  const capture = new Capture();
  const adapter = new Adapter(config, 0, log);
  for await (const bytes of blocksOf(path, config)) {
    adapter.push(bytes, 0);
    for (const message of adapter.poll(0)) capture.add(message);
    if (capture.isFull) break;
  }
  for (const message of adapter.finish(0)) capture.add(message);
  capture.finish();
  return { capture, frames: { ...adapter.counts, lost: 0, repeated: 0, reordered: 0 } };
}
