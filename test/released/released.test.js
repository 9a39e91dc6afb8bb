import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { FlightSoftware, flightConfigOf, loadScenario, replay } from 'xnav-hil';
import { CheckpointStore } from '#fsw/shell/checkpoint-store.js';
import { GroundFolder } from '#ground/archive/ground-folder.js';
import { GroundStation } from '#ground/station/ground-station.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { scratchFolder } from '../support/xnav.js';
import { interfaceLines } from './interface.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');

for (const release of readdirSync(FIXTURES)) {
  describe(`what release ${release} gave its users`, () => {
    let folder, scenario;

    before(() => {
      folder = scratchFolder();
      cpSync(join(FIXTURES, release), folder, { recursive: true });
      scenario = loadScenario(join(folder, 'scenario.yaml'));
    });

    it('still has every export, command, flag, field, topic, route and scenario key', async () => {
      const promised = readFileSync(join(folder, 'interface.txt'), 'utf8').trim().split('\n');
      const offered = new Set(await interfaceLines());
      expect(promised.filter((line) => !offered.has(line))).to.deep.equal([]);
    });

    it('replays its recording to the end', async () => {
      const { flownS, measurements, intake, replay: figures } = await replay(scenario, [join(folder, 'run.mcap')]);
      expect([flownS, intake.received]).to.deep.equal([600, figures.events]);
      expect(measurements.accepted).to.be.above(0);
    });

    it('restarts from its checkpoint, with its table', () => {
      const { config, checkpoint } = new CheckpointStore(join(folder, 'flight'), flightConfigOf(scenario)).recover();
      const flight = new FlightSoftware(config, checkpoint);
      const outputs = flight.handle({ type: 'command', id: 'later', action: { type: 'listTables' } });
      const { tables } = outputs.find(({ message }) => message.type === 'tableList').message;
      expect(flight.time.secondsSince(scenario.epoch)).to.be.closeTo(600, 1e-6);
      expect(tables.map(({ pulsar, state }) => `${pulsar} ${state}`)).to.deep.equal(['J0437-4715 active']);
    });

    it("opens its ground station's folder, with the uploads and every estimate", () => {
      const store = new GroundFolder(join(folder, 'ground'));
      const station = new GroundStation(groundSetupOf(scenario), { store });
      const estimates = [...station.archive.messages()].filter(({ type }) => type === 'estimate');
      store.close();
      expect(station.uploads().map(({ state }) => state)).to.deep.equal(['active']);
      expect(estimates).to.have.length(11);
    });
  });
}
