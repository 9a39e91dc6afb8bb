import { randomInt } from 'node:crypto';
import { Subject } from 'rxjs';
import { messageOf, quote } from '../../core/input/input-error.js';
import { PROTOCOL_VERSION, type WireEnvelope, decodeEnvelope, encodeEnvelope } from '../codec.js';
import { MAX_MESSAGE_BYTES } from '../limits.js';
import type { LinkReport, Message } from '../messages.js';
import { Verifier, encodeSigned } from '../security/signing.js';
import { SequenceCounter } from '../sequence.js';
import { FirstSender, TICK_MS } from './first-sender.js';
import type { Framer } from './framer.js';
import type { Link, LinkOptions } from './link.js';
import { RateLimit } from './rate-limit.js';
import { CHANNELS, ROLES, type Role, type RoleRule, carries } from './roles.js';
import type { Transport } from './transport.js';

const BEAT_MS = 1000;
/** Counted in beats and not by the clock, so that a stall of our own does not look like the peer's silence. */
const DOWN_AFTER_BEATS = 5;
const COMPLAINTS_PER_S = 5;
const MAX_UNSIGNED = 256;

/** For a link through a broker. */
export interface Brokered {
  readonly prefix: string;
  readonly session: number;
  /** How many frames of this session go out ahead of the link's own. */
  readonly framesSent: number;
}

export const newSession = (): number => randomInt(2 ** 32);

/** The protocol on any transport: envelopes, sequence numbers, heartbeats, signatures, and who may send what. */
export class ProtocolLink implements Link {
  readonly messages$ = new Subject<Message>();
  private readonly rule: RoleRule;
  private readonly session: number;
  private sequence: number;
  private readonly senders?: FirstSender<WireEnvelope>;
  private readonly ticker?: NodeJS.Timeout;
  private readonly counter = new SequenceCounter();
  private readonly intakeRate: RateLimit;
  private readonly complaintRate = new RateLimit(COMPLAINTS_PER_S);
  private undecodable = 0;
  private shed = 0;
  private quietBeats = Infinity;
  private readonly beater: NodeJS.Timeout;
  private readonly verifier?: Verifier;
  private readonly signingKey?: string;
  /** The flight software's challenge, and what waits to be signed until that is known. */
  private challenge?: Uint8Array;
  private readonly unsigned: Message[] = [];

  constructor(
    private readonly transport: Transport,
    private readonly framer: Framer,
    role: Role,
    private readonly options: LinkOptions,
    brokered?: Brokered,
  ) {
    this.rule = ROLES[role];
    this.session = brokered?.session ?? newSession();
    this.sequence = brokered?.framesSent ?? 0;
    // Several stations may command one flight. Every other topic has one sender.
    if (brokered && this.rule.hears !== 'commands') {
      this.senders = new FirstSender({
        deliver: (envelope) => this.deliver(envelope),
        onRival: (source) => this.tellOfRival(source, brokered.prefix),
      });
      this.ticker = setInterval(() => this.senders?.tick(), TICK_MS).unref();
    }
    this.intakeRate = new RateLimit(CHANNELS[this.rule.hears].maxFramesPerS);
    if (options.key && this.rule.hears === 'commands') this.verifier = new Verifier(options.key);
    if (options.key && this.rule.sends === 'commands') this.signingKey = options.key;
    transport.chunks$.subscribe((chunk) => framer.unwrap(chunk).forEach((bytes) => this.receive(bytes)));
    transport.up$.subscribe((up) => up && this.sendHeartbeat());
    this.beater = setInterval(() => this.beat(), BEAT_MS).unref();
  }

  send(message: Message): void {
    if (!this.rule.sends || !carries(this.rule.sends, message)) {
      throw new Error(`${this.rule.self} may not send ${message.type} to ${this.rule.peer}`);
    }
    if (!this.awaitsChallenge) this.transmit(message);
    else if (this.unsigned.length < MAX_UNSIGNED) this.unsigned.push(message);
    else this.shed++;
  }

  get sendsAtOnce(): boolean {
    return this.transport.up && !this.awaitsChallenge;
  }

  report(): LinkReport {
    const { received, lost, repeated, reordered } = this.counter;
    return {
      link: this.rule.peer,
      up: this.transport.up && this.quietBeats < DOWN_AFTER_BEATS,
      received,
      lost,
      damaged: this.framer.damaged() + this.undecodable,
      repeated,
      reordered,
      shed: this.transport.shed + this.shed,
    };
  }

  opened(): Promise<void> {
    return this.transport.opened();
  }

  flushed(signal?: AbortSignal): Promise<void> {
    return this.transport.flushed(signal);
  }

  async close(): Promise<void> {
    clearInterval(this.beater);
    clearInterval(this.ticker);
    await this.transport.close();
    this.messages$.complete();
  }

  /** A flight that has restarted has a new one, and would raise an alarm at anything signed with the old. */
  private get awaitsChallenge(): boolean {
    return this.signingKey !== undefined && (this.challenge === undefined || this.senders?.isInDoubt === true);
  }

  private transmit(body?: Message): void {
    const { session, sequence, signingKey } = this;
    this.sequence = (sequence + 1) >>> 0;
    const challenge = this.verifier?.challenge ?? this.challenge;
    const envelope = { version: PROTOCOL_VERSION, source: this.rule.self, session, sequence, body, challenge };
    const bytes = signingKey ? encodeSigned(envelope, signingKey) : encodeEnvelope(envelope);
    if (bytes.length > MAX_MESSAGE_BYTES) {
      this.shed++;
      this.complain(`${body?.type} was not sent: ${bytes.length} bytes is above the limit of ${MAX_MESSAGE_BYTES}`);
      return;
    }
    const { tamper } = this.options;
    for (const chunk of this.framer.wrap(bytes, body && tamper && ((frame) => tamper(frame, body))))
      this.transport.write(chunk);
  }

  /** Shows the peer that we are here, and shows it a loss even when nothing else follows. */
  private sendHeartbeat(): void {
    if (this.rule.sends && this.transport.up && !this.awaitsChallenge) this.transmit();
  }

  private beat(): void {
    this.sendHeartbeat();
    // Once for each silence: a USB adapter or a connection may be dead while it still looks open.
    if (++this.quietBeats === 2 * DOWN_AFTER_BEATS) this.transport.suspect(`${this.rule.peer} has gone silent`);
  }

  private receive(bytes: Uint8Array): void {
    if (!this.intakeRate.allows()) {
      this.shed++;
      this.complain(`${this.rule.peer} sends over ${this.intakeRate.perS} frames a second; the rest are shed`);
      return;
    }
    const envelope = this.decode(bytes);
    if (!envelope) return;
    const forgery = this.verifier?.refusal(envelope, bytes);
    if (forgery) this.refuse(envelope.body, forgery);
    else if (this.senders) this.senders.offer(envelope, bytes.length);
    else this.deliver(envelope);
  }

  private deliver(envelope: WireEnvelope): void {
    const { body } = envelope;
    if (!this.counter.accept(envelope)) return;
    this.quietBeats = 0;
    if (this.signingKey) this.learnChallenge(envelope);
    if (!body) return;
    if (carries(this.rule.hears, body)) this.messages$.next(body);
    else this.refuse(body, 'this link may not carry it');
  }

  private decode(bytes: Uint8Array): WireEnvelope | undefined {
    try {
      return decodeEnvelope(bytes);
    } catch (error) {
      this.undecodable++;
      this.complain(`dropped a frame from ${this.rule.peer}: ${messageOf(error)}`);
      return undefined;
    }
  }

  private learnChallenge({ challenge }: WireEnvelope): void {
    if (!challenge && this.challenge?.length !== 0)
      this.complain('the flight software has no key, and takes any command');
    this.challenge = challenge ?? new Uint8Array();
    for (const message of this.unsigned.splice(0)) this.send(message);
  }

  private tellOfRival(source: string | undefined, prefix: string): void {
    const { self, peer, hears } = this.rule;
    const text =
      source === undefined
        ? `only one ${peer} process publishes on ${prefix}/${hears} now`
        : `a second ${peer} process (source ${quote(source)}) publishes on ${prefix}/${hears}, and is ignored; ` +
          `stop it, or give each bench a prefix of its own, as in mqtt://HOST:PORT/${prefix}-2`;
    const severity = source === undefined ? 'info' : 'alarm';
    if (self === 'flight' || self === 'ground')
      this.messages$.next({ type: 'notice', code: 'secondSender', severity, text });
    else this.options.log?.warn(text);
  }

  private refuse(body: Message | undefined, reason: string): void {
    // These go out all the time, so some are always in transit when a restart changes the challenge.
    if (!body || body.type === 'receipt' || body.type === 'statusRequest') return;
    const text = `refused ${body.type} on the ${this.rule.peer} link: ${reason}`;
    if (this.complain(text) && this.rule.self === 'flight') {
      this.messages$.next({ type: 'notice', code: 'accessRefused', severity: 'alarm', text });
    }
  }

  /** False if it was left out, so that a flood of bad frames cannot fill the disk. */
  private complain(text: string): boolean {
    const allowed = this.complaintRate.allows();
    if (allowed) this.options.log?.warn(text);
    return allowed;
  }
}
