import type { Span } from '../../core/time/span.js';
import type { Scenario } from '../scenario/scenario.js';

/** A fault's edge this near a tick's is the same moment, rounded differently. */
const SAME_MOMENT_S = 1e-7;

/** The emulator's steps: whole ticks, cut wherever a fault begins or ends, so that the shortest is injected on time. */
export class Ticks {
  nowS = 0;
  private wholeTicks = 0;
  /** Latest first. */
  private readonly edgesS: number[];

  constructor(private readonly scenario: Pick<Scenario, 'faults' | 'tickS' | 'durationS'>) {
    // The bench kills, and the true orbit has its own manoeuvres.
    const felt = scenario.faults.filter(({ kind }) => kind !== 'kill' && kind !== 'manoeuvre');
    this.edgesS = felt.flatMap(({ startS, endS }) => [startS, endS]).sort((a, b) => b - a || 0);
    this.reach(0);
  }

  get isOver(): boolean {
    return this.nowS >= this.scenario.durationS;
  }

  /** Where the next step will end. */
  get nextS(): number {
    const [tickEndS, edgeS = Infinity] = [this.timeAfter(this.wholeTicks + 1), this.edgesS.at(-1)];
    if (edgeS < tickEndS - SAME_MOMENT_S) return edgeS;
    return edgeS < tickEndS + SAME_MOMENT_S ? Math.min(Math.max(edgeS, tickEndS), this.scenario.durationS) : tickEndS;
  }

  step(): Span {
    const step = { startS: this.nowS, endS: this.nextS };
    if (step.endS >= this.timeAfter(this.wholeTicks + 1)) this.wholeTicks++;
    this.reach(step.endS);
    return step;
  }

  /** To the whole tick nearest to this time. */
  skipTo(tS: number): void {
    this.wholeTicks = Math.round(tS / this.scenario.tickS);
    this.reach(this.timeAfter(this.wholeTicks));
  }

  private timeAfter(ticks: number): number {
    return Math.min(ticks * this.scenario.tickS, this.scenario.durationS);
  }

  private reach(tS: number): void {
    this.nowS = tS;
    while ((this.edgesS.at(-1) ?? Infinity) <= tS) this.edgesS.pop();
  }
}
