import type { ForceModel } from '../forces/force-model.js';
import type { OblateBody } from '../forces/oblate-body.js';
import { norm } from '../math/vec3.js';
import { type Arc, Collocation, MOST_NODES, type Rule, SIX_NODES, TEN_NODES } from './collocation.js';

/** The transition matrix has a column for each component of the starting state, and one for the drag scale. */
export const TRANSITION_COLUMNS = 7;
const TRANSITION_WIDTH = 3 * TRANSITION_COLUMNS;

const MAX_SWEEPS = 30;
const MAX_PERTURBATION_PASSES = 6;
/** Iteration errors add up from step to step with one sign, so they are held far below the tolerance. */
const SWEEP_SHARE_OF_TOLERANCE = 1e-3;
/** Within a step the perturbations depend little on position, so they need not be found again after a move of this many tolerances. */
const HARMLESS_MOVE = 100;
const TRANSITION_TOLERANCE = 1e-7;

// A step runs to its end without yielding, so all propagators share these, and a new one allocates next to nothing.
const [ten, six] = [TEN_NODES, SIX_NODES].map((rule) => ({
  orbit: new Collocation(3, rule),
  transition: new Collocation(TRANSITION_WIDTH, rule),
}));
const perturbations = new Float64Array(3 * MOST_NODES);
const gradients = new Float64Array(9 * MOST_NODES);
const harmonicGradient = new Float64Array(9);
const nodeState = new Float64Array(6);
const nodePerturbation = new Float64Array(3);

/** Iterates on the main field with the perturbations held. Returns how far the first sweep moved a node, or NaN on failure. */
function settleOrbit(orbit: Collocation, field: OblateBody, settledKm: number): number {
  const { values, accelerations } = orbit;
  let firstMoveKm = 0;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let moveKm = 0;
    for (let node = 0; node < orbit.count; node++) {
      moveKm = Math.max(moveKm, orbit.update(node));
      field.acceleration(values, 3 * node, accelerations);
      for (let k = 3 * node; k < 3 * node + 3; k++) accelerations[k] += perturbations[k];
    }
    if (sweep === 0) firstMoveKm = moveKm;
    if (moveKm < settledKm) return firstMoveKm;
  }
  return NaN;
}

function renewPerturbations(orbit: Collocation, forces: ForceModel, dragScale: number): void {
  const arc = orbit.arc();
  for (let node = 0; node < orbit.count; node++) {
    const tS = orbit.nodeTimeS(node);
    forces.perturbation(tS, arc.at(tS, nodeState), dragScale, nodePerturbation);
    for (let i = 0, k = 3 * node; i < 3; i++, k++) {
      orbit.accelerations[k] += nodePerturbation[i] - perturbations[k];
      perturbations[k] = nodePerturbation[i];
    }
  }
}

/**
 * One step of the orbit, or undefined if it is too long to converge. The iteration runs on the cheap main field, and
 * finds the costly perturbations only once or twice at each node, or a few times more in a flyby.
 */
export function stepOrbit(
  forces: ForceModel,
  dragScale: number,
  startS: number,
  lengthS: number,
  state: Float64Array,
  toleranceKm: number,
  rule: Rule,
): Arc | undefined {
  const { orbit } = rule === SIX_NODES ? six : ten;
  const field = forces.mainField(startS + lengthS / 2);
  const settledKm = Math.max(toleranceKm * SWEEP_SHARE_OF_TOLERANCE, 8 * Number.EPSILON * norm(state));
  const harmlessKm = toleranceKm * HARMLESS_MOVE;
  orbit.begin(startS, lengthS, state);
  perturbations.fill(0);
  let moveKm = settleOrbit(orbit, field, harmlessKm);
  for (let pass = 0; pass < MAX_PERTURBATION_PASSES && !Number.isNaN(moveKm); pass++) {
    renewPerturbations(orbit, forces, dragScale);
    moveKm = settleOrbit(orbit, field, settledKm);
    if (moveKm < harmlessKm) return orbit.arc();
  }
  return undefined;
}

/** Y″ = (∂a/∂r)·Y at one node, plus the drag in the column for its scale. */
function accelerateTransition({ values, accelerations }: Collocation, node: number): void {
  const first = node * TRANSITION_WIDTH;
  for (let i = 0; i < 3; i++) {
    const g = 9 * node + 3 * i;
    const row = first + i * TRANSITION_COLUMNS;
    for (let j = 0; j < TRANSITION_COLUMNS; j++) {
      accelerations[row + j] =
        gradients[g] * values[first + j] +
        gradients[g + 1] * values[first + TRANSITION_COLUMNS + j] +
        gradients[g + 2] * values[first + 2 * TRANSITION_COLUMNS + j];
    }
    accelerations[row + TRANSITION_COLUMNS - 1] += perturbations[3 * node + i];
  }
}

/** A step on six nodes turns so little that the gradient at its middle serves for all of it. */
function addHarmonicGradients(transition: Collocation, forces: ForceModel, path: Arc): void {
  const isShort = path.rule === SIX_NODES;
  for (let node = 0; node < transition.count; node++) {
    const tS = isShort ? path.startS + path.lengthS / 2 : transition.nodeTimeS(node);
    const isDue = node === 0 || !isShort;
    if (isDue && !forces.harmonicGradient(tS, path.at(tS, nodeState), harmonicGradient)) return;
    for (let k = 0; k < 9; k++) gradients[9 * node + k] += harmonicGradient[k];
  }
}

/** Carries a transition matrix along one step of the orbit. */
export function stepTransition(forces: ForceModel, path: Arc, start: Float64Array): Arc {
  const { orbit, transition } = path.rule === SIX_NODES ? six : ten;
  const field = forces.mainField(path.startS + path.lengthS / 2);
  transition.begin(path.startS, path.lengthS, start);
  for (let node = 0; node < transition.count; node++) {
    const tS = transition.nodeTimeS(node);
    path.at(tS, nodeState);
    const drag = forces.nominalDrag(tS, nodeState);
    for (let i = 0; i < 3; i++) {
      orbit.values[3 * node + i] = nodeState[i];
      perturbations[3 * node + i] = drag[i];
    }
    field.gradient(orbit.values, 3 * node, gradients);
    forces.addTidalGradient(gradients, 9 * node, tS, nodeState);
  }
  addHarmonicGradients(transition, forces, path);
  let size = 0;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let change = 0;
    for (let node = 0; node < transition.count; node++) {
      change = Math.max(change, transition.update(node));
      accelerateTransition(transition, node);
    }
    if (sweep === 0) size = change;
    if (change < TRANSITION_TOLERANCE * size) break;
  }
  return transition.arc();
}
