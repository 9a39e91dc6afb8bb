import { expect } from 'chai';
import { formatUtc } from '#core/time/utc.js';
import { instantOf } from '#proto/messages.js';
import { UplinkRig } from '../../support/uplink-rig.js';

const PULSARS = ['B1937+21', 'B1821-24', 'J0437-4715'];

describe('the hours ahead', () => {
  let rig;
  const secondsOf = (time) => instantOf(time).secondsSince(rig.scenario.epoch);
  const sent = (type) => rig.telemetry.filter((message) => message.type === type);
  const observation = (pulsar, ...hours) => {
    const [start, end] = hours.map((each) => `${formatUtc(rig.scenario.epoch.plus(3600 * each))}Z`);
    return { pulsar, start, end };
  };

  function exposureS(fromH, toH, isWanted) {
    const spans = sent('measurement').flatMap(({ exposures }) => exposures.filter(({ pulsar }) => isWanted(pulsar)));
    const overlapS = ({ start, end }) =>
      Math.min(secondsOf(end), 3600 * toH) - Math.max(secondsOf(start), 3600 * fromH);
    return spans.reduce((sum, span) => sum + Math.max(0, overlapS(span)), 0);
  }

  it('are planned on board before a schedule and between its entries, each of which starts on target', () => {
    rig = new UplinkRig({ pulsars: PULSARS, level: 'measurement' }).flyTo(0);
    const observations = [observation('J0437-4715', 1, 1.25), observation('J0437-4715', 2.5, 2.75)];
    expect(rig.command({ type: 'followSchedule', observations }).state).to.equal('completed');
    expect(rig.station.status.autonomous).to.equal(true);
    rig.flyTo(3);
    for (const fromH of [0.2, 1.5])
      expect(exposureS(fromH, fromH + 0.6, (name) => name !== 'J0437-4715')).to.be.above(900);
    for (const fromH of [1, 2.5])
      expect(exposureS(fromH, fromH + 0.25, (name) => name === 'J0437-4715')).to.be.closeTo(900, 1);
  });

  it("cannot be scheduled past a table's end", () => {
    rig = new UplinkRig().flyTo(0);
    const observations = [{ pulsar: PULSARS[0], start: '2026-02-25T00:00:00Z', end: '2026-02-25T01:00:00Z' }];
    expect(rig.command({ type: 'followSchedule', observations }).reason).to.match(
      /outlasts the table .* ends at 2017-03-01/,
    );
    expect(rig.station.status.autonomous).to.equal(true);
  });

  it('are foreseen as they then turn out, and asking at any moment changes no estimate', () => {
    const settings = { pulsars: PULSARS, orbit: { smaKm: 7078, incDeg: 50 }, forces: { gravityDegree: 4 } };
    const undisturbed = new UplinkRig(settings).flyTo(2).telemetry.filter(({ type }) => type === 'estimate');
    rig = new UplinkRig(settings);
    for (let steps = 0; rig.nowS < 7260; steps++) {
      if (steps % 7 === 0) rig.station.askForStatus(steps % 70 === 0);
      rig.step();
    }
    expect(sent('estimate').slice(0, 121)).to.eql(undisturbed.slice(0, 121));

    const { visible, time } = sent('outlook').find((outlook) => outlook.visible.length > 0);
    const isForeseen = (name, tS) =>
      visible.some(
        ({ pulsar, start, end }) => pulsar === name && secondsOf(start) <= tS + 1 && tS + 1 < secondsOf(end),
      );
    const checks = sent('status')
      .filter((status) => secondsOf(status.time) > secondsOf(time))
      .flatMap((status) =>
        status.pulsars.map((each) => [each.visible, isForeseen(each.pulsar, secondsOf(status.time))]),
      );
    expect(checks.filter(([seen]) => !seen).length).to.be.within(30, checks.length - 30);
    expect(checks.filter(([seen, foreseen]) => seen !== foreseen).length).to.be.below(0.02 * checks.length);
  });
});
