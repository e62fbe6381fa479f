#include <stdio.h>
int calls, total;
int noted(int v) { calls++; total += 100; return v; }
int main(void) {
  int a = 17, b = -5, v[4] = {1, 2, 3, 4}, i = 0;
  printf("%d %d %d %d\n", a / b, a % b, -a / 5, -a % 5);
  printf("%d %d %d %d %d %d\n", a & 12, a | 6, a ^ 3, ~a, a << 3, b >> 1);
  printf("%d %d %d %d\n", 7 && 3, 0 || 9, !a, 1 + 2 * 3 < 8 == 1 | 2);
  i = (0 && noted(1)) + (1 || noted(1)) + (1 && noted(0));
  printf("%d %d\n", i, calls);
  printf("%d\n", a > 0 ? b > 0 ? 1 : 2 : 3);
  i = 0;
  v[i++] += 10; v[++i]--; v[i--] <<= 2;
  printf("%d %d %d %d\n", v[0], v[1], v[2], i);
  total += noted(1);
  total -= noted(2);
  printf("%d\n", total);
  a = b = i = (a = 3, a + 1);
  a *= 3; a /= 2; a %= 4; a |= 8; a &= 14; a ^= 1; a >>= 1;
  printf("%d %d\n", a, b++);
  char c = 127, old = c++;
  printf("%d %d %d %d\n", old, c, (char) 300, '\377');
  printf("%d %d %d\n", 0x7fffffff, 017, -2147483647 - 1);
}
