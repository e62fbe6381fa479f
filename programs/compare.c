// A sort that is given its order as a function pointer. Try: break swap
#include <stdio.h>
#define N 6

int a[N] = {31, 4, 15, 9, 26, 5};

int rising(int x, int y) { return x < y; }
int falling(int x, int y) { return x > y; }

void swap(int *p, int *q) {
  int t = *p;
  *p = *q;
  *q = t;
}

void sort(int *v, int n, int (*before)(int, int)) {
  for (int i = 1; i < n; i++)
    for (int j = i; j > 0 && before(v[j], v[j - 1]); j--)
      swap(&v[j], &v[j - 1]);
}

void show(void) {
  for (int i = 0; i < N; i++)
    printf("%d%c", a[i], i < N - 1 ? ' ' : '\n');
}

int main(void) {
  sort(a, N, rising);
  show();
  sort(a, N, falling);
  show();
  return 0;
}
