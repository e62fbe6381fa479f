{ A procedure passed with its link. Try: break cupi }
program formal;

procedure twice(procedure h);
begin h; h end;

procedure count;
  var n: integer;
  procedure tick;
  begin n := n + 1 end;
begin
  n := 0; twice(tick); writeln(n)
end;

begin count end.
