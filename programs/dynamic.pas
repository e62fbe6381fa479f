{ An array sized at run time. Try: break mkd }
program dynamic;

proc squares (value n: int);
  var a: array [1..n] of int;
      i: int;
begin
  i := 1;
  while i <= n do
    a[i] := i * i;
    i := i + 1
  od;
  writeln(a[n])
end;

begin squares(2); squares(4) end.
