/** A folder with a server of its own, and small files to build through it. */
import { llvmTool, run, ToolFailure } from '@spillway/bench/toolchain';
import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt, wordsOf, type Compiler } from '../compiler.js';

const DEADLINE_SECONDS = 120;
const KINDS = 16;

/** What the trials read of `spillway server status --json`. */
export interface Status {
  readonly socket: string;
  readonly pid: number;
  readonly memoryBytes: number;
}

/** How a build ended. Anything else is thrown. */
export type Ending = 'right' | 'clear error' | 'killed';

/** Sixteen files whose loops have more values than registers. */
function sourceOf(kind: number): string {
  const values = Array.from({ length: 14 + kind }, (_, index) => `v${index}`);
  const steps = values.map((value, index) => `${value} += ${values[(index + kind + 1) % values.length]} >> 3;`);
  return `unsigned next(void);
    unsigned f(int n) {
      unsigned ${values.map((value) => `${value} = next()`).join(', ')};
      while (n--) { ${steps.join(' ')} if (v0 & 1) v1 ^= next(); }
      return ${values.join(' ^ ')};
    }`;
}

export class Workshop {
  /** The clients that are running. */
  readonly clients = new Set<ChildProcess>();
  /** What gives clang the plugin and this folder's server. */
  flags: string[] = [];
  /** The same without a server, for the objects that are taken as right. */
  flagsWithoutServer: string[] = [];
  private readonly expected: Buffer[] = [];
  private builds = 0;

  constructor(
    readonly spillway: string,
    readonly folder: string,
  ) {}

  async open(): Promise<this> {
    this.flags = wordsOf(await this.command('flags', '--spillway-verify'));
    this.flagsWithoutServer = wordsOf(await this.command('flags', '--spillway-no-server'));
    for (let kind = 0; kind < KINDS; kind++) {
      writeFileSync(this.source(kind), sourceOf(kind));
      const object = join(this.folder, 'expected.o');
      await run(llvmTool('clang'), [...this.flagsWithoutServer, '-O1', '-c', this.source(kind), '-o', object]);
      this.expected.push(readFileSync(object));
    }
    return this;
  }

  source(kind: number): string {
    return join(this.folder, `${kind % KINDS}.c`);
  }

  command(...args: string[]): Promise<string> {
    return run(process.execPath, [this.spillway, ...args]);
  }

  /** Undefined if no server listens. */
  async status(): Promise<Status | undefined> {
    const text = await attempt(() => this.command('server', 'status', '--json'));
    return text instanceof ToolFailure ? undefined : (JSON.parse(text) as Status);
  }

  /** Builds the next file. `compiler` takes the place of clang with the flags. */
  async build([command, ...own]: Compiler = [llvmTool('clang'), ...this.flags]): Promise<Ending> {
    const number = this.builds++;
    const object = join(this.folder, `built-${number}.o`);
    const client = spawn(command, [...own, '-O1', '-c', this.source(number), '-o', object], {
      stdio: ['ignore', 'ignore', 'pipe'],
      timeout: DEADLINE_SECONDS * 1000,
    });
    let errors = '';
    client.stderr.on('data', (text) => (errors += text));
    this.clients.add(client);
    const [status, signal] = await new Promise<unknown[]>((done) => client.on('close', (...ending) => done(ending)));
    this.clients.delete(client);
    const made = existsSync(object) ? readFileSync(object) : undefined;
    rmSync(object, { force: true });
    if (made && !made.equals(this.expected[number % KINDS])) throw new Error(`build ${number} left a wrong object`);
    if (signal === 'SIGKILL') return 'killed';
    if (status === 0 && made) return 'right';
    if (status === 1 && !made && /spillway: (?!internal fault)/.test(errors)) return 'clear error';
    throw new Error(
      `build ${number} ${signal === 'SIGTERM' ? 'hangs' : `ended with ${String(status ?? signal)}`}: ${errors}`,
    );
  }

  /** Builds `count` files in one run of clang's front end, whose start takes longer than they do. Each is a client of its own. */
  async buildBatch(count: number, flags = this.flags): Promise<Buffer[]> {
    const batch = mkdtempSync(join(this.folder, 'batch-'));
    const sources = Array.from({ length: count }, (_, index) => join(batch, `${index}.c`));
    sources.forEach((source, index) => writeFileSync(source, sourceOf(index % KINDS)));
    const own = flags.flatMap((flag) =>
      /^(-Xclang|--)/.test(flag) ? [] : flag.startsWith('-fplugin=') ? ['-load', flag.slice('-fplugin='.length)] : flag,
    );
    await run('env', [
      '-C',
      batch,
      llvmTool('clang'),
      '-cc1',
      ...own,
      '-O1',
      '-emit-obj',
      ...sources.map((source) => basename(source)),
    ]);
    const objects = sources.map((source) => readFileSync(source.replace(/c$/, 'o')));
    rmSync(batch, { recursive: true });
    return objects;
  }

  /** `count` builds, `atOnce` at a time. */
  async buildMany(count: number, atOnce: number, compiler?: Compiler): Promise<Ending[]> {
    const endings: Promise<Ending>[] = [];
    const work = async (): Promise<void> => {
      while (endings.length < count) await endings[endings.push(this.build(compiler)) - 1];
    };
    await Promise.all(Array.from({ length: atOnce }, work));
    return Promise.all(endings);
  }
}
