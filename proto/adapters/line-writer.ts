import { splitCells } from '../../core/input/delimited.js';
import { type BoardConfig, type Field, ticksPerUnitOf } from './board-config.js';
import { formatGpsSecond, formatScaled } from './cells.js';
import { type LineSettings, delimiterOf } from './line-reader.js';
import type { Reading, Writer } from './reading.js';

/** Writes events as a board's lines, by filling in the example line of its file. */
export class LineWriter implements Writer {
  private readonly delimiter: string;
  private readonly example: readonly string[];
  private readonly ticksPerUnit: bigint;

  constructor(
    private readonly config: BoardConfig,
    private readonly lines: LineSettings,
  ) {
    const delimiter = delimiterOf(lines, lines.example);
    this.delimiter = delimiter;
    this.example = splitCells(lines.example, delimiter);
    this.ticksPerUnit = BigInt(ticksPerUnitOf(config));
  }

  banner(): Uint8Array {
    const { banner, skip } = this.lines;
    return Buffer.from(`${banner ?? (skip.length > 0 ? `${skip[0]} ${this.config.name}` : '')}\r\n`);
  }

  write(readings: readonly Reading[]): Uint8Array {
    return Buffer.from(readings.map((reading) => `${this.cellsOf(reading).join(this.delimiter)}\r\n`).join(''));
  }

  private cellsOf(reading: Reading): string[] {
    const { time, energy, detector, module, count, edges } = this.config;
    const cells = [...this.example];
    const put = ({ column = 1, radix }: Pick<Field, 'column' | 'radix'>, value: bigint | number, scale = 1n): void => {
      cells[column - 1] = formatScaled(BigInt(value), radix, scale, cells[column - 1]);
    };
    const fineTicks = edges ? reading.tick % this.ticksPerUnit : 0n;
    put(time, reading.tick - fineTicks, this.ticksPerUnit);
    if (count) put(count, reading.count ?? 0);
    if (module) put(module, Math.floor(reading.detector / module.inputs));
    if (detector?.names) cells[(detector.column ?? 1) - 1] = detector.names[reading.detector];
    else if (detector) put(detector, reading.detector % (module?.inputs ?? Infinity));
    if (energy?.inKev) {
      // An unknown energy is left blank, since 0 keV would be cut.
      const kev = energy.kevAtChannelZero + (reading.channel ?? NaN) * energy.kevPerChannel;
      cells[(energy.column ?? 1) - 1] = Number.isNaN(kev) ? '' : String(Number(kev.toPrecision(10)));
    } else if (energy) put(energy, reading.channel ?? 0);
    edges?.columns.forEach((column, i) => {
      const edge = i === reading.detector ? 2 ** edges.validBit + Number(fineTicks) : 0;
      put({ column, radix: 16 }, edge + (i === 0 ? 2 ** edges.startBit : 0));
    });
    this.putPulse(cells, reading.pulse);
    return cells;
  }

  private putPulse(cells: string[], pulse: Reading['pulse']): void {
    const { gps, time } = this.config;
    if (!gps) return;
    cells[gps.status - 1] = pulse ? 'A' : 'V';
    if (!pulse) return;
    const { clock, date } = formatGpsSecond(pulse.time);
    cells[gps.counter - 1] = formatScaled(pulse.tick, time.radix, this.ticksPerUnit, cells[gps.counter - 1]);
    cells[gps.clock - 1] = clock;
    cells[gps.date - 1] = date;
    if (gps.delayMs) cells[gps.delayMs - 1] = '+0000';
  }
}
