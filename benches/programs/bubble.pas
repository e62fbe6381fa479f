{ Benchmark: bubble sort. }
program bubble;
const n = 5000;
var a: array [1..n] of integer;
    i, j, t, seed: integer;
begin
  seed := 1;
  for i := 1 to n do begin seed := seed * 1021 mod 1000003; a[i] := seed end;
  for i := n - 1 downto 1 do
    for j := 1 to i do
      if a[j] > a[j + 1] then begin t := a[j]; a[j] := a[j + 1]; a[j + 1] := t end;
  writeln(a[n div 2]:1)
end.
