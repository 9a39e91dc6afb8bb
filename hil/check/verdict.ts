import type { Measurements } from './measure.js';

/** What a board must meet. */
export interface Limits {
  readonly minRateCps: number;
  readonly maxDeadPercent: number;
  readonly maxDriftPpm: number;
  /** For both the resolution and the error against a known pulse. */
  readonly maxTimingUs: number;
  /** For events lost, frames damaged, and events out of order or repeated. */
  readonly maxLossPercent: number;
}

export interface Finding {
  readonly name: string;
  readonly result: 'pass' | 'fail' | 'not measured';
  readonly text: string;
}

/** A figure fails only when it is this many standard deviations past its limit, so that chance fails no board. */
const SIGMAS = 4;
/** Real sources and rooms are not perfectly steady. */
const DISPERSION_ALLOWANCE = 0.1;

function short(value: number): string {
  return String(Number(value.toPrecision(3)));
}

export function timeUnitFor(durationS: number): { name: string; perS: number } {
  const names = ['s', 'ms', 'µs', 'ns', 'ps'];
  const index = Math.min(names.length - 1, Math.max(0, Math.ceil(-Math.log10(Math.abs(durationS) || 1) / 3 - 1e-4)));
  return { name: names[index], perS: 1000 ** index };
}

function duration(durationS: number): string {
  const { name, perS } = timeUnitFor(durationS);
  return `${short(durationS * perS)} ${name}`;
}

type Judgement = Omit<Finding, 'name'>;
type Test = (measured: Measurements, limits: Limits) => Judgement;

function judged(isGood: boolean, text: string, ifBad: string): Judgement {
  return isGood ? { result: 'pass', text } : { result: 'fail', text: `${text}; ${ifBad}` };
}

function unmeasured(text: string): Judgement {
  return { result: 'not measured', text };
}

export function lossShareOf({ counters: { received, lost, overflowed } }: Measurements): number {
  return (lost + overflowed) / (received + lost + overflowed) || 0;
}

const NEEDS_RANDOM = 'needs 200 or more random events';

const TESTS: Record<string, Test> = {
  rate({ board, frames, events, liveS, rateCps, neverOpened }, { minRateCps }) {
    if (events > 0) {
      const text = `${short(rateCps)} events/s (${events} in ${short(liveS)} s)`;
      return judged(rateCps >= minRateCps, text, `the least allowed is ${minRateCps}`);
    }
    if (neverOpened)
      return judged(false, 'the link never opened', 'check the address; xnav ports lists the serial ports');
    if (frames.damaged > 0) return judged(false, 'nothing was understood', 'check the baud rate and --board');
    if (board && !board.provisional)
      return judged(false, 'the board keeps time but has no events', 'check the detector');
    return judged(false, 'nothing was heard', 'check the address, the cable and --board');
  },

  'Poisson statistics'({ dispersion }) {
    if (!dispersion) return unmeasured(NEEDS_RANDOM);
    const { value, sigma } = dispersion;
    const cause = value > 1 ? 'events come in bursts, or twice' : 'events are too regular';
    const isGood = Math.abs(value - 1) <= DISPERSION_ALLOWANCE + SIGMAS * sigma;
    return judged(isGood, `variance of the counts is ${value.toFixed(2)} ± ${sigma.toFixed(2)} of Poisson`, cause);
  },

  'dead time'({ deadTime, deadShare }, { maxDeadPercent }) {
    if (!deadTime) return unmeasured(NEEDS_RANDOM);
    const seen = `${duration(deadTime.valueS)} ± ${duration(deadTime.sigmaS)}, which is ${short(100 * deadShare)}% of the time`;
    const text = deadTime.valueS > 0 ? seen : `none above ${duration(deadTime.floorS)}`;
    return judged(100 * deadShare <= maxDeadPercent, text, `the limit is ${maxDeadPercent}%`);
  },

  'time resolution'({ resolutionS }, { maxTimingUs }) {
    if (resolutionS === undefined) return unmeasured('the board sent no hello');
    return judged(1e6 * resolutionS <= maxTimingUs, duration(resolutionS), `the limit is ${maxTimingUs} µs`);
  },

  'clock drift'({ clock }, { maxDriftPpm }) {
    if (!clock) return unmeasured('needs a pulse per second, --pulse-hz, or 5 s of real time');
    const { value, sigma } = clock.driftPpm;
    const text = `${short(Number(value.toFixed(3)))} ± ${Number(Math.max(1e-3, sigma).toPrecision(1))} ppm against ${clock.reference}`;
    return judged(Math.abs(value) <= maxDriftPpm + SIGMAS * sigma, text, `the limit is ${maxDriftPpm} ppm`);
  },

  'timing error'({ pulseHz, pulse, pulseDelayS }, { maxTimingUs }) {
    if (!pulseHz) return unmeasured('needs a known pulse: see --pulse-hz');
    if (!pulse)
      return judged(false, `no pulse was found at ${pulseHz} Hz`, 'check the generator, or listen for longer');
    const delay = pulseDelayS === undefined ? '' : `, ${duration(pulseDelayS)} after the pulse per second`;
    const text = `${duration(pulse.jitterS)} rms over ${Math.round(pulse.pulses)} pulses${delay}`;
    return judged(1e6 * pulse.jitterS <= maxTimingUs, text, `the limit is ${maxTimingUs} µs`);
  },

  ordering({ counters: { received, late, duplicates }, frames: { reordered, repeated } }, { maxLossPercent }) {
    const text = `${late} events late, ${duplicates} repeated; ${reordered} frames overtaken, ${repeated} repeated`;
    return judged(100 * (late + duplicates) <= maxLossPercent * received, text, `the limit is ${maxLossPercent}%`);
  },

  'frame errors'({ frames: { received, damaged } }, { maxLossPercent }) {
    // Joining a stream cuts its first frame or line.
    const isGood = 100 * (damaged - Math.min(1, received)) <= maxLossPercent * (received + damaged);
    return judged(isGood, `${damaged} damaged of ${received + damaged}`, `the limit is ${maxLossPercent}%`);
  },

  loss(measured, { maxLossPercent }) {
    if (measured.isUnnumbered) return unmeasured('needs a running event number: see count in the board file');
    const { lost, overflowed } = measured.counters;
    const percent = 100 * lossShareOf(measured);
    const text = `${short(percent)}% of events: ${lost} on the link, ${overflowed} in the board`;
    return judged(percent <= maxLossPercent, text, `the limit is ${maxLossPercent}%`);
  },

  continuity({ faults }) {
    if (faults.length > 0) return { result: 'fail', text: [...new Set(faults)].slice(0, 3).join('; ') };
    return { result: 'pass', text: 'no reset, clock jump or bad message' };
  },
};

export function findingsOf(measured: Measurements, limits: Limits): Finding[] {
  const all = Object.entries(TESTS).map(([name, test]) => ({ name, ...test(measured, limits) }));
  // With no events the rest would pass by default, which would mislead.
  return measured.events > 0 ? all : all.filter(({ result }) => result === 'fail');
}

export function passes(findings: readonly Finding[]): boolean {
  return findings.every(({ result }) => result !== 'fail');
}

export function headline(findings: readonly Finding[]): string {
  const passed = findings.filter(({ result }) => result === 'pass');
  const failed = findings.filter(({ result }) => result === 'fail').map(({ name }) => name);
  return failed.length > 0
    ? `FAIL: ${failed.join(', ')}`
    : `PASS: ${passed.length} checks, and ${findings.length - passed.length} not measured`;
}

/** The result for scripts. */
export function summaryOf(measured: Measurements, findings: readonly Finding[]): object {
  const { board, events, liveS, rateCps, dispersion, deadTime, resolutionS, clock, pulse, pulseDelayS } = measured;
  return {
    version: 1,
    pass: passes(findings),
    board: board?.name,
    ...{ events, liveS, rateCps, resolutionS, pulseDelayS },
    dispersion: dispersion?.value,
    deadTimeS: deadTime?.valueS,
    deadTimeSigmaS: deadTime?.sigmaS,
    driftPpm: clock?.driftPpm.value,
    jitterS: pulse?.jitterS,
    lossShare: measured.isUnnumbered ? undefined : lossShareOf(measured),
    counters: measured.counters,
    frames: measured.frames,
    findings,
  };
}
