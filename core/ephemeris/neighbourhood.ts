import { BODIES, BODY_NAMES, type Body, type Centre } from '../bodies.js';
import type { CubicTable } from '../math/cubic-table.js';
import { type Vec3, type Vec3Like, dot, norm, subtract, vec3 } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { bodyTrack } from './body-track.js';
import { bundledEphemeris } from './ephemeris.js';

/** From further than this, a body is under 0.1° across: it hides no pulsar and casts no shadow worth counting. */
export const NEAR_RADII = 1200;
/** Within this of the Earth or the Moon, both are near, and nothing else is. */
const HOME_KM = 1.5e6;
const HOME: readonly Body[] = ['earth', 'moon'];
/** No two bodies part faster. */
const FASTEST_KM_S = 110;
const DARK_BODIES = BODY_NAMES.filter((body) => body !== 'sun');
const ORIGIN = new Float64Array(3);

export type Track = Pick<CubicTable, 'at'>;

/** Where the Sun, Moon and planets stand from a centre, against TT seconds since the epoch. */
export class Neighbourhood {
  private readonly tracks = new Map<Body, Track>();
  /** The answer of `near` holds until the spacecraft and the bodies have moved by `slackKm` between them. */
  private known?: { tS: number; positionKm: Vec3; slackKm: number; near: readonly Body[] };

  constructor(
    private readonly epoch: Instant,
    private readonly centre: Centre,
  ) {
    this.tracks.set(centre, { at: () => ORIGIN });
  }

  /** Each position that it gives is overwritten by the next. */
  track(body: Body): Track {
    let track = this.tracks.get(body);
    if (!track) this.tracks.set(body, (track = bodyTrack(body, this.epoch, this.centre)));
    return track;
  }

  /** The bodies, other than the Sun, that are within `NEAR_RADII` of a place. */
  near(tS: number, positionKm: Vec3Like): readonly Body[] {
    if (this.centre !== 'sun' && dot(positionKm, positionKm) < HOME_KM ** 2) return HOME;
    const { known } = this;
    if (known && norm(subtract(positionKm, known.positionKm)) + FASTEST_KM_S * Math.abs(tS - known.tS) < known.slackKm)
      return known.near;
    const time = this.epoch.plus(tS);
    const beyondKm = DARK_BODIES.map(
      (body) =>
        norm(subtract(bundledEphemeris().relativeKm(body, this.centre, time), positionKm)) -
        NEAR_RADII * BODIES[body].radiusKm,
    );
    const near = DARK_BODIES.filter((_, i) => beyondKm[i] < 0);
    this.known = { tS, positionKm: vec3(positionKm), slackKm: Math.min(...beyondKm.map(Math.abs)), near };
    return near;
  }
}
