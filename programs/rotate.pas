{ A search tree of 15 nodes, and a rotation. Try: break rotate }
program bst;
type tree = ^node;
     node = record key: integer; left, right: tree end;
var root: tree; i: integer;

procedure insert(var t: tree; k: integer);
begin
  if t = nil then
  begin
    new(t);
    t^.key := k; t^.left := nil; t^.right := nil
  end
  else if k < t^.key then insert(t^.left, k)
  else insert(t^.right, k)
end;

procedure rotate(var t: tree);
  var l: tree;
begin
  l := t^.left;
  t^.left := l^.right;
  l^.right := t;
  t := l
end;

procedure walk(t: tree);
begin
  if t <> nil then
  begin walk(t^.left); write(t^.key, ' '); walk(t^.right) end
end;

begin
  root := nil;
  for i := 1 to 15 do insert(root, (i * 37 + 13) mod 101);
  rotate(root);
  walk(root); writeln
end.
