/**
 * A plugin for qemu-user that counts by function. Its argument `table=FILE` lists the functions by rising address, as
 * lines of "start end"; at exit it rewrites each line as "instructions, those that touched memory, memory operations".
 * Code outside the table, such as the C library's, runs at full speed.
 */
export const COUNTER_PLUGIN = `
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Debian has no header for the plugin interface. */
typedef uint64_t Plugin;
typedef struct qemu_plugin_tb Block;
typedef struct qemu_plugin_insn Instruction;
extern void qemu_plugin_register_vcpu_tb_trans_cb(Plugin, void (*)(Plugin, Block *));
extern void qemu_plugin_register_vcpu_insn_exec_cb(Instruction *, void (*)(unsigned, void *), int flags, void *);
extern void qemu_plugin_register_vcpu_mem_cb(Instruction *, void (*)(unsigned, uint32_t, uint64_t, void *), int flags,
                                             int directions, void *);
extern void qemu_plugin_register_atexit_cb(Plugin, void (*)(Plugin, void *), void *);
extern size_t qemu_plugin_tb_n_insns(const Block *);
extern Instruction *qemu_plugin_tb_get_insn(const Block *, size_t);
extern uint64_t qemu_plugin_insn_vaddr(const Instruction *);
enum { LOADS_AND_STORES = 3 };
int qemu_plugin_version = 1;

typedef struct { unsigned long long start, end, instructions, touching, operations, last_to_touch; } Function;
static Function *functions;
static size_t function_count;

static void count_instruction(unsigned cpu, void *function) { ((Function *)function)->instructions++; }

static void count_operation(unsigned cpu, uint32_t kind, uint64_t address, void *data) {
  Function *function = data;
  function->operations++;
  if (function->last_to_touch == function->instructions) return;
  function->last_to_touch = function->instructions;
  function->touching++;
}

static int compare_to_range(const void *key, const void *element) {
  uint64_t address = *(const uint64_t *)key;
  const Function *function = element;
  return address < function->start ? -1 : address >= function->end;
}

static void instrument(Plugin plugin, Block *block) {
  for (size_t index = 0; index < qemu_plugin_tb_n_insns(block); index++) {
    Instruction *instruction = qemu_plugin_tb_get_insn(block, index);
    uint64_t address = qemu_plugin_insn_vaddr(instruction);
    Function *function = bsearch(&address, functions, function_count, sizeof(Function), compare_to_range);
    if (!function) continue;
    qemu_plugin_register_vcpu_insn_exec_cb(instruction, count_instruction, 0, function);
    qemu_plugin_register_vcpu_mem_cb(instruction, count_operation, 0, LOADS_AND_STORES, function);
  }
}

static void rewrite_table(Plugin plugin, void *path) {
  FILE *table = fopen(path, "w");
  if (!table) abort();
  for (Function *f = functions; f < functions + function_count; f++)
    fprintf(table, "%llu %llu %llu\\n", f->instructions, f->touching, f->operations);
  if (fclose(table)) abort();
}

int qemu_plugin_install(Plugin plugin, const void *about, int count, char **arguments) {
  char *path = strdup(strchr(arguments[0], '=') + 1);
  FILE *table = fopen(path, "r");
  if (!table) return 1;
  for (Function next = {0}; fscanf(table, "%llu %llu", &next.start, &next.end) == 2;) {
    functions = realloc(functions, ++function_count * sizeof(Function));
    functions[function_count - 1] = next;
  }
  fclose(table);
  qemu_plugin_register_vcpu_tb_trans_cb(plugin, instrument);
  qemu_plugin_register_atexit_cb(plugin, rewrite_table, path);
  return 0;
}
`;
