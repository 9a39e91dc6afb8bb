import { InputError } from '../../core/input/input-error.js';
import type { Random } from '../../core/math/random.js';
import { countBefore } from '../../core/math/search.js';
import { manyExponentials } from '../../core/math/ziggurat.js';
import type { LightSpan, Source } from './light.js';

/** Five times what the Crab gives in a default tick, in the worst of the belts. */
const MAX_EVENTS = 20e6;

function refuseFlood({ startS, endS, backgroundCps, source }: LightSpan): void {
  const rateCps = backgroundCps + (source?.pulsedCps ?? 0);
  if (rateCps * (endS - startS) <= MAX_EVENTS) return;
  const problem = `${Math.round(rateCps)} events a second would put over ${MAX_EVENTS / 1e6} million in one tick`;
  throw new InputError('tick', problem, 'shorten it, or use level: measurement');
}

/** V8 compiles a loop well only between calls, so a long one is cut into runs of this many. */
export const RUN = 1024;
/** From this rate, the ziggurat's quick draws are fine enough: they step by under a quarter of a nanosecond. */
const BRIGHT_CPS = 2000;
/** With no more pulsed photons than this in a turn, each is quicker put in its place as it comes than sorted later. */
const FEW_IN_A_TURN = 64;

/** Fills slots with the events that follow `fromS`, until `room` or `endS` is reached. Gives the first slot left. */
function fillPoisson(
  timesS: Float64Array,
  slot: number,
  room: number,
  fromS: number,
  endS: number,
  rateCps: number,
  random: Random,
): number {
  // The plus lets V8 keep the time in a register, where it would allocate each one.
  for (let tS = +fromS; slot < room && (tS += random.exponential() / rateCps) < endS;) timesS[slot++] = tS;
  return slot;
}

function accumulate(timesS: Float64Array, first: number, fromS: number, gaps: Float64Array, meanGapS: number): void {
  const [slot, scale] = [first | 0, +meanGapS];
  for (let i = 0, tS = +fromS; i < gaps.length; i++) timesS[slot + i] = tS += scale * gaps[i];
}

const drawnS = new Float64Array(RUN);
const drawnPhases = new Float64Array(RUN);

/** Draws a run of steady times that follow `fromS`, each with a phase from the profile. Gives their number. */
function drawPhotons(fromS: number, endS: number, rateCps: number, profile: Source['profile'], random: Random): number {
  let count = 0;
  for (let tS = +fromS; count < RUN && (tS += random.exponential() / rateCps) < endS; count++) {
    drawnS[count] = tS;
    drawnPhases[count] = profile.draw(random);
  }
  return count;
}

/** A list of times whose storage is used again at each tick. */
class Times {
  private valuesS = new Float64Array(256);
  private count = 0;

  get all(): Float64Array {
    return this.valuesS.subarray(0, this.count);
  }

  clear(): void {
    this.count = 0;
  }

  add(tS: number): void {
    this.reserve(1);
    this.valuesS[this.count++] = tS;
  }

  /** For a time that belongs near the end. */
  insert(tS: number): void {
    this.reserve(1);
    const { valuesS } = this;
    let slot = this.count++;
    for (; slot > 0 && valuesS[slot - 1] > tS; slot--) valuesS[slot] = valuesS[slot - 1];
    valuesS[slot] = tS;
  }

  /** A steady Poisson process over the span. */
  addPoisson(startS: number, endS: number, rateCps: number, random: Random): void {
    if (rateCps >= BRIGHT_CPS) return this.addBright(startS, endS, rateCps, random);
    for (let fromS = startS; ; fromS = this.valuesS[this.count - 1]) {
      this.reserve(1);
      const room = Math.min(this.valuesS.length, this.count + RUN);
      this.count = fillPoisson(this.valuesS, this.count, room, fromS, endS, rateCps, random);
      if (this.count < room) return;
    }
  }

  /** Both must be ascending. It works from the back, so that it needs no second list. */
  merge(othersS: Float64Array): void {
    this.reserve(othersS.length);
    const { valuesS } = this;
    let own = this.count - 1;
    this.count += othersS.length;
    for (let other = othersS.length - 1; other >= 0; other--) {
      const tS = othersS[other];
      for (; own >= 0 && valuesS[own] > tS; own--) valuesS[own + other + 1] = valuesS[own];
      valuesS[own + other + 1] = tS;
    }
  }

  private addBright(startS: number, endS: number, rateCps: number, random: Random): void {
    for (let fromS = startS; fromS < endS; fromS = this.valuesS[this.count - 1]) {
      const gaps = manyExponentials(random);
      this.reserve(gaps.length);
      accumulate(this.valuesS, this.count, fromS, gaps, 1 / rateCps);
      this.count += gaps.length;
    }
    this.count = countBefore(this.all, endS);
  }

  private reserve(more: number): void {
    if (this.count + more <= this.valuesS.length) return;
    const larger = new Float64Array(2 * (this.count + more));
    larger.set(this.valuesS);
    this.valuesS = larger;
  }
}

/** Draws the true arrival times of photons: a Poisson process of rate β + α·h(φ(t)). */
export class Arrivals {
  private readonly times = new Times();
  private readonly pulsed = new Times();
  private isPulsedInOrder = true;

  /** Ascending. The next call writes over them. */
  draw(spans: readonly LightSpan[], random: Random): Float64Array {
    spans.forEach(refuseFlood);
    this.times.clear();
    this.pulsed.clear();
    this.isPulsedInOrder = true;
    for (const span of spans) {
      this.drawBackground(span, random);
      if (span.source) this.drawPulsed(span, span.source, random);
    }
    this.times.merge(this.isPulsedInOrder ? this.pulsed.all : this.pulsed.all.sort());
    return this.times.all;
  }

  private drawBackground({ startS, endS, backgroundCps }: LightSpan, random: Random): void {
    this.times.addPoisson(startS, endS, backgroundCps, random);
  }

  /**
   * Draws at the mean rate, then moves each photon within its own turn to a phase drawn from the profile. This is
   * exact once every turn that touches the span is whole, and unlike thinning it wastes no draws on a narrow pulse.
   */
  private drawPulsed({ startS, endS }: LightSpan, source: Source, random: Random): void {
    const { pulsedCps, profile, phaseAt } = source;
    const periodS = 1 / source.frequencyHz((startS + endS) / 2);
    this.isPulsedInOrder &&= pulsedCps * periodS <= FEW_IN_A_TURN;
    for (let fromS = startS - periodS, count = RUN; count === RUN; fromS = drawnS[RUN - 1]) {
      count = drawPhotons(fromS, endS + periodS, pulsedCps, profile, random);
      for (let i = 0; i < count; i++) {
        const phase = phaseAt(drawnS[i]);
        const arrivalS = drawnS[i] + (Math.floor(phase) + drawnPhases[i] - phase) * periodS;
        if (!(arrivalS >= startS && arrivalS < endS)) continue;
        if (this.isPulsedInOrder) this.pulsed.insert(arrivalS);
        else this.pulsed.add(arrivalS);
      }
    }
  }
}
