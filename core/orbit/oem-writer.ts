import { writeFileSync } from 'node:fs';
import { TextFile } from '../output/text-file.js';
import type { Instant } from '../time/instant.js';
import { formatUtc, fromUnixMs } from '../time/utc.js';

/** Its length does not depend on the times. */
export function oemHeader(name: string, start: Instant, stop: Instant): string {
  const printable =
    name
      .replace(/[^ -~]/g, '_')
      .trim()
      .slice(0, 200) || 'UNKNOWN';
  return `CCSDS_OEM_VERS = 2.0
CREATION_DATE = ${formatUtc(fromUnixMs(Date.now()), 0)}
ORIGINATOR = XNAV

META_START
OBJECT_NAME = ${printable}
OBJECT_ID = ${printable}
CENTER_NAME = EARTH
REF_FRAME = GCRF
TIME_SYSTEM = UTC
START_TIME = ${formatUtc(start, 6)}
STOP_TIME = ${formatUtc(stop, 6)}
META_STOP

`;
}

/** One state, to 0.1 mm and 0.01 µm/s, with its line ending. */
export function oemLine(time: Instant, state: ArrayLike<number>): string {
  let line = formatUtc(time, 6).replace(/000$/, '');
  for (let i = 0; i < 6; i++) line += ` ${state[i].toFixed(i < 3 ? 7 : 11)}`;
  return `${line}\n`;
}

/** Streams states to a CCSDS orbit ephemeris message, in GCRF and UTC. */
export class OemWriter {
  private readonly file: TextFile;
  private span?: { readonly start: Instant; stop: Instant };

  constructor(
    path: string,
    private readonly name: string,
  ) {
    this.file = new TextFile(path);
  }

  add(time: Instant, state: ArrayLike<number>): void {
    if (!this.span) {
      this.span = { start: time, stop: time };
      this.file.write(oemHeader(this.name, time, time));
    }
    this.span.stop = time;
    this.file.write(oemLine(time, state));
  }

  close(): void {
    this.file.close();
    // Only now is STOP_TIME known: the header is written again over itself.
    if (this.span) writeFileSync(this.file.path, oemHeader(this.name, this.span.start, this.span.stop), { flag: 'r+' });
  }
}
