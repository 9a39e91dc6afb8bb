// What a scorer is told, gathered for the way to another thread. Objects are slow to copy there, so the two kinds that
// come every minute leave their numbers in one array.
import type { Message, MessageOf } from '../../proto/messages.js';
import type { ExposureReport, TrueExposure } from '../board/exposure-log.js';
import type { Scoring } from './scorer.js';

const ITEMS = 1000;
const STATE = 6;
const COVARIANCE = 36;
/** An estimate with more keys than these goes as it is, so that no field can be lost here. */
const ESTIMATE_KEYS = 8;

/** A boolean stands for a plain estimate, and says whether it is trusted. */
type Item = boolean | Message | { readonly report: ExposureReport; readonly pulsars: readonly string[] };

export interface Parcel {
  readonly items: readonly Item[];
  readonly numbers: Float64Array;
}

function isPlain(estimate: MessageOf<'estimate'>): boolean {
  const { state, covariance } = estimate;
  return Object.keys(estimate).length === ESTIMATE_KEYS && state.length === STATE && covariance.length === COVARIANCE;
}

export class ParcelPacker {
  private items: Item[] = [];
  private numbers = new Float64Array(ITEMS * (STATE + COVARIANCE));
  private used = 0;

  constructor(private readonly send: (parcel: Parcel) => void) {}

  add(message: Message): void {
    if (message.type !== 'estimate' || !isPlain(message)) return this.push(message);
    const { time, clockBiasS, clockSigmaS, dragScale } = message;
    this.put([time.seconds, time.fraction, clockBiasS, clockSigmaS, dragScale]);
    this.put(message.state);
    this.put(message.covariance);
    this.push(message.trusted);
  }

  addExposures(report: ExposureReport): void {
    for (const { startS, endS, pulsedCps, backgroundCps, spinHz } of report.exposures)
      this.put([startS, endS, pulsedCps, backgroundCps, spinHz]);
    this.push({ report: { ...report, exposures: [] }, pulsars: report.exposures.map(({ pulsar }) => pulsar) });
  }

  flush(): void {
    this.send({ items: this.items, numbers: this.numbers.slice(0, this.used) });
    this.items = [];
    this.used = 0;
  }

  private put(values: readonly number[]): void {
    if (this.used + values.length > this.numbers.length) {
      const larger = new Float64Array(2 * this.numbers.length);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    for (let i = 0; i < values.length; i++) this.numbers[this.used++] = values[i];
  }

  private push(item: Item): void {
    if (this.items.push(item) === ITEMS) this.flush();
  }
}

export function unpack({ items, numbers }: Parcel, scorer: Pick<Scoring, 'add' | 'addExposures'>): void {
  let at = 0;
  const take = (count: number): number[] => {
    const values: number[] = [];
    while (values.length < count) values.push(numbers[at++]);
    return values;
  };
  const exposureOf = (pulsar: string): TrueExposure => {
    const [startS, endS, pulsedCps, backgroundCps, spinHz] = take(5);
    return { pulsar, startS, endS, pulsedCps, backgroundCps, spinHz };
  };
  for (const item of items) {
    if (typeof item === 'boolean') {
      const [seconds, fraction, clockBiasS, clockSigmaS, dragScale] = take(5);
      const [time, state, covariance] = [{ seconds, fraction }, take(STATE), take(COVARIANCE)];
      scorer.add({ type: 'estimate', time, state, covariance, clockBiasS, clockSigmaS, dragScale, trusted: item });
    } else if (!('type' in item)) {
      scorer.addExposures({ ...item.report, exposures: item.pulsars.map(exposureOf) });
    } else scorer.add(item);
  }
}
