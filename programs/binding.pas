{ :where x tells static from dynamic. Try: break show }
program binding;
var x: integer;

procedure show;
begin writeln(x) end;

procedure hide;
  var x: integer;
begin x := 2; show end;

begin
  x := 1; hide
end.
