import { RAD_PER_DEG } from '../../../core/constants.js';
import type { Vec3Like } from '../../../core/math/vec3.js';
import type { Astrometry } from '../model/astrometry.js';
import type { ParFile } from '../par/par-file.js';

/** How the orbit looks from a moving line of sight: a factor on A1, and an addition to OM. */
export type OrbitView = (elapsedS: number, observerKm: Vec3Like) => { axisFactor: number; turnRad: number };

export const FIXED_VIEW: OrbitView = () => ({ axisFactor: 1, turnRad: 0 });

/**
 * Annual-orbital parallax and proper motion (Kopeikin 1995, 1996). For a shift s of the line of sight:
 * δx/x = cot i·(s_east·cos Ω − s_north·sin Ω) and δω = csc i·(s_east·sin Ω + s_north·cos Ω).
 * T2 gives i and Ω in the IAU's convention, used here; DDK gives 180° − i and 90° − Ω (Damour and Taylor 1992).
 */
export function readKopeikin(par: ParFile, astrometry: Astrometry, model: 'T2' | 'DDK'): OrbitView {
  par.require('KIN', 'KOM');
  const [kinDeg, komDeg] = [par.number('KIN', [0.01, 179.99]), par.number('KOM')];
  const inclination = (model === 'T2' ? kinDeg : 180 - kinDeg) * RAD_PER_DEG;
  const node = (model === 'T2' ? komDeg : 90 - komDeg) * RAD_PER_DEG;
  const [sinNode, cosNode] = [Math.sin(node), Math.cos(node)];
  const withProperMotion = par.flag('K96') ?? true;
  return (elapsedS, observerKm) => {
    const { east, north } = astrometry.shiftRad(withProperMotion ? elapsedS : 0, observerKm);
    return {
      axisFactor: 1 + (east * cosNode - north * sinNode) / Math.tan(inclination),
      turnRad: (east * sinNode + north * cosNode) / Math.sin(inclination),
    };
  };
}
