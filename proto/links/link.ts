import type { Observable } from 'rxjs';
import type { Log } from '../log.js';
import type { LinkReport, Message } from '../messages.js';

/** One end of a link. It connects, and reconnects, by itself. */
export interface Link {
  /** A `notice` tells the flight software of a refused frame, and it or the ground of a second sender. */
  readonly messages$: Observable<Message>;
  /** Never blocks: a message waits in a bounded queue while the link is down, or is shed and counted. */
  send(message: Message): void;
  /** False while a message would wait in that queue, from which nothing can be called back. */
  readonly sendsAtOnce?: boolean;
  report(): LinkReport;
  /** Resolves at the first connection. Rejects if trying again is useless, as with a wrong password. */
  opened(): Promise<void>;
  /** Resolves when nothing is waiting to go out, which lets a quick sender keep to the link's pace. */
  flushed(signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
  /** For a link that must remember something of its peer across a restart. The flight's checkpoint keeps it. */
  readonly memory?: { save(): object | undefined; restore(saved: object): void };
}

/** Secrets. They go to no log, recording, report or command line. */
export interface Credentials {
  readonly user?: string;
  readonly password?: string;
  /** PEM certificates to trust for `mqtts://`, in place of the system's. */
  readonly ca?: string;
  /** A PEM certificate and its private key, for an `mqtts://` broker that asks who we are. */
  readonly clientCertificate?: { readonly cert: string; readonly key: string };
  /** The ground signs what it sends with this key, and the flight software takes nothing else. */
  readonly key?: string;
}

/** Fault injection: what to send in place of a message's frame, which has its CRC and COBS whatever the link. */
export type Tamper = (frame: Uint8Array, message?: Message) => Uint8Array[];

export interface LinkOptions extends Credentials {
  readonly log?: Log;
  /** For a serial port whose address gives no baud rate. */
  readonly baud?: number;
  /** Hold a serial port's output to its baud rate, which a pseudo-terminal ignores. */
  readonly paced?: boolean;
  readonly tamper?: Tamper;
}
