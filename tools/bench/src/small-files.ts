/** A C file of a few short functions that includes the usual headers. Each number gives other code. */
export function smallFile(number: number): string {
  const sums = Array.from({ length: 3 + (number % 9) }, (_, index) => `sum${index}`);
  const cases = Array.from({ length: 3 + (number % 5) }, (_, index) => index);
  return `#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { struct entry *next; char name[${16 + (number % 4) * 8}]; unsigned kind, value; };

unsigned mix${number}(const unsigned *words, size_t count) {
  unsigned ${sums.map((sum, index) => `${sum} = ${number + index}`).join(', ')};
  for (size_t at = 0; at < count; at++) {
${sums.map((sum, index) => `    ${sum} += (${sums.at(index - 1)} >> ${1 + index}) ^ words[at];`).join('\n')}
  }
  return ${sums.join(' ^ ')};
}

struct entry *intern${number}(struct entry **list, const char *name, unsigned kind) {
  for (; *list; list = &(*list)->next)
    if ((*list)->kind == kind && !strcmp((*list)->name, name)) return *list;
  struct entry *entry = *list = calloc(1, sizeof *entry);
  if (!entry) return NULL;
  strncpy(entry->name, name, sizeof entry->name - 1);
  entry->kind = kind;
  return entry;
}

int print${number}(FILE *out, const struct entry *entry, unsigned scale) {
  int written = 0;
  for (; entry; entry = entry->next) {
    switch (entry->kind) {
${cases.map((kind) => `    case ${kind}: written += fprintf(out, "%s:${kind} %u", entry->name, entry->value * scale / ${kind + number + 2}); break;`).join('\n')}
    default: return -1;
    }
  }
  return written;
}
`;
}
