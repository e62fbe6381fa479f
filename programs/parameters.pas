{ A var parameter is an address. Try: break bump }
program parameters;
var a, b: integer;

procedure bump(copy: integer;
               var same: integer);
begin
  copy := copy + 1;
  same := same + 1
end;

begin
  a := 10; b := 20;
  bump(a, b);
  writeln(a, ' ', b)
end.
