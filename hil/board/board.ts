import type { Message } from '../../proto/messages.js';
import type { LinkFaults } from './link-faults.js';

/** A board that reads files or waits for a source answers later; the next call waits for that answer. */
export type BoardReply = Message[] | Promise<Message[]>;

/** What stands at the board's end of the link: the emulator, or a replay. Each call returns what to send. */
export interface Board {
  start(): BoardReply;
  handle(message: Message): BoardReply;
  /** Repeats the request that the board is waiting on, in case it or its answer was lost. */
  poll(): BoardReply;
  /** In real time: runs up to this mission time. */
  advance(toS: number): BoardReply;
  /** Says that no batch given so far will be read again, so the next may use the same storage. */
  recycle?(): void;
  /** The stream is over, and the flight software has said so. */
  readonly finished: boolean;
  /** Fault injection on the link: the frames to send in place of each one. */
  readonly tamper?: LinkFaults['tamper'];
  close?(): Promise<void>;
}

/** Like `then`, but a reply that is ready costs no turn of the event loop. */
export function mapReply(reply: BoardReply, next: (messages: Message[]) => BoardReply): BoardReply {
  return Array.isArray(reply) ? next(reply) : reply.then(next);
}
