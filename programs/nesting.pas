{ Static links lead to outer variables. Try: break inner }
program nesting;
var x: integer;

procedure outer;
  var y: integer;
  procedure middle;
    procedure inner;
    begin x := x + y end;
  begin inner end;
begin y := 2; middle end;

begin
  x := 40; outer; writeln(x)
end.
