import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Credentials } from '../../proto/links/link.js';
import { envelopeSchema } from '../../proto/recording/embedded-schemas.js';
import { openPtyPair } from '../processes/pty-pair.js';
import type { AddressLinkEvents } from './address-link.js';
import type { GuestLink } from './envelopes.js';
import { Program, type ProgramEvents } from './program.js';
import { type GuestOptions, isAddress } from './settings.js';

export type BerthEvents = ProgramEvents & AddressLinkEvents;

const SECRET = /^XNAV_.*(KEY|PASSWORD|TOKEN)$/;

function loginOf({ user, password }: Credentials = {}): NodeJS.ProcessEnv {
  return { ...(user && { XNAV_MQTT_USER: user }), ...(password && { XNAV_MQTT_PASSWORD: password }) };
}

/** Where a guest flies: its link, and for a command its process, its folder and any cable or broker. */
export class Berth {
  private address?: GuestLink;
  private program?: Program;
  private env?: NodeJS.ProcessEnv;
  private readonly cleanUps: (() => unknown)[] = [];

  constructor(
    private readonly options: GuestOptions,
    private readonly events: BerthEvents,
  ) {}

  get link(): GuestLink | undefined {
    return this.address ?? this.program;
  }

  evidence(): string {
    return (this.address?.evidence() ?? '') + (this.program?.evidence() ?? '');
  }

  async open(): Promise<void> {
    const { flight, link = 'memory', credentials } = this.options;
    if (isAddress(flight)) return this.connect(flight);
    const folder = mkdtempSync(join(tmpdir(), 'xnav-'));
    this.cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
    const [schema, state] = [join(folder, 'schema.binpb'), join(folder, 'state')];
    writeFileSync(schema, envelopeSchema().data);
    mkdirSync(state);
    const [flightEnd, benchEnd] = link === 'memory' ? ['stdio'] : await this.layLink(link, folder);
    if (benchEnd) await this.connect(benchEnd);
    this.env = {
      // Otherwise what a Python program last printed would die with it.
      PYTHONUNBUFFERED: '1',
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !SECRET.test(name))),
      ...(link === 'mqtt' && loginOf(credentials)),
      ...{ XNAV_BENCH: flightEnd, XNAV_SCHEMA: schema, XNAV_STATE: state },
    };
    await this.restart();
  }

  /** SIGKILL, and the same command again. */
  async restart(): Promise<void> {
    await this.program?.kill();
    if (this.env) this.program = new Program(this.options.flight, this.env, this.events);
  }

  async close(): Promise<void> {
    await Promise.all([this.program?.close(), this.address?.close()]);
    for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
  }

  /** Loaded only here: serialport aborts a worker thread, and campaigns run in those. */
  private async connect(address: string): Promise<void> {
    const { openAddressLink } = await import('./address-link.js');
    this.address = openAddressLink(address, 'bench', this.options.credentials ?? {}, this.events);
  }

  /** The program's address and the bench's. */
  private async layLink(link: 'mqtt' | 'serial', folder: string): Promise<string[]> {
    const { checkReachable, ownTopicsOn, serialAddressOf } = await import('../launch/given-links.js');
    const { broker, ports, credentials } = this.options;
    if (link === 'serial') {
      if (ports) return ports.map(serialAddressOf);
      const pair = await openPtyPair(folder);
      this.cleanUps.push(() => pair.close());
      return pair.ports.map(serialAddressOf);
    }
    if (broker) return Array(2).fill(await checkReachable(ownTopicsOn(broker), credentials));
    const own = await (await import('../../proto/broker/broker.js')).startBroker({ port: 0 });
    this.cleanUps.push(() => own.close());
    return [own.url, own.url];
  }
}
