/** One row a block, in dominator preorder: the edges as arcs on the left, and the tree by indentation. */
import type { BlockDetail } from '../src/detail.js';
import { formatNumber } from '../src/wording.js';
import { element, shape, span } from './dom.js';

export const BLOCK_ROW_HEIGHT = 20;
const ARCS_WIDTH = 48;
const TREE_WIDTH = 64;

export class BlockGraph {
  private readonly indents: readonly number[];

  constructor(private readonly blocks: readonly BlockDetail[]) {
    const depths: number[] = [];
    for (const { dominator } of blocks) depths.push(dominator < 0 ? 0 : depths[dominator] + 1);
    const step = Math.min(12, TREE_WIDTH / depths.reduce((a, b) => Math.max(a, b), 1));
    this.indents = depths.map((depth) => ARCS_WIDTH + 12 + depth * step);
  }

  renderRow(block: number): HTMLElement {
    const { name, frequency, loopDepth } = this.blocks[block];
    const row = element('div', '', [
      span('name', name),
      span('dim', loopDepth > 0 ? `loop ${loopDepth}` : ''),
      span('figure', `×${formatNumber(frequency)}`),
    ]);
    row.style.paddingLeft = `${this.indents[block] + 8}px`;
    return row;
  }

  /** The selected block's edges stand out, and so does its way up the tree. */
  renderEdges(first: number, end: number, selected: number): Element {
    const { blocks, indents } = this;
    const middle = (block: number): number => (block + 0.5) * BLOCK_ROW_HEIGHT;
    const isInView = (a: number, b: number): boolean => Math.min(a, b) < end && Math.max(a, b) >= first;
    const dominators = new Set<number>();
    for (let block = selected; block >= 0; block = blocks[block].dominator) dominators.add(block);
    const paths = { tree: '', 'tree chosen': '', forward: '', back: '', 'forward chosen': '', 'back chosen': '' };
    const drawing = shape('svg', 'overlay graph', { 'aria-hidden': 'true' });
    blocks.forEach(({ dominator, successors }, block) => {
      if (dominator >= 0 && isInView(dominator, block)) {
        const elbow = `M${indents[dominator]} ${middle(dominator)}V${middle(block)}H${indents[block]}`;
        paths[dominators.has(block) ? 'tree chosen' : 'tree'] += elbow;
      }
      for (const next of successors) {
        if (!isInView(block, next)) continue;
        const reach = Math.min(ARCS_WIDTH - 4, 8 + 5 * Math.log2(1 + Math.abs(next - block)));
        const [from, to] = [middle(block) + 3, middle(next) - 3];
        const arc = `M${ARCS_WIDTH} ${from}h${-reach}V${to}h${reach}m-4 -2.5l4 2.5l-4 2.5`;
        const direction = next > block ? 'forward' : 'back';
        paths[block === selected || next === selected ? (`${direction} chosen` as const) : direction] += arc;
      }
    });
    for (const [className, d] of Object.entries(paths)) drawing.append(shape('path', className, { d }));
    for (let block = first; block < end; block++)
      drawing.append(shape('circle', 'node', { cx: indents[block], cy: middle(block), r: 2.5 }));
    return drawing;
  }
}
