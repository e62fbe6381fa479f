{ A descriptor goes with the array. Try: break movd }
program descriptor;
var a: array [2..4] of int;

proc clear (value v: array [u..o] of int);
begin
  v[u] := 0;
  writeln(v[u] + v[o])
end;

begin
  a[2] := 5; a[3] := 6; a[4] := 7;
  clear(a);
  writeln(a[2])
end.
