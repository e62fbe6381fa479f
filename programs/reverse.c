// A linked list is turned round in place, and freed. Try: break reversed
#include <stdio.h>
#include <stdlib.h>

struct cell {
  int key;
  struct cell *next;
};

struct cell *push(int key, struct cell *rest) {
  struct cell *c = malloc(sizeof(struct cell));
  c->key = key;
  c->next = rest;
  return c;
}

struct cell *reversed(struct cell *p) {
  struct cell *done = NULL;
  while (p != NULL) {
    struct cell *rest = p->next;
    p->next = done;
    done = p;
    p = rest;
  }
  return done;
}

int main(void) {
  struct cell *list = NULL;
  for (int i = 1; i <= 5; i++)
    list = push(i, list);
  list = reversed(list);
  while (list != NULL) {
    struct cell *first = list;
    printf("%d\n", first->key);
    list = first->next;
    free(first);
  }
  return 0;
}
