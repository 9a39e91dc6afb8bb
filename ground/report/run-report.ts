import { DAY_S } from '../../core/constants.js';
import { instantOf } from '../../proto/messages.js';
import { clockAxis } from '../pages/charts.js';
import { HOUR_S, formatDuration, formatFixed, formatNumber } from '../pages/format.js';
import { renderPage } from '../pages/page.js';
import type { Block, Figure, Page } from '../pages/spec.js';
import { errorStateBlocks } from './error-state-blocks.js';
import { clockText, healthBlocks } from './health-blocks.js';
import { accuracyBlocks } from './navigation-blocks.js';
import { observationBlocks, profileBlocks, residualBlocks } from './observation-blocks.js';
import { orbitBlocks } from './orbit-blocks.js';
import type { RunHistory } from './run-history.js';

/** The thesis counts a case above this as diverged, and SEXTANT took it as its goal. */
const CONVERGED_KM = 10;
/** Fractions of an hour are hard to read, so a shorter run is plotted against the clock. */
const SHORT_RUN_S = 2 * HOUR_S;

/** What the bench worked out from the truth. Each is left out if it is not known. */
export interface RunScore {
  readonly lastDayMeanKm?: number;
  readonly lastDayRmsKm?: number;
  readonly boundKm?: number;
  readonly errorOverBound?: number;
  readonly meanNees?: number;
  readonly meanNis?: number;
  readonly under10KmAfterS?: number;
}

export interface RunReport {
  readonly title: string;
  readonly history: RunHistory;
  /** How the run was made: link, seed, estimator. */
  readonly settings?: readonly { readonly label: string; readonly value: string | number }[];
  readonly score?: RunScore;
  readonly expectations?: readonly { readonly name: string; readonly passed: boolean; readonly detail: string }[];
  /** How the run was kinder than the world. */
  readonly caveat?: string;
  readonly warnings?: readonly string[];
}

function truthFigures(score: RunScore, durationS: number): Figure[] {
  const { lastDayMeanKm = NaN, under10KmAfterS = NaN, errorOverBound } = score;
  const period = durationS > DAY_S ? ', last day' : '';
  const settled = under10KmAfterS > 0 ? `after ${formatDuration(under10KmAfterS)}` : 'throughout';
  return [
    {
      label: `Mean error${period}`,
      value: lastDayMeanKm,
      unit: 'km',
      note: under10KmAfterS >= 0 ? `under ${CONVERGED_KM} km ${settled}` : `ends above ${CONVERGED_KM} km`,
      tone: lastDayMeanKm < CONVERGED_KM ? 'good' : 'bad',
    },
    {
      label: `RMS error${period}`,
      value: score.lastDayRmsKm,
      unit: 'km',
      note: errorOverBound ? `${formatNumber(errorOverBound)} × the bound` : undefined,
    },
    { label: 'Cramér-Rao bound', value: score.boundKm, unit: 'km', note: 'for this schedule' },
    { label: 'Mean NEES', value: score.meanNees, note: '6 if σ is honest' },
  ];
}

function headline({ history, score = {} }: RunReport): Figure[] {
  const { latest } = history;
  const [accepted, rejected] = [history.total('accepted'), history.total('rejected')];
  const rejectedPercent = (100 * rejected) / (accepted + rejected);
  const figures: Figure[] = [
    ...(latest?.error ? truthFigures(score, latest.tS) : []),
    {
      label: 'Final 3σ',
      value: latest && 3 * latest.sigma.positionKm,
      unit: 'km',
      ...(latest?.trusted ? { note: 'the filter’s own claim' } : { note: 'not trusted', tone: 'bad' }),
    },
    {
      label: 'Measurements used',
      value: accepted,
      note: `${formatNumber(rejected)} rejected${rejected > 0 ? ` (${formatFixed(rejectedPercent, 1)}%)` : ''}`,
      tone: accepted > 0 ? undefined : 'bad',
    },
    { label: 'Mean NIS', value: score.meanNis, note: '1 if σ is honest' },
    ...(latest?.error ? [] : [{ label: 'Photons', value: history.total('photons'), note: 'on target' }]),
  ];
  return figures.filter(({ value }) => Number.isFinite(value));
}

/** What the reader must know before trusting any figure. */
function banners({ history, expectations = [], caveat = '', warnings = [] }: RunReport): Block[] {
  const failed = expectations.filter(({ passed }) => !passed).length;
  const { alarm } = history.eventCounts;
  const { latest } = history;
  const isOverconfident = latest?.error && latest.error.positionKm > 3 * latest.sigma.positionKm;
  const candidates = [
    [failed > 0, 'bad', `${failed} of ${expectations.length} expectations failed.`],
    [failed === 0 && expectations.length > 0, 'good', 'Every expectation was met.'],
    [
      history.total('accepted') + history.total('searched') === 0,
      'bad',
      'No measurement was accepted, so the estimate only coasted.',
    ],
    [isOverconfident, 'bad', 'The error ends outside the filter’s own 3σ.'],
    [history.status?.mode === 'safe', 'bad', 'The run ended in safe mode.'],
    [alarm > 0, 'warning', `${alarm === 1 ? 'An alarm was' : `${alarm} alarms were`} raised: see the events below.`],
    [latest && !latest.error, 'muted', 'The true orbit is not known, so no error can be shown.'],
    [caveat, 'muted', caveat],
    ...warnings.map((warning) => [true, 'warning', warning] as const),
  ] as const;
  return candidates.filter(([applies]) => applies).map(([, tone, text]) => ({ kind: 'text', tone, text }));
}

function expectationBlocks({ expectations = [] }: RunReport): Block[] {
  const rows = expectations.map(({ name, passed, detail }) => [
    passed ? { value: 'met', tone: 'good' as const } : { value: 'failed', tone: 'bad' as const },
    name,
    detail,
  ]);
  return rows.length > 0 ? [{ kind: 'table', columns: ['Result', 'Expectation', 'Found'], rows }] : [];
}

export function runPage(report: RunReport): Page {
  const { title, history, settings = [] } = report;
  const statusS = history.status ? instantOf(history.status.time).secondsSince(history.epoch) : 0;
  const durationS = Math.max(statusS, history.latest?.tS ?? 0);
  const startS = history.estimates.items[0]?.tS ?? 0;
  const axis = durationS - startS < SHORT_RUN_S ? clockAxis(history.epoch) : { label: 'Time since epoch (h)' };
  const time = { ...axis, min: startS / HOUR_S, max: durationS / HOUR_S };
  const span = `${formatDuration(durationS)} from ${clockText(history.epoch)} UTC`;
  const errorStates = errorStateBlocks(history, time);
  return {
    title,
    subtitle: [span, ...settings.map(({ label, value }) => `${label}: ${value}`)].join(' · '),
    sections: [
      { blocks: [...banners(report), { kind: 'figures', figures: headline(report) }, ...expectationBlocks(report)] },
      { title: 'Accuracy', blocks: accuracyBlocks(history, time) },
      ...(errorStates.length > 0 ? [{ title: 'Clock and timing models', blocks: errorStates }] : []),
      { title: 'Observations', blocks: observationBlocks(history, time) },
      { title: 'Residuals', blocks: residualBlocks(history, time) },
      { title: 'Folded profiles', blocks: profileBlocks(history) },
      { title: 'Orbit', blocks: orbitBlocks(history) },
      { title: 'Events and counters', blocks: healthBlocks(history) },
    ],
  };
}

/** The text of `report.html`. */
export function renderRunReport(report: RunReport): string {
  return renderPage(runPage(report));
}
