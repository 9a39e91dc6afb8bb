import { BODIES } from '../../core/bodies.js';
import { DAY_S } from '../../core/constants.js';
import { ForceModel } from '../../core/forces/force-model.js';
import { InputError } from '../../core/input/input-error.js';
import { orbitalPeriodS, semiMajorAxisKm } from '../../core/orbit/kepler.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import { OBSTRUCTIONS, type Obstruction, Sky } from '../../core/visibility/sky.js';
import type { Scenario } from '../scenario/scenario.js';
import { VisibilityTally } from '../score/pulsar-tally.js';
import type { VisibilityFigures } from '../score/summary.js';
import { pulsarsOf } from '../world/pulsars.js';
import { truthOf } from '../world/truth.js';

const SURVEY_VERSION = 1;
const PLANNING_TOLERANCE = 1e-8;

export interface PulsarAvailability extends VisibilityFigures {
  readonly name: string;
  /** The share of time lost to each cause; where several apply, the first of `OBSTRUCTIONS` takes it. */
  readonly hiddenShare: Record<Obstruction, number>;
  readonly longestOutageS: number;
  /** The visible share of each day from the epoch. */
  readonly dailyShare: readonly number[];
}

export interface Survey {
  readonly version: typeof SURVEY_VERSION;
  readonly scenario: string;
  readonly durationS: number;
  readonly stepS: number;
  readonly pulsars: readonly PulsarAvailability[];
  /** The share of time with at least one pulsar in view. */
  readonly anyVisibleShare: number;
  readonly dailyAnyShare: readonly number[];
  readonly meanBackgroundFactor: number;
}

class DailyShare {
  private readonly days: { looks: number; visible: number }[] = [];

  add(tS: number, isVisible: boolean): void {
    const day = (this.days[Math.floor(tS / DAY_S)] ??= { looks: 0, visible: 0 });
    day.looks++;
    if (isVisible) day.visible++;
  }

  shares(): number[] {
    return this.days.map(({ looks, visible }) => visible / looks);
  }
}

class AvailabilityTally {
  private readonly visibility = new VisibilityTally();
  private readonly daily = new DailyShare();
  private readonly hiddenLooks = OBSTRUCTIONS.map(() => 0);
  private looks = 0;
  private outageLooks = 0;
  private longestOutageLooks = 0;

  add(tS: number, obstruction: Obstruction | undefined): void {
    this.looks++;
    this.visibility.add(!obstruction);
    this.daily.add(tS, !obstruction);
    if (obstruction) this.hiddenLooks[OBSTRUCTIONS.indexOf(obstruction)]++;
    this.outageLooks = obstruction ? this.outageLooks + 1 : 0;
    this.longestOutageLooks = Math.max(this.longestOutageLooks, this.outageLooks);
  }

  figures(name: string, stepS: number, orbitS: number): PulsarAvailability {
    const hidden = OBSTRUCTIONS.map((cause, i) => [cause, this.hiddenLooks[i] / this.looks]);
    return {
      name,
      ...this.visibility.figures(this.looks * stepS, orbitS),
      hiddenShare: Object.fromEntries(hidden) as Record<Obstruction, number>,
      longestOutageS: this.longestOutageLooks * stepS,
      dailyShare: this.daily.shares(),
    };
  }
}

/**
 * A mission holds its orbit against drag, and no orbit file lasts a year. So the starting state coasts under the forces
 * that turn the orbit's plane: gravity to degree 2, and the scenario's third bodies.
 */
function maintainedOrbit(scenario: Scenario): Propagator {
  const { gravityDegree, sunAndMoon, bodies, field } = scenario.forces;
  const forces = new ForceModel(
    { gravityDegree: Math.min(2, gravityDegree), sunAndMoon, bodies, field },
    scenario.epoch,
    scenario.centre,
  );
  return new Propagator(forces, 0, truthOf(scenario).stateAt(0), { tolerance: PLANNING_TOLERANCE });
}

function survey(scenario: Scenario, durationS: number, stepS: number): Survey {
  const pulsars = pulsarsOf(scenario);
  const orbit = maintainedOrbit(scenario);
  const sky = new Sky(scenario.visibility, scenario.epoch, scenario.centre);
  const state = orbit.stateAt(0);
  const orbitS = orbitalPeriodS(semiMajorAxisKm(state, scenario.centre), scenario.centre);
  const tallies = pulsars.map(() => new AvailabilityTally());
  const any = new AvailabilityTally();
  const looks = Math.ceil(durationS / stepS);
  let backgroundSum = 0;
  for (let look = 0; look < looks; look++) {
    const tS = look * stepS;
    const view = sky.viewFrom(tS, orbit.stateAt(tS, state));
    orbit.forgetBefore(tS);
    const obstructions = pulsars.map(({ direction }) => view.obstruction(direction));
    obstructions.forEach((obstruction, i) => tallies[i].add(tS, obstruction));
    any.add(tS, obstructions.includes(undefined) ? undefined : obstructions[0]);
    backgroundSum += view.backgroundFactor;
  }
  const { visibleShare, dailyShare } = any.figures('', stepS, orbitS);
  return {
    version: SURVEY_VERSION,
    scenario: scenario.name,
    durationS,
    stepS,
    pulsars: tallies.map((tally, i) => tally.figures(pulsars[i].name, stepS, orbitS)),
    anyVisibleShare: visibleShare,
    dailyAnyShare: dailyShare,
    meanBackgroundFactor: backgroundSum / looks,
  };
}

/** Looks at each of a scenario's pulsars every `stepS`, from its epoch. */
export function surveyAvailability(scenario: Scenario, durationS: number, stepS: number): Survey {
  try {
    return survey(scenario, durationS, stepS);
  } catch (error) {
    if (!(error instanceof OrbitDecayed)) throw error;
    const problem = `it meets ${BODIES[error.body].label} after ${(error.tS / DAY_S).toFixed(1)} days`;
    throw new InputError(scenario.placeOf(['orbit']), problem, 'raise it, or shorten the survey');
  }
}
