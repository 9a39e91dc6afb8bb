import { withClockCorrections } from '../../../core/events/clock-corrections.js';
import { type EventFile, type EventOptions, openEvents } from '../../../core/events/event-file.js';
import { isFits } from '../../../core/fits/fits-file.js';
import { type ByteSource, fileSource, headOf } from '../../../core/input/byte-source.js';
import { InputError } from '../../../core/input/input-error.js';
import { captureKindOf } from '../../../proto/adapters/capture-kinds.js';

export interface PhotonOptions extends EventOptions {
  /** The format of a capture whose own bytes do not show it: a board file or a bundled name. */
  readonly board?: string;
  /** A table of times, and the seconds to add to the events' tags. */
  readonly clockFile?: string;
}

async function openAsTagged(source: ByteSource, options: PhotonOptions): Promise<EventFile> {
  const { board, epoch } = options;
  const head = await headOf(source, 80);
  const isRecording = head.toString('latin1').startsWith('\x89MCAP');
  const isCapture = isRecording || (!isFits(head) && (board ?? (await captureKindOf(source))) !== undefined);
  if (!isCapture) return openEvents(source, options);
  if (options.weights !== undefined)
    throw new InputError(source.name, 'a capture has no weights', 'leave out --weights');
  // The protocol's schema is slow to load.
  const { openCaptureEvents } = await import('./capture-events.js');
  return openCaptureEvents(source, board, epoch);
}

/** Opens an event file, or a board's saved or recorded output as one. */
export async function openPhotons(from: string | ByteSource, options: PhotonOptions): Promise<EventFile> {
  const { clockFile } = options;
  const source = typeof from === 'string' ? await fileSource(from) : from;
  const file = await openAsTagged(source, { ...options, correctsClock: clockFile !== undefined });
  return clockFile === undefined ? file : withClockCorrections(file, clockFile);
}
