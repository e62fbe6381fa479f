{ Benchmark: quicksort on a global array, with a procedure to swap. }
program quicksort;
const n = 600000;
var a: array [1..n] of integer;
    i, seed: integer;
procedure swap(i, j: integer);
var t: integer;
begin t := a[i]; a[i] := a[j]; a[j] := t end;
procedure sort(low, high: integer);
var i, j, pivot: integer;
begin
  i := low; j := high; pivot := a[(low + high) div 2];
  repeat
    while a[i] < pivot do i := i + 1;
    while a[j] > pivot do j := j - 1;
    if i <= j then begin swap(i, j); i := i + 1; j := j - 1 end
  until i > j;
  if low < j then sort(low, j);
  if i < high then sort(i, high)
end;
begin
  seed := 1;
  for i := 1 to n do begin seed := seed * 1021 mod 1000003; a[i] := seed end;
  sort(1, n);
  writeln(a[n div 2]:1)
end.
