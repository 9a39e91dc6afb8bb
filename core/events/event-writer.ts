import { renameSync, rmSync } from 'node:fs';
import { DAY_S } from '../constants.js';
import { TDB_MINUS_TT, centreTrack } from '../ephemeris/centre-track.js';
import { type ColumnLayout, type Keywords, TableWriter } from '../fits/table-writer.js';
import { draftPathOf } from '../output/drafts.js';
import { Instant, J2000_MJD } from '../time/instant.js';
import { totalLengthS } from '../time/span.js';
import type { EventChunk, EventFile, GoodTime } from './events.js';
import { tidyGoodTimes } from './good-times.js';

const TIME_REFERENCES = { spacecraft: 'LOCAL', geocentre: 'GEOCENTRIC', barycentre: 'SOLARSYSTEM' };
const TIME: ColumnLayout = { name: 'TIME', type: 'D', unit: 's' };
const ENERGY: ColumnLayout = { name: 'ENERGY', type: 'E', unit: 'keV' };
const DETECTOR: ColumnLayout = { name: 'DET_ID', type: 'J' };

export interface EventWriterOptions extends Pick<EventFile, 'object' | 'frame' | 'epoch' | 'isTdb'> {
  readonly hasEnergies: boolean;
  readonly hasDetectors: boolean;
}

/** Writes an OGIP event file. It takes its name only when it is whole, so a failure replaces nothing. */
export class EventWriter {
  rows = 0;
  private readonly writer: TableWriter;
  private readonly shared: Keywords;
  /** From MJDREF, the midnight before the epoch, which keeps TIME small and its last digit under a nanosecond. */
  private readonly epochS: number;
  private firstS = Infinity;
  private lastS = -Infinity;

  constructor(
    readonly path: string,
    private readonly options: EventWriterOptions,
  ) {
    const { object, frame, epoch, isTdb, hasEnergies, hasDetectors } = options;
    const mjd = Math.floor(epoch.roughTtS / DAY_S + J2000_MJD);
    this.epochS = epoch.secondsSince(Instant.fromTt((mjd - J2000_MJD) * DAY_S));
    const source = { TELESCOP: 'XNAV', INSTRUME: 'BENCH', OBJECT: object, CREATOR: 'xnav-hil' };
    const system = {
      TIMESYS: frame === 'barycentre' || isTdb ? 'TDB' : 'TT',
      TIMEREF: TIME_REFERENCES[frame],
      TIMEUNIT: 's',
    };
    this.shared = { ...source, ...system, MJDREFI: mjd, MJDREFF: 0, TIMEZERO: 0, HDUCLASS: 'OGIP' };
    this.writer = new TableWriter(draftPathOf(path), source);
    const columns = [TIME, ...(hasEnergies ? [ENERGY] : []), ...(hasDetectors ? [DETECTOR] : [])];
    this.writer.beginTable(columns, this.keywords('EVENTS', []));
  }

  /** Times count from the epoch. */
  add({ timesS, energiesKev, detectors }: Omit<EventChunk, 'firstRow'>): void {
    const count = timesS.length;
    const times = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      times[i] = this.tagOf(timesS[i]);
      this.firstS = Math.min(this.firstS, timesS[i]);
      this.lastS = Math.max(this.lastS, timesS[i]);
    }
    const columns: ArrayLike<number>[] = [times];
    if (this.options.hasEnergies) columns.push(energiesKev ?? new Float64Array(count).fill(NaN));
    if (this.options.hasDetectors) columns.push(detectors ?? new Uint32Array(count));
    this.writer.addRows(columns);
    this.rows += count;
  }

  finish(goodTimes: readonly GoodTime[]): void {
    const spans = tidyGoodTimes(goodTimes);
    const { writer } = this;
    writer.endTable(this.keywords('EVENTS', spans));
    const keywords = { ...this.keywords('GTI', spans), HDUCLAS2: 'STANDARD' };
    writer.beginTable(
      ['START', 'STOP'].map((name) => ({ ...TIME, name })),
      keywords,
    );
    writer.addRows([spans.map(({ startS }) => this.tagOf(startS)), spans.map(({ endS }) => this.tagOf(endS))]);
    writer.endTable(keywords);
    writer.close();
    renameSync(writer.path, this.path);
  }

  abandon(): void {
    this.writer.close();
    rmSync(this.writer.path, { force: true });
  }

  private tagOf(tS: number): number {
    const { isTdb, epoch } = this.options;
    return this.epochS + tS + (isTdb ? centreTrack('earth').at(epoch.roughTtS + tS)[TDB_MINUS_TT] : 0);
  }

  private keywords(kind: 'EVENTS' | 'GTI', spans: readonly GoodTime[]): Keywords {
    const firstS = Math.min(this.firstS, spans.at(0)?.startS ?? Infinity);
    const lastS = Math.max(this.lastS, spans.at(-1)?.endS ?? -Infinity);
    const [start, stop] = firstS <= lastS ? [this.tagOf(firstS), this.tagOf(lastS)] : [0, 0];
    const onS = totalLengthS(spans);
    return { EXTNAME: kind, ...this.shared, HDUCLAS1: kind, TSTART: start, TSTOP: stop, ONTIME: onS, EXPOSURE: onS };
  }
}
