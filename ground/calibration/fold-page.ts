import { basename } from 'node:path';
import { REFERENCE_AREA_CM2 } from '../../core/constants.js';
import { formatUtc } from '../../core/time/utc.js';
import { profileChart } from '../pages/charts.js';
import { formatNumber } from '../pages/format.js';
import { renderPage } from '../pages/page.js';
import type { Block, Chart, Figure, Series } from '../pages/spec.js';
import type { Calibration } from './calibrate.js';
import { type Fold, type Observation, rebin } from './fold-observation.js';
import { hTest } from './h-test.js';

export interface FoldView {
  readonly bins: number;
  /** A fitted model's counts, in at least as many bins. */
  readonly expected?: Float64Array;
  readonly figures?: readonly Figure[];
}

function foldChart(pulsar: string, fold: Fold, { bins, expected }: FoldView): Chart {
  const counts = [...rebin(fold.fineCounts, bins)];
  const chart = profileChart({ pulsar, counts, expected: expected && [...rebin(expected, bins)] });
  const { sum = fold.events, sumOfSquares = fold.events } = fold.weights ?? {};
  const [level, sigma] = [sum / bins, Math.sqrt(sumOfSquares / bins)];
  const [low, y] = [-3, 3].map((sigmas) => new Array<number>(2).fill(Math.max(0, level + sigmas * sigma)));
  const noise: Series = { label: 'No pulse, 3σ', style: 'band', x: [0, 1], low, y, colour: 'muted' };
  const series = expected ? chart.series : [noise, ...chart.series];
  const weighted = fold.weights && { y: { label: 'Weighted photons in bin' } };
  return { ...chart, ...weighted, series, title: 'Folded profile', caption: `${bins} bins`, heightPx: 380 };
}

/** A self-contained page with the folded profile, the H-test and any warnings. */
export function renderFoldPage({ events, source }: Observation, fold: Fold, view: FoldView): string {
  const { h, harmonics, log10Chance } = hTest(fold.fineCounts, fold.weights?.sumOfSquares);
  const chance = log10Chance < -2 ? `1e${Math.ceil(log10Chance)}` : (10 ** log10Chance).toFixed(2);
  const tone = log10Chance < -3 ? 'good' : 'warning';
  const figures: Figure[] = [
    { label: 'Photons', value: fold.events, note: `timed at the ${events.frame}` },
    {
      label: fold.weights ? 'Weighted H-test' : 'H-test',
      value: h,
      note: `${harmonics} harmonics; chance ${chance}`,
      tone,
    },
    ...(view.figures ?? []),
  ];
  const blocks: Block[] = [
    { kind: 'figures', figures },
    foldChart(source.pulsar, fold, view),
    ...fold.warnings.map((text): Block => ({ kind: 'text', text, tone: 'warning' })),
  ];
  const [first, last] = [fold.firstS, fold.lastS].map((tS) => formatUtc(events.epoch.plus(tS), 0));
  const subtitle = `${basename(events.name)} with ${basename(source.path)}, ${first} to ${last} UTC`;
  return renderPage({ title: source.pulsar, subtitle, sections: [{ blocks }] });
}

/** What a calibration found, for the page and the terminal. */
export function describeCalibration({ profile, fit, offsetSigma }: Calibration): Figure[] {
  const { bins, components } = profile;
  const shapes = {
    template: { value: 'Template', note: 'moved in phase only' },
    gaussians: { value: 'Gaussians', note: `${components.length} fitted` },
    bins: { value: 'Bins', note: `${bins.length}, smoothed` },
  };
  const spread = `± ${offsetSigma.toPrecision(2)}`;
  const phase =
    fit.offset === undefined
      ? { label: 'Phase', value: spread, note: 'cycles; there is no template to measure an offset from' }
      : { label: 'Phase offset', value: fit.offset.toFixed(5), note: `${spread} cycles after the template` };
  const forArea = `a second on ${REFERENCE_AREA_CM2} cm²`;
  return [
    { label: 'Shape', ...shapes[fit.method] },
    phase,
    { label: 'Pulsed rate', value: formatNumber(profile.pulsedRateCps), note: forArea },
    { label: 'Background', value: formatNumber(profile.backgroundRateCps), note: forArea },
  ];
}
