import { expect } from 'chai';
import { parseUtc } from '#core/time/parse-time.js';
import { Intake } from '#fsw/intake/intake.js';
import { intakeSettingsSchema } from '#fsw/intake/settings.js';
import { SecondNamer } from '#fsw/shell/second-namer.js';
import { plainBoard } from '../../support/captures.js';

const epoch = parseUtc('2026-01-01T00:00:00Z', 'test');

/** A board with plain pulses, whose counter read 0 at 39 s past the epoch. Returns where its 10 s end in mission time. */
function fly({ delayS = () => 0.02, board = {}, awaitsProceed = false }) {
  const said = [];
  let [nowS, endS] = [0, 0];
  const namer = new SecondNamer(
    () => epoch.plus(nowS),
    ({ text }) => said.push(text),
  );
  const intake = new Intake(epoch, intakeSettingsSchema.parse({}), (_code, _severity, text) => said.push(text));
  for (const sent of plainBoard({ ...board, pulseZero: epoch })) {
    const second = Number(sent.tick ?? 0) / 1e6;
    nowS = 39 + second + delayS(second);
    const message = namer.pass({ ...sent, time: undefined, awaitsProceed });
    if (message.type === 'boardHello') intake.hello(message);
    else if (message.type === 'pulsePerSecond') intake.pulse(message);
    else endS = intake.batch(message, { minKev: 0, maxKev: 99 }).at(-1)?.endS ?? endS;
  }
  return { endS, said: said.join('\n') };
}

describe("the computer's clock names a plain pulse per second", () => {
  it('and says so, whether the pulse seems early or late', () => {
    for (const delayS of [-0.2, 0.02, 0.7]) {
      const { endS, said } = fly({ delayS: () => delayS });
      expect(endS).to.be.closeTo(49, 1e-9);
      expect(said.match(/this computer's clock names its second: 2026-01-01T00:00:40Z/g)).to.have.length(1);
    }
  });

  it('but not one that a stall has held up', () => {
    expect(fly({ delayS: (second) => (second < 6 ? 0.02 : 12 - second) }).endS).to.be.closeTo(49, 1e-9);
  });

  it('and not for a board that has a date, keeps lockstep, or runs at another speed', () => {
    for (const options of [
      { board: { counterZero: epoch } },
      { awaitsProceed: true },
      { delayS: (second) => -0.9 * second },
    ]) {
      const { endS, said } = fly(options);
      expect(endS).to.be.closeTo(10, 1e-9);
      expect(said).not.to.include('computer');
    }
  });
});
