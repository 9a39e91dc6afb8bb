// A victim takes lines of JSON on stdin, the first being its settings, and reports in lines of JSON on stdout.
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';

/** With no buffer between, so that a kill loses nothing that has been said. */
export const report = (fact) => writeSync(1, `${JSON.stringify(fact)}\n`);

/** Gives a `main()` that ends with `work`, or with stdin if `work` reads it to its end. */
export const mainOf = (work) => async () => {
  const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  await work(JSON.parse((await lines.next()).value), lines);
  process.exit();
};
