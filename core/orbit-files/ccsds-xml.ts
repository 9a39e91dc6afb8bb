// CCSDS navigation data messages in XML (505.0-B): an OEM or an OMM, alone or several inside <ndm>.
import { createRequire } from 'node:module';
import { InputError, messageOf, quote } from '../input/input-error.js';
import { type ElementSet, orbitOfElementSets } from './element-sets.js';
import { MetaBlock, OemSegments, checkOemVersion } from './oem-metadata.js';
import type { Orbit } from './orbit.js';
import { type OrbitOptions, parseStateNumber } from './state-rows.js';

/** Attributes are under `@_name` and the text under `#text`; every other key is a list of elements. */
type XmlElement = Record<string, unknown>;

const STATE_UNITS = Object.entries({ X: 'km', Y: 'km', Z: 'km', X_DOT: 'km/s', Y_DOT: 'km/s', Z_DOT: 'km/s' });

function parseXml(text: string, source: string): XmlElement {
  // Loaded here, since most runs read no XML and it takes 70 ms.
  const xml = createRequire(import.meta.url)('fast-xml-parser') as typeof import('fast-xml-parser');
  const cure = 'check that it is a whole XML file';
  if (/<!(DOCTYPE|ENTITY)/i.test(text))
    throw new InputError(source, 'it has a document type, which no CCSDS message needs', 'remove that declaration');
  const verdict = xml.XMLValidator.validate(text);
  if (verdict !== true) throw new InputError(`${source}:${verdict.err.line}`, quote(verdict.err.msg), cure);
  const parser = new xml.XMLParser({
    ignoreAttributes: false,
    removeNSPrefix: true,
    parseTagValue: false,
    processEntities: false,
    alwaysCreateTextNode: true,
    transformTagName: (name) => name.toUpperCase(),
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  try {
    return parser.parse(text) as XmlElement;
  } catch (error) {
    throw new InputError(source, quote(messageOf(error)), cure);
  }
}

/** The elements at the end of this path. */
function below(parent: XmlElement, ...path: string[]): XmlElement[] {
  return path.reduce((found, name) => found.flatMap((each) => (each[name] ?? []) as XmlElement[]), [parent]);
}

function textOf(element: XmlElement, key: string = '#text'): string {
  const text = element[key];
  return typeof text === 'string' ? text.trim() : '';
}

/** The name and text of each child. */
function fieldsOf(parent: XmlElement): [key: string, text: string][] {
  return Object.keys(parent)
    .filter((key) => /^[A-Z]/.test(key) && key !== 'COMMENT')
    .flatMap((key) => below(parent, key).map((child): [string, string] => [key, textOf(child)]));
}

function addState(vector: XmlElement, segments: OemSegments, place: string): void {
  const only = (name: string): XmlElement => {
    const found = below(vector, name);
    if (found.length === 1) return found[0];
    throw new InputError(place, `it has ${found.length} of ${name}`, 'give one each of EPOCH, X, Y, Z and their rates');
  };
  const state = STATE_UNITS.map(([name, unit]) => {
    const element = only(name);
    const stated = textOf(element, '@_units') || unit;
    if (stated.toLowerCase() !== unit) throw new InputError(place, `${name} is in ${quote(stated)}`, `give ${unit}`);
    return parseStateNumber(textOf(element), place);
  });
  segments.addState(textOf(only('EPOCH')), state, place);
}

function oemOf(messages: readonly XmlElement[], source: string, options: OrbitOptions): Orbit {
  const segments = new OemSegments(source, options);
  for (const message of messages) checkOemVersion(textOf(message, '@_version'), source);
  for (const [i, segment] of messages.flatMap((message) => below(message, 'BODY', 'SEGMENT')).entries()) {
    const place = `${source}: segment ${i + 1}`;
    const metadata = new MetaBlock();
    for (const [key, text] of below(segment, 'METADATA').flatMap(fieldsOf)) if (text) metadata.set(key, text, place);
    segments.begin(metadata, place);
    below(segment, 'DATA', 'STATEVECTOR').forEach((vector, k) =>
      addState(vector, segments, `${place}, state ${k + 1}`),
    );
  }
  return segments.finish();
}

function elementSetOf(segment: XmlElement, place: string): ElementSet {
  const blocks = [['METADATA'], ['DATA', 'MEANELEMENTS'], ['DATA', 'TLEPARAMETERS']];
  return { place, fields: new Map(blocks.flatMap((path) => below(segment, ...path)).flatMap(fieldsOf)) };
}

export function parseCcsdsXml(text: string, source: string, options: OrbitOptions): Orbit {
  const document = parseXml(text.trimStart(), source);
  const [oems, omms] = ['OEM', 'OMM'].map((kind) => [...below(document, kind), ...below(document, 'NDM', kind)]);
  if (oems.length > 0) return oemOf(oems, source, options);
  if (omms.length === 0) throw new InputError(source, 'this XML is neither an OEM nor an OMM', 'name an orbit file');
  const segments = omms.flatMap((message) => below(message, 'BODY', 'SEGMENT'));
  const sets = segments.map((segment, i) => elementSetOf(segment, `${source}: element set ${i + 1}`));
  return orbitOfElementSets(sets, source, options);
}
