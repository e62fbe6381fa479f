{ Benchmark: large data. Two million cells, all rewritten again and again. }
program table;
const n = 2000000;
var cells: array [1..n] of integer;
    pass, i: integer;
begin
  for pass := 1 to 40 do
    for i := 1 to n do cells[i] := i + pass;
  writeln(cells[n]:1)
end.
