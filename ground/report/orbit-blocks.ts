import { BODIES, BODY_NAMES, type Body, type Centre, frameName } from '../../core/bodies.js';
import { AU_KM } from '../../core/constants.js';
import { bundledEphemeris } from '../../core/ephemeris/ephemeris.js';
import { ricAxes } from '../../core/frames/ric.js';
import { type Vec3Like, dot, norm } from '../../core/math/vec3.js';
import { orbitalPeriodS, stateToKepler } from '../../core/orbit/kepler.js';
import { PERIAPSIS } from '../../core/orbit/state-check.js';
import type { Instant } from '../../core/time/instant.js';
import { formatDuration, formatFixed } from '../pages/format.js';
import type { Block, OrbitView, Series, Table } from '../pages/spec.js';
import type { RunHistory } from './run-history.js';
import type { TrackPoint } from './track.js';

/** A body is drawn if its distance from the centre is within these multiples of the path's greatest. */
const SHOWN = { nearest: 1 / 10, furthest: 1.5 };
const BODY_POINTS = 200;

/** Two axes of a view, each with the coordinate along it of a place at a time. */
type Projection = Record<string, (positionKm: Vec3Like, tS: number) => number>;

interface Scene {
  readonly epoch: Instant;
  readonly centre: Centre;
  readonly path: readonly TrackPoint[];
  readonly bodies: readonly Body[];
}

function bodiesNear(epoch: Instant, centre: Centre, path: readonly TrackPoint[]): Body[] {
  const reachKm = Math.max(...path.map(({ state }) => norm(state)));
  // On the scale of the planets, the Moon is where the Earth is.
  return BODY_NAMES.filter((body) => centre !== 'sun' || body !== 'moon').filter((body) => {
    const share = norm(bundledEphemeris().relativeKm(body, centre, epoch)) / reachKm;
    return share > SHOWN.nearest && share < SHOWN.furthest;
  });
}

function bodyPath({ epoch, centre, path }: Scene, body: Body): TrackPoint[] {
  const [startS, endS] = [path[0].tS, path[path.length - 1].tS];
  return Array.from({ length: BODY_POINTS + 1 }, (_, i) => {
    const tS = startS + ((endS - startS) * i) / BODY_POINTS;
    return { tS, state: [...bundledEphemeris().relativeKm(body, centre, epoch.plus(tS))] };
  });
}

function view(scene: Scene, title: string, projection: Projection): OrbitView {
  const [unit, unitKm] = scene.centre === 'sun' ? ['AU', AU_KM] : ['km', 1];
  const [[xLabel, toX], [yLabel, toY]] = Object.entries(projection);
  const drawn = (points: readonly TrackPoint[]): Pick<Series, 'x' | 'y'> => ({
    x: points.map(({ state, tS }) => toX(state, tS) / unitKm),
    y: points.map(({ state, tS }) => toY(state, tS) / unitKm),
  });
  const bodies = scene.bodies.flatMap((body, colour): Series[] => {
    const points = bodyPath(scene, body);
    return [
      { label: '', style: 'dashed', ...drawn(points), colour: colour + 1 },
      { label: BODIES[body].name, style: 'points', ...drawn(points.slice(-1)), colour: colour + 1 },
    ];
  });
  return {
    kind: 'orbit',
    title,
    width: 'third',
    centreRadius: BODIES[scene.centre].radiusKm / unitKm,
    x: { label: `${xLabel} (${unit})` },
    y: { label: `${yLabel} (${unit})` },
    series: [
      { label: 'Estimate', style: 'line', ...drawn(scene.path), colour: 'accent' },
      { label: 'Start', style: 'points', ...drawn(scene.path.slice(0, 1)), colour: 'ink' },
      ...bodies,
    ],
  };
}

/** A halo orbit or a free return shows its shape only on axes that turn with the Moon: the two that it spans most. */
function turningView(scene: Scene): OrbitView {
  const axes = ['From Earth to Moon', "Along the Moon's path", "Out of the Moon's plane"].map((label, axis) => {
    const along = (positionKm: Vec3Like, tS: number): number =>
      dot(positionKm, ricAxes(bundledEphemeris().relativeState('moon', 'earth', scene.epoch.plus(tS)))[axis]);
    const values = scene.path.map(({ state, tS }) => along(state, tS));
    return { label, along, spanKm: Math.max(...values) - Math.min(...values) };
  });
  const least = axes.reduce((a, b) => (b.spanKm < a.spanKm ? b : a));
  const shown = axes.filter((axis) => axis !== least).map(({ label, along }) => [label, along] as const);
  return view(scene, 'Turning with the Moon', Object.fromEntries(shown));
}

function sideView(scene: Scene): OrbitView {
  if (scene.centre === 'moon' || scene.bodies.includes('moon')) return turningView(scene);
  const frame = scene.centre === 'earth' ? 'GCRF' : 'ICRF';
  return view(scene, 'From the equator', { [`${frame} y`]: (place) => place[1], [`${frame} z`]: (place) => place[2] });
}

function elementsTable({ centre, path, bodies }: Scene, last: readonly number[]): Table {
  const orbits = [path[0].state, last].map((state) => stateToKepler(state, centre));
  const row = (label: string, write: (orbit: (typeof orbits)[number]) => string): string[] => [
    label,
    ...orbits.map(write),
  ];
  const shown = `With ${BODIES[centre].label} at the origin, the plots show the first ${formatDuration(path[path.length - 1].tS - path[0].tS)}`;
  return {
    kind: 'table',
    title: 'Estimated elements',
    caption: `Osculating, in ${frameName(centre)}. ${shown}${bodies.length > 0 ? ', and each body at the end of that' : ''}.`,
    width: 'third',
    columns: ['', 'Start', 'End'],
    rows: [
      row('Semi-major axis (km)', ({ smaKm }) => formatFixed(smaKm, centre === 'sun' ? 0 : 2)),
      row('Eccentricity', ({ ecc }) => formatFixed(ecc, 6)),
      row('Inclination (°)', ({ incDeg }) => formatFixed(incDeg, 4)),
      row('Ascending node (°)', ({ raanDeg }) => formatFixed(raanDeg, 2)),
      row(`Argument of ${PERIAPSIS[centre]} (°)`, ({ aopDeg }) => formatFixed(aopDeg, 2)),
      row('True anomaly (°)', ({ taDeg }) => formatFixed(taDeg, 2)),
      row('Period', ({ smaKm }) => (smaKm > 0 ? formatDuration(orbitalPeriodS(smaKm, centre)) : 'open')),
    ],
  };
}

export function orbitBlocks({ epoch, track, latest }: RunHistory): Block[] {
  if (!latest) return [];
  const [{ centre }, path] = [latest, track.points];
  const scene = { epoch, centre, path, bodies: bodiesNear(epoch, centre, path) };
  const [radial, inTrack] = ricAxes(path[0].state);
  const inPlane: Projection = {
    'Radial at the start': (place) => dot(place, radial),
    'In-track at the start': (place) => dot(place, inTrack),
  };
  return [view(scene, 'In its plane', inPlane), sideView(scene), elementsTable(scene, latest.state)];
}
