import { Instant } from '#core/time/instant.js';
import { Adapter } from '#proto/adapters/adapter.js';
import { loadBoardConfig } from '#proto/adapters/board-config.js';
import { Impersonator } from '#proto/adapters/impersonator.js';
import { Intake } from '#fsw/intake/intake.js';
import { intakeSettingsSchema } from '#fsw/intake/settings.js';
import { Detector } from '#hil/board/detector.js';
import { detectorSettingsSchema } from '#hil/scenario/detector-settings.js';

const CRAB_CPS = 14_520;
const SECONDS = 60;
const EVENTS = CRAB_CPS * SECONDS;

function eventsPerCpuSecond(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (1e6 * EVENTS) / (user + system);
}

export function measure() {
  const epoch = Instant.fromTt(0);
  const detector = new Detector(detectorSettingsSchema.parse({}), epoch, 1);
  const seconds = Array.from({ length: SECONDS }, (_, tS) => {
    const arrivalsS = Float64Array.from({ length: CRAB_CPS }, (_, i) => tS + i / CRAB_CPS);
    return detector.detect(tS, tS + 1, arrivalsS);
  });
  const intake = new Intake(epoch, intakeSettingsSchema.parse({}), () => {});
  intake.hello(detector.hello());
  const value = eventsPerCpuSecond(() =>
    seconds.flat().forEach((batch) => intake.batch(batch, { minKev: 1, maxKev: 9 })),
  );
  const row = { unit: 'events/s', method: `${SECONDS} s at the Crab's rate, in memory, by CPU time` };
  const adapters = ['red-pitaya', 'csv'].map((name) => {
    const config = loadBoardConfig(name);
    const [impersonator, adapter] = [new Impersonator(config), new Adapter(config, 0)];
    impersonator.bytesOf(detector.hello());
    const chunks = seconds.flat().map((batch) => impersonator.bytesOf(batch));
    const read = () => chunks.forEach((chunk, i) => (adapter.push(chunk, i / 4), adapter.poll(i / 4)));
    return { ...row, work: `The ${name} adapter`, value: eventsPerCpuSecond(read), atLeast: 10 * CRAB_CPS };
  });
  return [{ ...row, work: 'Intake: batches to mission times, with the energy cut', value, atLeast: 1e7 }, ...adapters];
}
