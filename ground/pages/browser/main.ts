// Draws the page that `renderPage` embedded.
import type { Page, Section } from '../spec.js';
import { BlockGrid } from './block-grid.js';
import { element } from './dom.js';

function sectionElement({ title, blocks }: Section): HTMLElement {
  return element('section', '', title !== undefined && element('h2', '', title), new BlockGrid(blocks).root);
}

const page = JSON.parse(document.getElementById('page')?.textContent ?? '') as Page;
const subtitle = page.subtitle !== undefined && element('p', 'subtitle', page.subtitle);
const sections = page.sections.filter(({ blocks }) => blocks.length > 0).map(sectionElement);
document.body.append(
  element(
    'main',
    '',
    element('header', 'masthead', element('div', 'brand', 'xnav-hil'), element('h1', '', page.title), subtitle),
    ...sections,
    element('footer', '', 'Drag across a plot to zoom, and double-click to undo. Click a legend to hide a series.'),
  ),
);
