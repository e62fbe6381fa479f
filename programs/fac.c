// The lecture's factorial, with a frame for each call. Try: break fac if x == 1
int fac(int x) {
  if (x <= 0) return 1;
  else return x * fac(x - 1);
}

int main() {
  return fac(4);
}
