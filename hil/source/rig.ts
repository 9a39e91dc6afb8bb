import { randomInt } from 'node:crypto';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openAdapterLink } from '../../proto/adapters/adapter-link.js';
import { bundledBoardNames, loadBoardConfig } from '../../proto/adapters/board-config.js';
import { redact } from '../../proto/links/address.js';
import type { Credentials, Link } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import type { Message } from '../../proto/messages.js';
import { openPtyPair } from '../processes/pty-pair.js';
import { Supervised } from '../processes/supervised.js';
import { WorkFolder } from '../processes/work-folder.js';
import type { Scenario } from '../scenario/scenario.js';
import { Drive } from './drive.js';
import type { SourceWiring } from './source-process.js';

/** How long the source or the detector may keep the bench waiting. */
export const PATIENCE_S = 30;

interface Cable {
  readonly benchEnd: string;
  readonly sourceEnd: string;
}

/** The links to a source and its detector; and the emulated pair's process and cables, if the scenario names none. */
export class Rig {
  readonly drive: Drive;
  private source?: Link;
  private detector?: Link;
  private failure?: Error;
  private readonly closers: (() => void | Promise<void>)[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly credentials: Credentials,
  ) {
    this.drive = new Drive(scenario.epoch, randomInt(2 ** 32));
  }

  async open(onDetector: (message: Message) => void): Promise<void> {
    const { address, detector, board } = this.scenario.source;
    const [rates, events] = address && detector ? [address, detector] : await this.startEmulated();
    const isBundled = board && bundledBoardNames().includes(board.toLowerCase());
    const format = board && loadBoardConfig(isBundled ? board : resolve(this.scenario.baseDir, board));
    const options = address ? this.credentials : {};
    this.source = this.keep(openLink(rates, 'drive', options));
    this.detector = this.keep(
      format ? openAdapterLink(events, format, options) : openLink(events, 'flightToBoard', options),
    );
    this.source.messages$.subscribe((message) => message.type === 'sourceStatus' && this.drive.hear(message));
    this.detector.messages$.subscribe(onDetector);
    await Promise.all([opened(this.source, rates), opened(this.detector, events)]);
  }

  /** Sends what the drive has ready. Throws if the emulated source has failed for good. */
  send(nowS: number, stepped: boolean): void {
    if (this.failure) throw this.failure;
    for (const message of this.drive.messages(nowS, stepped)) this.source?.send(message);
  }

  askForHello(): void {
    this.detector?.send({ type: 'helloRequest' });
  }

  async close(): Promise<void> {
    for (const close of this.closers.splice(0).reverse()) await close();
  }

  private keep<Part extends { close(): Promise<void> }>(part: Part): Part {
    this.closers.push(() => part.close());
    return part;
  }

  private async startEmulated(): Promise<[rates: string, events: string]> {
    const { detector, seed, source } = this.scenario;
    const [rates, events] =
      source.link === 'serial' ? [await this.serialCable(), await this.serialCable()] : await this.broker();
    await new Promise<void>((ready, fail) => {
      const script = new URL('./source-child.js', import.meta.url);
      const child = new Supervised<SourceWiring>('source', script, {
        onFailure: (error) => fail((this.failure = error)),
      });
      this.closers.push(() => child.stop());
      void child.start(() => ({ drive: rates.sourceEnd, events: events.sourceEnd, detector, seed })).then(ready);
    });
    return [rates.benchEnd, events.benchEnd];
  }

  private async serialCable(): Promise<Cable> {
    const folder = new WorkFolder();
    this.closers.push(() => folder.release());
    const { ports } = this.keep(await openPtyPair(folder.path));
    return { benchEnd: `serial:${ports[0]}`, sourceEnd: `serial:${ports[1]}` };
  }

  private async broker(): Promise<Cable[]> {
    const { startBroker } = await import('../../proto/broker/broker.js');
    const { url } = this.keep(await startBroker({ port: 0 }));
    return [url, url].map((end) => ({ benchEnd: end, sourceEnd: end }));
  }
}

async function opened(link: Link, address: string): Promise<void> {
  const isOpen = await Promise.race([link.opened().then(() => true), sleep(1000 * PATIENCE_S, false, { ref: false })]);
  if (!isOpen) throw new Error(`${redact(address)} did not open in ${PATIENCE_S} s; check the address and the cable`);
}
