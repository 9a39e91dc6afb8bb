// The entry point of a `ScoringThread`. It answers each order once, and ends after a close, a finish or an error.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { InputError, explainFileError, messageOf } from '../../core/input/input-error.js';
import type { GuestFigures } from '../guest/settings.js';
import { type PortableScenario, reviveScenario } from '../scenario/scenario.js';
import { type Parcel, unpack } from './parcels.js';
import { Scorer, type ScorerOptions } from './scorer.js';
import type { Summary } from './summary.js';

export interface ScoringSetup {
  readonly scenario: PortableScenario;
  readonly options: ScorerOptions;
}

export type ScoringOrder =
  | { readonly parcel: Parcel }
  | { readonly close: true }
  | { readonly finish: { readonly processes?: Summary['processes']; readonly guest?: GuestFigures } };

/** An `InputError` would not cross threads as one, so its parts do. */
export interface ScoringAnswer extends Partial<Pick<InputError, 'place' | 'problem' | 'cure'>> {
  readonly summary?: Summary;
}

const port = parentPort as MessagePort;

function end(answer: ScoringAnswer): void {
  port.postMessage(answer);
  process.exit();
}

function fail(thrown: unknown): void {
  const error = explainFileError(thrown);
  if (error instanceof InputError) end({ place: error.place, problem: error.problem, cure: error.cure });
  else end({ problem: messageOf(error) });
}

function obey(scorer: Scorer, order: ScoringOrder): void {
  if ('finish' in order) return end({ summary: scorer.finish(order.finish.processes, order.finish.guest) });
  if ('close' in order) {
    scorer.close();
    return end({});
  }
  try {
    unpack(order.parcel, (item) => ('type' in item ? scorer.add(item) : scorer.addExposures(item)));
  } catch (error) {
    scorer.close();
    throw error;
  }
  port.postMessage({} satisfies ScoringAnswer);
}

process.on('uncaughtException', fail);
try {
  const { scenario, options } = workerData as ScoringSetup;
  const scorer = new Scorer(reviveScenario(scenario), options);
  port.on('message', (order: ScoringOrder) => obey(scorer, order));
} catch (error) {
  fail(error);
}
