import { expect } from 'chai';
import { GroundFolder } from '#ground/archive/ground-folder.js';
import { LiveHistory } from '#ground/console/live-history.js';
import { LiveView } from '#ground/console/live-view.js';
import { GroundStation } from '#ground/station/ground-station.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { scratchFolder } from '../../support/xnav.js';

describe('the console’s view', () => {
  const telemetry = [];
  let scenario;
  before(async () => {
    scenario = withSettings(loadScenario('thesis-geo'), { duration: '2h' });
    await runScenario(scenario, { onTelemetry: (message) => message.type !== 'endOfRun' && telemetry.push(message) });
  });

  it('is rebuilt from the archive after a restart, and does not call that live', () => {
    const store = new GroundFolder(scratchFolder());
    for (const message of telemetry) store.archive.append(message);
    const station = new GroundStation(groundSetupOf(scenario), { store });
    const live = new LiveView(station, 15);
    station.raise('linkDown', 'alarm', 'the ground’s own news');
    const { contact, clock, panels } = live.view({ windowS: 3600, leastSeverity: 'alarm' });
    store.close();
    expect([contact.state, clock]).to.deep.equal(['waiting', '2017-02-25 02:00:00']);
    expect(panels.navigation[0].series[0].x).to.have.length(61);
    expect(panels.health[0].rows.map((row) => row[2])).to.deep.equal(['Link down']);
  });

  it('lets a restarted flight replace what it had said since its checkpoint', () => {
    const [once, twice] = [new LiveHistory(scenario.epoch), new LiveHistory(scenario.epoch)];
    const checkpoint = telemetry.findIndex(({ type, time }) => type === 'estimate' && once.secondsOf(time) === 1860);
    for (const message of telemetry) once.add(message);
    for (const message of [...telemetry, ...telemetry.slice(checkpoint)]) twice.add(message);
    expect(twice.estimates.items).to.deep.equal(once.estimates.items);
    expect(twice.measurements.items).to.deep.equal(once.measurements.items);
  });

  it('averages the count rate over a minute of real-time statuses', () => {
    const history = new LiveHistory(scenario.epoch);
    const status = telemetry.find(({ type }) => type === 'status');
    for (let tS = 0; tS <= 60; tS += 2)
      history.add({ ...status, time: scenario.epoch.plus(tS), countRateCps: tS % 10 === 0 ? 1.5 : 0 });
    expect(history.rates.items).to.deep.equal([{ tS: 60, cps: 0.3 }]);
  });

  it('keeps three days', () => {
    const history = new LiveHistory(scenario.epoch);
    const estimate = telemetry.find(({ type }) => type === 'estimate');
    for (let hour = 0; hour < 240; hour++) history.add({ ...estimate, time: scenario.epoch.plus(3600 * hour) });
    expect(history.estimates.items).to.have.length(73);
  });
});
