import type { Observable } from 'rxjs';
import type { Log } from '../log.js';
import type { LinkReport, Message } from '../messages.js';

/** One end of a link. It connects, and reconnects, by itself. */
export interface Link {
  /** On the flight software's links, a frame that is refused shows here as a `notice`. */
  readonly messages$: Observable<Message>;
  /** Never blocks: a message waits in a bounded queue while the link is down, or is shed and counted. */
  send(message: Message): void;
  report(): LinkReport;
  /** Resolves at the first connection. Rejects if trying again is useless, as with a wrong password. */
  opened(): Promise<void>;
  /** Resolves when nothing is waiting to go out, which lets a quick sender keep to the link's pace. */
  flushed(signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

/** Secrets. They go to no log, recording, report or command line. */
export interface Credentials {
  readonly user?: string;
  readonly password?: string;
  /** PEM certificates to trust for `mqtts://`, in place of the system's. */
  readonly ca?: string;
  /** The ground signs what it sends with this key, and the flight software takes nothing else. */
  readonly key?: string;
}

/** Fault injection: what to send in place of a message's frame, which has its CRC and COBS whatever the link. */
export type Tamper = (frame: Uint8Array) => Uint8Array[];

export interface LinkOptions extends Credentials {
  readonly log?: Log;
  /** For a serial port whose address gives no baud rate. */
  readonly baud?: number;
  /** Hold a serial port's output to its baud rate, which a pseudo-terminal ignores. */
  readonly paced?: boolean;
  readonly tamper?: Tamper;
}
