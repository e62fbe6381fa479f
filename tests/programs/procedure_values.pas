{$mode objfpc}
{ Procedures in variables, elements, fields and results, and arrays of any length. }
program values;
type operation = function (a, b: integer): integer;
     action = procedure;
     entry = record sign: char; apply: operation end;
     row = array [1..3] of integer;

function plus(a, b: integer): integer; begin result := a + b end;
function times(a, b: integer): integer; begin result := a * b end;
procedure tick;
  const calls: integer = 0;
begin calls += 1; write(calls) end;

const table: array [1..2] of entry = ((sign: '+'; apply: @plus), (sign: '*'; apply: @times));

function chosen(sign: char): operation;
  var e: entry;
begin
  result := nil;
  for e in table do if e.sign = sign then result := e.apply
end;

function fold(f: operation; const a: array of integer): integer;
  var i: integer;
begin
  result := a[0];
  for i := 1 to high(a) do result := f(result, a[i])
end;

procedure double(var a: array of integer);
  var i: integer;
begin for i := low(a) to high(a) do a[i] *= 2; write(fold(@plus, a), ' ') end;

procedure list(names: array of string);
  var name: string;
begin write(length(names), ':'); for name in names do write(name, ';') end;

function from(n: integer): row;
begin result[1] := n; result[2] := n + 1; result[3] := n + 2 end;

var f: operation; steps: array [1..2] of action; r: row; p: ^integer;
begin
  writeln(assigned(f), f = nil);
  f := @plus;
  writeln(f(1, 2), ' ', table[2].apply(3, 4), ' ', chosen('*')(5, 6), f = @plus, f <> chosen('*'), assigned(chosen('?')));
  steps[1] := @tick; steps[2] := steps[1]; steps[1]; steps[2](); tick; writeln;
  r := from(4); double(r); writeln(fold(@times, r), ' ', fold(f, [1, r[1], 100]), ' ', from(7)[3]);
  list(['ab', 'c']); list([]); writeln;
  p := @r[2]; p^ += 1; writeln(r[2])
end.
