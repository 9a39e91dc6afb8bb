import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { EventWriter, type EventWriterOptions } from '../../../core/events/event-writer.js';
import type { EventChunk, GoodTime } from '../../../core/events/events.js';
import { InputError } from '../../../core/input/input-error.js';
import { safeName } from '../../../core/output/file-names.js';
import { canonicalPulsarName } from '../../../core/pulsar/names.js';
import { extendSpans, totalLengthS } from '../../../core/time/span.js';

/** The object of events from slews and idle time. A file with no object at all could be taken for any pulsar's. */
export const NO_TARGET = 'no-target';

const MOST_TARGETS = 200;
/** A name is cut to fit a file system's limit, even when every byte of it is written as three. */
const MOST_NAME_CHARACTERS = 20;

export type Events = Omit<EventChunk, 'firstRow'>;

export interface ExportedFile {
  readonly path: string;
  readonly object?: string;
  readonly events: number;
  readonly exposureS: number;
}

export function sliceEvents({ timesS, energiesKev, detectors }: Events, from: number, to: number): Events {
  return {
    timesS: timesS.subarray(from, to),
    energiesKev: energiesKev?.subarray(from, to),
    detectors: detectors?.subarray(from, to),
  };
}

/** One FITS file for each target, in one folder. The empty name stands for one that is not known. */
export class TargetFiles {
  private readonly files = new Map<string, { writer: EventWriter; goodTimes: GoodTime[] }>();

  /** @param checkPath throws if a file may not be written */
  constructor(
    private readonly folder: string,
    private readonly checkPath: (path: string) => void,
  ) {
    mkdirSync(folder, { recursive: true });
  }

  /** @param layout used when this is the target's first mention */
  add(target: string, layout: EventWriterOptions, events?: Events, goodTime?: GoodTime): void {
    const object = canonicalPulsarName(target);
    const file = this.files.get(object) ?? this.begin(object, layout);
    if (events) file.writer.add(events);
    if (goodTime) extendSpans(file.goodTimes, goodTime.startS, goodTime.endS);
  }

  /** Runs `fill`, and then completes every file; or, if it throws, leaves none behind. */
  async write(fill: () => Promise<void>): Promise<ExportedFile[]> {
    try {
      await fill();
    } catch (error) {
      for (const { writer } of this.files.values()) writer.abandon();
      throw error;
    }
    return [...this.files].flatMap(([object, { writer, goodTimes }]) => {
      if (object === NO_TARGET && writer.rows === 0) {
        writer.abandon();
        return [];
      }
      writer.finish(goodTimes);
      const exposureS = totalLengthS(goodTimes);
      return { path: writer.path, object: object || undefined, events: writer.rows, exposureS };
    });
  }

  private begin(object: string, layout: EventWriterOptions): { writer: EventWriter; goodTimes: GoodTime[] } {
    if (this.files.size === MOST_TARGETS) {
      throw new InputError(this.folder, `there are over ${MOST_TARGETS} targets`, 'check the target names');
    }
    const stem = safeName(object.slice(0, MOST_NAME_CHARACTERS)) || 'unnamed';
    const taken = [...this.files.values()].map(({ writer }) => writer.path.toLowerCase());
    const plain = join(this.folder, `${stem}.evt`);
    const path = taken.includes(plain.toLowerCase()) ? join(this.folder, `${stem}.${this.files.size}.evt`) : plain;
    this.checkPath(path);
    const file = { writer: new EventWriter(path, { ...layout, object: object || undefined }), goodTimes: [] };
    this.files.set(object, file);
    return file;
  }
}
