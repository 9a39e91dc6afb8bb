import { instantOf } from '#proto/messages.js';
import { UplinkRig } from './uplink-rig.js';

const DAY_S = 86_400;
const TWO_DAY_TABLES = { duration: '14d', ground: { tableLength: '2d' } };

const ofType = (messages, wanted) => messages.filter(({ type }) => type === wanted);

/** `gapS` adds up, over the pulsars, the time between one table's end and the next one's activation. */
export function flyOnShortTables(settings) {
  const rig = new UplinkRig({ ...TWO_DAY_TABLES, ...settings }).flyTo(14 * 24);
  const missionS = (time) => instantOf(time).secondsSince(rig.scenario.epoch);
  const lists = ofType(rig.telemetry, 'tableList');
  const endsS = new Map();
  let gapS = 0;
  rig.events('tableActivated').forEach(({ pulsar, time }, i) => {
    gapS += Math.max(0, missionS(time) - (endsS.get(pulsar) ?? 0));
    endsS.set(
      pulsar,
      missionS(lists[i].tables.find((table) => table.pulsar === pulsar && table.state === 'active').end),
    );
  });
  for (const endS of endsS.values()) gapS += Math.max(0, 14 * DAY_S - endS);
  const accepted = ofType(rig.telemetry, 'measurement').filter((measurement) => measurement.accepted);
  const onDay = (day) => accepted.filter(({ time }) => Math.floor(missionS(time) / DAY_S) === day).length;
  return {
    gapS,
    renewals: lists.length - endsS.size,
    alarms: rig.station.alarms(),
    leastAcceptedInADay: Math.min(...Array.from({ length: 14 }, (_, day) => onDay(day))),
  };
}

/** The ground falls silent after the first upload, and returns at 54 hours. */
export function flyWithGroundStopped(settings) {
  const rig = new UplinkRig({ ...TWO_DAY_TABLES, ...settings }).flyTo(1);
  const missionS = (time) => instantOf(time).secondsSince(rig.scenario.epoch);
  const unheard = [];
  rig.wire = (message) => (unheard.push(message), []);
  rig.flyTo(54);
  rig.wire = (message) => [message];
  rig.restartGround();
  rig.telemetry = [];
  rig.flyTo(60);
  const minutes = ofType(unheard, 'estimate').map(({ time }) => Math.round(missionS(time) / 60));
  const exposures = ofType(unheard, 'measurement').flatMap((measurement) => measurement.exposures);
  return {
    events: ofType(unheard, 'event')
      .filter(({ code }) => code.startsWith('table'))
      .map(({ code, severity }) => `${code} ${severity}`),
    measuredPastEnd: exposures.filter(({ end }) => missionS(end) > 2 * DAY_S + 1e-6).length,
    missingEstimates: minutes.at(-1) - minutes[0] + 1 - minutes.length,
    acceptedAfterReturn: ofType(rig.telemetry, 'measurement').filter(({ accepted }) => accepted).length,
  };
}
