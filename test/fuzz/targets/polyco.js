import { decodeText } from '#core/input/text.js';
import { Predictor } from '#ground/timing/predictors/predictor.js';
import { timeOfMjd } from '../../support/phases.js';
import { POLYCO } from '../../support/predictors.js';

const RADIO = POLYCO.replace('57809.5000', '57809.5416')
  .replace('0.000000', '71.00000')
  .replace(/ {5}0.000$/m, '  1400.000');

export const seeds = [Buffer.from(POLYCO), Buffer.from(POLYCO + RADIO)];

export function parse(bytes) {
  const predictor = new Predictor({ path: 'fuzz.dat', text: decodeText(bytes) });
  const time = timeOfMjd(57809, 43_500);
  predictor.within(time, time.plus(86_400));
  if (!Number.isFinite(predictor.phaseAt(time).fraction)) throw new Error('the phase is not finite');
}
