import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readClaim } from '#core/output/folder-claim.js';
import { StationClient } from '#ground/shell/station-client.js';
import { startBroker } from '#proto/broker/broker.js';
import { startXnav, until } from './links.js';
import { GEOSTATIONARY, PULSAR, shiftedPar } from './uplink-rig.js';
import { scratchFolder, xnav } from './xnav.js';

/** A real bench with no board: a broker, and `xnav fsw` and `xnav ground` as processes that a test can kill. */
export class GroundBench {
  root = scratchFolder();
  folder = join(this.root, 'ground');
  parPath = join(this.root, 'watched.par');
  scenarioPath = join(this.root, 'scenario.yaml');

  async open() {
    const settings = {
      pulsars: [{ name: PULSAR, par: 'watched.par' }],
      ground: { cron: '* * * * * *', chunkBytes: 512 },
    };
    writeFileSync(this.parPath, shiftedPar(0));
    writeFileSync(this.scenarioPath, JSON.stringify({ ...GEOSTATIONARY, ...settings }));
    this.broker = await startBroker({ port: 0 });
    return this;
  }

  startFlight() {
    this.flight = startXnav([
      'fsw',
      this.scenarioPath,
      '--broker',
      this.broker.url,
      '--state',
      join(this.root, 'flight'),
    ]);
  }

  get groundArguments() {
    return ['ground', this.scenarioPath, '--broker', this.broker.url, '--out', this.folder, '--port', '0'];
  }

  async startGround() {
    this.ground = startXnav(this.groundArguments);
    await until(() => this.ground.output.stdout.includes('Console:'));
    const { origin, token } = readClaim(this.folder);
    this.client = new StationClient(origin, token);
  }

  /** Waits for an active table that satisfies `isWanted`. */
  activeTable(isWanted = () => true) {
    return until(async () =>
      (await this.client.get('tables')).find((table) => table.state === 'active' && isWanted(table)),
    );
  }

  operate(...args) {
    return xnav([...args, '--station', this.folder]);
  }

  audit() {
    return readFileSync(join(this.folder, 'audit.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => JSON.parse(line));
  }

  async close() {
    await Promise.all([this.ground?.close(), this.flight?.close()]);
    await this.broker?.close();
  }
}
