import { RAD_PER_DEG } from '../../core/constants.js';
import { type Vec3, dot, scale } from '../../core/math/vec3.js';
import type { Message, Slew } from '../../proto/messages.js';
import type { FaultOf } from '../scenario/fault-settings.js';
import { Countdown, faultUnderWay, faultsOf } from '../scenario/fault-timeline.js';
import type { Scenario } from '../scenario/scenario.js';
import { farCentreOf } from '../world/far-flight.js';
import { properClockOf } from '../world/proper-clock.js';
import { apparentDirectionOf, pulsarNamed } from '../world/pulsars.js';
import { type TrueSky, trueSkyOf } from '../world/true-sky.js';
import { type BoardReply, mapReply } from './board.js';
import { Detector } from './detector.js';
import { ExposureLog, type ExposureReport } from './exposure-log.js';
import { Gimbal, type Pointing } from './gimbal.js';
import { Light, type LightSpan } from './light.js';
import { type Readout, measurementReadout, photonReadout } from './readout.js';

/** The Sun is seen from the estimated position when a path is planned, so a path may graze the keep-out by this much. */
const GRAZE_RAD = 0.01 * RAD_PER_DEG;

/** How many times in a run the true errors are noted, at most once a minute. */
const ERROR_POINTS = 500;

export interface InstrumentOptions {
  readonly onExposure?: (report: ExposureReport) => void;
  /** In place of the readout of the scenario's level. */
  readonly photons?: Readout;
}

function gimbalOf(scenario: Scenario): Gimbal {
  const { gimbal, epoch } = scenario;
  if (gimbal.startOn === undefined) return new Gimbal(gimbal, scale(trueSkyOf(scenario).viewAt(0).sunDirection, -1));
  const pulsar = pulsarNamed(scenario, gimbal.startOn, ['gimbal', 'startOn']);
  return new Gimbal(gimbal, apparentDirectionOf(pulsar, epoch, farCentreOf(scenario) !== undefined), pulsar.name);
}

/** The gimbal and the detector on the true orbit, with their faults: the physics of the board, one tick at a time. */
export class Instrument {
  readonly log: ExposureLog;
  private readonly detector: Detector;
  private readonly gimbal: Gimbal;
  private readonly sky: TrueSky;
  private readonly light: Light;
  private readonly readout: Readout;
  private readonly resets: Countdown<FaultOf<'boardReset'>>;
  private readonly jumps: Countdown<FaultOf<'clockJump'>>;
  private errorsDueS = 0;

  constructor(
    private readonly scenario: Scenario,
    { onExposure, photons }: InstrumentOptions,
  ) {
    const { epoch, seed, level, faults } = scenario;
    // A tick of over a minute holds one sample, which reads the clock at its ends alone.
    const noiseStepS = scenario.tickS > 60 ? scenario.tickS / 2 : undefined;
    this.detector = new Detector(scenario.detector, epoch, seed, properClockOf(scenario), noiseStepS);
    this.sky = trueSkyOf(scenario);
    this.light = new Light(scenario, this.detector);
    this.gimbal = gimbalOf(scenario);
    this.readout = photons ?? (level === 'measurement' ? measurementReadout : photonReadout)(this.detector, seed);
    this.log = new ExposureLog(onExposure);
    this.resets = new Countdown(faultsOf(faults, 'boardReset'));
    this.jumps = new Countdown(faultsOf(faults, 'clockJump'));
  }

  tickAt(tS: number): bigint {
    return this.detector.tickAt(tS);
  }

  greeting(): Message[] {
    return [this.detector.hello(), this.gimbalState()];
  }

  /** Restarts the counter, which also wipes out the clock faults that came before. Returns the new greeting. */
  reset(tS: number): Message[] {
    this.resets.due(tS);
    // One at this very moment comes after it, or it would never be felt.
    this.jumps.due(tS - 1e-7);
    this.detector.reset(tS);
    this.gimbal.forgetBefore(tS);
    return this.greeting();
  }

  /** The slews take effect at the start. The last message is a batch. */
  tick(startS: number, endS: number, slews: readonly Slew[]): BoardReply {
    const { faults, detector, durationS } = this.scenario;
    const messages = this.resets.due(startS).length > 0 ? this.reset(startS) : [];
    for (const { byUs } of this.jumps.due(startS)) this.detector.jumpClock(byUs * 1e-6);
    for (const slew of slews) messages.push(this.gimbal.command(slew, startS), this.gimbalState());
    const wasSlewing = this.gimbal.isSlewing;
    const pointings = this.point(startS, endS);
    if (wasSlewing && !this.gimbal.isSlewing) messages.push(this.gimbalState());
    const isBlind = !detector.enabled || faultUnderWay(faults, 'deadDetector', startS);
    const spans: LightSpan[] = isBlind ? [{ startS, endS, backgroundCps: 0 }] : [];
    if (!isBlind) for (const part of pointings) spans.push(...this.light.spans(part));
    for (const span of spans) this.log.add(span);
    if (startS >= this.errorsDueS) this.noteErrors(startS);
    if (endS >= durationS || this.log.isDue(endS)) this.log.report(endS);
    return mapReply(this.readout(startS, endS, spans), (read) => messages.concat(read));
  }

  recycle(): void {
    this.detector.recycle();
  }

  private noteErrors(tS: number): void {
    const { detector, flight, durationS } = this.scenario;
    const knownS = flight.intake.offsetS + flight.intake.driftPpm * 1e-6 * tS;
    const clockS = detector.knowsTime && detector.pps === 'none' ? this.detector.clockErrorS(tS) - knownS : undefined;
    const offsetsS = Object.fromEntries(this.light.stars.map((star) => [star.pulsar.name, star.offsetS(tS)]));
    this.log.noteErrors({ tS, clockS, offsetsS });
    this.errorsDueS = tS + Math.max(60, durationS / ERROR_POINTS);
  }

  private gimbalState(): Message {
    return this.gimbal.state((tS) => this.tickAt(tS));
  }

  private point(startS: number, endS: number): Pointing[] {
    const { faults, visibility } = this.scenario;
    const { sunDirection } = this.sky.viewAt(startS);
    const keepOutCosine = Math.cos(Math.max(0, visibility.sunKeepOutDeg * RAD_PER_DEG - GRAZE_RAD));
    const watchSun = (axis: Vec3): void => this.log.noteSun(dot(axis, sunDirection) > keepOutCosine);
    const { direction } = this.gimbal;
    watchSun(direction);
    const isStuck = faultUnderWay(faults, 'stuckGimbal', startS);
    return isStuck ? [{ startS, endS, direction }] : this.gimbal.advance(startS, endS, watchSun);
  }
}
