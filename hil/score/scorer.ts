import { REFERENCE_AREA_CM2 } from '../../core/constants.js';
import { ForceModel } from '../../core/forces/force-model.js';
import { orbitalPeriodS, semiMajorAxisKm } from '../../core/orbit/kepler.js';
import { formatUtc } from '../../core/time/utc.js';
import { Sky } from '../../core/visibility/sky.js';
import { type EstimateSample, estimateSample } from '../../ground/pages/samples.js';
import type { Pulsar } from '../../ground/timing/pulsar.js';
import { burnsOf } from '../../proto/burns.js';
import {
  type Event,
  type Measurement,
  type Message,
  type MessageOf,
  type Status,
  type Time,
  instantOf,
} from '../../proto/messages.js';
import type { ClockSlip, ExposureReport } from '../board/exposure-log.js';
import type { GuestFigures } from '../guest/settings.js';
import { flightConfigOf } from '../process-configs.js';
import type { Scenario } from '../scenario/scenario.js';
import { farCentreOf } from '../world/far-flight.js';
import { uncertaintyOf } from '../world/model-ages.js';
import { orbitFileWarnings } from '../world/orbit-files.js';
import { checkExpectedPulsars, pulsarsOf, warningsOf } from '../world/pulsars.js';
import { startEstimateOf } from '../world/start-estimate.js';
import { flyBurns, knownTrueState } from '../world/truth.js';
import { Accuracy, nees } from './accuracy.js';
import { PosteriorBound } from './bound.js';
import { Coverage } from './coverage.js';
import { Expectations, describeMissing } from './expectations.js';
import { idealPartsOf } from './ideal.js';
import { MeasurementTally, VisibilityTally } from './pulsar-tally.js';
import { RunFiles } from './run-files.js';
import { SUMMARY_VERSION, type Summary } from './summary.js';

/** Past this, telemetry is scored without the exposures that it was waiting for. */
const MAX_WAITING = 2000;
const ODD_RATES: readonly Event['code'][] = ['rateLow', 'backgroundHigh'];

const SCORED = new Set<Message['type']>(['estimate', 'measurement', 'event', 'status', 'foldedProfile', 'burnPlan']);

/** Whether a message bears on the summary or the files. */
export function isScored({ type }: Message): boolean {
  return SCORED.has(type);
}

export interface ScorerOptions {
  /** For the record. */
  readonly link: string;
  /** The folder for the run's files. Without it nothing is written. */
  readonly out?: string;
  /** The bound takes the emulated board's true exposures, or, in a replay, those that the measurements report. */
  readonly exposures: 'board' | 'telemetry';
}

export interface Scoring {
  /** Takes each message that the flight software sends to the ground, in order. */
  add(message: Message): void;
  addExposures(report: ExposureReport): void;
  /** Something to wait for before flying on, if the scoring has fallen behind. */
  hold?(): Promise<void> | undefined;
  /** Completes the files that hold what was flown. A run that stops early calls this alone, and gets no summary. */
  close(): void | Promise<void>;
  finish(processes?: Summary['processes'], guest?: GuestFigures): Summary | Promise<Summary>;
}

interface PulsarScore {
  readonly pulsar: Pulsar;
  readonly measurements: MeasurementTally;
  readonly visibility: VisibilityTally;
}

/** Turns the flight software's telemetry into a summary and files, in memory that does not grow with the run. */
export class Scorer implements Scoring {
  private readonly accuracy = new Accuracy();
  private readonly measurements = new MeasurementTally();
  private readonly eventCounts: Summary['events'] = {};
  private readonly pulsars: PulsarScore[];
  private readonly sky: Sky;
  private readonly bound: PosteriorBound;
  private readonly coverage: Coverage;
  private readonly expectations: Expectations;
  private readonly files?: RunFiles;
  /** Telemetry and exposures come by different roads. Holding one for the other makes the bound the same on any link. */
  private readonly waiting: Message[] = [];
  private readonly slips: ClockSlip[] = [];
  /** How far the flight software's clock is behind the bench's. */
  private behindS = 0;
  /** The first word of a rate far from the table's, by event code. */
  private readonly oddRates = new Map<string, string>();
  private sunEntries?: number;
  private alarms = 0;
  private orbitS?: number;
  private latest?: EstimateSample;
  private status?: Status;

  constructor(
    private readonly scenario: Scenario,
    private readonly options: ScorerOptions,
  ) {
    checkExpectedPulsars(scenario);
    const pulsars = pulsarsOf(scenario);
    this.pulsars = pulsars.map((pulsar) => ({
      pulsar,
      measurements: new MeasurementTally(),
      visibility: new VisibilityTally(),
    }));
    this.sky = new Sky(scenario.visibility, scenario.epoch, scenario.centre);
    this.bound = new PosteriorBound(
      new ForceModel(scenario.forces, scenario.epoch, scenario.centre),
      pulsars.map((pulsar) => ({
        ...pulsar,
        uncertainty: uncertaintyOf(scenario, pulsar, options.exposures === 'board'),
        isFar: farCentreOf(scenario) !== undefined,
      })),
      startEstimateOf(scenario),
      flightConfigOf(scenario),
    );
    this.bound.expect(scenario.manoeuvres);
    this.coverage = new Coverage(scenario.durationS);
    this.expectations = new Expectations(scenario.expect);
    if (options.out !== undefined) this.files = new RunFiles(options.out, scenario);
  }

  add(message: Message): void {
    if (!isScored(message)) return;
    if (message.type === 'measurement' && this.options.exposures === 'telemetry') this.addReportedExposures(message);
    if (message.type === 'burnPlan') {
      flyBurns(this.scenario, message);
      this.bound.expect(burnsOf(message));
    }
    this.waiting.push(message);
    if (this.waiting.length > MAX_WAITING) this.score(this.waiting.shift() as Message);
  }

  addExposures({ untilS, exposures, sunEntries, errors = [], flightS = untilS, slips = [] }: ExposureReport): void {
    for (const exposure of exposures) this.bound.add(exposure);
    this.sunEntries = (this.sunEntries ?? 0) + sunEntries;
    this.files?.addTrueErrors(errors);
    this.slips.push(...slips);
    this.scoreUntil(Math.min(untilS, flightS));
  }

  close(): void {
    try {
      this.scoreUntil(Infinity);
    } finally {
      this.files?.close();
    }
  }

  finish(processes?: Summary['processes'], guest?: GuestFigures): Summary {
    this.scoreUntil(Infinity);
    if (this.options.exposures === 'board') this.files?.writeTruthUntil(this.scenario.durationS);
    this.close();
    const scored = { ...this.results(), processes };
    const results = guest ? { ...scored, ...guest, warnings: [...scored.warnings, ...guest.warnings] } : scored;
    const expectations = this.expectations.verdicts(results);
    const summary = { ...results, expectations, passed: expectations.every(({ passed }) => passed) };
    this.files?.writeResults(summary);
    return summary;
  }

  private missionS(time: Time): number {
    return instantOf(time).secondsSince(this.scenario.epoch);
  }

  private pulsarScore(name: string): PulsarScore | undefined {
    return this.pulsars.find(({ pulsar }) => pulsar.name === name);
  }

  private addReportedExposures({ pulsar, exposures, backgroundCps, spinHz }: Measurement): void {
    const areaScale = this.scenario.detector.areaCm2 / REFERENCE_AREA_CM2;
    const pulsedCps = (this.pulsarScore(pulsar)?.pulsar.pulsedRateCps ?? 0) * areaScale;
    if (!this.scenario.orbit) return;
    for (const { start, end } of exposures) {
      const [startS, endS] = [this.missionS(start), this.missionS(end)];
      this.bound.add({ pulsar, startS, endS, pulsedCps, backgroundCps, spinHz });
    }
  }

  private scoreUntil(untilS: number): void {
    const isLater = (message: Message): boolean => message.type === 'estimate' && this.missionS(message.time) > untilS;
    const count = this.waiting.findIndex(isLater);
    for (const message of this.waiting.splice(0, count < 0 ? Infinity : count)) this.score(message);
  }

  private score(message: Message): void {
    if (message.type === 'estimate') return this.scoreEstimate(message);
    if (message.type === 'status') this.status = message;
    else if (message.type === 'event') this.scoreEvent(message);
    else if (message.type === 'measurement') {
      this.measurements.add(message);
      this.pulsarScore(message.pulsar)?.measurements.add(message);
    }
    this.files?.add(message);
  }

  private scoreEvent(event: Event): void {
    this.eventCounts[event.code] = (this.eventCounts[event.code] ?? 0) + 1;
    if (event.severity === 'alarm') this.alarms++;
    if (ODD_RATES.includes(event.code) && !this.oddRates.has(event.code))
      this.oddRates.set(event.code, event.pulsar ? `${event.pulsar}: ${event.text}` : event.text);
    this.expectations.addEvent(event, this.missionS(event.time));
  }

  private scoreEstimate(estimate: MessageOf<'estimate'>): void {
    const tS = this.missionS(estimate.time);
    // A restarted flight process says again what it said after its last checkpoint.
    if (this.latest && tS <= this.latest.tS) return;
    const trueState = knownTrueState(this.scenario, tS);
    const truthNow = this.truthWhenGiven(tS) ?? trueState;
    const sample = (this.latest = estimateSample(this.scenario.epoch, estimate, truthNow));
    const boundKm = trueState && this.bound.positionKmAt(tS, trueState);
    this.accuracy.add(sample, truthNow ? nees(estimate.state, estimate.covariance, truthNow) : NaN, boundKm ?? NaN);
    this.coverage.add(tS);
    const visible = this.look(tS, trueState ?? estimate.state);
    this.files?.add(estimate, { sample, boundKm, visible });
  }

  /** Where the spacecraft really was when the flight software's clock read this, if that clock has slipped. */
  private truthWhenGiven(tS: number): Float64Array | undefined {
    for (; this.slips.length > 0 && this.slips[0].afterS < tS; this.slips.shift()) this.behindS = this.slips[0].behindS;
    return this.behindS === 0 ? undefined : knownTrueState(this.scenario, Math.max(0, tS + this.behindS));
  }

  /** Counts, and names, the pulsars that are in view. */
  private look(tS: number, state: ArrayLike<number>): string[] {
    this.orbitS ??= orbitalPeriodS(semiMajorAxisKm(state, this.scenario.centre), this.scenario.centre);
    const view = this.sky.viewFrom(tS, state);
    const visible: string[] = [];
    for (const { pulsar, visibility } of this.pulsars) {
      const isVisible = view.obstruction(pulsar.direction) === undefined;
      visibility.add(isVisible);
      if (isVisible) visible.push(pulsar.name);
    }
    return visible;
  }

  private results(): Omit<Summary, 'expectations' | 'passed'> {
    const { scenario, latest, status } = this;
    const flownS = Math.max(latest?.tS ?? 0, status ? Math.round(this.missionS(status.time)) : 0);
    const isEmulated = this.options.exposures === 'board';
    const missing = this.coverage.figures();
    // A recording may be shorter than its scenario. Its figures are of what it holds, though they meet no limit.
    const endS = isEmulated && missing?.endsEarlyByS ? scenario.durationS : undefined;
    return {
      version: SUMMARY_VERSION,
      scenario: scenario.name,
      epoch: `${formatUtc(scenario.epoch)}Z`,
      durationS: scenario.durationS,
      flownS,
      missingEstimates: missing,
      ideal: isEmulated ? idealPartsOf(scenario) : undefined,
      seed: scenario.seed,
      link: this.options.link,
      level: scenario.level,
      estimator: scenario.flight.estimator,
      scheduler: scenario.flight.scheduler,
      ...this.accuracy.summary(endS, missing),
      consistency: { ...this.accuracy.consistency(endS), meanNis: this.measurements.meanNis },
      measurements: this.measurements.counts(),
      pulsars: this.pulsars.map(({ pulsar, measurements, visibility }) => ({
        name: pulsar.name,
        ...measurements.counts(),
        ...visibility.figures(flownS, this.orbitS ?? 0),
      })),
      final: latest && { state: latest.state, sigmaKm: latest.sigma.positionKm, trusted: latest.trusted },
      mode: status?.mode,
      slews: status?.slews,
      sunEntries: this.sunEntries,
      intake: status?.intake,
      links: status?.links ?? [],
      events: this.eventCounts,
      alarms: this.alarms,
      warnings: [
        ...new Set([...warningsOf(scenario), ...orbitFileWarnings(scenario)]),
        // A high background that ever ended was a flare, not a wrong area.
        ...[...this.oddRates].flatMap(([code, text]) =>
          code === 'rateLow' || !this.eventCounts.backgroundNormal ? text : [],
        ),
        ...(missing ? [describeMissing(missing)] : []),
      ],
    };
  }
}
