{ A search tree grows in the heap. Try: break new }
program tree;
type link = ^node;
     node = record
       key: integer;
       left, right: link
     end;
var root: link;

procedure add(var t: link; k: integer);
begin
  if t = nil then begin
    new(t); t^.key := k;
    t^.left := nil; t^.right := nil
  end
  else if k < t^.key then add(t^.left, k)
  else add(t^.right, k)
end;

begin
  root := nil;
  add(root, 5); add(root, 2);
  add(root, 8); add(root, 3);
  writeln(root^.left^.right^.key)
end.
