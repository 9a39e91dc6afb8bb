import { type Finding, isEmpty } from '../measurement/estimator.js';
import { DIM_BEGINS, DIM_ENDS, PULSE_MISSING } from '../measurement/pulse-watch.js';
import type { Raise } from '../ports.js';
import type { Roster } from '../targets/roster.js';

/** No events where this many were due cannot be chance. */
const SILENT_EVENTS = 25;
/** Background, as a multiple of the belt model's, at which a flare begins and ends. */
const FLARE_BEGINS = 4;
const FLARE_ENDS = 2;
const FLARE_EVENTS = 50;
/** The rate is judged each time that this many events were due. */
const RATE_EVENTS = 100;
const REST_S = 1800;
/** Longer than an occultation, which at geostationary height takes 70 minutes. */
const LONGEST_HIDDEN_S = 5400;

export interface DetectorPorts {
  readonly roster: Pick<Roster, 'amend'>;
  readonly raise: Raise;
}

/** Watches what the photons say of the detector and its pointing: silence, flares, a low rate, and no pulse. */
export class DetectorMonitor {
  /** The background that has been seen of late, over the belt model's. */
  backgroundScale = 1;
  private eventsOverdue = 0;
  private silentForS = 0;
  private flaring = false;
  private readonly rates = new Map<string, { events: number; due: number; isLow: boolean }>();
  private readonly pulseless = new Set<string>();

  constructor(private readonly ports: DetectorPorts) {}

  /** What keeps the detector from giving measurements, if anything does. */
  get fault(): string | undefined {
    if (this.eventsOverdue > SILENT_EVENTS) return 'the detector is silent';
    return this.pulseless.size > 0 ? 'the photons carry no pulse' : undefined;
  }

  get lacksPulse(): boolean {
    return this.pulseless.size > 0;
  }

  /** @param mayBeHidden the orbit is too uncertain to tell when a body hides the pulsar */
  observe(finding: Finding, nowS: number, mayBeHidden: boolean = false): void {
    const { folds, pulseDoubt } = finding;
    const silent = folds.every(isEmpty);
    this.silentForS = silent ? folds.reduce((sum, { exposureS }) => sum + exposureS, this.silentForS) : 0;
    if (silent && mayBeHidden && this.silentForS < LONGEST_HIDDEN_S) return;
    const due = folds.reduce(
      (sum, { target, exposureS }) => sum + (target.pulsedCps + target.backgroundCps) * exposureS,
      0,
    );
    // Empty windows count towards a low rate, unless they were a silence.
    if (!silent) this.watchRate(finding, due + (this.eventsOverdue > SILENT_EVENTS ? 0 : this.eventsOverdue));
    this.watchSilence(due, silent);
    if (silent) return;
    this.watchBackground(finding);
    if (pulseDoubt !== undefined) this.watchPulse(folds[0].target.name, pulseDoubt, nowS);
  }

  /** A pulsar has a new timing model, which may be all that its pulse lacked. */
  forget(pulsar: string): void {
    this.pulseless.delete(pulsar);
    this.rates.delete(pulsar);
  }

  private watchRate({ folds }: Finding, due: number): void {
    if (folds.some(({ samples }) => samples.length > 0)) return;
    const { name, pulsedCps, backgroundCps } = folds[0].target;
    const rate = this.rates.get(name) ?? { events: 0, due: 0, isLow: false };
    rate.events += folds.reduce((sum, fold) => sum + fold.events, 0);
    rate.due += due;
    this.rates.set(name, rate);
    if (rate.due < RATE_EVENTS) return;
    const share = rate.events / rate.due;
    const isLow = share < (rate.isLow ? DIM_ENDS : DIM_BEGINS);
    this.rates.set(name, { events: 0, due: 0, isLow });
    if (!isLow || rate.isLow) return;
    const [seen, stated] = [share, 1].map((part) => Number((part * (pulsedCps + backgroundCps)).toPrecision(3)));
    const text = `${seen} events a second arrive where the table gives ${stated}`;
    this.ports.raise('rateLow', 'warning', `${text}; check detector.areaCm2, the energy band and the pointing`, name);
  }

  private watchSilence(due: number, silent: boolean): void {
    const wasSilent = this.eventsOverdue > SILENT_EVENTS;
    this.eventsOverdue = silent ? this.eventsOverdue + due : 0;
    if (wasSilent && !silent) this.ports.raise('detectorRecovered', 'info', 'events are arriving again');
    if (!wasSilent && this.eventsOverdue > SILENT_EVENTS) {
      const text = `no events where ${Math.round(this.eventsOverdue)} were due; check the detector and the energy band`;
      this.ports.raise('detectorSilent', 'alarm', text);
    }
  }

  private watchBackground({ folds, backgroundFactor }: Finding): void {
    const scale = backgroundFactor / Math.max(...folds.map((fold) => fold.modelBackgroundFactor));
    this.backgroundScale += 0.2 * (scale - this.backgroundScale);
    if (folds.reduce((sum, fold) => sum + fold.events, 0) < FLARE_EVENTS) return;
    if (this.flaring ? scale >= FLARE_ENDS : scale <= FLARE_BEGINS) return;
    this.flaring = !this.flaring;
    const text = `the background is ${scale.toFixed(1)} times the model's`;
    const cure = 'photons are weighed accordingly, and if it lasts, check detector.areaCm2';
    if (this.flaring) this.ports.raise('backgroundHigh', 'warning', `${text}; ${cure}`);
    else this.ports.raise('backgroundNormal', 'info', text);
  }

  private watchPulse(pulsar: string, doubt: number, nowS: number): void {
    if (doubt === 0) this.pulseless.delete(pulsar);
    if (doubt < PULSE_MISSING) return;
    this.ports.roster.amend(pulsar, { restUntilS: nowS + REST_S });
    if (this.pulseless.has(pulsar)) return;
    this.pulseless.add(pulsar);
    const text =
      "events arrive without the pulse; check the pointing, the board's clock, the state and the timing model";
    this.ports.raise('pulseMissing', this.pulseless.size > 1 ? 'alarm' : 'warning', text, pulsar);
  }
}
