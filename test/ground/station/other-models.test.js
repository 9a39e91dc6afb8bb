import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { InputError } from '#core/input/input-error.js';
import { PULSAR, UplinkRig, shiftedPar } from '../../support/uplink-rig.js';

const QUICK = { level: 'measurement', tick: '60s', ground: { tableLength: '4h' } };
const bundled = (name) => readFileSync(bundledPath('configs/pulsars', name), 'utf8');
const renamed = (pulsar, name) => bundled(`${pulsar}.par`).replace(/^PSR[JB]?\s.*$/gm, '') + `\nPSR ${name}\n`;

describe("a table that is not of the station's own model", () => {
  let rig;
  const foreignAlarms = () => rig.station.alarms().filter(({ code }) => code === 'tableForeign');
  const tablesOf = (name) => rig.station.tables().filter(({ pulsar }) => pulsar === name);
  const preview = (text, pulsar) => rig.station.preview({ fileName: 'new.par', bytes: Buffer.from(text), pulsar });

  function startOnNewFolder() {
    rig.saved = undefined;
    rig.restartGround();
  }

  beforeEach(() => (rig = new UplinkRig(QUICK).flyTo(0)));

  it('is never replaced by a station on a new folder, even once it has expired, until an operator says so', () => {
    rig.upload(shiftedPar(1), { activate: true });
    startOnNewFolder();
    rig.flyTo(1.2);
    expect(foreignAlarms()).to.have.length(1);
    expect(foreignAlarms()[0].text).to.match(/table 2, from new.par.*will not be renewed.*B1937\+21.par/);
    expect(preview(shiftedPar(0)).change.nowUs).to.be.closeTo(-1, 0.01);
    rig.flyTo(5.2);
    expect([rig.table('expired').version, rig.table(), rig.station.uploads()]).to.eql([2, undefined, []]);
    expect(foreignAlarms()[0]).to.include({ count: 2, cause: 'present' });

    rig.upload(shiftedPar(1), { activate: true });
    rig.flyTo(9.2);
    expect(rig.table().version).to.be.above(3);
    expect(rig.station.alarms().map(({ code, cause }) => [code, cause])).to.eql([
      ['tableForeign', 'cleared'],
      ['tableExpired', 'cleared'],
    ]);
  });

  it('is not mistaken for one of the same model, which is renewed', () => {
    startOnNewFolder();
    rig.flyTo(3.2);
    expect([rig.table().version, rig.station.alarms()]).to.eql([2, []]);
  });

  it('is kept when only its profile differs, whose file is in its origin and in the audit log', () => {
    const profile = bundled(`${PULSAR}.profile.yaml`).replace(/^dwellS:.*$/m, 'dwellS: 777');
    rig.upload(profile, { activate: true }, 'from-nicer.yaml');
    expect(rig.table().origin).to.match(/^B1937\+21.par .*, with from-nicer.yaml$/);
    expect(rig.audit.findLast(({ kind, state }) => kind === 'upload' && state === 'active').detail.origin).to.include(
      'from-nicer.yaml',
    );
    startOnNewFolder();
    rig.flyTo(3.2);
    expect([rig.table().version, foreignAlarms().length]).to.eql([2, 1]);
  });

  it('raises the alarm for a pulsar that the station does not know', () => {
    rig.upload(bundled('J0437-4715.par'), { activate: true });
    startOnNewFolder();
    rig.flyTo(1.2);
    expect(foreignAlarms().map(({ pulsar }) => pulsar)).to.eql(['J0437-4715']);
  });

  it("is refused if it holds another pulsar's values, which is named", () => {
    for (const name of [PULSAR, 'J0030+0451']) {
      expect(() => preview(renamed('J0437-4715', name))).to.throw(
        InputError,
        /spin and position differ .*173\.\d\d Hz.* match J0437-4715; correct the name/,
      );
    }
    expect(preview(renamed('J0437-4715', 'my-own-label')).pulsar).to.equal('my-own-label');
    expect(preview(shiftedPar(0).replace('641.9', '614.9')).warnings[0]).to.match(/spin is 61\d\.\d\d Hz, not 641/);
  });

  for (const [name, which] of [
    ['J0437-4715', 'added by mistake'],
    [PULSAR, 'configured'],
  ]) {
    it(`goes for good with a pulsar that was ${which}, even if the answer is lost, until it is uploaded again`, () => {
      rig.upload(bundled('J0437-4715.par'), { activate: true });
      rig.command({ type: 'point', pulsar: name });
      rig.wire = (message) => (message.type === 'commandStatus' ? [] : [message]);
      const { id } = rig.station.submit({ type: 'removePulsar', pulsar: name }, 'test');
      rig.settle();
      rig.wire = (message) => [message];
      expect(rig.command({ id, type: 'removePulsar', pulsar: name }).state).to.equal('completed');
      expect(rig.station.status.autonomous).to.equal(true);
      rig.restartGround();
      rig.restartFlight(null);
      rig.until(() => rig.events('coldStart').length > 0 && rig.station.status && rig.table());
      rig.settle();
      expect(tablesOf(name)).to.eql([]);
      expect(rig.upload(bundled(`${name}.par`), { activate: true }).state).to.equal('active');
    });
  }

  it('cannot be rolled back to while an upload that would undo that is on its way', () => {
    rig.station.upload(preview(shiftedPar(1)).id, { activate: true }, 'test');
    expect(() => rig.station.submit({ type: 'rollBackTable', pulsar: PULSAR }, 'test')).to.throw('still on its way');
  });
});
