import type { Command } from 'commander';

const HELP = `
Every argument goes to clang, except these:
  --spillway-preset=NAME    as --preset of allocate; likewise -spiller, -effort,
                            -seconds, -jobs and -target
  --spillway-llvm=FOLDER    where clang and llc of LLVM 22 are (default:
                            $SPILLWAY_LLVM, then PATH)
  --spillway-leave-to-llvm  let LLVM allocate a file that Spillway refuses, such
                            as one with C++ exception handlers, and say so

Examples:
  spillway cc -O2 main.c util.c -o program
  spillway cc --target=riscv32-unknown-elf -march=rv32emc -mabi=ilp32e -Os -c main.c
  make CC="spillway cc"
  CC="spillway cc" cmake -B build`;

export function addCcCommand(program: Command): void {
  const command = program
    .command('cc')
    .description('compile as clang does, with Spillway as the register allocator')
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
      await runCc(args);
    });
}
