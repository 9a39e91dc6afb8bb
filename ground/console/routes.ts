// The HTTP routes, as docs/console.md lists them.
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../core/input/input-error.js';
import { checkSettings, formatKey } from '../../core/input/settings.js';
import { exportNames, exportText } from '../archive/export.js';
import { pageJson } from '../pages/document.js';
import { HOUR_S } from '../pages/format.js';
import { utcText } from '../station-ports.js';
import type { GroundStation } from '../station/ground-station.js';
import { MAX_MODEL_BYTES } from '../timing/model-file.js';
import type { Preview } from '../uplink/preview.js';
import { previewCommand } from './command-preview.js';
import { KEPT_S } from './live-history.js';
import type { LiveView } from './live-view.js';
import { jumpInWords, previewBlocks } from './station-panels.js';
import type { PreviewView } from './view.js';

type WithId = { Params: { id: string } };

/** Pieces of an export to write before the station gets a turn. */
const EXPORT_BATCH = 500;

const previewQuery = z.strictObject({ fileName: z.string().default(''), pulsar: z.string().max(64).optional() });
const uploadBody = z.looseObject({ previewId: z.string() });
const viewQuery = z.strictObject({
  hours: z.coerce
    .number()
    .positive()
    .max(KEPT_S / HOUR_S)
    .default(24),
  severity: z.enum(['info', 'warning', 'alarm']).default('info'),
});

function checked<Schema extends z.ZodType>(value: unknown, schema: Schema, place: string): z.output<Schema> {
  return checkSettings(value, schema, (path) => formatKey([place, ...path]));
}

function found<Item>(
  item: Item | undefined,
  kind: string,
  cure: string = `check the id against the ${kind} list`,
): Item {
  if (item === undefined) throw Object.assign(new Error(`there is no such ${kind}; ${cure}`), { statusCode: 404 });
  return item;
}

/** For the audit log. It is the caller's own word; the token is what was checked. */
function operatorOf({ headers }: FastifyRequest): string {
  const name = String(headers['x-xnav-by'] ?? 'console');
  if (!/^[\w.@ -]{1,40}$/.test(name))
    throw new InputError('x-xnav-by', 'this is not a name', 'use up to 40 letters, digits, points and hyphens');
  return name;
}

function previewOf(station: GroundStation, { query, body }: FastifyRequest): Preview {
  if (!Buffer.isBuffer(body) || body.length === 0)
    throw new InputError('upload', 'the file is empty', 'send its bytes as application/octet-stream');
  return station.preview({ ...checked({ ...(query as object) }, previewQuery, 'query'), bytes: body });
}

/** Weeks of archive take seconds to write, and a lockstep flight is waiting on this same process. */
async function* inTurns(pieces: Iterable<string>): AsyncIterable<string> {
  const batch: string[] = [];
  for (const piece of pieces) {
    if (batch.push(piece) < EXPORT_BATCH) continue;
    yield batch.splice(0).join('');
    await nextTurn();
  }
  yield batch.join('');
}

function statusOf(station: GroundStation, live: LiveView): object {
  const { time, epoch, status } = station;
  const estimate = live.history.estimates.items.at(-1)?.message;
  return {
    contact: live.contact(),
    scenario: station.scenario.own.name,
    time: time && utcText(time),
    estimate: estimate && { ...estimate, time: utcText(estimate.time) },
    status: status && { ...status, time: utcText(status.time), epoch: utcText(epoch), tables: station.tables() },
  };
}

function addReadRoutes(app: FastifyInstance, station: GroundStation, live: LiveView): void {
  app.get('/api/status', () => statusOf(station, live));
  app.get('/api/commands', () => station.commands());
  app.get<WithId>('/api/commands/:id', ({ params }) => found(station.command(params.id), 'command'));
  app.get('/api/tables', () => station.tables());
  app.get('/api/uploads', () => station.uploads());
  app.get<WithId>('/api/uploads/:id', ({ params }) => found(station.findUpload(params.id), 'upload'));
  app.get('/api/alarms', () => station.alarms());
  app.get<WithId>('/api/export/:id', ({ params }, reply) => {
    const name = found(
      exportNames.find((known) => known === params.id),
      'export',
      `use one of ${exportNames.join(', ')}`,
    );
    const text = exportText(name, (station.archive ?? live.history).messages());
    return reply
      .type(`text/${name.endsWith('.csv') ? 'csv' : 'plain'}; charset=utf-8`)
      .header('content-disposition', `attachment; filename="${name}"`)
      .send(Readable.from(inTurns(text)));
  });
}

function addChangeRoutes(app: FastifyInstance, station: GroundStation, live: LiveView): void {
  app.post('/api/command-previews', (request) => previewCommand(request.body, station, live.history));
  app.post('/api/commands', (request) => station.submit(request.body, operatorOf(request)));
  app.post<WithId>('/api/commands/:id/resend', (request) =>
    found(station.resend(request.params.id, operatorOf(request)), 'command'),
  );
  app.post<WithId>('/api/commands/:id/cancel', (request) =>
    found(station.cancel(request.params.id, operatorOf(request)), 'command'),
  );
  app.post('/api/previews', { bodyLimit: MAX_MODEL_BYTES }, (request) => previewOf(station, request));
  app.post('/api/uploads', (request) =>
    station.upload(checked(request.body, uploadBody, 'upload').previewId, request.body, operatorOf(request)),
  );
  app.post<WithId>('/api/alarms/:id/acknowledge', (request) =>
    found(station.acknowledge(request.params.id, operatorOf(request)), 'alarm'),
  );
}

/** These serve the page, and change with it. */
function addViewRoutes(app: FastifyInstance, station: GroundStation, live: LiveView): void {
  app.get('/api/view', ({ query }, reply) => {
    const { hours, severity } = checked({ ...(query as object) }, viewQuery, 'query');
    return reply
      .type('application/json')
      .send(pageJson(live.view({ windowS: hours * HOUR_S, leastSeverity: severity })));
  });
  app.post('/api/view/preview', { bodyLimit: MAX_MODEL_BYTES }, (request): PreviewView => {
    const preview = previewOf(station, request);
    return { id: preview.id, blocks: previewBlocks(preview), jump: jumpInWords(preview) };
  });
}

export function addRoutes(app: FastifyInstance, station: GroundStation, live: LiveView): void {
  addReadRoutes(app, station, live);
  addChangeRoutes(app, station, live);
  addViewRoutes(app, station, live);
}
