{ Variants with and without a tag, nested, in the heap and as constants. }
program shapes(output);
type kind = (square, disc, box, dot);
     shape = record
       id: integer;
       case k: kind of
         square, box: (w, h: integer);
         disc: (r: real; case filled: boolean of true: (colour: char); false: ());
         dot: ()
     end;
     either = record case integer of 1: (i: integer); 2: (c: array [1..2] of char) end;
const unit_box: shape = (id: 9; k: box; w: 1; h: 2);
var s: array [1..3] of shape; p: ^shape; e: either; i: integer;

procedure grow(var n: integer);
begin n := n + 1 end;

begin
  s[1] := unit_box; grow(s[1].w);
  with s[2] do begin r := 1.5; k := disc; filled := true; colour := 'r' end;
  new(p); p^.k := square; p^.w := 3; p^.h := 3; s[3] := p^; dispose(p);
  for i := 1 to 3 do
    with s[i] do
      case k of
        square, box: writeln(w * h);
        disc: writeln(r:0:1, colour)
      end;
  e.i := 4; write(e.i); e.c[1] := 'a'; e.c[2] := 'b'; writeln(e.c)
end.
