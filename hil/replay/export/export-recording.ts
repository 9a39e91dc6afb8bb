import { ProperTime } from '../../../core/ephemeris/proper-time.js';
import type { EventWriterOptions } from '../../../core/events/event-writer.js';
import type { ForceModel } from '../../../core/forces/force-model.js';
import { countBefore } from '../../../core/math/search.js';
import { OrbitDecayed, Propagator } from '../../../core/orbit/propagator.js';
import { Sky } from '../../../core/visibility/sky.js';
import type { ProperGain } from '../../../fsw/intake/board-clock.js';
import { NO_ENERGY_CUT } from '../../../fsw/intake/board-messages.js';
import { Intake, type IntakeBlock } from '../../../fsw/intake/intake.js';
import { centreOf, forceModelOf } from '../../../fsw/settings.js';
import { type GimbalState, type Message, instantOf } from '../../../proto/messages.js';
import type { Recording } from '../../../proto/recording/recording.js';
import type { Survey } from '../recording/recording-survey.js';
import { type Events, NO_TARGET, type TargetFiles, sliceEvents } from './target-files.js';

/** How finely good times follow occultations. */
const VIEW_STEP_S = 2;
const MOST_AIMS = 4096;

interface Aim extends Pick<GimbalState, 'target' | 'direction' | 'viewIsClear'> {
  readonly sinceS: number;
}

/** Sorts a board's events by target, on the mission time that the flight software gave them. */
class RecordedEvents {
  private readonly intake: Intake;
  private readonly sky: Sky;
  private readonly forces: ForceModel;
  private path?: { readonly from: object; readonly orbit: Propagator };
  private readonly aims: Aim[];
  private estimate: { tS: number; state: readonly number[] };
  private nowS = 0;

  constructor(
    private readonly survey: Survey,
    private readonly files: TargetFiles,
  ) {
    const { config, epoch } = survey;
    const clock = new ProperTime(epoch, centreOf(config));
    const gainS: ProperGain = (fromS, toS) => clock.gainS(fromS, toS, (tS) => this.estimatedStateAt(tS));
    this.intake = new Intake(epoch, config.settings.intake, () => undefined, undefined, gainS);
    this.forces = forceModelOf(config);
    this.sky = new Sky(config.visibility, epoch, config.centre);
    this.aims = [
      { sinceS: -Infinity, target: config.settings.pointAt ?? NO_TARGET, direction: [], viewIsClear: false },
    ];
    this.estimate = { tS: 0, state: config.estimate.state };
  }

  add(message: Message): void {
    const { intake } = this;
    if (message.type === 'boardHello') intake.hello(message);
    else if (message.type === 'pulsePerSecond') intake.pulse(message);
    else if (message.type === 'gimbalState') this.aim(message);
    else if (message.type === 'photonBatch')
      for (const block of intake.batch(message, NO_ENERGY_CUT)) this.write(block);
    else if (message.type === 'estimate') {
      this.estimate = { tS: instantOf(message.time).secondsSince(this.survey.epoch), state: message.state };
    }
  }

  finish(): void {
    for (const block of this.intake.flush(NO_ENERGY_CUT)) this.write(block);
  }

  private aim({ motion, target, direction, viewIsClear, sinceTick }: GimbalState): void {
    const statedS = sinceTick === undefined ? this.nowS : this.intake.missionS(sinceTick);
    const sinceS = Math.max(statedS, this.aims[this.aims.length - 1].sinceS);
    if (
      this.aims.push({ sinceS, target: (motion === 'settled' && target) || NO_TARGET, direction, viewIsClear }) >
      MOST_AIMS
    ) {
      this.aims.shift();
    }
  }

  private write({ startS, endS, timesS, batch }: IntakeBlock): void {
    const { kevPerChannel = 0, kevAtChannelZero = 0, keepsProperTime = false } = this.intake.board ?? {};
    const layout = {
      frame: 'spacecraft',
      epoch: this.survey.epoch,
      hasEnergies: kevPerChannel > 0,
      hasDetectors: true,
      isTdb: keepsProperTime || centreOf(this.survey.config) !== 'earth',
    } as const;
    // After a clock correction the intake leaves out a batch's first events.
    const kept = (column: Uint32Array): Uint32Array | undefined =>
      column.length > 0 ? column.subarray(column.length - timesS.length) : undefined;
    const channels = kept(batch.channels);
    const energiesKev =
      channels && new Float64Array(channels).map((channel) => kevAtChannelZero + channel * kevPerChannel);
    const events: Events = { timesS, energiesKev, detectors: kept(batch.detectors) };
    for (let fromS = startS, first = 0; fromS < endS;) {
      while (this.aims.length > 1 && this.aims[1].sinceS <= fromS) this.aims.shift();
      const toS = Math.min(endS, this.aims[1]?.sinceS ?? Infinity);
      const last = toS < endS ? countBefore(timesS, toS) : timesS.length;
      if (last > first) this.files.add(this.aims[0].target, layout, sliceEvents(events, first, last));
      this.addGoodTimes(this.aims[0], layout, fromS, toS);
      [fromS, first] = [toS, last];
    }
    this.nowS = endS;
  }

  private addGoodTimes(aim: Aim, layout: EventWriterOptions, fromS: number, toS: number): void {
    for (let startS = fromS; startS < toS; startS += VIEW_STEP_S) {
      const endS = Math.min(toS, startS + VIEW_STEP_S);
      if (this.isClear(aim, (startS + endS) / 2)) this.files.add(aim.target, layout, undefined, { startS, endS });
    }
  }

  /** The latest estimate, flown on. A clock's rate depends on velocity, for which a straight line will not do. */
  private estimatedStateAt(tS: number): ArrayLike<number> {
    const { estimate } = this;
    if (this.path?.from !== estimate)
      this.path = { from: estimate, orbit: new Propagator(this.forces, estimate.tS, estimate.state) };
    try {
      return this.path.orbit.stateAt(Math.max(tS, estimate.tS));
    } catch (error) {
      if (error instanceof OrbitDecayed) return estimate.state;
      throw error;
    }
  }

  /** From the recorded estimate. It is under a minute old, so a straight line from it is near enough. */
  private isClear({ target, direction, viewIsClear }: Aim, tS: number): boolean {
    if (viewIsClear || target === NO_TARGET || direction.length !== 3) return true;
    const { state, tS: estimateS } = this.estimate;
    const positionKm = [0, 1, 2].map((axis) => state[axis] + state[axis + 3] * (tS - estimateS));
    return this.sky.viewFrom(tS, positionKm).obstruction(direction) === undefined;
  }
}

/** Every event that the board sent, at any energy. Good times are those settled on a target in clear view. */
export async function exportRecording(recording: Recording, survey: Survey, files: TargetFiles): Promise<void> {
  const events = new RecordedEvents(survey, files);
  for await (const entries of recording.chunks()) {
    for (const entry of entries) if (entry.kind !== 'start') events.add(entry.message);
  }
  events.finish();
}
