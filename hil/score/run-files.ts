import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { explainFileError } from '../../core/input/input-error.js';
import { type OemFrame, OemWriter } from '../../core/orbit/oem-writer.js';
import { writeAtomically } from '../../core/output/drafts.js';
import { refuseOverwriting } from '../../core/output/overwriting.js';
import { TextFile } from '../../core/output/text-file.js';
import { ESTIMATE_CSV, EVENT_CSV, MEASUREMENT_CSV } from '../../ground/archive/csv-layouts.js';
import { type BenchView, RunHistory } from '../../ground/report/run-history.js';
import { renderRunReport } from '../../ground/report/run-report.js';
import { type Estimate, type Message, instantOf } from '../../proto/messages.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';
import type { TrueErrors } from '../board/exposure-log.js';
import { GUEST_LOG } from '../guest/settings.js';
import { orbitPathsOf } from '../scenario/orbit-settings.js';
import type { Scenario } from '../scenario/scenario.js';
import { pulsarsOf } from '../world/pulsars.js';
import { knownTrueState } from '../world/truth.js';
import { describeIdeal } from './ideal.js';
import { junitXml } from './junit.js';
import type { Summary } from './summary.js';

const FILES = [
  'summary.json',
  'report.html',
  'junit.xml',
  'estimate.oem',
  'truth.oem',
  'estimates.csv',
  'measurements.csv',
  'events.csv',
  GUEST_LOG,
];

/** Clears an earlier run's files, so that none of them can pass for this run's if it stops early. */
function prepareFolder(folder: string, scenario: Scenario): void {
  const paths = FILES.map((name) => join(folder, name));
  refuseOverwriting(paths, orbitPathsOf(scenario));
  try {
    mkdirSync(folder, { recursive: true });
    for (const path of paths) rmSync(path, { force: true });
  } catch (error) {
    throw explainFileError(error);
  }
}

function oemFrameOf({ centre, epoch, epochScale }: Scenario): OemFrame {
  return { centre, tdbEpoch: epochScale === 'TDB' ? epoch : undefined };
}

/** A run's output folder, written as the run goes. */
export class RunFiles {
  private readonly history: RunHistory;
  private readonly estimates: OemWriter;
  private readonly estimateRows: TextFile;
  private readonly measurements: TextFile;
  private readonly events: TextFile;
  private truths?: OemWriter;
  /** The minutes from one state in the files to the next. */
  private readonly stride: number;
  private nextEstimateMinute = 0;
  private nextTruthMinute = 0;
  /** The latest of each that fell between two steps. The files end with them, so that they span the run. */
  private lastEstimate?: Estimate;
  private lastTruth?: { readonly tS: number; readonly state: Float64Array };

  constructor(
    private readonly folder: string,
    private readonly scenario: Scenario,
  ) {
    prepareFolder(folder, scenario);
    this.stride = Math.round(scenario.output.step / ESTIMATE_PERIOD_S);
    const names = pulsarsOf(scenario).map(({ name }) => name);
    this.history = new RunHistory(scenario.epoch, names);
    this.estimates = new OemWriter(join(folder, 'estimate.oem'), scenario.name, oemFrameOf(this.scenario));
    this.estimateRows = new TextFile(join(folder, 'estimates.csv'));
    this.estimateRows.write(ESTIMATE_CSV.header);
    this.measurements = new TextFile(join(folder, 'measurements.csv'));
    this.measurements.write(MEASUREMENT_CSV.header);
    this.events = new TextFile(join(folder, 'events.csv'));
    this.events.write(EVENT_CSV.header);
  }

  /** @param view goes with an estimate */
  add(message: Message, view?: BenchView): void {
    this.history.add(message, view);
    if (message.type === 'estimate') this.addEstimate(message);
    else if (message.type === 'event') this.events.write(EVENT_CSV.line(message));
    else if (message.type === 'measurement' && this.scenario.output.measurements)
      this.measurements.write(MEASUREMENT_CSV.line(message));
  }

  addTrueErrors(errors: readonly TrueErrors[]): void {
    this.history.trueErrors.push(...errors);
  }

  /** Completes the files that have been streamed. */
  close(): void {
    this.writeEstimate();
    this.writeTruth();
    for (const file of [this.estimates, this.truths, this.estimateRows, this.measurements, this.events]) file?.close();
  }

  writeResults(summary: Summary): void {
    const write = (name: string, text: string): void => writeAtomically(join(this.folder, name), text);
    write('report.html', this.report(summary));
    if (summary.expectations.length > 0) write('junit.xml', junitXml(summary.scenario, summary.expectations));
    write('summary.json', `${JSON.stringify(summary, undefined, 2)}\n`);
  }

  /** At every step, even one whose estimate was lost on the way. */
  writeTruthUntil(untilS: number): void {
    for (; this.nextTruthMinute * ESTIMATE_PERIOD_S < untilS + 1e-3; this.nextTruthMinute++) {
      const tS = this.nextTruthMinute * ESTIMATE_PERIOD_S;
      const state = knownTrueState(this.scenario, tS);
      if (state) this.lastTruth = { tS, state };
      if (this.nextTruthMinute % this.stride === 0 || !this.truths) this.writeTruth();
    }
  }

  /** If a step's own estimate was lost, the next to come stands in for it. */
  private addEstimate(estimate: Estimate): void {
    const tS = instantOf(estimate.time).secondsSince(this.scenario.epoch);
    const minute = Math.round(tS / ESTIMATE_PERIOD_S);
    this.lastEstimate = estimate;
    if (minute >= this.nextEstimateMinute) {
      this.writeEstimate();
      this.nextEstimateMinute = (Math.floor(minute / this.stride) + 1) * this.stride;
    }
    this.writeTruthUntil(tS);
  }

  private writeEstimate(): void {
    const estimate = this.lastEstimate;
    if (!estimate) return;
    this.lastEstimate = undefined;
    this.estimates.add(instantOf(estimate.time), estimate.state, estimate.covariance);
    this.estimateRows.write(ESTIMATE_CSV.line(estimate));
  }

  private writeTruth(): void {
    const { name, epoch } = this.scenario;
    const truth = this.lastTruth;
    if (!truth) return;
    this.lastTruth = undefined;
    this.truths ??= new OemWriter(join(this.folder, 'truth.oem'), name, oemFrameOf(this.scenario));
    this.truths.add(epoch.plus(truth.tS), truth.state);
  }

  private report(summary: Summary): string {
    const { link, seed, level, flight, estimator, scheduler, expectations, warnings } = summary;
    const software = flight ? { 'Flight software': flight.name } : { Estimator: estimator, Scheduler: scheduler };
    const settings = { Link: link, Seed: seed, Level: level, ...software };
    return renderRunReport({
      title: summary.scenario,
      history: this.history,
      settings: Object.entries(settings).map(([label, value]) => ({ label, value })),
      score: {
        lastDayMeanKm: summary.lastDayMeanKm,
        lastDayRmsKm: summary.lastDay?.positionKm.rms,
        boundKm: summary.bound?.lastDayRmsKm,
        errorOverBound: summary.bound?.errorOverBound,
        under10KmAfterS: summary.under10KmAfterS,
        ...summary.consistency,
      },
      expectations,
      caveat: describeIdeal(summary),
      warnings,
    });
  }
}
