import type { EphemerisChoice } from '../../core/ephemeris/kernels.js';
import { samePulsar } from '../../core/pulsar/names.js';
import { modelIdOf } from '../timing/build-table.js';
import { type Pulsar, type PulsarSpec, loadPulsar } from '../timing/pulsar.js';

/** All that is needed to load a pulsar again, whatever has become of its files. */
export type ModelSource = { readonly name: string } & Pulsar['sources'];

/** Which model serves one pulsar. Models are named by the hash of their source. */
export interface ModelChoice {
  readonly pulsar: string;
  /** The model of the last table known to be active. Renewals are made from it, so they undo no operator's choice. */
  inUse: string;
  /** What the configured files held when they were last read. */
  configured?: string;
  /** Those files have changed, and are still to be uploaded. */
  isChanged?: boolean;
  /** An operator has removed it, though it is configured. */
  isRemoved?: boolean;
}

export interface SavedModels {
  readonly choices: readonly ModelChoice[];
  readonly sources: Readonly<Record<string, ModelSource>>;
}

/** The timing models that tables have been made from. */
export class ModelLibrary {
  choices: ModelChoice[];
  private readonly sources: Map<string, ModelSource>;
  private readonly loaded = new Map<string, Pulsar>();

  constructor(
    private readonly ephemeris?: EphemerisChoice,
    saved?: SavedModels,
  ) {
    this.choices = [...(saved?.choices ?? [])];
    this.sources = new Map(Object.entries(saved?.sources ?? {}));
  }

  add(pulsar: Pulsar): string {
    const id = modelIdOf(pulsar);
    this.sources.set(id, { name: pulsar.name, ...pulsar.sources });
    this.loaded.set(id, pulsar);
    return id;
  }

  load(source: PulsarSpec): Pulsar {
    return loadPulsar(source, { ephemeris: this.ephemeris });
  }

  get(id: string): Pulsar {
    const pulsar = this.loaded.get(id) ?? this.load(this.sourceOf(id));
    this.loaded.set(id, pulsar);
    return pulsar;
  }

  sourceOf(id: string): ModelSource {
    const source = this.sources.get(id);
    if (!source) throw new Error(`timing model ${id} is not in the library`);
    return source;
  }

  choiceFor(name: string): ModelChoice | undefined {
    return this.choices.find(({ pulsar }) => samePulsar(pulsar, name));
  }

  /** Takes a pulsar as its configured files now give it, and says whether that is a change. */
  configure(pulsar: Pulsar): boolean {
    const id = this.add(pulsar);
    const choice = this.choiceFor(pulsar.name);
    if (!choice) this.choices.push({ pulsar: pulsar.name, inUse: id, configured: id });
    if (!choice || choice.configured === id) return false;
    Object.assign(choice, { configured: id, isChanged: true });
    return true;
  }

  /** Stops serving the pulsars that were once configured and are not among these. Gives their names. */
  retireAllBut(pulsars: readonly Pulsar[]): string[] {
    const retired = this.choices.filter(
      ({ pulsar, configured }) => configured && !pulsars.some(({ name }) => name === pulsar),
    );
    this.choices = this.choices.filter((choice) => !retired.includes(choice));
    return retired.map(({ pulsar }) => pulsar);
  }

  /** Stops serving a pulsar, and forgets what was uploaded for it. Gives its name as the library had it. */
  remove(name: string): string | undefined {
    const choice = this.choiceFor(name);
    if (choice?.configured) Object.assign(choice, { inUse: choice.configured, isChanged: false, isRemoved: true });
    else this.choices = this.choices.filter((other) => other !== choice);
    return choice?.pulsar;
  }

  use(pulsar: string, id: string): void {
    const choice = this.choiceFor(pulsar);
    if (choice) Object.assign(choice, { inUse: id, isRemoved: undefined });
    else this.choices.push({ pulsar, inUse: id });
  }

  /** Forgets every model that is neither chosen nor among these. */
  keepOnly(ids: readonly string[]): void {
    const kept = new Set([...ids, ...this.choices.flatMap(({ inUse, configured }) => [inUse, configured])]);
    for (const id of this.sources.keys()) {
      if (kept.has(id)) continue;
      this.sources.delete(id);
      this.loaded.delete(id);
    }
  }

  snapshot(): SavedModels {
    return { choices: this.choices, sources: Object.fromEntries(this.sources) };
  }
}
