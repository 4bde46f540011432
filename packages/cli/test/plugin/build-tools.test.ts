import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { describeWithToolchain } from '../../../../tools/bench/test/with-toolchain.js';
import { ROOT, SUCCESS } from '../command.js';
import { usePlugin } from './support.js';

const { bin, path, read, run, runOther, write } = usePlugin();

const SENSOR = readFileSync(join(ROOT, 'packages/cli/example/sensor.c'));
const RV32E = ['--target=riscv32-unknown-elf', '-march=rv32em', '-mabi=ilp32e', '-O2'];

const bytesOf = (name) => readFileSync(path(name));
const tool = (program, args, env = {}) =>
  runOther(program, args, { env: { PATH: `${path('bin')}:${process.env.PATH}`, ...env } });
const testWith = (...programs) => {
  const isThere = (name) => process.env.PATH.split(':').some((folder) => existsSync(join(folder, name)));
  return process.env.CI || programs.every(isThere) ? test : test.skip;
};

/** Links the executables as npm does. */
function install(bundle) {
  rmSync(path('bin'), { recursive: true, force: true });
  mkdirSync(path('bin'));
  const { bin: names } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name in names) symlinkSync(names[name].replace('dist', bundle), path(`bin/${name}`));
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

describeWithToolchain('spillway-cc and spillway-c++', () => {
  beforeEach(() => {
    install(dirname(bin));
    write('sensor.c', SENSOR);
  });

  testWith('cmake', 'ninja')('CMake and Ninja build for Cortex-M with a toolchain file', async () => {
    write(
      'cortex-m4.cmake',
      `set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_C_COMPILER spillway-cc)
set(CMAKE_CXX_COMPILER spillway-c++)
foreach(language C CXX)
  set(CMAKE_\${language}_COMPILER_TARGET thumbv7em-none-eabi)
  set(CMAKE_\${language}_FLAGS_INIT "-mcpu=cortex-m4 -ffreestanding -fno-exceptions")
endforeach()
set(CMAKE_EXE_LINKER_FLAGS_INIT "-nostdlib -fuse-ld=lld")
`,
    );
    write(
      'CMakeLists.txt',
      'cmake_minimum_required(VERSION 3.20)\nproject(node C CXX)\nadd_executable(node sensor.c start.cpp)\n',
    );
    write('board.h', 'extern "C" void report_statistics(int, int);\n');
    write(
      'start.cpp',
      '#include "board.h"\nextern "C" {\nshort read_sample() { return 1; }\nvoid transmit(unsigned) {}\nvoid _start() { report_statistics(8, 0); }\n}\n',
    );
    const configured = await tool('cmake', [
      '-G',
      'Ninja',
      '-B',
      'out',
      '--toolchain',
      path('cortex-m4.cmake'),
      '-DCMAKE_BUILD_TYPE=RelWithDebInfo',
    ]);
    expect(configured).toMatchObject({
      ...SUCCESS,
      stdout: expect.stringContaining('CXX compiler identification is Clang 22'),
    });
    expect(await tool('spillway', ['report', '-o', 'r.html', 'ninja', '-C', 'out'])).toMatchObject(SUCCESS);
    expect(read('r.html')).toMatch(/"subtitle":"cortex-m4.*"low_pass".*"_start"/);
    expect((await tool('llvm-readelf-22', ['-h', 'out/node'])).stdout).toMatch(/EXEC.*Machine: +ARM/s);
    expect((await tool('ninja', ['-C', 'out', '-t', 'deps'])).stdout).toContain('board.h');
  });

  testWith('autoconf')('an autoconf script finds what is there, and not what is missing', async () => {
    write(
      'configure.ac',
      `AC_INIT([hello], [1])
AC_PROG_CC
AC_CHECK_FUNCS([puts no_such_function])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
`,
    );
    write('Makefile.in', 'CC = @CC@\nCFLAGS = @CFLAGS@ @DEFS@ --spillway-stats=stats\nhello:\n');
    write(
      'hello.c',
      '#include <stdio.h>\n#if HAVE_PUTS && !HAVE_NO_SUCH_FUNCTION\nint main(void) { puts("hello"); }\n#endif\n',
    );
    expect(await tool('autoconf', [])).toMatchObject(SUCCESS);
    expect(await tool('./configure', ['CC=spillway-cc'])).toMatchObject(SUCCESS);
    expect(await tool('make', [])).toMatchObject(SUCCESS);
    expect((await tool('./hello', [])).stdout).toBe('hello\n');
    expect(JSON.parse(read('stats')).name).toBe('main');
  });

  testWith('ccache')('ccache hits for the same Spillway and preset, and for no other', async () => {
    async function compile(check, ...more) {
      rmSync(path('log'), { force: true });
      const env = {
        CCACHE_DIR: path('cache'),
        CCACHE_STATSLOG: path('log'),
        CCACHE_COMPILERCHECK: check,
        SPILLWAY_SERVER_IDLE: '5',
      };
      expect(await tool('ccache', ['spillway-cc', ...RV32E, ...more, '-c', 'sensor.c'], env)).toMatchObject(SUCCESS);
      return /^(direct|preprocessed)_cache_hit$/m.test(read('log')) ? 'hit' : 'miss';
    }
    const checks = ['mtime', 'content', '%compiler% --spillway-version'];
    for (const check of checks) expect([await compile(check), await compile(check)]).toEqual(['miss', 'hit']);
    const balanced = bytesOf('sensor.o');
    expect(await compile('mtime', '--spillway-preset=jit')).toBe('miss');
    expect(bytesOf('sensor.o')).not.toEqual(balanced);

    // A new version differs from this one by the hash of its code, which bundling also puts in the executables.
    const [, build] = (await run(['cc', '--spillway-version'])).stdout.split(' ');
    cpSync(dirname(bin), path('new'), { recursive: true });
    write('new/package.json', '{ "type": "module" }');
    for (const name of readdirSync(path('new')).filter((own) => /\.c?js$/.test(own)))
      write(`new/${name}`, read(`new/${name}`).replaceAll(build, '0'.repeat(build.length)));
    for (const name of ['command.cache', 'command.compiler.cache']) rmSync(path(`new/${name}`));
    install(path('new'));
    for (const check of checks) expect([check, await compile(check)]).toEqual([check, 'miss']);
    await tool('spillway', ['server', 'stop']);
  });

  testWith('distcc', 'distccd')('distcc gives the same object as a local run', async () => {
    await tool('spillway-cc', [...RV32E, '-c', 'sensor.c', '-o', 'local.o']);
    // The daemon has an installation of its own. It will not stay root, so all that it needs is open to others.
    cpSync(dirname(bin), path('remote/dist'), { recursive: true });
    cpSync(join(ROOT, 'dist/plugin-cache'), path('remote/cache'), { recursive: true });
    write('remote/package.json', '{ "type": "module" }');
    symlinkSync('dist/spillway-cc.js', path('remote/spillway-cc'));
    write('remote/commands', `${path('remote/spillway-cc')}\n`);
    for (const folder of ['.', 'remote/cache']) chmodSync(path(folder), 0o755);
    chmodSync(path('tmp'), 0o1777);
    const port = await freePort();
    const options = [
      '--daemon',
      '--no-detach',
      '--log-stderr',
      '--verbose',
      '--jobs=1',
      '--listen=127.0.0.1',
      '--allow=127.0.0.1',
      `--port=${port}`,
    ];
    const settings = {
      DISTCC_CMDLIST: path('remote/commands'),
      SPILLWAY_CACHE_DIR: path('remote/cache'),
      SPILLWAY_SERVER: 'off',
    };
    const daemon = spawn('distccd', options, {
      env: { PATH: process.env.PATH, TMPDIR: path('tmp'), ...settings },
      detached: true,
    });
    const closed = once(daemon, 'close');
    let log = '';
    try {
      await new Promise((resolve, reject) => {
        daemon.stderr.on('data', (text) => /listening on/.test((log += text)) && resolve(undefined));
        closed.then(() => reject(new Error(log)), reject);
      });
      const env = { DISTCC_HOSTS: `127.0.0.1:${port}`, DISTCC_FALLBACK: '0', DISTCC_DIR: path('tmp') };
      expect(await tool('distcc', ['spillway-cc', ...RV32E, '-c', 'sensor.c', '-o', 'remote.o'], env)).toMatchObject(
        SUCCESS,
      );
    } finally {
      if (daemon.exitCode === null) process.kill(-daemon.pid);
      await closed;
    }
    expect(log).toContain('job complete');
    expect(bytesOf('remote.o')).toEqual(bytesOf('local.o'));
    await tool('clang-22', [...RV32E, '-c', 'sensor.c', '-o', 'clang.o']);
    expect(bytesOf('remote.o')).not.toEqual(bytesOf('clang.o'));
  });
});
