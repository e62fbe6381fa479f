{ Every string routine, at the edges of its arguments. }
program edit;
type short = string[5];
const greeting = 'hello' + ', ' + 'world';
      words: array [1..3] of string[6] = ('one', 'it''s', '');
var s, t: string; n: short; i, code: integer; x: real; b: byte;
    letters: packed array [1..3] of char;

function turned(s: string): string;
begin
  if length(s) <= 1 then exit(s);
  turned := turned(copy(s, 2, 255)) + s[1]
end;

procedure shout(var s: string; tail: short);
begin s := upcase(s) + tail end;

procedure convert(s: string);
begin
  val(s, i, code); write('[', s, '] ', i, '/', code);
  val(s, x, code); writeln(' ', x:0:2, '/', code)
end;

begin
  s := greeting; n := s;
  writeln(s, '|', n, '|', n:7, '|', length(n), '|', high(n), '|', turned(s));
  writeln(copy(s, 0, 2), '|', copy(s, 11, 9), '|', copy(s, 99, 1), '|', copy(s, 3, -1), '|', copy(s, 8));
  writeln(pos('o', s), pos('wor', s), pos('', s), pos('x', s), pos('o', s, 6));
  t := s; delete(t, 0, 2); delete(t, 6, 99); insert('<', t, 0); insert('>', t, 99); insert(t, t, 3); writeln(t);
  writeln('a' < 'ab', s = greeting, n >= 'hello', '' < 'a', 'b' > s, s <> t);
  shout(t, '!!!!!!!!'); writeln(t);
  for i := 1 to 3 do write('(', words[i], ')');
  writeln(concat('a', s[1], n), lowercase('AbC'), stringofchar('-', 3));
  str(-42:5, t); write(t); str(2.5:0:2, t); write(t); x := 1.5; str(x, t); writeln(t);
  convert('17'); convert(' -3'); convert('12x'); convert(''); convert('2.5e1'); convert('$1F');
  letters := 'abc'; t := letters + letters; letters := t; writeln(t, letters, t = letters);
  t[0] := chr(2); write(t, ord(t[0])); setlength(t, 1); writeln(t);
  t := ''; for i := 1 to 300 do t := t + 'x'; writeln(length(t));
  s := 'b';
  case s of 'a', 'b': writeln('early'); 'zz': writeln('late') else writeln('other') end;
  readln(n); readln(s); readln(i, t); writeln(n, '|', s, '|', i, '|', t, '|');
  readln(s); writeln(length(s), eof)
end.
