// The panels that show what the flight software is doing.
import { frameName } from '../../core/bodies.js';
import { norm } from '../../core/math/vec3.js';
import { formatUtc } from '../../core/time/utc.js';
import type { Observation, PulsarStatus, Status } from '../../proto/messages.js';
import {
  clockAxis,
  hoursOf,
  positionChart,
  profileCharts,
  pulsarCell,
  residualChart,
  searchCharts,
  spansInHours,
  withData,
} from '../pages/charts.js';
import { HOUR_S, formatFixed, sentenceCase } from '../pages/format.js';
import { residualSample } from '../pages/samples.js';
import type { Axis, Block, Cell, Chart, Figure, Span, Table, Timeline, TimelineRow } from '../pages/spec.js';
import type { LiveHistory } from './live-history.js';

const MAX_POINTS = 1500;
/** The schedule looks ahead by this share of the time that it looks back. */
const LOOK_AHEAD = 0.06;
const MIN_LOOK_AHEAD_S = 300;

/** The stretch of mission time that the plots show. */
interface TimeWindow {
  readonly startS: number;
  readonly axis: Axis;
}

function windowOf({ epoch, nowS, estimates }: LiveHistory, lengthS: number): TimeWindow {
  const startS = Math.max(estimates.items[0]?.tS ?? nowS, nowS - lengthS);
  const endS = nowS + Math.max(LOOK_AHEAD * (nowS - startS), MIN_LOOK_AHEAD_S);
  return { startS, axis: { ...clockAxis(epoch), min: startS / HOUR_S, max: endS / HOUR_S } };
}

/** Chosen by time and not by place in the list, so that the plot does not shimmer as the window slides. */
function thin<Item extends { readonly tS: number }>(items: Item[]): Item[] {
  if (items.length <= MAX_POINTS) return items;
  const stepS = 60 * Math.ceil((items[items.length - 1].tS - items[0].tS) / MAX_POINTS / 60);
  return items.filter(({ tS }, i) => i === 0 || Math.floor(tS / stepS) > Math.floor(items[i - 1].tS / stepS));
}

function spanOf(history: LiveHistory, { start, end }: Observation): Span {
  return { start: history.secondsOf(start), end: history.secondsOf(end) };
}

/** Flight software that ignores requests sends its status only hourly in lockstep. The plan is then the better guide. */
function pointingFigure(history: LiveHistory, status: Status, isFresh: boolean): Figure {
  const isRecent = isFresh || history.nowS - history.secondsOf(status.time) <= 60 || history.hasEnded;
  if (isRecent || status.mode !== 'navigate' || !status.autonomous) {
    const motion = status.settled ? 'settled' : 'not settled';
    return { label: 'Pointing', value: status.target || 'No target', note: status.target ? motion : undefined };
  }
  const planned = history.plan.findLast(({ start }) => history.secondsOf(start) <= history.nowS);
  return { label: 'Pointing', value: planned?.pulsar ?? 'No target', note: 'by the plan' };
}

function statusFigures(history: LiveHistory, status: Status, isFresh: boolean): Figure[] {
  const { mode, autonomous } = status;
  const tone = mode === 'navigate' ? 'good' : mode === 'safe' ? 'bad' : 'warning';
  return [
    { label: 'Mode', value: sentenceCase(mode), tone, note: autonomous ? 'autonomous' : 'commanded pointing' },
    pointingFigure(history, status, isFresh),
    { label: 'Count rate', value: history.rates.items.at(-1)?.cps, unit: '/s', note: 'in the energy band' },
  ];
}

/** @param isFresh the status is recent in wall time */
export function telemetryFigures(history: LiveHistory, isFresh: boolean): Figure[] {
  const figures = history.status ? statusFigures(history, history.status, isFresh) : [];
  const latest = history.estimates.items.at(-1);
  if (!latest) return figures;
  const threeSigmaKm = 3 * latest.sigma.positionKm;
  const trust = latest.trusted
    ? { note: 'trusted' }
    : { note: `not trusted${latest.search ? `: ${latest.search.stage}` : ''}`, tone: 'bad' as const };
  figures.push({ label: 'Position 3σ', value: threeSigmaKm, unit: 'km', ...trust });
  const errorKm = latest.error?.positionKm;
  if (errorKm === undefined) return figures;
  const honesty = errorKm <= threeSigmaKm ? { note: 'inside 3σ' } : { note: 'outside 3σ', tone: 'bad' as const };
  return [...figures, { label: 'Error against truth', value: errorKm, unit: 'km', ...honesty }];
}

function stateTable({ estimates }: LiveHistory): Table {
  const { state = [], centre = 'earth' } = estimates.items.at(-1) ?? {};
  const row = (label: string, vector: readonly number[], decimals: number): Cell[] => [
    label,
    ...[...vector, norm(vector)].map((value) => formatFixed(value, decimals)),
  ];
  return {
    kind: 'table',
    title: 'Latest estimate',
    width: 'half',
    empty: 'There is no estimate to show.',
    columns: [frameName(centre), 'x', 'y', 'z', 'Size'],
    rows: state.length ? [row('Position (km)', state.slice(0, 3), 3), row('Velocity (km/s)', state.slice(3), 6)] : [],
  };
}

function burnTables({ burnPlan, epoch, nowS }: LiveHistory): Table[] {
  if (!burnPlan?.burns.length) return [];
  const rows = burnPlan.burns.map(({ atS, deltaVKmS, inertial }) => [
    `${formatUtc(epoch.plus(atS), 0)}Z`,
    deltaVKmS.map((speedKmS) => formatFixed(1000 * speedKmS, 3)).join(', '),
    inertial ? 'ICRF' : 'radial, in-track, cross-track',
    atS < nowS ? 'flown' : 'to come',
  ]);
  return [
    { kind: 'table', title: 'Planned burns', columns: ['At', 'Change of velocity (m/s)', 'Axes', 'State'], rows },
  ];
}

function pulsarState({ enabled, suspect, visible }: PulsarStatus): Cell {
  if (!enabled) return { value: 'disabled', tone: 'warning' };
  if (suspect) return { value: 'suspect', tone: 'bad' };
  return visible ? { value: 'visible', tone: 'good' } : { value: 'hidden', tone: 'muted' };
}

function pulsarTable(pulsars: readonly PulsarStatus[]): Table {
  return {
    kind: 'table',
    title: 'Pulsars, at the last status',
    width: 'half',
    empty: 'The flight software has no pulsar.',
    columns: ['Pulsar', 'State', 'Used', 'Rejected', ''],
    rows: pulsars.map((status) => {
      const { pulsar, enabled, accepted, rejected } = status;
      const value = enabled ? 'Disable' : 'Enable';
      const request = { path: 'api/commands', body: { type: 'enablePulsar', pulsar, enabled: !enabled } };
      const button = { value, name: `${value} ${pulsar}`, request };
      return [pulsarCell(pulsar), pulsarState(status), accepted, rejected, button];
    }),
  };
}

function scheduleTimeline(history: LiveHistory, { startS, axis }: TimeWindow): Timeline {
  const { nowS, plan, status } = history;
  const exposures = history.measurements.since(startS).flatMap(({ message }) => message.exposures);
  const lastS = exposures.reduce((latestS, { end }) => Math.max(latestS, history.secondsOf(end)), startS);
  const rows = (status?.pulsars ?? []).map(({ pulsar }): TimelineRow => {
    const own = (all: readonly Observation[]): Span[] =>
      all.filter((each) => each.pulsar === pulsar).map((each) => spanOf(history, each));
    return {
      label: pulsar,
      colour: { pulsar },
      layers: [
        { label: 'Observed', style: 'solid', spans: spansInHours(own(exposures)) },
        { label: 'Planned', style: 'outline', spans: spansInHours(own(plan).filter(({ end }) => end > lastS)) },
      ],
    };
  });
  const rules = [{ x: nowS / HOUR_S, label: 'Now', colour: 'ink' as const }];
  return { kind: 'timeline', title: 'Schedule', empty: 'Nothing has been observed or planned.', x: axis, rows, rules };
}

function rateChart(history: LiveHistory, { startS, axis }: TimeWindow): Chart {
  const rates = thin(history.rates.since(startS));
  const measured = history.measurements.since(startS).filter(({ message }) => message.exposureS > 0);
  const onTarget = [...new Set(measured.map(({ message }) => message.pulsar))].sort().map((pulsar) => {
    const own = measured.filter(({ message }) => message.pulsar === pulsar);
    const y = own.map(({ message }) => message.events / message.exposureS);
    return { label: pulsar, style: 'points' as const, x: hoursOf(own), y, colour: { pulsar } };
  });
  return {
    kind: 'chart',
    title: 'Count rates',
    caption: 'Points are the rates on target in each measurement, background included.',
    empty: 'No rate has been reported.',
    x: axis,
    y: { label: 'Rate (events/s)', min: 0 },
    series: withData([
      { label: 'Mean', style: 'line', x: hoursOf(rates), y: rates.map(({ cps }) => cps), colour: 'muted' },
      ...onTarget,
    ]),
  };
}

export function navigationPanel(history: LiveHistory, lengthS: number): Block[] {
  const window = windowOf(history, lengthS);
  const measurements = history.measurements.since(window.startS);
  const residuals = measurements.map(({ message }) => residualSample(history.epoch, message));
  const estimates = thin(history.estimates.since(window.startS));
  return [
    { ...positionChart(estimates, window.axis), heightPx: 230 },
    ...searchCharts(estimates, window.axis),
    scheduleTimeline(history, window),
    { ...residualChart(residuals, window.axis), width: 'half' },
    { ...rateChart(history, window), width: 'half' },
    stateTable(history),
    pulsarTable(history.status?.pulsars ?? []),
    ...burnTables(history),
  ];
}

export function profilePanel({ profiles }: LiveHistory): Block[] {
  const charts = profileCharts([...profiles.values()].sort((a, b) => a.pulsar.localeCompare(b.pulsar)));
  return charts.length > 0 ? charts : [{ kind: 'text', text: 'No photon has been folded yet.' }];
}
