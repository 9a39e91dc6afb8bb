import { z } from 'zod';
import { InputError, quote } from '../../core/input/input-error.js';
import { checkSettings, formatKey } from '../../core/input/settings.js';
import { trim } from '../../core/maps.js';
import { phasesOf } from '../../core/pulsar/table-phases.js';
import { decodeTable, encodeTable } from '../../proto/codec.js';
import type { TimingTable } from '../../proto/messages.js';
import { utcSetting } from '../commands/command-request.js';
import { type StationPorts, utcText } from '../station-ports.js';
import type { Pulsar } from '../timing/pulsar.js';
import type { ModelLibrary } from './model-library.js';
import { type OfferedFile, nameOf, pulsarWith } from './offered-file.js';
import { type Preview, compareTables } from './preview.js';
import type { TableKeeper } from './table-keeper.js';
import type { Uplink } from './uplink.js';
import { type Upload, isFinished, isUnderWay } from './upload.js';
import { checkSamePulsar } from './wrong-pulsar.js';

const MAX_PREVIEWS = 8;
const MAX_UNDER_WAY = 64;
const FOREIGN_WARNING =
  "the table on board was made from another model than this station's; what this file does not give comes from this station's";

const optionsSchema = z.strictObject({
  previewId: z.string().optional(),
  allowJump: z.boolean().default(false),
  activate: z.boolean().default(false),
  at: utcSetting.optional(),
});

interface Offer {
  readonly model: Pulsar;
  upload?: Upload;
}

/** Where an operator's file becomes an upload: first a preview of what it would change, then the upload itself. */
export class UploadDesk {
  private readonly offers = new Map<string, Offer>();

  constructor(
    private readonly context: StationPorts,
    private readonly models: ModelLibrary,
    private readonly keeper: TableKeeper,
    private readonly uplink: Uplink,
  ) {}

  preview(file: OfferedFile, radiusKm: number): Preview {
    const model = pulsarWith(file, this.models);
    if (!this.keeper.onBoard) {
      throw new InputError(
        'upload',
        'the flight software has not been heard, so mission time is unknown',
        'check the link',
      );
    }
    const table = this.keeper.build(model);
    const doubts = checkSamePulsar(model, table, this.models, nameOf(file));
    if (this.keeper.isForeign(model.name)) doubts.push(FOREIGN_WARNING);
    const active = this.activeTable(model.name);
    const change = active && compareTables(active, table, this.context.now(), radiusKm);
    const id = this.context.newId();
    this.offers.set(id, { model });
    trim(this.offers, MAX_PREVIEWS);
    const { start, end } = phasesOf(table);
    const warnings = [...doubts, ...model.warnings, ...model.model.warningsFor(start, end)];
    const { pulsar, origin } = table;
    return {
      id,
      pulsar,
      origin,
      start: utcText(start),
      end: utcText(end),
      bytes: encodeTable(table).length,
      warnings,
      change,
    };
  }

  /** Asked again for the same preview, it gives the same upload, unless that one is finished with. */
  upload(previewId: string, options: unknown, by: string): Upload {
    const { allowJump, activate, at } = checkSettings(options, optionsSchema, (path) => formatKey(['upload', ...path]));
    const offer = this.offers.get(previewId);
    if (!offer)
      throw new InputError('upload.previewId', `${quote(previewId)} is not a recent preview`, 'preview the file again');
    if (offer.upload && !isFinished(offer.upload)) return offer.upload;
    if (this.uplink.all().filter(isUnderWay).length >= MAX_UNDER_WAY) {
      throw new InputError('upload', `${MAX_UNDER_WAY} uploads are under way`, 'check the link, and try later');
    }
    const table = this.keeper.build(offer.model);
    const activation = activate || at ? { at } : undefined;
    offer.upload = this.keeper.upload(table, { by, modelId: this.models.add(offer.model), allowJump, activation });
    return offer.upload;
  }

  private activeTable(pulsar: string): TimingTable | undefined {
    const summary = this.keeper.held(pulsar, 'active');
    if (!summary) return undefined;
    const base64 = this.uplink.uploadOf(summary)?.base64;
    return base64 ? decodeTable(Buffer.from(base64, 'base64')) : this.keeper.foreign.tableOf(summary);
  }
}
