import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseReply, readFrames, requestFrame } from '../src/server/frames.js';
import { crowded, SUCCESS, SUM, useCommand } from './command.js';

const command = useCommand();
const { bin, path, read, write } = command;
const environment = (more = {}) => ({ SPILLWAY_SERVER_DIR: path('s'), SPILLWAY_SERVER_IDLE: '60', ...more });
const server = (args, env = {}) => command.run(['server', ...args], { env: environment(env) });
const status = async () => JSON.parse((await server(['status', '--json'])).stdout);
const CROWDED = `sir 1\ntarget rv32e\n${crowded('f', 20)}`;

let running;
let connections = [];
afterEach(() => {
  for (const connection of connections) connection.destroy();
  if (running && isAlive(running.pid)) process.kill(running.pid);
  [running, connections] = [undefined, []];
});

async function start(env = {}) {
  expect(await server(['start'], env)).toEqual({ ...SUCCESS, signal: null, stdout: '' });
  return (running = await status());
}

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nobody may collect a process that has ended.
    return !fs.existsSync('/proc/self') || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function until(condition) {
  while (!(await condition())) await sleep(50);
}

const frameFor = (settings, sir = CROWDED) =>
  requestFrame({ version: running.version, function: 'f', format: 'sir', ...settings }, Buffer.from(sir));

function asText(payload) {
  const reply = parseReply(payload);
  return { ...reply, body: Buffer.from(reply.body).toString() };
}

function client() {
  const connection = connect(running.socket).on('error', () => {});
  connections.push(connection);
  const replies = readFrames(connection);
  async function send(bytes) {
    connection.write(bytes);
    const { value } = await replies.next();
    return value && asText(value);
  }
  return {
    connection,
    send,
    ask: (settings = {}, sir) => send(frameFor(settings, sir)),
    control: async () => JSON.parse((await send(requestFrame({ control: 'status' }))).body),
  };
}

/** RV32E, but for some code that runs when a function is spilled. */
async function targetThat(code) {
  const table = (await command.run(['targets', 'rv32e', '--json'])).stdout;
  write('planted.mjs', `export default { ...${table}, costs: { get load() { ${code} } } };`);
  return path('planted.mjs');
}

const failed = (pattern) => ({ status: 1, text: expect.stringMatching(pattern), body: '' });

test('a server starts, gives what allocate gives, shows its work and stops', async () => {
  expect(await server(['status'])).toMatchObject({ status: 1, stdout: expect.stringContaining('No server') });
  const { pid, socket, version } = await start();
  expect(socket).toBe(path(`s/${version}.sock`));
  expect(fs.statSync(path('s')).mode & 0o777).toBe(0o700);
  const { ask } = client();
  for (const [settings, flags] of [
    [{}, []],
    [{ preset: 'jit', check: false }, ['--preset=jit']],
    [{ spiller: 'ilp,greedy', effort: '2', disable: ['splitting'] }, ['--spiller=ilp,greedy', '--disable=splitting']],
    [{ target: 'rv32e', spiller: ['layered'] }, ['--spiller=layered']],
  ]) {
    const { stdout } = await command.run(['allocate', '-', ...flags], { input: CROWDED });
    expect(await ask(settings)).toEqual({ status: 0, text: '', body: stdout });
  }
  expect(await status()).toMatchObject({ running: true, pid, functions: 4, failures: 0, clients: 1, threads: 1 });
  expect((await server(['status'])).stdout).toMatch(new RegExp(`^pid +${pid}\n[^]*4 served[^]*processor time`));
  expect(await server(['run'])).toMatchObject({ status: 1, stderr: expect.stringContaining('already listens') });

  expect(await server(['stop'])).toMatchObject(SUCCESS);
  expect(fs.readdirSync(path('s'))).toEqual([]);
  await until(() => !isAlive(pid));
  expect(await server(['stop'])).toMatchObject(SUCCESS);
});

test('bad requests get their cause, and the connection goes on', async () => {
  await start();
  const { ask, send } = client();
  expect(await ask({ version: 'other' })).toEqual(failed(/^f: this server is build \w+ .* for "other"/));
  expect(await ask({ preset: 'best' })).toEqual(failed(/^f: unknown preset "best"/));
  expect(await ask({ colour: 1 })).toEqual(failed(/^f: unknown setting "colour"/));
  expect(await ask({ seconds: -1 })).toEqual(failed(/^f: the setting "seconds" must be a positive number/));
  expect(await ask({ stats: 'relative' })).toEqual(failed(/"stats" must be an absolute path/));
  expect(await ask({ stats: path('no/folder') })).toEqual(failed(/^f: cannot write .*no such file/));
  expect(await ask({ target: 'my.yaml' })).toEqual(failed(/neither built in nor an absolute path/));
  expect(await ask({ target: path('none.yaml') })).toEqual(failed(/^f: .*none.yaml" is not a built-in target/));
  expect(await ask({}, CROWDED.replace('store %v3', 'store %%'))).toEqual(failed(/^f: <request>:\d+/));
  expect(await ask({ control: 'dance' })).toEqual(failed(/unknown control/));
  expect(await send(Buffer.from([0, 0, 0, 0]))).toEqual(failed(/too short/));
  expect(await send(Buffer.from([4, 0, 0, 0, 255, 255, 255, 255]))).toEqual(failed(/too short/));
  expect(await send(Buffer.from('\x08\0\0\0\x01\0\0\0{\0\0\0'))).toEqual(failed(/not JSON/));
  expect(await send(Buffer.from('\x08\0\0\0\x04\0\0\0null'))).toEqual(failed(/not a JSON object/));
  expect((await ask()).status).toBe(0);

  expect(await send(Buffer.from('GET / HTTP/1.1'))).toEqual(failed(/larger than the limit/));
  const cutShort = client().connection;
  await once(cutShort.end(frameFor({}).subarray(0, 30)).resume(), 'close');
  expect((await client().ask()).status).toBe(0);
});

test('frames are read however the bytes arrive', async () => {
  const frames = [requestFrame({ a: 'ü' }, Buffer.from('body')), Buffer.alloc(4), requestFrame({})];
  const bytes = Buffer.concat(frames);
  for (let size = 1; size <= bytes.length; size++) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    const payloads = [];
    for await (const payload of readFrames(chunks)) payloads.push([...payload]);
    expect(payloads).toEqual(frames.map((frame) => [...frame.subarray(4)]));
  }
});

test('statistics are appended, and an idle option is named once to each client', async () => {
  await start();
  const { ask } = client();
  const settings = { stats: path('stats'), file: 'a.c', seconds: 1 };
  expect((await ask(settings)).text).toMatch(/^--spillway-seconds has no effect with the preset balanced/);
  expect((await ask(settings, SUM)).text).toBe('');
  expect(read('stats').trimEnd().split('\n').map(JSON.parse)).toMatchObject([
    { file: 'a.c', target: 'rv32e', preset: 'balanced', name: 'f', instructions: 41 },
    { name: 'größe', spillCost: 0 },
  ]);
});

test('a change to a description, or to one that it extends, is noticed', async () => {
  await start();
  const { ask } = client();
  const settings = { target: path('mine.yaml') };
  write('mine.yaml', 'version: 1\nname: rv32e\nextends: base.yaml\n');
  write('base.yaml', 'version: 1\nname: base\nextends: rv32e\n');
  expect((await ask(settings)).body).toContain('reload');
  write('base.yaml', 'version: 1\nname: base\nextends: nothing\n');
  expect(await ask(settings)).toEqual(failed(/base.yaml.*nothing/));
  write('base.yaml', 'version: 1\nname: base\nextends: rv32i\n');
  expect(await ask(settings)).toMatchObject({ status: 0, body: expect.not.stringContaining('reload') });
});

test('a fault names the function and leaves two reproducers', async () => {
  await start();
  const reply = await client().ask({ target: await targetThat("throw new RangeError('planted');"), preset: 'jit' });
  expect(reply).toEqual(failed(/^internal fault: f: planted\n/));
  const commands = [...reply.text.matchAll(/^ {2}spillway (.*)$/gm)].map(([, line]) => line.split(' '));
  expect(commands.map(([name]) => name)).toEqual(['server', 'allocate']);
  for (const args of commands)
    expect(await command.run(args)).toMatchObject({ status: 70, stderr: expect.stringContaining('planted') });
  write('planted.mjs', read('planted.mjs').replace(/, costs: \{ get.*/, '};'));
  expect(await command.run([...commands[0], '-o', 'reply'])).toMatchObject(SUCCESS);
  expect(read('reply')).toContain('reload');
});

test.each([
  ['dies', 'process.exit(3);', /^internal fault: f: a worker thread died.*status 3\n.*\n {2}spillway server replay/],
  ['fills its heap', 'for (const all = []; ; ) all.push(new Array(1e4).fill(0.5));', /^f: out of memory/],
])('a thread that %s fails one function, and is replaced', async (_, code, message) => {
  await start({ NODE_OPTIONS: '--max-old-space-size=96' });
  const { ask } = client();
  expect(await ask({ target: await targetThat(code) })).toEqual(failed(message));
  expect((await ask()).status).toBe(0);
});

test('a thread that keeps too much memory makes way for a new one', async () => {
  await start();
  const { ask, control } = client();
  await ask({ target: await targetThat('globalThis.kept ??= new ArrayBuffer(2 ** 30); return 2;') });
  expect((await control()).threads).toBe(0);
  expect((await ask()).status).toBe(0);
});

test('an endless function holds up nobody, and ends with its client', async () => {
  await start({ SPILLWAY_SERVER_JOBS: '2' });
  const [endless, other] = [client(), client()];
  const target = await targetThat(`process.getBuiltinModule('fs').writeFileSync('${path('begun')}', ''); for (;;);`);
  endless.ask({ target }).catch(() => {});
  await until(() => fs.existsSync(path('begun')));
  expect(await other.control()).toMatchObject({ clients: 1, threads: 1 });
  expect((await other.ask()).status).toBe(0);
  expect((await other.control()).threads).toBe(2);
  endless.connection.destroy();
  await until(async () => (await other.control()).threads === 1);
  expect((await other.ask()).status).toBe(0);
  expect(await other.control()).toMatchObject({ clients: 0, functions: 2 });
});

test('many starts at once, over the socket and the lock of a killed server, leave one server', async () => {
  const { pid, socket } = await start();
  process.kill(pid, 'SIGKILL');
  await until(() => !isAlive(pid));
  fs.symlinkSync(String(pid), `${socket}.lock`);
  const starts = await Promise.all(Array.from({ length: 16 }, () => server(['start', '--socket', socket])));
  expect(starts).toMatchObject(starts.map(() => SUCCESS));
  running = await status();
  expect((await client().ask()).status).toBe(0);
  await until(() => fs.readdirSync(path('s')).length === 1);
});

test('a server exits when it is idle, but not under a client', async () => {
  const { pid } = await start({ SPILLWAY_SERVER_IDLE: '3' });
  const { ask, connection } = client();
  await sleep(3600);
  expect((await ask()).status).toBe(0);
  connection.destroy();
  await until(() => !isAlive(pid));
  expect(fs.readdirSync(path('s'))).toEqual([]);
});

test('a server exits when its socket is gone', async () => {
  const { pid, socket } = await start();
  fs.rmSync(dirname(socket), { recursive: true });
  await until(() => !isAlive(pid));
  expect((await status()).running).toBe(false);
});

test("the daemon holds none of its caller's pipes", async () => {
  const piped = [0, 1, 2, 3, 4, 40];
  const stdio = Array.from({ length: 41 }, (_, fd) => (piped.includes(fd) ? 'pipe' : 'ignore'));
  const env = { ...process.env, ...environment({ SPILLWAY_SERVER_IDLE: '600' }) };
  // This event waits for the end of every pipe.
  await once(spawn(process.execPath, [bin, 'server', 'start'], { stdio, env, cwd: path('tmp') }), 'close');
  running = await status();
  expect(running.running).toBe(true);
  if (fs.existsSync('/proc/self')) expect(fs.readlinkSync(`/proc/${running.pid}/cwd`)).toBe('/');
});

test('a socket must be in a private folder, be short, and replace no file', async () => {
  const refused = (cause) => ({ status: 1, stderr: expect.stringContaining(cause) });
  fs.mkdirSync(path('open'));
  fs.chmodSync(path('open'), 0o755);
  expect(await server(['start', '--socket', 'open/s'])).toMatchObject(refused('is open to others (mode 755'));
  fs.mkdirSync(path('s'), { mode: 0o700 });
  fs.symlinkSync('s', path('link'));
  expect(await server(['start', '--socket', 'link/s'])).toMatchObject(refused('is a symbolic link'));
  expect(await server(['start', '--socket', `s/${'x'.repeat(100)}`])).toMatchObject(refused('too long'));
  write('s/file', 'mine');
  expect(await server(['start', '--socket', 's/file'])).toMatchObject(refused('is not a socket'));
  expect([fs.readdirSync(path('s')), read('s/file')]).toEqual([['file'], 'mine']);
});

test('standard streams give the same bytes as the socket, and end with the input', async () => {
  await start();
  const frames = [frameFor({}), frameFor({ preset: 'best' }), frameFor({ preset: 'jit' }, SUM)];
  const { send } = client();
  const expected = [];
  for (const frame of frames) expected.push(await send(frame));

  const child = spawn(process.execPath, [bin, 'server', 'run', '--stdio']);
  const exit = once(child, 'exit');
  child.stdin.end(Buffer.concat(frames));
  const replies = [];
  for await (const payload of readFrames(child.stdout)) replies.push(asText(payload));
  expect([replies, await exit]).toEqual([expected, [0, null]]);
  const cutShort = await command.run(['server', 'run', '--stdio'], { input: frames[0].subarray(0, 9) });
  expect(cutShort).toMatchObject({ status: 1, stdout: expect.stringContaining('middle of a frame') });
});
