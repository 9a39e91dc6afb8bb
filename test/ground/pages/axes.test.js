import { expect } from 'chai';
import fc from 'fast-check';
import { chartRanges, orbitRanges } from '#ground/pages/browser/ranges.js';
import { ticksOf } from '#ground/pages/browser/ticks.js';
import { formatDuration, formatValue } from '#ground/pages/format.js';
import { histogram } from '#ground/pages/histogram.js';

const labels = (...args) => ticksOf(...args).map(({ label }) => label);
const chartOf = (series, y = {}) => ({ kind: 'chart', x: { label: 'x' }, y: { label: 'y', ...y }, series: [series] });

describe('numbers on a page', () => {
  it('shows counts in full, measurements to three digits, and a dash for what is missing', () => {
    const values = [1234567, 0.91234, -12.345, 42158.4, 2.5e-9, 0, NaN, null, undefined, '=1+1'];
    expect(values.map(formatValue)).to.deep.equal('1,234,567 0.912 −12.3 42,158 2.5e−9 0 – – – =1+1'.split(' '));
  });

  it('gives a duration in its two largest units', () => {
    const durations = [0, 59, 3599, 5400, 86_399, 3 * 86_400 + 7200].map(formatDuration);
    expect(durations).to.deep.equal(['0 s', '59 s', '1 h', '1 h 30 min', '1 d', '3 d 2 h']);
  });

  it('counts a histogram, with the top edge in the last bin', () => {
    expect(histogram([0, 0.5, 1, 2, 3, -1, NaN], 0, 2, 2)).to.deep.equal({ x: [0.5, 1.5], y: [2, 2] });
  });
});

describe('axis ticks', () => {
  it('steps hours and degrees as people divide them', () => {
    expect(labels({ label: 'Time (h)' }, [0, 72], 4)).to.deep.equal(['0', '24', '48', '72']);
    expect(labels({ label: 'RAAN (°)' }, [0, 360], 5)).to.deep.equal(['0', '90', '180', '270', '360']);
  });

  it('labels a log axis by decades, and more finely when it is short', () => {
    expect(labels({ label: '', log: true }, [0.05, 2000], 5)).to.deep.equal(['0.1', '1', '10', '100', '1,000']);
    expect(labels({ label: '', log: true }, [0.9, 25], 8)).to.deep.equal(['1', '2', '5', '10', '20']);
  });

  it('puts clock ticks on round UTC times, with the date at midnight', () => {
    const axis = { label: '', utcOriginMs: Date.parse('2017-02-24T22:17:00Z') };
    expect(labels(axis, [0, 4], 4)).to.deep.equal(['23:00', '25 Feb', '01:00', '02:00']);
  });

  it('gives any data a range that holds it, and a few distinct ticks', () => {
    const value = fc.oneof(fc.double({ min: -1e15, max: 1e15 }), fc.constantFrom(0, 1, NaN, null, Infinity));
    const property = fc.property(fc.array(value, { maxLength: 5 }), fc.boolean(), (y, log) => {
      const chart = chartOf({ style: 'line', x: y.map((_, i) => i), y }, { log });
      const [min, max] = chartRanges(chart).y;
      expect(min).to.be.below(max);
      for (const each of y) if (Number.isFinite(each) && (!log || each > 1e-30)) expect(each).to.be.within(min, max);
      const texts = labels(chart.y, [min, max], 8);
      expect(texts.length).to.be.within(1, 12);
      expect(new Set(texts).size).to.equal(texts.length);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('axis ranges', () => {
  it('refits y to what a zoom leaves in view', () => {
    const chart = chartOf({ style: 'band', x: [0, 1, 2, 3], y: [100, 10, 2, 1] }, { min: -20, max: 20 });
    expect(chartRanges(chart).y).to.deep.equal([-20, 20]);
    expect(chartRanges(chart, [2, 3]).y[0]).to.be.within(-2.5, -2);
  });

  it('draws an orbit to one scale on both axes', () => {
    const { x, y } = orbitRanges(
      { ...chartOf({ style: 'line', x: [-30_000, 7000], y: [0, 15_000] }), centreRadius: 6378 },
      1.5,
    );
    expect((x[1] - x[0]) / (y[1] - y[0])).to.be.closeTo(1.5, 1e-12);
    expect(x[0]).to.be.below(-30_000);
    expect(y[0]).to.be.below(-6378);
  });
});
