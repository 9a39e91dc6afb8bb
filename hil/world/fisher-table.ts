import type { Profile } from '../../core/pulsar/profile.js';

const NODES_PER_E_FOLD = 16;
const LEAST_RATIO = 1e-9;

const tables = new WeakMap<Profile, Map<number, number>>();

/**
 * `Profile.fisherPerS` to 0.1%, at the cost of a look-up: the belts change the background at every tick.
 * The information is α times a function of β/α, which is tabulated against ln(β/α) as it is needed.
 */
export function quickFisherPerS(profile: Profile, pulsedCps: number, backgroundCps: number): number {
  if (!(pulsedCps > 0)) return 0;
  const table = tables.get(profile) ?? new Map<number, number>();
  tables.set(profile, table);
  const atNode = (node: number): number => {
    const value = table.get(node) ?? profile.fisherPerS(1, Math.exp(node / NODES_PER_E_FOLD));
    table.set(node, value);
    return value;
  };
  const position = NODES_PER_E_FOLD * Math.log(Math.max(LEAST_RATIO, backgroundCps / pulsedCps));
  const below = Math.floor(position);
  return pulsedCps * (atNode(below) * (below + 1 - position) + atNode(below + 1) * (position - below));
}
