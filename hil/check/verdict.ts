import { formatUtc } from '../../core/time/utc.js';
import { misalignmentOf, warningsOf } from '../../proto/adapters/saved-capture.js';
import type { Dates } from './dates.js';
import type { Measurements } from './measure.js';
import { STUCK_SEQUENCE_CURE, isSequenceStuck, whyNoEvents } from './silence.js';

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
/** No oscillator is this slow. */
const FALLING_BEHIND_PPM = 20_000;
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
/** Undefined where the check does not apply to such a board. */
type Test = (measured: Measurements, limits: Limits) => Judgement | undefined;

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

const TIME_CURE = 'Time is in TT: docs/time-in-a-lab.md shows how to get it from UTC';

function offset(aheadS: number): string {
  return `${Math.abs(aheadS).toFixed(3)} s ${aheadS < 0 ? 'behind' : 'ahead of'}`;
}

function judgeDates({ date, zero, steps, host }: Dates): Judgement {
  const cureFor = (cause?: string): string => (cause ? `${cause}; ${TIME_CURE}` : TIME_CURE);
  if (!date) return judged(false, "the board's date is not between 1970 and 2200", TIME_CURE);
  if (steps && 2 * steps.wrong > steps.all) {
    const text = `in ${steps.wrong} of ${steps.all} steps the timed pulses and the counter do not advance alike`;
    return judged(false, text, 'check the length of a tick, and that each pulse names its own second');
  }
  if (zero && !(Math.abs(zero.aheadS) <= zero.allowedS)) {
    return judged(false, `counter_zero is ${offset(zero.aheadS)} the board's own timed pulse`, cureFor(zero.cause));
  }
  const hostText = host && `${offset(host.aheadS)} this computer's clock`;
  if (host?.cause) return judged(false, `the board's date is ${hostText}`, cureFor(host.cause));
  const agreed = [
    zero && 'counter_zero agrees with the timed pulse',
    steps && 'the timed pulses advance with the counter',
  ];
  const text = [`${formatUtc(date, 0)}Z`, hostText, ...agreed].filter(Boolean).join('; ');
  return zero || steps ? { result: 'pass', text } : unmeasured(`${text}; needs a timed pulse to check it by`);
}

const TESTS: Record<string, Test> = {
  rate(measured, { minRateCps }) {
    const { events, liveS, rateCps } = measured;
    if (events === 0) return judged(false, ...whyNoEvents(measured));
    const text = `${short(rateCps)} events/s (${events} in ${short(liveS)} s)`;
    return judged(rateCps >= minRateCps, text, `the least allowed is ${minRateCps}`);
  },

  alignment({ format, notes }) {
    if (!format?.records || !notes || notes.refusal) return undefined;
    const misaligned = misalignmentOf(notes);
    if (misaligned) return judged(false, misaligned.problem, misaligned.cure);
    const text = ["each input's times run in order", ...warningsOf(notes)].join('; ');
    return judged(!notes.isCutShort, text, 'it was cut short, or has lost bytes');
  },

  'steady input'({ steadyInputs, pulseHz }, { maxLossPercent }) {
    if (steadyInputs.length === 0) return undefined;
    const texts = steadyInputs.slice(0, 4).map(({ detector, frequencyHz, pulses, missing, extra }) => {
      const between = extra > 0 ? `, ${extra} events between them` : '';
      return `input ${detector} is a steady ${Number(frequencyHz.toPrecision(7))} Hz: ${pulses} pulses, ${missing} missing${between}`;
    });
    if (steadyInputs.length > texts.length) texts.push(`${steadyInputs.length - texts.length} more are steady`);
    const isGood = steadyInputs.every(({ pulses, missing }) => 100 * missing <= maxLossPercent * (pulses + missing));
    const hint = isGood && !pulseHz ? ['give its true frequency with --pulse-hz to time it'] : [];
    return judged(isGood, [...texts, ...hint].join('; '), `the limit is ${maxLossPercent}%`);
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

  'clock drift'({ clock, format }, { maxDriftPpm }) {
    if (!clock) return unmeasured('needs a pulse per second, --pulse-hz, or 5 s of real time');
    const { value, sigma } = clock.driftPpm;
    if (clock.reference === "this computer's clock" && value < -FALLING_BEHIND_PPM) {
      const text = `the stream falls behind this computer's clock by ${short(Number((-value / 1e4).toPrecision(2)))}%`;
      return judged(
        false,
        text,
        'the link is too slow for these events, or the tick is wrong; raise the baud rate, or lower the count rate',
      );
    }
    // GPS columns show only the pulses that an event followed.
    const showsEveryPulse = clock.reference === 'the pulse per second' && !format?.gps;
    const missing = showsEveryPulse ? (clock.timesS.at(-1) ?? 0) + 1 - new Set(clock.timesS).size : 0;
    const gaps = missing > 0 ? `, with ${missing} pulses missing` : '';
    const text = `${short(Number(value.toFixed(3)))} ± ${Number(Math.max(1e-3, sigma).toPrecision(1))} ppm against ${clock.reference}${gaps}`;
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

  date: ({ dates }) => dates && judgeDates(dates),

  ordering({ counters: { received, late, duplicates }, frames, events }, { maxLossPercent }) {
    const { reordered, repeated } = frames;
    if (events > 0 && isSequenceStuck(frames)) {
      return judged(
        false,
        `the sequence number stopped advancing, so ${repeated} frames were dropped as repeats`,
        STUCK_SEQUENCE_CURE,
      );
    }
    const text = `${late} events late, ${duplicates} repeated; ${reordered} frames overtaken, ${repeated} repeated`;
    return judged(100 * (late + duplicates) <= maxLossPercent * received, text, `the limit is ${maxLossPercent}%`);
  },

  'frame errors'({ frames: { received, damaged } }, { maxLossPercent }) {
    // Joining a stream cuts its first frame or line.
    const isGood = 100 * (damaged - Math.min(1, received)) <= maxLossPercent * (received + damaged);
    return judged(isGood, `${damaged} damaged of ${received + damaged}`, `the limit is ${maxLossPercent}%`);
  },

  loss(measured, { maxLossPercent }) {
    if (measured.isUnnumbered && measured.format)
      return unmeasured('needs a running event number: see count in the board file');
    if (measured.isUnnumbered && measured.counters.overflowed === 0) {
      const { lost, received } = measured.frames;
      const text = `the board leaves events_before at 0, so lost events cannot be counted; ${lost} frames were lost`;
      return 100 * lost > maxLossPercent * (lost + received) ? { result: 'fail', text } : unmeasured(text);
    }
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
  const all = Object.entries(TESTS).flatMap(([name, test]) => {
    const judgement = test(measured, limits);
    return judgement ? { name, ...judgement } : [];
  });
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
    inputs: measured.inputs,
    steadyInputs: measured.steadyInputs,
    counterZeroAheadS: measured.dates?.zero?.aheadS,
    counters: measured.counters,
    frames: measured.frames,
    findings,
  };
}
