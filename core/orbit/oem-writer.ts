import { writeFileSync } from 'node:fs';
import { BODIES, type Centre } from '../bodies.js';
import { bundledEphemeris } from '../ephemeris/ephemeris.js';
import { formatTdb } from '../ephemeris/tdb.js';
import { norm } from '../math/vec3.js';
import { fixedDigits } from '../output/fixed-digits.js';
import { Spool } from '../output/spool.js';
import { TextFile } from '../output/text-file.js';
import type { Instant } from '../time/instant.js';
import { formatUtc, fromUnixMs } from '../time/utc.js';

/** What an OEM's states are measured from, and its times in. */
export interface OemFrame {
  readonly centre: Centre;
  /** Given for a file in TDB. A state for so many TT seconds after this is written for as many TDB seconds after it. */
  readonly tdbEpoch?: Instant;
}

const GCRF_IN_UTC: OemFrame = { centre: 'earth' };

/** How much later than `time` its row stands: up to 3 ms in TDB, which keeps whole minutes whole. */
function slipS(time: Instant, { tdbEpoch }: OemFrame): number {
  return tdbEpoch ? bundledEphemeris().tdbMinusTtS(tdbEpoch) - bundledEphemeris().tdbMinusTtS(time) : 0;
}

/** The date that the file gives a state for this time. */
export function oemTime(time: Instant, frame: OemFrame = GCRF_IN_UTC): string {
  return frame.tdbEpoch ? formatTdb(time.plus(slipS(time, frame)), 6) : formatUtc(time, 6);
}

/** Its length does not depend on the times. */
export function oemHeader(name: string, start: Instant, stop: Instant, frame: OemFrame = GCRF_IN_UTC): string {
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
CENTER_NAME = ${frame.centre.toUpperCase()}
REF_FRAME = ${frame.centre === 'earth' ? 'GCRF' : 'ICRF'}
TIME_SYSTEM = ${frame.tdbEpoch ? 'TDB' : 'UTC'}
START_TIME = ${oemTime(start, frame)}
STOP_TIME = ${oemTime(stop, frame)}
META_STOP

`;
}

/** The state some milliseconds later. */
function slipped(state: ArrayLike<number>, byS: number, centre: Centre): number[] {
  const pull = -BODIES[centre].gmKm3S2 / norm(state) ** 3;
  return Array.from(state, (value, i) => value + byS * (i < 3 ? state[i + 3] : pull * state[i - 3]));
}

/** To the millisecond, where that is exact. */
function rowTime(time: Instant, frame: OemFrame): string {
  const text = oemTime(time, frame);
  return text.endsWith('000') ? text.slice(0, -3) : text;
}

const STATE_DECIMALS = [7, 7, 7, 11, 11, 11];

/** One state, to 0.1 mm and 0.01 µm/s, with its line ending. */
export function oemLine(time: Instant, given: ArrayLike<number>, frame: OemFrame = GCRF_IN_UTC): string {
  const state = frame.tdbEpoch ? slipped(given, slipS(time, frame), frame.centre) : given;
  return `${rowTime(time, frame)}${fixedDigits(state, STATE_DECIMALS)}\n`;
}

/** A covariance is four times as long as a state, and changes slowly, so not every state gets one. */
const COVARIANCE_STEP_S = 600;

/** A segment's covariance section: for its first state, one every ten minutes after that, and its last. */
export class OemCovariances {
  private written?: Instant;
  private waiting?: { readonly time: Instant; readonly covariance: ArrayLike<number> };

  constructor(private readonly frame: OemFrame = GCRF_IN_UTC) {}

  /**
   * The text that is due with this state; often none.
   * @param covariance 6 by 6, in km and km/s. Other flight software may give none.
   */
  add(time: Instant, covariance: ArrayLike<number>): string {
    if (covariance.length !== 36) return '';
    this.waiting = { time, covariance };
    return this.written && time.secondsSince(this.written) < COVARIANCE_STEP_S - 1e-3 ? '' : this.block();
  }

  /** The text that ends the section. */
  finish(): string {
    return this.block() + (this.written ? 'COVARIANCE_STOP\n' : '');
  }

  /** The lower triangle, with digits enough to keep closely correlated axes positive definite. */
  private block(): string {
    if (!this.waiting) return '';
    const { time, covariance } = this.waiting;
    this.waiting = undefined;
    let text = `${this.written ? '' : '\nCOVARIANCE_START\n'}EPOCH = ${rowTime(time, this.frame)}\n`;
    for (let row = 0; row < 6; row++) {
      for (let column = 0; column <= row; column++) {
        const value = covariance[6 * row + column];
        if (!Number.isFinite(value)) return '';
        text += value.toExponential(12) + (column < row ? ' ' : '\n');
      }
    }
    this.written = time;
    return text;
  }
}

/** Streams states to a CCSDS orbit ephemeris message. */
export class OemWriter {
  private readonly file: TextFile;
  private readonly covariances: OemCovariances;
  /** Covariances follow all the states. */
  private readonly spool: Spool;
  private span?: { readonly start: Instant; stop: Instant };

  constructor(
    path: string,
    private readonly name: string,
    private readonly frame: OemFrame = GCRF_IN_UTC,
  ) {
    this.file = new TextFile(path);
    this.covariances = new OemCovariances(frame);
    this.spool = new Spool(path);
  }

  add(time: Instant, state: ArrayLike<number>, covariance?: ArrayLike<number>): void {
    if (!this.span) {
      this.span = { start: time, stop: time };
      this.file.write(oemHeader(this.name, time, time, this.frame));
    }
    this.span.stop = time;
    this.file.write(oemLine(time, state, this.frame));
    if (covariance) this.spool.write(this.covariances.add(time, covariance));
  }

  close(): void {
    this.file.close();
    this.spool.write(this.covariances.finish());
    this.spool.close();
    // Only now is STOP_TIME known: the header is written again over itself.
    if (this.span)
      writeFileSync(this.file.path, oemHeader(this.name, this.span.start, this.span.stop, this.frame), { flag: 'r+' });
  }
}
