{ A sorted list of names, with strings in the heap and as fields of results. }
program names;
type list = ^node;
     person = record name: string[12]; age: integer end;
     node = record who: person; next: list end;
var all, p: list; line: string;

function parsed(line: string): person;
  var at, code: integer;
begin
  at := pos(',', line);
  parsed.name := copy(line, 1, at - 1);
  val(copy(line, at + 1, 3), parsed.age, code)
end;

procedure add(var l: list; who: person);
  var n: list;
begin
  if (l <> nil) and (l^.who.name < who.name) then add(l^.next, who)
  else begin new(n); n^.who := who; n^.next := l; l := n end
end;

begin
  while not eof do begin readln(line); add(all, parsed(line)) end;
  p := all;
  while assigned(p) do begin
    with p^.who do writeln(name:14, age:4);
    p := p^.next
  end;
  with parsed('Ada,36') do writeln(name, age)
end.
