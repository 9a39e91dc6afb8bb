import { PROTOCOL_VERSION, decodeEnvelope, encodeEnvelope } from '../../proto/codec.js';
import { FrameDecoder, frame } from '../../proto/framing.js';
import type { Message } from '../../proto/messages.js';
import { SequenceCounter } from '../../proto/sequence.js';
import type { Board } from '../board/board.js';

/** The way from the board to the flight core as a serial port has it, framed and numbered, but with no waiting. */
export class MemoryCable {
  private readonly decoder = new FrameDecoder();
  private counter = new SequenceCounter();
  private sequence = 0;
  private reported = '';

  /** What arrives, led by a link report if the counts of trouble have changed. */
  carry(messages: readonly Message[], tamper: NonNullable<Board['tamper']>): Message[] {
    const sent = messages.map((body) =>
      frame(
        encodeEnvelope({ version: PROTOCOL_VERSION, source: 'board', session: 1, sequence: this.sequence++, body }),
      ),
    );
    const arrived = sent
      .flatMap((bytes, i) => tamper(bytes, messages[i]))
      .flatMap((bytes) => this.decoder.push(bytes))
      .map((bytes) => decodeEnvelope(bytes))
      .flatMap((envelope) => (this.counter.accept(envelope) && envelope.body ? [envelope.body] : []));
    const isLast = arrived.some(({ type }) => type === 'endOfStream');
    return [...this.report(isLast), ...arrived];
  }

  /** A restarted flight process counts from nothing. */
  forget(): void {
    this.counter = new SequenceCounter();
    this.decoder.damaged = 0;
  }

  private report(evenIfSame: boolean): Message[] {
    const { received, lost, repeated, reordered } = this.counter;
    const trouble = { lost, damaged: this.decoder.damaged, repeated, reordered, shed: 0 };
    const before = this.reported;
    this.reported = JSON.stringify(trouble);
    const isNews = evenIfSame || this.reported !== before;
    return isNews ? [{ type: 'linkReport', link: 'board', up: true, received, ...trouble }] : [];
  }
}
