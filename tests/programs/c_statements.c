#include <stdio.h>
#define LIMIT (2 + \
  3)
enum colour { RED, GREEN = 5, BLUE };
int next(void) { static int n = 10; return n++; }
int dense(int n) {
  int s = 0;
  switch (n) { case -1: s += 1; case 0: s += 10; break; default: s = 7; case 2: s += 100; }
  return s;
}
int sparse(enum colour c) {
  switch (c * 1000) { case RED: return 1; case BLUE * 1000: return 3; }
  return 0;
}
int main(void) {
  for (int n = -2; n < 4; n++) printf("%d ", dense(n));
  printf("%d %d %d\n", sparse(RED), sparse(GREEN), sparse(BLUE));
  int i = 0;
  do {
    if (i == 1) continue;
    switch (i) { case 2: continue; case 3: break; }
    putchar('0' + i);
  } while (++i < LIMIT);
  for (;;) { while (1) break; if (i-- == 0) goto out; putchar('.'); }
out:
  { int i = 4; { int i = next(); printf(" %d", i); } printf(" %d", i); }
  printf(" %d %d\n", i, next());
  int rounds = 2;
  switch (rounds % 3) { case 0: do { putchar('a'); case 2: putchar('b'); case 1: putchar('c'); } while (--rounds); }
  puts("");
}
