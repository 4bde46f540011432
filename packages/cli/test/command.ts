import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const ROOT = join(__dirname, '../../..');
export const EXAMPLE = join(__dirname, '../example/sensor.mir');

jest.setTimeout(300_000);

/** Bundles the command as users get it, and gives each test an empty folder to run it in. */
export function useCommand() {
  // Inside the repository, where the bundle finds the packages that it leaves out.
  const bundle = join(ROOT, 'dist', `test-${process.pid}`);
  const bin = join(bundle, 'spillway.js');
  let folder = '';
  beforeAll(() => execFileSync(process.execPath, [join(__dirname, '../scripts/bundle.js'), bundle]));
  afterAll(() => rmSync(bundle, { recursive: true, force: true }));
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'spillway-test-'));
    mkdirSync(join(folder, 'tmp'));
  });
  afterEach(() => rmSync(folder, { recursive: true, force: true }));

  const path = (name) => join(folder, name);

  function start(command, args, { input = '', env = {} } = {}) {
    const child = spawn(command, args, { cwd: folder, env: { ...process.env, TMPDIR: path('tmp'), ...env } });
    const streams = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (streams.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (streams.stderr += text));
    child.stdin.on('error', () => {}).end(input);
    const result = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...streams }));
    });
    return { child, result };
  }

  return {
    bin,
    path,
    start: (args, options = {}) => start(process.execPath, [bin, ...args], options),
    run: (args, options = {}) => start(process.execPath, [bin, ...args], options).result,
    runOther: (command, args, options = {}) => start(command, args, options).result,
    read: (name) => readFileSync(path(name), 'utf8'),
    write(name, content) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    },
  };
}

export const SUCCESS = { status: 0, stderr: '' };

export const SUM = `sir 1
target rv32e

function größe {
entry:
  %a:gpr[fixed x10], %b:gpr[fixed x11] = arguments
  %sum:gpr = add %a, %b
  return %sum[fixed x10] !terminator
}
`;

/** A `.sir` function with more values live at once than RV32E has registers. */
export function crowded(name, count) {
  const values = Array.from({ length: count }, (_, index) => `%v${index}`);
  const code = [...values.map((value) => `${value}:gpr = load`), ...values.map((value) => `store ${value}`)];
  return `function ${name} {\nentry:\n  ${code.join('\n  ')}\n  return !terminator\n}\n`;
}

/** Functions that are quick to allocate, yet long enough for a worker to start with `aggressive`. */
export function ballast() {
  const body = '  nop\n'.repeat(5000);
  return Array.from(
    { length: 20 },
    (_, index) => `function ballast${index} {\nentry:\n${body}  return !terminator\n}\n`,
  );
}
