#include <stdio.h>
#include <stdlib.h>
typedef struct { int x, y; } point;
struct shape { char name[8]; point corner[2]; int (*measure)(struct shape); };
struct one { int only; };
int area(struct shape s) { return (s.corner[1].x - s.corner[0].x) * (s.corner[1].y - s.corner[0].y); }
point origin(void) { point p = {0}; return p; }
point moved(int by, point p) { p.x += by; p.y -= by; return p; }
struct shape square(int n) { struct shape s = {"square", {{0, 0}, {n, n}}, area}; return s; }
struct shape table[] = {{"flat", 1, 2, 5, 4, &area}, [2] = {.measure = area}};
int grid[2][3] = {{1}, {4, 5, 6}}, *middle = &grid[1][1];
int main(void) {
  point p = moved(3, origin()), q;
  q = p; p.x = 9;
  printf("%d %d %d\n", p.x, q.x, moved(1, q).y);
  printf("%s %d %d\n", table->name, table[0].measure(table[0]), (int) (sizeof table / sizeof *table));
  printf("%d %d\n", square(4).corner[1].y, (*table[2].measure)(square(5)));
  point *many = malloc(3 * sizeof(point)), *end = many + 3;
  for (point *each = many; each < end; each++) *each = moved(each - many, q);
  printf("%d %d %d\n", (end - 1)->x, 1[many].y, (p.x > 0 ? q : p).x);
  free(many);
  struct one a, b;
  b = a; b.only = 2; a = b;
  int (*row)[3] = grid;
  printf("%d %d %d %d\n", a.only, middle[-1], row[0][2], **++row);
}
