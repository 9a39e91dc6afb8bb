import { centreNamed } from '../../core/bodies.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import { OemCovariances, oemHeader, oemLine } from '../../core/orbit/oem-writer.js';
import type { Instant } from '../../core/time/instant.js';
import { type Message, type MessageOf, instantOf } from '../../proto/messages.js';
import { type CsvLayout, ESTIMATE_CSV, EVENT_CSV, MEASUREMENT_CSV, STATUS_CSV } from './csv-layouts.js';

/** Estimates come every minute. After a longer silence a new segment starts, so that no reader interpolates across. */
const MAX_STEP_S = 300;

type Exporter = (messages: Iterable<Message>) => Iterable<string>;
type Segment = { start: Instant; stop: Instant; states: number };

function* ofType<Type extends Message['type']>(type: Type, messages: Iterable<Message>): Generator<MessageOf<Type>> {
  for (const message of messages) if (message.type === type) yield message as MessageOf<Type>;
}

export function hasEstimates(messages: Iterable<Message>): boolean {
  const [first] = ofType('estimate', messages);
  return first !== undefined;
}

function csvOf<Type extends Message['type']>(type: Type, layout: CsvLayout<MessageOf<Type>>): Exporter {
  return function* (messages) {
    yield layout.header;
    for (const message of ofType(type, messages)) yield layout.line(message);
  };
}

function segmentsOf(messages: Iterable<Message>): Segment[] {
  const segments: Segment[] = [];
  for (const estimate of ofType('estimate', messages)) {
    const time = instantOf(estimate.time);
    const last = segments.at(-1);
    if (last && time.secondsSince(last.stop) <= MAX_STEP_S)
      Object.assign(last, { stop: time, states: last.states + 1 });
    else segments.push({ start: time, stop: time, states: 1 });
  }
  return segments;
}

function* covariancesOf(estimates: Iterator<MessageOf<'estimate'>, void>, count: number): Generator<string> {
  const covariances = new OemCovariances();
  for (let i = 0; i < count; i++) {
    const { value } = estimates.next();
    const text = value && covariances.add(instantOf(value.time), value.covariance);
    if (text) yield text;
  }
  yield covariances.finish();
}

/** A segment's header gives its last time, and its covariances follow its states, so the messages are gone through thrice. */
function oemOf(messages: Iterable<Message>): Iterable<string> {
  const segments = segmentsOf(messages);
  if (segments.length === 0)
    throw new InputError('estimate.oem', 'there is no estimate yet', 'try again once the flight is running');
  return (function* () {
    let [index, states] = [0, 0];
    const again = ofType('estimate', messages);
    try {
      for (const { time, state, centre } of ofType('estimate', messages)) {
        if (states === 0) {
          const header = oemHeader('estimate', segments[index].start, segments[index].stop, {
            centre: centreNamed(centre),
          });
          yield index === 0 ? header : `\n${header.slice(header.indexOf('META_START'))}`;
        }
        yield oemLine(instantOf(time), state);
        if (++states < segments[index].states) continue;
        yield* covariancesOf(again, states);
        if (++index === segments.length) return;
        states = 0;
      }
    } finally {
      again.return(undefined);
    }
  })();
}

const EXPORTERS: Readonly<Record<string, Exporter>> = {
  'estimate.oem': oemOf,
  'estimates.csv': csvOf('estimate', ESTIMATE_CSV),
  'measurements.csv': csvOf('measurement', MEASUREMENT_CSV),
  'events.csv': csvOf('event', EVENT_CSV),
  'status.csv': csvOf('status', STATUS_CSV),
};

export const exportNames: readonly string[] = Object.keys(EXPORTERS);

/** @param messages an array or an archive: something that can be gone through more than once */
export function exportText(name: string, messages: Iterable<Message>): Iterable<string> {
  if (!exportNames.includes(name))
    throw new InputError(quote(name), 'there is no such export', suggest(name, exportNames));
  return EXPORTERS[name](messages);
}
