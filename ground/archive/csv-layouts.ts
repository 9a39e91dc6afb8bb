import { type CsvCell, csvLine } from '../../core/output/csv.js';
import type { Estimate, Event, Measurement, Status } from '../../proto/messages.js';
import { utcText } from '../station-ports.js';

export interface CsvLayout<Row> {
  readonly header: string;
  line(row: Row): string;
}

function layout<Row>(columns: Record<string, (row: Row) => CsvCell>): CsvLayout<Row> {
  const cells = Object.values(columns);
  return { header: csvLine(Object.keys(columns)), line: (row) => csvLine(cells.map((cell) => cell(row))) };
}

/** Columns that are fields of the row, under their own names. */
function fields<Row>(...keys: (keyof Row & string)[]): Record<string, (row: Row) => CsvCell> {
  return Object.fromEntries(keys.map((key) => [key, (row: Row) => row[key] as CsvCell]));
}

function perAxis(
  names: string[],
  cell: (row: Estimate, axis: number) => number,
): Record<string, (row: Estimate) => number> {
  return Object.fromEntries(names.map((name, axis) => [name, (row: Estimate) => cell(row, axis)]));
}

export const ESTIMATE_CSV = layout<Estimate>({
  utc: ({ time }) => utcText(time),
  ...perAxis(['xKm', 'yKm', 'zKm', 'vxKmS', 'vyKmS', 'vzKmS'], ({ state }, axis) => state[axis]),
  ...perAxis(['sigmaXKm', 'sigmaYKm', 'sigmaZKm', 'sigmaVxKmS', 'sigmaVyKmS', 'sigmaVzKmS'], ({ covariance }, axis) =>
    Math.sqrt(covariance[7 * axis]),
  ),
  ...fields<Estimate>('clockBiasS', 'clockSigmaS', 'dragScale', 'trusted'),
});

export const MEASUREMENT_CSV = layout<Measurement>({
  utc: ({ time }) => utcText(time),
  ...fields<Measurement>('pulsar', 'exposureS', 'events', 'backgroundCps', 'residualCycles', 'residualSigmaCycles'),
  ...fields<Measurement>('noiseSigmaCycles', 'residualHz', 'spinHz', 'nis', 'accepted', 'rejection'),
  residualUs: ({ residualCycles, spinHz }) => (residualCycles / spinHz) * 1e6,
});

export const EVENT_CSV = layout<Event>({
  utc: ({ time }) => utcText(time),
  ...fields<Event>('severity', 'code', 'pulsar', 'text'),
});

export const STATUS_CSV = layout<Status>({
  utc: ({ time }) => utcText(time),
  ...fields<Status>('mode', 'autonomous', 'target', 'settled', 'countRateCps', 'slews', 'eventsUsed'),
  eventsReceived: ({ intake }) => intake.received,
  eventsLost: ({ intake }) => intake.lost,
  eventsOverflowed: ({ intake }) => intake.overflowed,
  framesLost: ({ links }) => links.reduce((sum, { lost }) => sum + lost, 0),
});
