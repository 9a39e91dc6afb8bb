import { merge } from 'rxjs';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import { openImpersonatingLink } from '../../proto/adapters/impersonator.js';
import { untilStopped } from '../../proto/interrupt.js';
import type { LinkOptions } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import type { DetectorSettings } from '../scenario/detector-settings.js';
import { EmulatedSource } from './emulated-source.js';

const BATCH_MS = 20;

export interface SourceWiring {
  /** Where the rates come from. */
  readonly drive: string;
  /** Where the detector's events go. */
  readonly events: string;
  readonly detector: DetectorSettings;
  readonly seed: number;
}

export interface SourceProcessOptions extends SourceWiring, LinkOptions {
  /** The detector speaks this format, in place of the protocol. */
  readonly format?: BoardConfig;
  readonly onReady?: () => void;
  readonly signal: AbortSignal;
}

/** Runs an emulated source and its detector on their two links, until `signal` is aborted. */
export async function runSourceProcess(options: SourceProcessOptions): Promise<EmulatedSource['totals']> {
  const { events, format, signal } = options;
  const source = new EmulatedSource(options.detector, options.seed);
  const hostS = (): number => performance.now() / 1000;
  const drive = openLink(options.drive, 'source', options);
  const detector = format ? openImpersonatingLink(events, format, options) : openLink(events, 'board', options);
  merge(drive.messages$, detector.messages$).subscribe((message) => {
    const { toDrive, fromDetector } = source.handle(message, hostS());
    for (const reply of toDrive) drive.send(reply);
    for (const reply of fromDetector) detector.send(reply);
  });
  const clock = setInterval(() => source.advance(hostS()).forEach((message) => detector.send(message)), BATCH_MS);
  try {
    await untilStopped(Promise.all([drive.opened(), detector.opened()]).then(options.onReady), signal);
    return source.totals;
  } finally {
    clearInterval(clock);
    await Promise.all([drive.close(), detector.close()]);
  }
}
