import { InputError } from '../../core/input/input-error.js';
import { readOrbit } from '../../core/orbit-files/orbit-file.js';
import type { Orbit } from '../../core/orbit-files/orbit.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import type { Instant } from '../../core/time/instant.js';
import { atKey, oncePerScenario } from '../scenario/derived.js';
import { faultsOf } from '../scenario/fault-timeline.js';
import { writtenState } from '../scenario/orbit-settings.js';
import type { Scenario } from '../scenario/scenario.js';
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
    return this.file.stateAt(tS + this.offsetS, out);
  }

  knownStateAt(tS: number): Float64Array | undefined {
    return this.file.knownStateAt(tS + this.offsetS);
  }
}

/** The true orbit in mission seconds. The board and the scorer share it when they share a process. */
export const truthOf = oncePerScenario((scenario): Trajectory => {
  const { orbit, epoch, forces, faults, placeOf } = scenario;
  if (!orbit) throw new InputError(placeOf(['orbit']), 'missing', 'give the true orbit, as in orbit: { smaKm: 42158 }');
  if ('file' in orbit)
    return new FileTruth(
      epoch,
      atKey(scenario, ['orbit', 'file'], () => readOrbit(orbit.file).about(scenario.centre)),
    );
  return new PropagatedTruth(epoch, writtenState(orbit), forces, faultsOf(faults, 'manoeuvre'), placeOf(['orbit']));
});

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
