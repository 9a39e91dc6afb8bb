import type { Block } from '../spec.js';
import { BlockView } from './block-view.js';
import { element } from './dom.js';

/** Blocks side by side. Given new ones, it updates in place those whose kind and title are unchanged. */
export class BlockGrid {
  readonly root = element('div', 'grid');
  private views = new Map<string, BlockView>();

  constructor(blocks: readonly Block[] = []) {
    this.update(blocks);
  }

  update(blocks: readonly Block[]): void {
    const earlier = this.views;
    this.views = new Map();
    for (const [index, block] of blocks.entries()) {
      const key = `${index} ${block.kind} ${block.title}`;
      const view = earlier.get(key) ?? new BlockView();
      earlier.delete(key);
      view.update(block);
      this.views.set(key, view);
      if (this.root.children[index] !== view.root) this.root.insertBefore(view.root, this.root.children[index] ?? null);
    }
    for (const view of earlier.values()) view.remove();
  }
}
