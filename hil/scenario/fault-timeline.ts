import { InputError } from '../../core/input/input-error.js';
import type { Fault, FaultOf } from './fault-settings.js';
import type { Scenario } from './scenario.js';

/** A sweep of a fault's length may start from none. */
function isEmpty({ startS, endS }: Fault): boolean {
  return endS === startS;
}

export function faultWarnings({ faults, placeOf }: Scenario): string[] {
  return faults.flatMap((fault, i) =>
    isEmpty(fault) ? [`${placeOf(['faults', i, 'for'])}: this fault lasts no time, so it changes nothing`] : [],
  );
}

/** The faults of one kind that do anything, earliest first. */
export function faultsOf<Kind extends Fault['kind']>(faults: readonly Fault[], kind: Kind): FaultOf<Kind>[] {
  return faults
    .filter((fault): fault is FaultOf<Kind> => fault.kind === kind && !isEmpty(fault))
    .sort((a, b) => a.startS - b.startS);
}

export function isUnderWay(fault: Fault, tS: number): boolean {
  return fault.startS <= tS && tS < fault.endS;
}

export function faultUnderWay<Kind extends Fault['kind']>(
  faults: readonly Fault[],
  kind: Kind,
  tS: number,
): FaultOf<Kind> | undefined {
  for (const fault of faults) if (fault.kind === kind && isUnderWay(fault, tS)) return fault as FaultOf<Kind>;
  return undefined;
}

/** A fault that is not injected must not let a run pass as if it had been survived. Refuses the first of these. */
export function refuseFaults(
  { faults, placeOf }: Scenario,
  [first]: readonly Fault[],
  problem: string,
  cure: string = 'take the fault out',
): void {
  if (first) throw new InputError(placeOf(['faults', faults.indexOf(first)]), problem, cure);
}

/** For the end of a run: kills follow the flight software's time, which may have stopped short. */
export function refuseMissedKills(scenario: Scenario, kills: Countdown<FaultOf<'kill'>>): void {
  const problem = "the run ended before the flight software's time reached this fault, so it was never injected";
  refuseFaults(scenario, kills.due(Infinity), problem, 'make it earlier');
}

/** Hands out each fault once, when its time has come. */
export class Countdown<Item extends Fault> {
  private next = 0;

  /** @param faults earliest first */
  constructor(private readonly faults: readonly Item[]) {}

  due(tS: number): Item[] {
    const first = this.next;
    while (this.next < this.faults.length && this.faults[this.next].startS <= tS) this.next++;
    return this.faults.slice(first, this.next);
  }
}
