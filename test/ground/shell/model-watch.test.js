import { writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { watchModels } from '#ground/shell/model-watch.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { until } from '../../support/links.js';
import { PULSAR, UplinkRig, shiftedPar } from '../../support/uplink-rig.js';
import { scratchFile } from '../../support/xnav.js';

describe('the watch on model files', () => {
  const zone = process.env.TZ;
  before(() => (process.env.TZ = 'Asia/Kolkata'));
  after(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));

  it('keeps to UTC, and makes up for a tick that passed during a stall', async () => {
    const par = scratchFile('watched.par', shiftedPar(0));
    const rig = new UplinkRig({ pulsars: [{ name: PULSAR, par }] }).flyTo(0);
    const setup = groundSetupOf(rig.scenario);
    writeFileSync(par, shiftedPar(10));
    const tick = new Date(Math.ceil(Date.now() / 1000 + 1) * 1000);
    const cron = `${tick.getUTCSeconds()} ${tick.getUTCMinutes()} ${tick.getUTCHours()} * * *`;
    const stop = watchModels(rig.station, { ...setup, settings: { ...setup.settings, cron } }, expect.fail);
    try {
      // node-cron drops a tick that is over a second late.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, tick - Date.now() + 2100);
      await until(() => rig.station.uploads().length === 2);
      expect(rig.flyTo(1).table().version).to.equal(2);
    } finally {
      await stop();
    }
  });
});
