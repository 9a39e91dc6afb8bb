import type { Instant } from '../../core/time/instant.js';
import {
  type Estimate,
  type Event,
  type Fate,
  type FoldedProfile,
  type Measurement,
  type Message,
  type Status,
  fateOf,
  instantOf,
} from '../../proto/messages.js';
import { type EstimateSample, type ResidualSample, estimateSample, residualSample } from '../pages/samples.js';
import { SpanSet, Thinned } from './bounded.js';
import { Track } from './track.js';

const MAX_ESTIMATES = 2200;
const MAX_ERROR_STATES = 600;
const MAX_RESIDUALS = 4000;
const MAX_SPANS = 1500;
/** Of each severity, so that routine events cannot crowd out an alarm. */
const MAX_EVENTS = 150;

/** What the bench knows at the time of an estimate. */
export interface BenchView {
  readonly trueState?: ArrayLike<number>;
  /** The estimate against that, if it has been worked out already. */
  readonly sample?: EstimateSample;
  /** The posterior Cramér-Rao bound on the RMS position error. */
  readonly boundKm?: number;
  /** The pulsars in view. */
  readonly visible?: readonly string[];
}

/** The filter's word on the clock and the timing models. */
export type ErrorStates = { readonly tS: number } & Pick<Estimate, 'clockBiasS' | 'clockSigmaS' | 'sky'>;

/** What those really were, with the same signs. */
export interface TrueErrorSample {
  readonly tS: number;
  readonly clockS?: number;
  readonly offsetsS: Readonly<Record<string, number>>;
}

export class PulsarHistory {
  readonly visible = new SpanSet(MAX_SPANS);
  readonly observed = new SpanSet(MAX_SPANS);
  visibleS = 0;
  exposureS = 0;
  photons = 0;
  accepted = 0;
  searched = 0;
  rejected = 0;
  profile?: FoldedProfile;

  constructor(readonly name: string) {}
}

/** Gathers a run's telemetry for its report, in bounded memory however long the run. Totals stay exact. */
export class RunHistory {
  readonly estimates = new Thinned<EstimateSample>(MAX_ESTIMATES);
  readonly residuals = new Thinned<ResidualSample>(MAX_RESIDUALS);
  readonly errorStates = new Thinned<ErrorStates>(MAX_ERROR_STATES);
  /** The bench gives a few hundred, however long the run. */
  readonly trueErrors: TrueErrorSample[] = [];
  readonly pulsars = new Map<string, PulsarHistory>();
  readonly events: Event[] = [];
  readonly eventCounts = { unspecified: 0, info: 0, warning: 0, alarm: 0 };
  readonly track = new Track();
  latest?: EstimateSample;
  status?: Status;

  constructor(
    readonly epoch: Instant,
    pulsarNames: readonly string[],
  ) {
    for (const name of pulsarNames) this.pulsar(name);
  }

  /** Takes anything that the flight software sent to the ground; `view` goes with an estimate. */
  add(message: Message, view: BenchView = {}): void {
    if (message.type === 'estimate') this.addEstimate(message, view);
    else if (message.type === 'measurement') this.addMeasurement(message);
    else if (message.type === 'foldedProfile') this.pulsar(message.pulsar).profile = message;
    else if (message.type === 'status') this.status = message;
    else if (message.type === 'event' && ++this.eventCounts[message.severity] <= MAX_EVENTS) this.events.push(message);
  }

  /** Over all pulsars. */
  total(counter: Fate | 'photons'): number {
    return [...this.pulsars.values()].reduce((sum, pulsar) => sum + pulsar[counter], 0);
  }

  private addEstimate(estimate: Estimate, { trueState, sample: given, boundKm, visible = [] }: BenchView): void {
    const { tS, state, centre, trusted, search, sigma, error } =
      given ?? estimateSample(this.epoch, estimate, trueState);
    const sample = { tS, state, centre, trusted, search, sigma, error, boundKm };
    // A restarted flight process says again what it said after its last checkpoint.
    if (this.latest && sample.tS <= this.latest.tS) return;
    const start = this.latest?.tS ?? sample.tS;
    for (const name of visible) {
      const pulsar = this.pulsar(name);
      pulsar.visible.add({ start, end: sample.tS });
      pulsar.visibleS += sample.tS - start;
    }
    this.track.add({ tS: sample.tS, state: estimate.state });
    this.estimates.add(sample);
    const { clockBiasS, clockSigmaS, sky } = estimate;
    this.errorStates.add({ tS: sample.tS, clockBiasS, clockSigmaS, sky });
    this.latest = sample;
  }

  private addMeasurement(measurement: Measurement): void {
    const pulsar = this.pulsar(measurement.pulsar);
    pulsar[fateOf(measurement)]++;
    pulsar.exposureS += measurement.exposureS;
    pulsar.photons += measurement.events;
    for (const { start, end } of measurement.exposures)
      pulsar.observed.add({
        start: instantOf(start).secondsSince(this.epoch),
        end: instantOf(end).secondsSince(this.epoch),
      });
    this.residuals.add(residualSample(this.epoch, measurement));
  }

  private pulsar(name: string): PulsarHistory {
    let pulsar = this.pulsars.get(name);
    if (!pulsar) this.pulsars.set(name, (pulsar = new PulsarHistory(name)));
    return pulsar;
  }
}
