import { GREATEST_TDB_SLIP_S } from '../../core/ephemeris/tdb.js';
import { InputError } from '../../core/input/input-error.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import type { Instant } from '../../core/time/instant.js';
import { burnsOf } from '../../proto/burns.js';
import { type BurnPlan, instantOf } from '../../proto/messages.js';
import { oncePerScenario } from '../scenario/derived.js';
import { writtenState } from '../scenario/orbit-settings.js';
import type { Scenario } from '../scenario/scenario.js';
import { trueOrbitFileOf } from './orbit-files.js';
import { PropagatedTruth } from './propagated-truth.js';

/** An orbit file, with its times counted from the scenario's epoch. */
class FileTruth implements Trajectory {
  private readonly offsetS: number;

  constructor(
    readonly epoch: Instant,
    private readonly file: Orbit,
  ) {
    this.offsetS = epoch.secondsSince(file.epoch);
  }

  stateAt(tS: number, out?: Float64Array): Float64Array {
    return this.knownStateAt(tS, out) ?? this.file.stateAt(tS + this.offsetS, out);
  }

  knownStateAt(tS: number, out?: Float64Array): Float64Array | undefined {
    const fileS = tS + this.offsetS;
    const state = this.file.knownStateAt(fileS, out);
    if (state || this.file.timeScale !== 'TDB') return state;
    // A run lasts so many TT seconds, which may end just after a file of as many TDB seconds.
    const earlier = this.file.knownStateAt(fileS - GREATEST_TDB_SLIP_S, out);
    for (let axis = 0; earlier && axis < 3; axis++) earlier[axis] += GREATEST_TDB_SLIP_S * earlier[axis + 3];
    return earlier;
  }
}

/** The true orbit in mission seconds. The board and the scorer share it when they share a process. */
export const truthOf = oncePerScenario((scenario): Trajectory => {
  const { orbit, epoch, centre, placeOf } = scenario;
  if (!orbit) throw new InputError(placeOf(['orbit']), 'missing', 'give the true orbit, as in orbit: { smaKm: 42158 }');
  if ('file' in orbit) return new FileTruth(epoch, trueOrbitFileOf(scenario) as Orbit);
  return new PropagatedTruth(scenario, writtenState(orbit, centre));
});

/** Has the true orbit fly the flight software's plan of burns. An orbit from a file holds what burns it holds. */
export function flyBurns(scenario: Scenario, plan: BurnPlan): void {
  const truth = scenario.orbit && truthOf(scenario);
  if (truth instanceof PropagatedTruth) truth.fly(burnsOf(plan), instantOf(plan.time).secondsSince(scenario.epoch));
}

/** Finds a gap or an early end in an orbit file now, not days into the run. */
export function checkTruthCovers(scenario: Scenario): void {
  const truth = truthOf(scenario);
  if (truth instanceof PropagatedTruth) return;
  const state = truth.stateAt(scenario.durationS);
  for (let tS = 0; tS < scenario.durationS; tS += 60) truth.stateAt(tS, state);
}

/** For scoring: undefined if the scenario has no orbit, or its file has no state for that time. */
export function knownTrueState(scenario: Scenario, tS: number): Float64Array | undefined {
  if (!scenario.orbit) return undefined;
  const truth = truthOf(scenario);
  return truth instanceof FileTruth ? truth.knownStateAt(tS) : truth.stateAt(tS);
}
