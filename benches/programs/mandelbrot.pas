{ Benchmark: arithmetic on reals. It counts the steps of the Mandelbrot iteration over a grid. }
program mandelbrot;
var row, column, k, total: integer;
    x, y, u, v, t: real;
begin
  total := 0;
  for row := 0 to 399 do
    for column := 0 to 599 do begin
      u := column / 200 - 2; v := row / 200 - 1;
      x := 0; y := 0; k := 0;
      while (k < 150) and (x * x + y * y <= 4) do begin
        t := x * x - y * y + u;
        y := 2 * x * y + v;
        x := t;
        k := k + 1
      end;
      total := total + k
    end;
  writeln(total:1)
end.
