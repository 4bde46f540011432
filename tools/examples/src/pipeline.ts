/** A pipeline of one's own: another spiller, one more pass, and a listener. */
import { allocatedBlocks, FunctionBuilder, type MachineFunction } from '@spillway/ir';
import {
  applyPasses,
  finishAllocation,
  passesFor,
  replacePass,
  startAllocation,
  type Pass,
  type PipelineEvent,
} from '@spillway/pipeline';
import { layeredWithHoles } from '@spillway/spill-holes';
import { findTarget } from '@spillway/target-descriptions';
import { map, of, Subject } from 'rxjs';

const target = findTarget('rv32e')!;

/** A loop that keeps `count` sums. */
function sums(count: number): MachineFunction {
  const builder = new FunctionBuilder(target, `sums${count}`);
  const [entry, loop, exit] = [builder.block('entry'), builder.block('loop'), builder.block('exit')];
  const sample = builder.value('gpr', 'sample');
  loop.emit('lw', [{ def: sample }]);
  for (let index = 0; index < count; index++) {
    const sum = builder.value('gpr', `sum${index}`);
    entry.emit('lw', [{ def: sum }]);
    loop.emit('add', [{ def: sum }, { use: sum }, { use: sample }]);
    exit.emit('sw', [{ use: sum }]);
  }
  loop.emit('bnez', [{ use: sample }], { terminator: true });
  exit.emit('ret', [], { terminator: true });
  entry.edge(loop);
  loop.edge(loop, { probability: 0.9 });
  loop.edge(exit);
  return builder.build();
}

const warnOfHotReloads: Pass = {
  name: 'hot-reloads',
  run(state) {
    const { fn, flow, allocation } = state;
    for (const { block, steps } of allocatedBlocks(fn, state.target, allocation!)) {
      const reloads = steps.filter(({ kind }) => kind === 'reload').length;
      if (reloads > 0 && flow!.loops.depth[block] > 0) console.log(`  warning: ${fn.blockNames[block]} reloads`);
    }
    return state;
  },
};

const standard = passesFor({ preset: 'jit', spiller: layeredWithHoles });
const passes = replacePass(standard, 'color', (color) => [color, warnOfHotReloads]);

const events = new Subject<PipelineEvent>();
events.subscribe((event) => {
  if (event.kind === 'started') console.log(event.fn.name);
  if (event.kind === 'pass' && event.pass === 'spill') console.log(`  spilled by ${event.state.spills!.algorithm}`);
});

const allocated = of(3, 30).pipe(
  map(sums),
  startAllocation(target, { events }),
  applyPasses(passes, { events }),
  finishAllocation({ events }),
);
await allocated.forEach(({ stats }) => console.log(`  checked; the choice is ${stats.status}`));
