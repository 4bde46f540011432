/* More pointers than AVR has registers to hold them in, and a frame beyond the reach of a displacement. */
#include "program.h"

struct node {
  struct node *next;
  uint8_t tag;
  uint16_t key;
  uint32_t weight;
};

static OPAQUE struct node *insert(struct node *head, struct node *fresh) {
  struct node **link = &head;
  while (*link && (*link)->key < fresh->key) link = &(*link)->next;
  fresh->next = *link;
  *link = fresh;
  return head;
}

static OPAQUE void blend(uint32_t *out, const uint8_t *a, const uint16_t *b, const uint8_t *c, uint16_t *d, uint8_t n) {
  while (n--) {
    *d = (uint16_t)((unsigned)*a++ + *b++);
    *out++ += (uint32_t)*d++ * *c--;
  }
}

uint32_t run(void) {
  struct node nodes[12], *head = 0;
  uint8_t bytes[12];
  uint16_t words[12], sums[12];
  uint32_t longs[12], digest = 0;
  for (uint8_t i = 0; i < 12; i++) {
    uint32_t x = draw();
    nodes[i].tag = bytes[i] = (uint8_t)x;
    nodes[i].key = words[i] = (uint16_t)(x >> 8);
    nodes[i].weight = longs[i] = x;
    head = insert(head, &nodes[i]);
  }
  blend(longs, bytes, words, bytes + 11, sums, 11);
  for (uint8_t i = 0; i < 11; i++, head = head->next)
    digest = mix(mix(digest, head->weight + head->tag), longs[i] ^ sums[i]);
  return digest;
}

const uint32_t expected = 0x30954f08;
