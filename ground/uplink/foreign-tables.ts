import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../core/input/input-error.js';
import { angleRad } from '../../core/math/vec3.js';
import { largestShiftS, pulseShifts } from '../../core/pulsar/table-change.js';
import type { Instant } from '../../core/time/instant.js';
import { decodeTable, encodeTable } from '../../proto/codec.js';
import { crc32 } from '../../proto/crc32.js';
import { type TableSummary, type TimingTable, instantOf } from '../../proto/messages.js';
import type { CommandTracker } from '../commands/command-tracker.js';
import { BY_STATION } from '../station-ports.js';
import { pulseModelOf } from './preview.js';

/** Two fits to one model agree within 2 ns. This is 6 m. */
const SAME_PHASE_S = 20e-9;
/** 4 m at geostationary radius. */
const SAME_DIRECTION_RAD = 1e-7;
const POINTS = 200;
/** A flight that gives no dump after this many requests is not going to. */
const MOST_REQUESTS = 8;

/** One pulsar's table that this station cannot account for. */
interface Inquiry {
  readonly crc32: number;
  requests: number;
  table?: TimingTable;
  verdict?: { readonly modelId: string; readonly isSame: boolean };
}

function isSameModel(theirs: TimingTable, ours: TimingTable): boolean {
  const emissionOf = ({ profile, pulsedRateCps, backgroundRateCps, dwellS }: TimingTable): unknown => [
    profile,
    pulsedRateCps,
    backgroundRateCps,
    dwellS,
  ];
  const [a, b] = [pulseModelOf(theirs), pulseModelOf(ours)];
  const shifts = pulseShifts(a, b, a.phases.start, POINTS);
  return (
    isDeepStrictEqual(emissionOf(theirs), emissionOf(decodeTable(encodeTable(ours)))) &&
    shifts.length > 0 &&
    largestShiftS(shifts) < SAME_PHASE_S &&
    angleRad(a.phases.directionAt(shifts[0].time), b.phases.directionAt(shifts[0].time)) < SAME_DIRECTION_RAD
  );
}

/**
 * Reads back the tables that another station put on board, and finds whether this station's model would give the same.
 * It compares the pulses and not a name, so it serves for any release's tables, and sees a change of ephemeris too.
 */
export class ForeignTables {
  private readonly inquiries = new Map<string, Inquiry>();

  constructor(
    private readonly commands: Pick<CommandTracker, 'insist' | 'isAwaiting'>,
    private readonly build: (modelId: string, start: Instant, end: Instant) => TimingTable,
  ) {}

  /** Undefined until the table has been read back. */
  isMadeFrom(summary: TableSummary, modelId: string): boolean | undefined {
    const inquiry = this.inquiryOf(summary);
    if (!inquiry.table) return this.request(summary, inquiry);
    if (inquiry.verdict?.modelId !== modelId) {
      inquiry.verdict = { modelId, isSame: this.compare(summary, inquiry.table, modelId) };
    }
    return inquiry.verdict.isSame;
  }

  hearDump(table: TimingTable, bytes: Uint8Array): void {
    const sum = crc32(bytes);
    for (const inquiry of this.inquiries.values()) if (inquiry.crc32 === sum) inquiry.table = table;
  }

  tableOf({ pulsar, crc32 }: TableSummary): TimingTable | undefined {
    const inquiry = this.inquiries.get(pulsar);
    return inquiry?.crc32 === crc32 ? inquiry.table : undefined;
  }

  private inquiryOf({ pulsar, crc32 }: TableSummary): Inquiry {
    const known = this.inquiries.get(pulsar);
    const inquiry = known?.crc32 === crc32 ? known : { crc32, requests: 0 };
    this.inquiries.set(pulsar, inquiry);
    return inquiry;
  }

  private request({ pulsar, version }: TableSummary, inquiry: Inquiry): false | undefined {
    if (this.commands.isAwaiting('dumpTable')) return undefined;
    if (inquiry.requests >= MOST_REQUESTS) return false;
    inquiry.requests++;
    this.commands.insist({ type: 'dumpTable', pulsar, version }, BY_STATION);
    return undefined;
  }

  private compare({ start, end }: TableSummary, table: TimingTable, modelId: string): boolean {
    try {
      return isSameModel(table, this.build(modelId, instantOf(start), instantOf(end)));
    } catch (error) {
      // A polyco that does not cover the table cannot have made it.
      if (error instanceof InputError) return false;
      throw error;
    }
  }
}
