// A switch jumps through a table, and a struct is passed by value. Try: break jumpi
enum heading { NORTH, EAST, SOUTH, WEST };
struct point { int x, y; };

struct point moved(struct point p, enum heading to) {
  switch (to) {
    case NORTH: p.y++; break;
    case EAST: p.x++; break;
    case SOUTH: p.y--; break;
    default: p.x--; break;
  }
  return p;
}

int main() {
  enum heading route[] = {EAST, NORTH, EAST, WEST, NORTH};
  struct point at = {0, 0};
  for (int i = 0; i < 5; i++)
    at = moved(at, route[i]);
  return 10 * at.x + at.y;
}
