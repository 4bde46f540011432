/* A copying collector for the tiny language. It finds its roots by Spillway's stack maps alone. */
#include <stdlib.h>
#include <string.h>

enum { CALLEE_SAVED = 6 };

typedef struct Cell {
  long head;
  struct Cell *tail;
  struct Cell *moved;
} Cell;

/* One for each call. `items` has the registers that the function pushed, the last first, and then its roots: a word of
   its frame, or the complement of a register. */
typedef struct {
  long returnAddress, frameWords, pushedCount, rootCount, items[];
} Frame;

extern long __start_tiny_frames[], __stop_tiny_frames[];

static Cell *space;
static long used, capacity;

static const Frame *frame_at(long returnAddress) {
  for (long *at = __start_tiny_frames; at < __stop_tiny_frames;) {
    Frame *frame = (Frame *)at;
    if (frame->returnAddress == returnAddress) return frame;
    at = frame->items + frame->pushedCount + frame->rootCount;
  }
  return NULL;
}

static void forward(Cell **place) {
  Cell *old = *place;
  if (!old) return;
  if (!old->moved) {
    space[used] = *old;
    old->moved = &space[used++];
  }
  *place = old->moved;
}

/* A caller's register is wherever the nearest function below it pushed that register. */
static void forward_roots(long *stack) {
  long *registers[CALLEE_SAVED];
  for (int index = 0; index < CALLEE_SAVED; index++) registers[index] = stack++;
  for (const Frame *frame; (frame = frame_at(*stack++));) {
    for (int index = 0; index < frame->rootCount; index++) {
      long root = frame->items[frame->pushedCount + index];
      forward((Cell **)(root < 0 ? registers[~root] : stack + root));
    }
    stack += frame->frameWords;
    for (int index = 0; index < frame->pushedCount; index++) registers[frame->items[index]] = stack++;
  }
}

/* The heap is kept tight and the old one is scribbled on, so that a stale pointer shows at once. */
static void collect(Cell **argument, long *stack) {
  Cell *old = space;
  long oldCount = used;
  space = malloc((oldCount + 2) * sizeof(Cell));
  if (!space) abort();
  used = 0;
  forward(argument);
  forward_roots(stack);
  for (long scanned = 0; scanned < used; scanned++) forward(&space[scanned].tail);
  capacity = used + 2;
  if (old) explicit_bzero(old, oldCount * sizeof(Cell));
  free(old);
}

Cell *new_cell(long head, Cell *tail, long *stack) {
  if (used == capacity) collect(&tail, stack);
  space[used] = (Cell){head, tail, NULL};
  return &space[used++];
}
