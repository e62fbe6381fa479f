{ Quicksort in place, with the array in the Variables pane. Try: break swap }
program sort;
var a: array [1..20] of integer; i, swaps: integer;

procedure swap(var x, y: integer);
  var t: integer;
begin
  t := x; x := y; y := t;
  swaps := swaps + 1
end;

procedure quick(lo, hi: integer);
  var p: integer;
  function partition: integer;
    var i, j: integer;
  begin
    i := lo;
    for j := lo to hi - 1 do
      if a[j] < a[hi] then
      begin swap(a[i], a[j]); i := i + 1 end;
    swap(a[i], a[hi]);
    partition := i
  end;
begin
  if lo < hi then
  begin
    p := partition;
    quick(lo, p - 1); quick(p + 1, hi)
  end
end;

begin
  swaps := 0;
  for i := 1 to 20 do a[i] := (i * 37) mod 53;
  quick(1, 20);
  for i := 1 to 20 do write(a[i]:3);
  writeln
end.
