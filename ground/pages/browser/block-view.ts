import type { Block, Plot } from '../spec.js';
import { element, fill, patch } from './dom.js';
import { PlotView } from './plot-view.js';
import { hasData } from './scene.js';
import { figureElement, tableElement } from './tables.js';

/** One block on a page. It can be given new data, and keeps its zoom and scroll position meanwhile. */
export class BlockView {
  readonly root = element('article');
  private readonly heading = element('header');
  private readonly title = element('h3');
  private readonly body = element('div');
  private readonly caption = element('p', 'caption');
  private plotView?: PlotView;
  private shownJson = '';

  constructor() {
    this.heading.append(this.title);
    this.root.append(this.heading, this.body, this.caption);
  }

  update(block: Block): void {
    const json = JSON.stringify(block);
    if (json === this.shownJson) return;
    this.shownJson = json;
    const isCard = block.kind !== 'figures' && (block.kind !== 'text' || block.title !== undefined);
    this.root.className = `${isCard ? 'card' : 'bare'} ${block.width ?? ''}`;
    this.body.className = `body-${block.kind}`;
    this.title.textContent = block.title ?? '';
    this.caption.textContent = block.caption ?? '';

    if (block.kind === 'figures') patch(this.body, ...block.figures.map(figureElement));
    else if (block.kind === 'text') patch(this.body, element('p', block.tone && `banner ${block.tone}`, block.text));
    else if (block.kind === 'table' && block.rows.length > 0) patch(this.body, tableElement(block.columns, block.rows));
    else if (block.kind !== 'table' && hasData(block)) this.showPlot(block);
    else this.showEmpty(block.empty ?? 'Nothing to show.');
  }

  remove(): void {
    this.closePlot();
    this.root.remove();
  }

  private closePlot(): void {
    this.plotView?.legend.remove();
    this.plotView?.close();
    this.plotView = undefined;
  }

  private showPlot(plot: Plot): void {
    if (this.plotView) return this.plotView.update(plot);
    this.plotView = new PlotView(plot);
    this.heading.append(this.plotView.legend);
    fill(this.body, this.plotView.root);
  }

  private showEmpty(text: string): void {
    this.closePlot();
    this.caption.textContent = '';
    fill(this.body, element('p', 'empty', text));
  }
}
