// The errors of the clock and of the timing models, against what the filter made of them.
import { hoursOf, widthAmong, withData } from '../pages/charts.js';
import type { Axis, Block, Chart, Colour } from '../pages/spec.js';
import type { RunHistory } from './run-history.js';

const US_PER_S = 1e6;

interface Comparison {
  readonly title: string;
  readonly label: string;
  readonly colour: Colour;
  /** One for each of the history's `errorStates`, and NaN where the filter had none. */
  readonly estimates: readonly (readonly [valueS: number, sigmaS: number])[];
  /** One for each of its `trueErrors`. */
  readonly truthsS: readonly number[];
}

function comparisons({ errorStates: { items }, trueErrors, pulsars }: RunHistory): Comparison[] {
  const clock: Comparison = {
    title: 'Clock',
    label: 'Time tag minus true time (µs)',
    colour: 'accent',
    estimates: items.map(({ clockBiasS, clockSigmaS }) => (clockSigmaS > 0 ? [clockBiasS, clockSigmaS] : [NaN, NaN])),
    truthsS: trueErrors.map(({ clockS }) => clockS ?? NaN),
  };
  const offsets = [...pulsars.keys()].map((pulsar): Comparison => ({
    title: pulsar,
    label: 'Pulse ahead of model (µs)',
    colour: { pulsar },
    estimates: items.map(({ sky }) => {
      const own = sky?.pulsars.find((offset) => offset.pulsar === pulsar);
      return own ? [own.offsetS, own.sigmaS] : [NaN, NaN];
    }),
    truthsS: trueErrors.map(({ offsetsS }) => offsetsS[pulsar] ?? NaN),
  }));
  return [clock, ...offsets];
}

function chartOf(history: RunHistory, time: Axis, { title, label, colour, estimates, truthsS }: Comparison): Chart {
  const x = hoursOf(history.errorStates.items);
  const atSigmas = (count: number): number[] =>
    estimates.map(([valueS, sigmaS]) => US_PER_S * (valueS + count * sigmaS));
  const truthsUs = truthsS.map((truthS) => US_PER_S * truthS);
  return {
    kind: 'chart',
    title,
    heightPx: 200,
    x: time,
    y: { label },
    series: withData([
      { label: '±3σ', style: 'band', x, y: atSigmas(3), low: atSigmas(-3), colour },
      { label: 'Estimate', style: 'line', x, y: atSigmas(0), colour },
      { label: 'True', style: 'dashed', x: hoursOf(history.trueErrors), y: truthsUs, colour: 'ink' },
    ]),
  };
}

/** A chart for each error that the filter estimated or that really was there; none for an ideal run. */
export function errorStateBlocks(history: RunHistory, time: Axis): Block[] {
  const shown = comparisons(history).filter(
    ({ estimates, truthsS }) => truthsS.some(Boolean) || estimates.some(([, sigmaS]) => sigmaS > 0),
  );
  return shown.map((comparison) => ({ ...chartOf(history, time, comparison), width: widthAmong(shown.length) }));
}
