import { type Finding, isEmpty } from '../measurement/estimator.js';
import type { Raise } from '../ports.js';
import type { Roster } from '../targets/roster.js';

/** No events where this many were due cannot be chance. */
const SILENT_EVENTS = 25;
/** Background, as a multiple of the belt model's, at which a flare begins and ends. */
const FLARE_BEGINS = 4;
const FLARE_ENDS = 2;
const FLARE_EVENTS = 50;
/** Accumulated evidence against a pulse, in natural logarithm. */
const PULSE_MISSING = 18;
const REST_S = 1800;

export interface DetectorPorts {
  readonly roster: Pick<Roster, 'amend'>;
  readonly raise: Raise;
}

/** Watches what the photons say of the detector and its pointing: silence, flares, and counts without a pulse. */
export class DetectorMonitor {
  /** The background that has been seen of late, over the belt model's. */
  backgroundScale = 1;
  private eventsOverdue = 0;
  private flaring = false;
  private readonly pulseDoubt = new Map<string, number>();
  private readonly pulseless = new Set<string>();

  constructor(private readonly ports: DetectorPorts) {}

  /** What keeps the detector from giving measurements, if anything does. */
  get fault(): string | undefined {
    if (this.eventsOverdue > SILENT_EVENTS) return 'the detector is silent';
    return this.pulseless.size > 0 ? 'the photons carry no pulse' : undefined;
  }

  observe(finding: Finding, nowS: number): void {
    const silent = finding.folds.every(isEmpty);
    this.watchSilence(finding, silent);
    if (silent) return;
    this.watchBackground(finding);
    if (finding.evidence) this.watchPulse(finding.folds[0].target.name, finding.evidence.pulse, nowS);
  }

  private watchSilence({ folds }: Finding, silent: boolean): void {
    const wasSilent = this.eventsOverdue > SILENT_EVENTS;
    const due = folds.reduce(
      (sum, { target, exposureS }) => sum + (target.pulsedCps + target.backgroundCps) * exposureS,
      0,
    );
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
    if (this.flaring) this.ports.raise('backgroundHigh', 'warning', `${text}; photons are weighed accordingly`);
    else this.ports.raise('backgroundNormal', 'info', text);
  }

  /** Page's cumulative sum on the log odds of "no pulse". */
  private watchPulse(pulsar: string, logOdds: number, nowS: number): void {
    const doubt = Math.max(0, (this.pulseDoubt.get(pulsar) ?? 0) - logOdds);
    this.pulseDoubt.set(pulsar, Math.min(doubt, PULSE_MISSING));
    if (doubt === 0) this.pulseless.delete(pulsar);
    if (doubt <= PULSE_MISSING) return;
    this.ports.roster.amend(pulsar, { restUntilS: nowS + REST_S });
    if (this.pulseless.has(pulsar)) return;
    this.pulseless.add(pulsar);
    const text = "events arrive without the pulse; check the pointing, the board's clock and the timing model";
    this.ports.raise('pulseMissing', this.pulseless.size > 1 ? 'alarm' : 'warning', text, pulsar);
  }
}
