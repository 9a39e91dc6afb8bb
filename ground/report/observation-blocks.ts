import { profileCharts, pulsarCell, residualChart, residualSeries, spansInHours, widthAmong } from '../pages/charts.js';
import { HOUR_S } from '../pages/format.js';
import type { Axis, Block, Cell, Chart, SpanLayer, TimelineRow } from '../pages/spec.js';
import type { PulsarHistory, RunHistory } from './run-history.js';

function timelineRow({ name, visible, observed }: PulsarHistory): TimelineRow {
  const layers: SpanLayer[] = [
    { label: 'Visible', style: 'pale', spans: spansInHours(visible.spans) },
    { label: 'Observed', style: 'solid', spans: spansInHours(observed.spans) },
  ];
  return { label: name, colour: { pulsar: name }, layers };
}

function pulsarRow(pulsar: PulsarHistory, history: RunHistory): Cell[] {
  const { name, visibleS, exposureS, photons, accepted, rejected } = pulsar;
  const used = history.residuals.items.filter((residual) => residual.pulsar === name && residual.accepted);
  const rmsUs = Math.hypot(...used.map(({ residualUs }) => residualUs)) / Math.sqrt(used.length);
  const visiblePercent = (100 * visibleS) / ((history.latest?.tS ?? NaN) - history.estimates.items[0]?.tS);
  return [pulsarCell(name), Math.round(visiblePercent), exposureS / HOUR_S, photons, accepted, rejected, rmsUs];
}

export function observationBlocks(history: RunHistory, time: Axis): Block[] {
  const pulsars = [...history.pulsars.values()];
  return [
    {
      kind: 'timeline',
      title: 'Visibility and schedule',
      empty: 'No pulsar was in view.',
      x: time,
      rows: pulsars.map(timelineRow),
    },
    {
      kind: 'table',
      columns: ['Pulsar', 'Visible (%)', 'Exposure (h)', 'Photons', 'Used', 'Rejected', 'RMS residual (µs)'],
      rows: pulsars.map((pulsar) => pulsarRow(pulsar, history)),
    },
  ];
}

export function residualBlocks({ residuals, pulsars }: RunHistory, time: Axis): Block[] {
  const measured = [...pulsars.values()].filter(({ accepted, rejected }) => accepted + rejected > 0);
  const charts = measured.map(({ name }): Chart => {
    const own = residuals.items.filter(({ pulsar }) => pulsar === name);
    const series = residualSeries(own, ({ residualUs }) => residualUs).map((each) => ({ ...each, label: '' }));
    const width = widthAmong(measured.length);
    return { kind: 'chart', title: name, width, heightPx: 180, x: time, y: { label: 'Residual (µs)' }, series };
  });
  return [residualChart(residuals.items, time), ...charts];
}

export function profileBlocks({ pulsars }: RunHistory): Block[] {
  return profileCharts([...pulsars.values()].flatMap(({ profile }) => profile ?? []));
}
