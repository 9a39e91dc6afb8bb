// A saved capture as an event file, on the times that the flight software's intake gives it.
import type { EventChunk, EventFile, GoodTime } from '../../../core/events/events.js';
import { GoodTimeFinder, tidyGoodTimes } from '../../../core/events/good-times.js';
import type { ByteSource } from '../../../core/input/byte-source.js';
import { InputError } from '../../../core/input/input-error.js';
import type { Instant } from '../../../core/time/instant.js';
import { type Span, extendSpans } from '../../../core/time/span.js';
import { formatUtc } from '../../../core/time/utc.js';
import { NO_ENERGY_CUT } from '../../../fsw/intake/board-messages.js';
import { Intake, type IntakeBlock } from '../../../fsw/intake/intake.js';
import { intakeSettingsSchema } from '../../../fsw/intake/settings.js';
import { type Playback, misalignmentOf, warningsOf } from '../../../proto/adapters/saved-capture.js';
import type { Message } from '../../../proto/messages.js';
import { openCaptureOrRecording } from '../../../proto/recording/recorded-capture.js';
import { originOf } from './capture-origin.js';

const MOST_FAULTS = 5;
/** With more damage than this, what did get through is not to be believed either. */
const MOST_DAMAGED_SHARE = 0.25;

/** From `sinceS` the gimbal is settled on this target, or on none. */
interface Aim {
  readonly sinceS: number;
  readonly target?: string;
}

/** One pass over a capture. */
class CaptureReader {
  readonly intake: Intake;
  readonly faults: string[] = [];
  readonly liveSpans: Span[] = [];
  readonly aims: Aim[] = [];
  private rows = 0;
  private nowS = 0;
  private hasStarted = false;

  /** @param keepsSpans only the protocol's batches say when the board was listening */
  constructor(
    origin: Instant,
    private readonly keepsSpans: boolean = false,
  ) {
    this.intake = new Intake(origin, intakeSettingsSchema.parse({}), (code, _severity, text) => {
      const isFault = code === 'boardReset' || code === 'clockJump' || code === 'badBoardMessage';
      if (!isFault || this.faults.length === MOST_FAULTS) return;
      this.faults.push(
        `after ${this.nowS.toFixed(3)} s, ${text}${code === 'boardReset' ? '; later times may be wrong' : ''}`,
      );
    });
  }

  async *chunks({ messages }: Playback): AsyncGenerator<EventChunk> {
    for await (const some of messages) yield* this.chunkOf(some.flatMap((message) => this.take(message)));
    yield* this.chunkOf(this.intake.flush(NO_ENERGY_CUT));
  }

  private take(message: Message): IntakeBlock[] {
    const { intake } = this;
    if (message.type === 'photonBatch') {
      this.hasStarted = true;
      const blocks = intake.batch(message, NO_ENERGY_CUT);
      this.nowS = blocks.at(-1)?.endS ?? this.nowS;
      return blocks;
    }
    if (message.type === 'pulsePerSecond') intake.pulse(message);
    if (message.type === 'gimbalState') {
      const statedS = message.sinceTick === undefined ? this.nowS : intake.missionS(message.sinceTick);
      const target = (message.motion === 'settled' && message.target) || undefined;
      this.aims.push({ sinceS: Math.max(statedS, this.aims.at(-1)?.sinceS ?? 0), target });
    }
    if (message.type !== 'boardHello') return [];
    const held = message.bootId === intake.board?.bootId ? [] : intake.flush(NO_ENERGY_CUT);
    // The first batch starts at the origin, which has taken the first date into account.
    intake.hello(this.hasStarted ? message : { ...message, counterZero: undefined });
    return held;
  }

  private *chunkOf(blocks: readonly IntakeBlock[]): Generator<EventChunk> {
    const { kevPerChannel = 0, kevAtChannelZero = 0 } = this.intake.board ?? {};
    const length = blocks.reduce((sum, { timesS }) => sum + timesS.length, 0);
    const [timesS, detectors] = [new Float64Array(length), new Uint32Array(length)];
    const energiesKev = kevPerChannel > 0 ? new Float64Array(length) : undefined;
    let row = 0;
    for (const block of blocks) {
      const { batch } = block;
      if (this.keepsSpans) extendSpans(this.liveSpans, block.startS, block.endS);
      timesS.set(block.timesS, row);
      // After a clock correction the intake leaves out a batch's first events.
      for (let i = batch.deltaTicks.length - block.timesS.length; i < batch.deltaTicks.length; i++, row++) {
        detectors[row] = batch.detectors[i] ?? 0;
        if (energiesKev) energiesKev[row] = kevAtChannelZero + kevPerChannel * (batch.channels[i] ?? NaN);
      }
    }
    if (length > 0) yield { firstRow: this.rows, timesS, detectors, energiesKev };
    this.rows += length;
  }
}

/** The time that the board was listening; if it names its targets, only that which was on one. */
function statedGoodTimes({ liveSpans, aims }: CaptureReader): GoodTime[] {
  if (!aims.some(({ target }) => target)) return tidyGoodTimes(liveSpans);
  const good: GoodTime[] = [];
  for (let i = 0, j = 0; i < liveSpans.length && j < aims.length;) {
    const [{ startS, endS }, { sinceS, target }, untilS] = [liveSpans[i], aims[j], aims[j + 1]?.sinceS ?? Infinity];
    if (target) good.push({ startS: Math.max(startS, sinceS), endS: Math.min(endS, untilS), object: target });
    if (endS < untilS) i++;
    else j++;
  }
  return tidyGoodTimes(good);
}

function refuseUnsound(name: string, playback: Playback): void {
  const notes = playback.notes();
  const misaligned = notes && misalignmentOf(notes);
  if (misaligned) throw new InputError(name, misaligned.problem, misaligned.cure);
  const { received, damaged } = playback.frames();
  if (!notes || damaged <= Math.max(2, MOST_DAMAGED_SHARE * (received + damaged))) return;
  const problem = `${damaged} of its ${received + damaged} lines or records cannot be read`;
  throw new InputError(name, problem, 'check --board; `xnav check` says more');
}

function troublesOf({ intake, faults }: CaptureReader, playback: Playback): string[] {
  const { lost, overflowed, late, duplicates } = intake.counters;
  const notes = playback.notes();
  const counts = {
    'lines, records or frames are damaged, and left out': playback.frames().damaged,
    'events were lost before it was saved': lost + overflowed,
    'events are too far out of order, and left out': late,
    'events are repeats, and left out': duplicates,
  };
  const counted = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  return [...counted, ...faults, ...(notes ? warningsOf(notes) : [])];
}

/**
 * Reads the capture through once, so that a misaligned one is refused before any event is used.
 * @param epoch when the counter read 0, for a capture that does not say
 */
export async function openCaptureEvents(source: ByteSource, board?: string, epoch?: Instant): Promise<EventFile> {
  const capture = await openCaptureOrRecording(source, board);
  const { name, config } = capture;
  const found = await originOf(capture, epoch);
  if (!found)
    throw new InputError(
      name,
      `it holds no events of ${config?.name ?? 'the protocol'}`,
      'check --board; `xnav check` says more',
    );
  const { origin, isAssumed } = found;
  const [survey, playback, finder] = [new CaptureReader(origin, !config), capture.play(), new GoodTimeFinder(name)];
  let rows = 0;
  for await (const { timesS } of survey.chunks(playback)) {
    if (config) for (const tS of timesS) finder.add(tS);
    rows += timesS.length;
  }
  refuseUnsound(name, playback);
  const assumed =
    isAssumed && epoch ? [`it has no date, so its counter is taken to read 0 at ${formatUtc(epoch)}Z`] : [];
  return {
    name,
    frame: 'spacecraft',
    epoch: origin,
    rows,
    goodTimes: config ? finder.finish() : statedGoodTimes(survey),
    warnings: [...assumed, ...troublesOf(survey, playback)].map((warning) => `${name}: ${warning}`),
    chunks: () => new CaptureReader(origin).chunks(capture.play()),
  };
}
