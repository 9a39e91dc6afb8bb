import { formatValue } from '../format.js';
import type { Button, Cell, Figure, Value } from '../spec.js';
import { element, swatch } from './dom.js';
import { cssColour } from './palette.js';

function valueOf(cell: Cell): Value {
  return typeof cell === 'object' && cell !== null ? cell.value : cell;
}

function buttonElement({ value, name, request }: Button): HTMLElement {
  const button = element('button', '', value);
  button.ariaLabel = name;
  button.dataset.request = JSON.stringify(request);
  return button;
}

function cellContent(cell: Cell): Node | string {
  if (typeof cell !== 'object' || cell === null) return formatValue(cell);
  if ('request' in cell) return buttonElement(cell);
  const key = cell.colour !== undefined && swatch(cssColour(cell.colour));
  return element('span', cell.tone ? `badge ${cell.tone}` : 'keyed', key, formatValue(cell.value));
}

/** Numbers line up on the right, and only long text wraps. */
function columnClass(cells: readonly Cell[]): string {
  const values = cells.map(valueOf);
  if (values.some((value) => typeof value === 'number' || /^[−-]?\d[\d,.]*(e-?\d+)?$/.test(value ?? '')))
    return 'number';
  return values.some((value) => typeof value === 'string' && value.length > 28) ? 'prose' : '';
}

export function tableElement(columns: readonly string[], rows: readonly (readonly Cell[])[]): HTMLElement {
  const classes = columns.map((_, index) => columnClass(rows.map((row) => row[index])));
  const head = element('tr', '', ...columns.map((column, index) => element('th', classes[index], column)));
  const body = rows.map((row) =>
    element('tr', '', ...row.map((cell, index) => element('td', classes[index], cellContent(cell)))),
  );
  return element('table', '', element('thead', '', head), element('tbody', '', ...body));
}

export function figureElement({ label, value, unit, note, tone }: Figure): HTMLElement {
  const text = formatValue(value);
  const suffix = unit !== undefined && text !== formatValue(undefined) && element('small', '', ` ${unit}`);
  return element(
    'div',
    `figure ${tone ?? ''}`,
    element('div', 'label', label),
    element('div', text.length > 10 ? 'value long' : 'value', text, suffix),
    note !== undefined && element('div', 'note', note),
  );
}
