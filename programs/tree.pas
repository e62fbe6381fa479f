{ A search tree grows in the heap. Try: break new }
program tree;
type link = ^node;
     node = record
       key: integer;
       left, right: link
     end;
var root: link;

procedure insert(var t: link; k: integer);
begin
  if t = nil then begin
    new(t); t^.key := k;
    t^.left := nil; t^.right := nil
  end
  else if k < t^.key then insert(t^.left, k)
  else insert(t^.right, k)
end;

begin
  root := nil;
  insert(root, 5); insert(root, 2);
  insert(root, 8); insert(root, 3);
  writeln(root^.left^.right^.key)
end.
