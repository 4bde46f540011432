// A tuner changes only the allocator. So each program's optimised bitcode is kept, and only code generation runs again;
// and counts are kept by the object's bytes, so a program whose code has not changed does not run again.
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, digest } from './cache.js';
import { textOf, type Source } from './programs.js';
import { BARE_METAL_RUNTIME } from './toolchain/bare-metal-runtime.js';
import { COUNTER_PLUGIN } from './toolchain/counter-plugin.js';
import { buildWithClang, buildWithSpillway, compileFlags, machines, measure } from './toolchain/index.js';
import type { MachineName, Measurement } from './toolchain/index.js';

export interface BuildOptions {
  /** The bundled command. */
  readonly spillway: string;
  readonly cache: string;
  /** An empty folder for this run alone. */
  readonly scratch: string;
  /** Where the latest objects are left, for a look at their code. */
  readonly objects: string;
  /** LLVM's version, since a build of another is not to be reused. */
  readonly compiler: string;
  /** As in `O2`. */
  readonly level: string;
  /** More options for `spillway cc`. */
  readonly settings: readonly string[];
  /** Builds in one step, without the kept bitcode. */
  readonly fromSource: boolean;
}

export class Builds {
  private readonly built = new Map<string, Promise<string>>();

  constructor(private readonly options: BuildOptions) {}

  /** The object that plain clang gives. */
  greedy(source: Source, target: MachineName): Promise<string> {
    const name = this.options.fromSource ? 'greedy-from-source.o' : 'greedy.o';
    return cached(join(this.folder(source, target), name), async (draft) => {
      const { file, flags } = await this.input(source, target);
      await buildWithClang(machines[target], file, draft, flags);
    });
  }

  /** The object that `spillway cc` gives with these options. It is kept for this run only. */
  spillway(source: Source, target: MachineName, options: readonly string[]): Promise<string> {
    const key = digest(source.path, target, ...options);
    if (!this.built.has(key)) this.built.set(key, this.buildOurs(source, target, options, key));
    return this.built.get(key)!;
  }

  async measure(source: Source, target: MachineName, object: string): Promise<Measurement> {
    const machine = machines[target];
    const key = digest(readFileSync(object), JSON.stringify(machine), COUNTER_PLUGIN, BARE_METAL_RUNTIME);
    const file = await cached(join(this.options.cache, 'counts', `${key}.json`), async (draft) => {
      const folder = mkdtempSync(join(this.options.scratch, 'run-'));
      const copy = join(folder, 'program.o');
      copyFileSync(object, copy);
      writeFileSync(draft, JSON.stringify(await measure(machine, copy, source.language)));
      rmSync(folder, { recursive: true });
    });
    return JSON.parse(readFileSync(file, 'utf8')) as Measurement;
  }

  private get flags(): string[] {
    return ['-fno-pic', '-fstack-size-section', `-${this.options.level}`];
  }

  private folder({ name, path }: Source, target: MachineName): string {
    const { cache, compiler, level } = this.options;
    const key = digest(compiler, textOf(path), ...compileFlags(machines[target], this.flags));
    return join(cache, 'programs', `${name}-${target}-${level}-${key}`);
  }

  private async input(source: Source, target: MachineName): Promise<{ file: string; flags: string[] }> {
    if (this.options.fromSource) return { file: source.path, flags: this.flags };
    const file = await cached(join(this.folder(source, target), 'optimised.bc'), (draft) =>
      buildWithClang(machines[target], source.path, draft, [...this.flags, '-emit-llvm']),
    );
    return { file, flags: [...this.flags, '-Xclang', '-disable-llvm-passes'] };
  }

  private async buildOurs(
    source: Source,
    target: MachineName,
    options: readonly string[],
    key: string,
  ): Promise<string> {
    const { spillway, scratch, objects, settings } = this.options;
    const { file, flags } = await this.input(source, target);
    const object = join(scratch, `${key}.o`);
    await buildWithSpillway(spillway, machines[target], file, object, [...flags, ...settings, ...options]);
    mkdirSync(objects, { recursive: true });
    copyFileSync(object, join(objects, `${source.name}.${target}.spillway.o`));
    copyFileSync(await this.greedy(source, target), join(objects, `${source.name}.${target}.greedy.o`));
    return object;
  }
}
