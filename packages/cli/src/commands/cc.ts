import type { Command } from 'commander';

export const OWN_OPTIONS = `  --spillway-preset=NAME    as --preset of allocate; likewise -objective, -spiller,
                            -effort, -seconds, -jobs, -disable and -target
  --spillway-stats=FILE     add a line of JSON to FILE for each function
  --spillway-verify         also prove LLVM's instructions after allocation
                            against those before, by LLVM's own facts
  --spillway-no-server      allocate in a process of this build's own, with the
                            same result (also SPILLWAY_SERVER=off)
  --spillway-llvm=FOLDER    where clang of LLVM 22 is (default: $SPILLWAY_LLVM,
                            then PATH)`;

const HELP = `
Every argument goes to clang, except these:
${OWN_OPTIONS}
  --spillway-report=FILE    write a page that explains the spills; best with -g.
                            FOLDER/ collects them for spillway report
  --spillway-version        print what identifies this compiler, for caches
  --spillway-leave-to-llvm  let LLVM allocate a file that Spillway refuses, such
                            as one for an undescribed machine, and say so

Examples:
  spillway cc -O2 main.c util.c -o program
  spillway cc --target=riscv32-unknown-elf -march=rv32emc -mabi=ilp32e -Os -c main.c
  spillway cc -O2 -g -Rpass-missed=regalloc -c main.c
  make CC=spillway-cc CXX=spillway-c++
  CC=spillway-cc CXX=spillway-c++ cmake -B build`;

function addCompiler(program: Command, name: string, driver: string, mode: readonly string[]): void {
  const command = program
    .command(name)
    .description(`compile as ${driver} does, with Spillway as the register allocator`)
    .argument('[arguments...]', "clang's options and input files")
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .addHelpText('after', HELP)
    .action(async () => {
      // Commander would drop a `--`, which means something to clang too.
      const args = program.args.slice(1);
      if (args.length === 0 || args[0] === '--help' || args[0] === '-h') command.help();
      const { runCc } = await import('../cc/run-cc.js');
      await runCc(args, mode);
    });
}

export function addCcCommand(program: Command): void {
  addCompiler(program, 'cc', 'clang', []);
}

export function addCxxCommand(program: Command): void {
  addCompiler(program, 'c++', 'clang++', ['--driver-mode=g++']);
}
