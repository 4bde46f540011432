// The programs run for about a millisecond, since they must also run under qemu. To be timed, `main` is called again
// and again in one process, each time with the program's variables and heap as they first were.
import { copyFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { llvmTool, run } from './toolchain/index.js';

const STOPWATCH = `
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The programs leak, so the heap is an arena. A block's size lies just before it. */
enum { ALIGNMENT = 16 };
static _Alignas(ALIGNMENT) char arena[1 << 28];
static size_t used;

void *malloc(size_t size) {
  if (size > sizeof arena || used + size + 2 * ALIGNMENT > sizeof arena) abort();
  size_t *block = (size_t *)(arena + used + ALIGNMENT);
  block[-1] = size;
  used += ALIGNMENT + (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  return block;
}
void free(void *block) {}
void *calloc(size_t count, size_t size) { return memset(malloc(count * size), 0, count * size); }
void *realloc(void *block, size_t size) {
  size_t had = block ? ((size_t *)block)[-1] : 0;
  return size <= had ? block : memcpy(malloc(size), block, had);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

extern char variables_start[], variables_end[];
int __real_main(void);

int __wrap_main(int count, char **arguments) {
  static char output[1 << 16];
  setvbuf(stdout, output, _IOFBF, sizeof output);
  size_t size = variables_end - variables_start;
  char *variables = memcpy(malloc(size), variables_start, size);
  size_t used_at_first = used;
  double seconds = 0, enough = atof(arguments[1]);
  long calls = 0;
  for (; seconds < enough; calls++) {
    memcpy(variables_start, variables, size);
    used = used_at_first;
    double started = now();
    if (__real_main() != 0) return 1;
    seconds += now() - started;
  }
  printf("%.9f", seconds / calls);
  return 0;
}
`;

const LINKER_SCRIPT = `SECTIONS {
  .variables : { variables_start = .; *program.o(.data .data.* .bss .bss.*) variables_end = .; }
} INSERT AFTER .data;`;

export interface Lap {
  /** The mean of one call of `main`. */
  readonly seconds: number;
  /** The distinct lines that the calls printed. */
  readonly output: string;
}

/** Links an object for x86-64, in C or C++, in a new folder within `scratch`. */
export async function linkWithStopwatch(object: string, scratch: string): Promise<string> {
  const folder = mkdtempSync(join(scratch, 'timed-'));
  const [copy, source, script, executable] = ['program.o', 'stopwatch.c', 'variables.ld', 'timed'].map((name) =>
    join(folder, name),
  );
  copyFileSync(object, copy);
  writeFileSync(source, STOPWATCH);
  writeFileSync(script, LINKER_SCRIPT);
  const flags = ['-O2', '-fno-builtin', '-static', '-fuse-ld=lld', '-Wl,--wrap=main', '-T', script];
  await run(llvmTool('clang'), [...flags, copy, source, '-lstdc++', '-lm', '-o', executable]);
  return executable;
}

export async function timeFor(executable: string, seconds: number): Promise<Lap> {
  const lines = (await run(executable, [`${seconds}`])).split('\n');
  return { seconds: Number(lines.pop()), output: [...new Set(lines)].join('\n') };
}
