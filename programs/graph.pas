{ A graph as adjacency lists, searched depth first. Try: break dfs }
program graph;
type vp = ^vertex; ep = ^edge;
     vertex = record name: char; seen: boolean; edges: ep end;
     edge = record dest: vp; next: ep end;
var v: array [1..5] of vp; i: integer;

procedure connect(a, b: integer);
  var e: ep;
begin
  new(e); e^.dest := v[b]; e^.next := v[a]^.edges;
  v[a]^.edges := e
end;

procedure dfs(u: vp; procedure visit(c: char));
  var e: ep;
begin
  if not u^.seen then
  begin
    u^.seen := true; visit(u^.name);
    e := u^.edges;
    while e <> nil do
    begin dfs(e^.dest, visit); e := e^.next end
  end
end;

procedure search;
  var count: integer;
  procedure note(c: char);
  begin count := count + 1; write(c) end;
begin
  count := 0; dfs(v[1], note); writeln(count)
end;

begin
  for i := 1 to 5 do
  begin
    new(v[i]); v[i]^.name := chr(64 + i);
    v[i]^.seen := false; v[i]^.edges := nil
  end;
  connect(1,2); connect(1,3); connect(2,4); connect(3,4);
  connect(4,5); connect(5,1); connect(4,2);
  search
end.
