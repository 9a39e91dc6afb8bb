import type { BoardHello } from '../../proto/messages.js';
import type { FlightContext } from '../context.js';

/** A time-tag error of this share of the pulse's width costs about a quarter of the information. */
const TOLERABLE_BLUR = 0.45;

function microseconds(seconds: number): string {
  return `${Number((seconds * 1e6).toPrecision(3))} µs`;
}

/** Warns, once for each pulsar, of a board whose time tags blur its pulse. */
export class ResolutionCheck {
  private readonly warned = new Set<string>();

  constructor(private readonly context: FlightContext) {}

  run(board: BoardHello | undefined): void {
    if (!board) return;
    const blurS = Math.max(board.resolutionS, board.tickS / Math.sqrt(12));
    for (const { name, pulseWidth, spinHz } of this.context.roster.targets) {
      const limitS = (TOLERABLE_BLUR * pulseWidth) / spinHz;
      if (blurS <= limitS || this.warned.has(name)) continue;
      this.warned.add(name);
      const text = `the board's time tags err by ${microseconds(blurS)}, but this pulse needs ${microseconds(limitS)}`;
      this.context.raise('coarseResolution', 'warning', `${text}; choose a slower pulsar or a finer board`, name);
    }
  }
}
