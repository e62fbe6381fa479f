{ A linked list is turned around. Try: break new }
program list;
type link = ^node;
     node = record
       key: integer; next: link
     end;
var head, rest, p: link; i: integer;

begin
  rest := nil;
  for i := 1 to 3 do begin
    new(p); p^.key := i;
    p^.next := rest; rest := p
  end;
  head := nil;
  while rest <> nil do begin
    p := rest; rest := p^.next;
    p^.next := head; head := p
  end;
  writeln(head^.key)
end.
