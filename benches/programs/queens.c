// Benchmark: all solutions of 10 queens, repeated 60 times (recursion and global arrays)
#include <stdio.h>
#define N 10
int col[N + 1], up[2 * N + 1], down[2 * N + 1];
int count;
void place(int r) {
  for (int c = 1; c <= N; c++)
    if (col[c]) if (up[r + c]) if (down[r - c + N]) {
      if (r == N) count++;
      else {
        col[c] = 0; up[r + c] = 0; down[r - c + N] = 0;
        place(r + 1);
        col[c] = 1; up[r + c] = 1; down[r - c + N] = 1;
      }
    }
}
int main(void) {
  int total = 0;
  for (int i = 1; i <= N; i++) col[i] = 1;
  for (int i = 1; i <= 2 * N; i++) { up[i] = 1; down[i] = 1; }
  for (int pass = 1; pass <= 60; pass++) {
    count = 0; place(1); total += count;
  }
  printf("%d %d\n", count, total);
}
