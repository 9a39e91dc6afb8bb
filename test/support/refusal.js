import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';

/** The message of the `InputError` that this promise must reject with. */
export async function refusalOf(work) {
  const error = await work.catch((thrown) => thrown);
  expect(error).to.be.instanceOf(InputError);
  return error.message;
}
