/** The server under load and faults. Every build must end with the right object or a clear error. */
import { Random } from '@spillway/testing/internal';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inScratch } from '../compiler.js';
import { damage, damageTable, recordRequest, send } from './messages.js';
import { Workshop, type Status } from './workshop.js';

export interface ServerOptions {
  readonly spillway: string;
  /** For the trial of memory. The others take a share of it. */
  readonly files: number;
  readonly trials: readonly string[];
}

type Trial = (workshop: Workshop, files: number, random: Random) => Promise<string>;

const CROWD = 64;
const MOST_MEMORY_BYTES = 1e9;

function tally(words: readonly string[], ...allowed: string[]): string {
  const counts = [...new Set(words)].sort().map((word) => `${words.filter((own) => own === word).length} ${word}`);
  if (!words.every((word) => allowed.includes(word))) throw new Error(counts.join(', '));
  return counts.join(', ');
}

async function started(workshop: Workshop): Promise<Status> {
  await workshop.command('server', 'start');
  const status = await workshop.status();
  if (!status) throw new Error('the server does not start');
  return status;
}

const kills: Trial = async (workshop, files, random) => {
  let [isOver, servers] = [false, 0];
  const building = workshop.buildMany(Math.ceil(files / 20), 8).finally(() => (isOver = true));
  const kill = async (): Promise<void> => {
    while (!isOver) {
      await sleep(random.below(600));
      if (random.chance(0.7)) random.pick([...workshop.clients])?.kill('SIGKILL');
      const server = random.chance(0.3) ? await workshop.status() : undefined;
      if (server && process.kill(server.pid, 'SIGKILL')) servers++;
    }
  };
  const [endings] = await Promise.all([building, kill()]);
  return `${tally(endings, 'right', 'clear error', 'killed')}; ${servers} servers killed`;
};

/** The folder is a small file system that only this build sees. */
const fullCache: Trial = async (workshop) => {
  const cache = join(workshop.folder, 'cache');
  mkdirSync(cache);
  const endings = [];
  for (const filling of [':', 'head -c 64k /dev/zero > "$0/filling"']) {
    const script = `mount -t tmpfs -o size=64k none "$0" && ${filling} && SPILLWAY_CACHE_DIR="$0" exec "$@"`;
    const isolated = ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, cache];
    endings.push(await workshop.build([...isolated, process.execPath, workshop.spillway, 'cc']));
  }
  return tally(endings, 'clear error');
};

const twoVersions: Trial = async (workshop) => {
  const [own, copy] = [dirname(workshop.spillway), join(workshop.folder, 'other')];
  const { socket } = await started(workshop);
  const version = /(\w+)\.sock$/.exec(socket)?.[1] ?? '';
  cpSync(join(own, 'plugin'), join(copy, 'plugin'), { recursive: true });
  writeFileSync(join(copy, 'package.json'), '{ "type": "module" }');
  for (const name of readdirSync(own).filter((file) => /\.c?js$/.test(file)))
    writeFileSync(
      join(copy, name),
      readFileSync(join(own, name), 'utf8').replaceAll(version, 'f'.repeat(version.length)),
    );
  const other = new Workshop(join(copy, 'spillway.js'), workshop.folder);
  try {
    const [compiler, { pid }] = [[process.execPath, other.spillway, 'cc'], await started(other)];
    const endings = await Promise.all([workshop.buildMany(16, 4), workshop.buildMany(16, 4, compiler)]);
    if (pid === (await started(workshop)).pid) throw new Error('one server has both versions');
    return tally(endings.flat(), 'right');
  } finally {
    await other.command('server', 'stop');
    rmSync(copy, { recursive: true });
  }
};

const messages: Trial = async (workshop, files, random) => {
  const request = await recordRequest(workshop);
  const { socket, pid } = await started(workshop);
  const answers = [await send(socket, damageTable(request))];
  tally([await workshop.build()], 'right');
  for (let left = Math.ceil(files / 5); left > 0; left--) answers.push(await send(socket, damage(random, request)));
  tally([await workshop.build()], 'right');
  if ((await workshop.status())?.pid !== pid) throw new Error('the server died');
  return tally(answers, 'served', 'refused');
};

const memory: Trial = async (workshop, files) => {
  const { pid } = await started(workshop);
  const perBatch = Math.ceil(files / 20);
  const expected = await workshop.buildBatch(perBatch, workshop.flagsWithoutServer);
  const endings = [];
  const megabytes = [];
  for (let part = 0; part < 10; part++) {
    for (const objects of await Promise.all([workshop.buildBatch(perBatch), workshop.buildBatch(perBatch)]))
      endings.push(...objects.map((object, index) => (object.equals(expected[index]) ? 'right' : 'wrong')));
    const status = await workshop.status();
    if (status?.pid !== pid) throw new Error('the server died');
    if (status.memoryBytes > MOST_MEMORY_BYTES) throw new Error(`the server has grown to ${status.memoryBytes} bytes`);
    megabytes.push(Math.round(status.memoryBytes / 1e6));
  }
  return `${tally(endings, 'right')}; after each tenth, ${megabytes.join(', ')} MB`;
};

export const TRIALS: Readonly<Record<string, Trial>> = {
  crowd: async (workshop) => tally(await workshop.buildMany(2 * CROWD, CROWD), 'right'),
  kills,
  'full-cache': fullCache,
  'stale-socket': async (workshop) => {
    process.kill((await started(workshop)).pid, 'SIGKILL');
    return tally(await workshop.buildMany(8, 8), 'right');
  },
  'two-versions': twoVersions,
  messages,
  memory,
};

/** Reports a line for each trial, and throws at the first that fails. */
export function tryServer({ spillway, files, trials }: ServerOptions, report: (line: string) => void): Promise<void> {
  return inScratch(async (folder) => {
    const outside = { ...process.env };
    // A server leaves its reproducers in the temporary folder.
    Object.assign(process.env, { SPILLWAY_SERVER_DIR: join(folder, 'server'), TMPDIR: folder });
    try {
      const workshop = await new Workshop(spillway, folder).open();
      for (const name of trials) {
        const trial = TRIALS[name](workshop, files, new Random(files, name.length));
        report(`${name}: ${await trial.finally(() => workshop.command('server', 'stop'))}`);
      }
    } finally {
      for (const name of ['SPILLWAY_SERVER_DIR', 'TMPDIR']) Reflect.deleteProperty(process.env, name);
      Object.assign(process.env, outside);
    }
  });
}
