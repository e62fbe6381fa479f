{ Benchmark: the product of two matrices of reals, again and again. }
program matrix;
const n = 120;
type square = array [1..n, 1..n] of real;
var a, b, c: square;
    i, j, pass: integer;
procedure multiply(var x, y, z: square);
var i, j, k: integer; sum: real;
begin
  for i := 1 to n do
    for j := 1 to n do begin
      sum := 0;
      for k := 1 to n do sum := sum + x[i, k] * y[k, j];
      z[i, j] := sum
    end
end;
begin
  for i := 1 to n do
    for j := 1 to n do begin a[i, j] := i + j / 4; b[i, j] := i - j / 2 end;
  for pass := 1 to 15 do multiply(a, b, c);
  writeln(round(c[n, n]):1)
end.
