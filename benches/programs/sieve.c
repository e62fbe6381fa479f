// Benchmark: sieve up to 50000, repeated 300 times (loops and array indexing)
#include <stdio.h>
#define N 50000
int flags[N + 1];
int main(void) {
  int count, total = 0;
  for (int pass = 1; pass <= 300; pass++) {
    for (int i = 1; i <= N; i++) flags[i] = 1;
    count = 0;
    for (int i = 2; i <= N; i++)
      if (flags[i]) {
        count++;
        int j = i + i;
        while (j <= N) {
          flags[j] = 0;
          j += i;
        }
      }
    total += count;
  }
  printf("%d %d\n", count, total);
}
