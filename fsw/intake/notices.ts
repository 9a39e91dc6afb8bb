import type { EventCode } from '../../proto/messages.js';
import type { Raise } from '../ports.js';

/** A condition that persists is reported this often. The counters miss nothing. */
const REPEAT_EVENT_S = 60;

export function seconds(valueS: number): string {
  return `${Number(valueS.toPrecision(4))} s`;
}

/** The intake's events, of which a board at fault could raise thousands a second. */
export class Notices {
  private readonly raisedAtS = new Map<EventCode, number>();

  constructor(
    readonly raise: Raise,
    private readonly presentS: () => number,
  ) {}

  sparingly(code: EventCode, severity: 'warning' | 'alarm', text: string, everyS: number = REPEAT_EVENT_S): void {
    if (this.presentS() < (this.raisedAtS.get(code) ?? -Infinity) + everyS) return;
    this.raisedAtS.set(code, this.presentS());
    this.raise(code, severity, text);
  }

  refuse(what: string, problem: string): void {
    this.sparingly('badBoardMessage', 'warning', `a ${what} from the board was dropped: ${problem}`);
  }
}
