import { FunctionBuilder, type BlockBuilder, type MachineFunction, type Target, type Value } from '@spillway/ir';

const CALL_EVERY = 64;

/** Code over a fixed set of variables, each assigned many times, so that SSA construction has work to do too. */
class Generator {
  readonly builder: FunctionBuilder;
  readonly entry: BlockBuilder;
  emitted = 0;
  private readonly variables: readonly Value[];
  private state = 1;

  constructor(
    private readonly target: Target,
    variableCount: number,
  ) {
    this.builder = new FunctionBuilder(target, 'shape');
    this.entry = this.builder.block();
    this.variables = Array.from({ length: variableCount }, () => this.define(this.entry));
    this.emitted = 2 * variableCount;
  }

  define(block: BlockBuilder): Value {
    const value = this.builder.value(this.target.classes[0].name);
    block.emit('load', [{ def: value }]);
    return value;
  }

  compute(block: BlockBuilder, count: number): void {
    for (let index = 0; index < count; index++) {
      const variable = this.pick();
      if (++this.emitted % CALL_EVERY === 0)
        block.emit('call', [{ use: variable }], { calls: this.target.conventions[0].name });
      else block.emit('add', [{ def: variable }, { use: variable }, { use: this.pick() }]);
    }
  }

  branch(block: BlockBuilder, successors: readonly BlockBuilder[]): void {
    this.emitted++;
    block.emit('branch', [{ use: this.pick() }], { terminator: true });
    for (const successor of successors) block.edge(successor);
  }

  finish(block: BlockBuilder): MachineFunction {
    for (const variable of this.variables) block.emit('store', [{ use: variable }]);
    block.emit('return', [], { terminator: true });
    return this.builder.build();
  }

  private pick(): Value {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return this.variables[(this.state >>> 8) % this.variables.length];
  }
}

function longBlock(target: Target, size: number): MachineFunction {
  const code = new Generator(target, 24);
  code.compute(code.entry, size - code.emitted);
  return code.finish(code.entry);
}

/** Conditional statements, one after another. */
function appendChain(code: Generator, first: BlockBuilder, size: number, blockSize: number): BlockBuilder {
  let block = first;
  while (code.emitted < size) {
    const [taken, join] = [code.builder.block(), code.builder.block()];
    code.compute(block, blockSize - 1);
    code.branch(block, [taken, join]);
    code.compute(taken, blockSize);
    taken.edge(join);
    block = join;
  }
  return block;
}

function chainOfBlocks(target: Target, size: number): MachineFunction {
  const code = new Generator(target, 24);
  return code.finish(appendChain(code, code.entry, size, 5));
}

/** One nest, a level deeper for every 20 instructions. */
function loopNest(target: Target, size: number): MachineFunction {
  const code = new Generator(target, 16);
  const headers = Array.from({ length: Math.ceil(size / 20) }, () => code.builder.block());
  let block = code.entry;
  for (const header of headers) {
    block.edge(header);
    code.compute((block = header), 10);
  }
  for (const header of headers.toReversed()) {
    const after = code.builder.block();
    code.compute(block, 9);
    code.branch(block, [header, after]);
    block = after;
  }
  return code.finish(block);
}

/** An interpreter's loop, with a case for every 20 instructions. */
function switchInLoop(target: Target, size: number): MachineFunction {
  const code = new Generator(target, 16);
  const header = code.builder.block();
  const cases = Array.from({ length: Math.ceil(size / 20) }, () => code.builder.block());
  const exit = code.builder.block();
  code.entry.edge(header);
  code.branch(header, [...cases, exit]);
  for (const block of cases) {
    code.compute(block, 20);
    block.edge(header);
  }
  return code.finish(exit);
}

/** Each loop of the nest also has a counter, which is live through all the loops inside it. */
function nestWithCounters(target: Target, size: number): MachineFunction {
  const code = new Generator(target, 8);
  let block = code.entry;
  const loops = Array.from({ length: Math.ceil(size / 20) }, () => {
    const counter = code.define(block);
    const header = code.builder.block();
    block.edge(header);
    code.compute((block = header), 9);
    return { counter, header };
  });
  for (const { counter, header } of loops.toReversed()) {
    const after = code.builder.block();
    code.compute(block, 8);
    block.emit('step', [{ def: counter }, { use: counter }]);
    code.branch(block, [header, after]);
    block = after;
  }
  return code.finish(block);
}

function manyLiveValues(target: Target, size: number): MachineFunction {
  const code = new Generator(target, Math.min(2000, Math.floor(size / 5)));
  return code.finish(appendChain(code, code.entry, size, 50));
}

/** The values are a tenth as many as the instructions, and all are live in every block. */
function growingLiveValues(target: Target, size: number): MachineFunction {
  const code = new Generator(target, Math.ceil(size / 10));
  return code.finish(appendChain(code, code.entry, size, 10));
}

/** Each makes a function of about `size` instructions. */
export const shapes: Record<string, (target: Target, size: number) => MachineFunction> = {
  'one block': longBlock,
  'chain of blocks': chainOfBlocks,
  'loop nest': loopNest,
  'nest with counters': nestWithCounters,
  'switch in a loop': switchInLoop,
  '2,000 live values': manyLiveValues,
  'ever more live values': growingLiveValues,
};
