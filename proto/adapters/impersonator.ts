import { NEVER } from 'rxjs';
import type { Link, LinkOptions } from '../links/link.js';
import { openTransport } from '../links/open-link.js';
import { type BoardHello, type Message, type PhotonBatch, type PulsePerSecond, instantOf } from '../messages.js';
import { type BoardConfig, tickSOf, wrapTicksOf } from './board-config.js';
import { writerOf } from './formats.js';
import type { Reading, Writer } from './reading.js';

const NO_BYTES = new Uint8Array(0);

/** Rewrites what a board says in the protocol as the bytes of another board's format. */
export class Impersonator {
  private readonly writer: Writer;
  private readonly wrapTicks: bigint;
  private board?: BoardHello;
  /** The end of the last batch, on a counter that does not wrap. */
  private frontier = 0n;
  /** The format's counter when the board's read 0, if both have a fixed zero. */
  private headStartTicks = 0n;
  private lastPulse?: Reading['pulse'];
  private pulses: NonNullable<Reading['pulse']>[] = [];

  constructor(private readonly config: BoardConfig) {
    this.writer = writerOf(config);
    this.wrapTicks = wrapTicksOf(config) ?? 1n << 80n;
  }

  /** Empty for a message that the format has no place for. */
  bytesOf(message: Message): Uint8Array {
    if (message.type === 'boardHello' && message.bootId !== this.board?.bootId) {
      [this.board, this.frontier, this.lastPulse, this.pulses] = [message, 0n, undefined, []];
      this.headStartTicks = this.headStartOf(message);
      return this.writer.banner();
    }
    const { board } = this;
    if (board && message.type === 'pulsePerSecond') return this.writer.write(this.pulseReadings(board, message));
    return board && message.type === 'photonBatch' ? this.writer.write(this.readingsOf(board, message)) : NO_BYTES;
  }

  private headStartOf({ counterZero }: BoardHello): bigint {
    const formatZero = this.config.time.counterZero;
    if (!counterZero || !formatZero) return 0n;
    return BigInt(Math.round(instantOf(counterZero).secondsSince(formatZero) / tickSOf(this.config)));
  }

  private pulseReadings(board: BoardHello, pulse: PulsePerSecond): Reading[] {
    const { gps, ppsDetector } = this.config;
    const tick = this.convert(board, this.unwrap(board, pulse.tick));
    if (gps && pulse.time) this.pulses.push({ tick, time: instantOf(pulse.time) });
    return ppsDetector === undefined ? [] : [{ tick: tick % this.wrapTicks, detector: ppsDetector }];
  }

  private inputFor(detector: number): number {
    const { detectors, ppsDetector } = this.config;
    return (detector + Number(detector % detectors === ppsDetector)) % detectors;
  }

  private unwrap({ counterBits }: BoardHello, tick: bigint): bigint {
    return this.frontier + BigInt.asIntN(counterBits, tick - this.frontier);
  }

  private convert(board: BoardHello, tick: bigint): bigint {
    const converted = this.headStartTicks + BigInt(Math.round(Number(tick) * (board.tickS / tickSOf(this.config))));
    return converted > 0n ? converted : 0n;
  }

  private readingsOf(board: BoardHello, batch: PhotonBatch): Reading[] {
    let ticks = this.unwrap(board, batch.startTick);
    this.frontier = ticks + BigInt.asUintN(board.counterBits, batch.endTick - batch.startTick);
    const readings = Array.from(batch.deltaTicks, (delta, i) => {
      const tick = this.convert(board, (ticks += BigInt(delta)));
      this.passPulses(tick);
      return {
        tick: tick % this.wrapTicks,
        detector: this.inputFor(batch.detectors[i] ?? 0),
        channel: i < batch.channels.length ? this.channelOf(board, batch.channels[i]) : undefined,
        count: batch.eventsBefore + i + 1,
        pulse: this.lastPulse,
      };
    });
    this.passPulses(this.convert(board, this.frontier));
    return readings;
  }

  private passPulses(untilTick: bigint): void {
    while (this.pulses.length > 0 && this.pulses[0].tick <= untilTick) {
      const [{ tick, time }] = this.pulses.splice(0, 1);
      this.lastPulse = { tick: tick % this.wrapTicks, time };
    }
  }

  private channelOf(board: BoardHello, channel: number): number {
    const { energy } = this.config;
    if (!energy?.kevPerChannel) return channel;
    const kev = board.kevAtChannelZero + channel * board.kevPerChannel;
    return Math.max(0, Math.round((kev - energy.kevAtChannelZero) / energy.kevPerChannel));
  }
}

/** The emulated board's end of a link, in another board's format. Like that board it hears nothing: no lockstep, no slews. */
export function openImpersonatingLink(address: string, config: BoardConfig, options: LinkOptions = {}): Link {
  const transport = openTransport(address, 'board', { baud: config.baud, ...options });
  const impersonator = new Impersonator(config);
  const nothingHeard = { received: 0, lost: 0, damaged: 0, repeated: 0, reordered: 0 };
  return {
    messages$: NEVER,
    send(message) {
      const bytes = impersonator.bytesOf(message);
      if (bytes.length === 0) return;
      for (const sent of options.tamper?.(bytes, message) ?? [bytes]) transport.write(sent);
    },
    report: () => ({ link: 'flight', up: transport.up, ...nothingHeard, shed: transport.shed }),
    opened: () => transport.opened(),
    flushed: (signal) => transport.flushed(signal),
    close: () => transport.close(),
  };
}
