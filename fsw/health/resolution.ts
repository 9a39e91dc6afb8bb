import type { BoardHello } from '../../proto/messages.js';
import type { Raise } from '../ports.js';
import type { Roster } from '../targets/roster.js';

/** A time-tag error of this share of the pulse's width costs about a quarter of the information. */
const TOLERABLE_BLUR = 0.45;

function microseconds(seconds: number): string {
  return `${Number((seconds * 1e6).toPrecision(3))} µs`;
}

export interface ResolutionPorts {
  readonly roster: Pick<Roster, 'targets'>;
  readonly raise: Raise;
}

/** Warns, once for each pulsar, of a board whose time tags blur its pulse. */
export class ResolutionCheck {
  private readonly warned = new Set<string>();

  constructor(private readonly ports: ResolutionPorts) {}

  run(board: BoardHello | undefined): void {
    if (!board) return;
    const blurS = Math.max(board.resolutionS, board.tickS / Math.sqrt(12));
    for (const { name, pulseWidth, spinHz } of this.ports.roster.targets) {
      const limitS = (TOLERABLE_BLUR * pulseWidth) / spinHz;
      if (blurS <= limitS || this.warned.has(name)) continue;
      this.warned.add(name);
      const text = `the board's time tags err by ${microseconds(blurS)}, but this pulse needs ${microseconds(limitS)}`;
      this.ports.raise('coarseResolution', 'warning', `${text}; choose a slower pulsar or a finer board`, name);
    }
  }
}
