{ Knuth's test of static links. Try: break b }
program manorboy;

function a(k: integer;
    function x1; function x2;
    function x3; function x4;
    function x5): integer;
  function b: integer;
  begin
    k := k - 1;
    b := a(k, b, x1, x2, x3, x4)
  end;
begin
  if k <= 0 then a := x4 + x5
  else a := b
end;

func up: int; begin up := 1 end;
func down: int; begin down := -1 end;
func none: int; begin none := 0 end;

begin
  writeln(a(4, up, down, down, up, none))
end.
