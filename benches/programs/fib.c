// Benchmark: recursive fib(32), run five times (calls and returns)
#include <stdio.h>
int fib(int n) {
  if (n < 2) return n;
  else return fib(n - 1) + fib(n - 2);
}
int main(void) {
  for (int i = 1; i <= 5; i++)
    printf("%d\n", fib(32));
}
