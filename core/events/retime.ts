import { DAY_S } from '../constants.js';
import { bundledEphemeris } from '../ephemeris/ephemeris.js';
import { CubicTable } from '../math/cubic-table.js';
import type { EventFile } from './events.js';
import { tidyGoodTimes } from './good-times.js';

/** The same file, with each event and good time later by `offsetS` of its own time since the epoch. */
export function retimed(file: EventFile, offsetS: (tS: number) => number): EventFile {
  const moved = (tS: number): number => tS + offsetS(tS);
  return {
    ...file,
    goodTimes: tidyGoodTimes(
      file.goodTimes.map((span) => ({ ...span, startS: moved(span.startS), endS: moved(span.endS) })),
    ),
    async *chunks() {
      for await (const chunk of file.chunks()) {
        const { timesS } = chunk;
        for (let i = 0; i < timesS.length; i++) timesS[i] += offsetS(timesS[i]);
        yield chunk;
      }
    },
  };
}

/** For a file whose times are TDB readings away from the barycentre. Everywhere but there, the product works in TT. */
export function fromTdbTags(file: EventFile): EventFile {
  const table = new CubicTable(1, DAY_S / 2, (tS) => [-bundledEphemeris().tdbMinusTtS(file.epoch.plus(tS))]);
  return retimed({ ...file, isTdb: true }, (tS) => table.at(tS)[0]);
}
