{ Benchmark: a search tree is built by recursion, and searched in a loop. }
program tree;
type link = ^node;
     node = record key: integer; left, right: link end;
var root: link;
    i, seed, found: integer;
procedure insert(var t: link; key: integer);
begin
  if t = nil then begin new(t); t^.key := key; t^.left := nil; t^.right := nil end
  else if key < t^.key then insert(t^.left, key)
  else insert(t^.right, key)
end;
function has(t: link; key: integer): boolean;
var seen: boolean;
begin
  seen := false;
  while (t <> nil) and not seen do
    if key = t^.key then seen := true
    else if key < t^.key then t := t^.left
    else t := t^.right;
  has := seen
end;
begin
  root := nil; seed := 1; found := 0;
  for i := 1 to 30000 do begin seed := seed * 1021 mod 1000003; insert(root, seed) end;
  for i := 1 to 1000000 do if has(root, i) then found := found + 1;
  writeln(found:1)
end.
