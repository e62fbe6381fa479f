#include <stdio.h>
const char *names[] = {"zero", "one"};
int length(const char *s) { const char *end = s; while (*end) end++; return end - s; }
int main(void) {
  char word[] = "a:b; " "c\t\"d\"";
  printf("[%5d] [%-5d] [%05d] [%+d] [% d] [%.3d] [%*d]\n", 42, 42, -42, 42, 42, 7, -4, 1);
  printf("[%x] [%#X] [%o] [%u] [%c] [%3c] 100%%\n", 255, 255, 8, -1, 'k', 'k');
  printf("[%s] [%6s] [%-6s] [%.2s] // no comment\n", word, names[1], names[0], names[0]);
  int written = printf("grün\n");
  printf(written > 5 ? "%d bytes\n" : "few\n", written);
  for (char *s = "ü\n"; *s; s++) putchar(*s);
  printf("%d\n", length(word));
  puts(names[1]);
}
