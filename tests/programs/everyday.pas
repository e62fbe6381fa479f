{ for … in, bit operations, and what math and sysutils are used for. }
program everyday;
uses math, sysutils;
type colour = (red, green, blue);
var c: colour; ch: char; i: longint; b: byte; big: int64; x: real; s: string; cs: set of colour;
    counts: array [0..2] of integer;

function next: integer;
begin i += 1; next := i end;

begin
  for c in colour do write(c, ' ');
  include(cs, blue); include(cs, red); include(cs, green); exclude(cs, green);
  for c in cs do begin write(c, ' '); cs := [] end;
  s := 'a b'; for ch in s + '!' do if ch <> ' ' then write(ch);
  for i in [3, 1..2] do write(i);
  writeln;
  i := 0; counts[next] := 2; counts[i] += 3; x := 9; x /= 2; x -= 1; s += 'c'; writeln(i, counts[1], x:4:1, s);
  b := 5; i := -8; big := 1;
  writeln(b and 6, ' ', b or 2, ' ', b xor 1, ' ', not b, ' ', not i, ' ', i shr 1, ' ', big shl 40, ' ', 2 ** 10);
  writeln(max(1, 2), min(x, 2):4:1, floor(-x), ceil(x), sign(-x), round(x), round(x + 1), inrange(b, 1, 5));
  writeln(power(2, 0.5):0:4, log10(1000):6:2, log2(8):6:2, logn(3, 81):6:2, hypot(3, 4):6:2, frac(x):5:1, int(x):5:1);
  writeln(tan(1):0:3, arcsin(1):7:3, arccos(0):7:3, arctan2(1, -1):7:3, radtodeg(pi):7:1, degtorad(90):7:3);
  writeln(sinh(1):0:3, cosh(1):7:3, tanh(1):7:3, roundto(1234.0, 2):7:0);
  writeln(inttostr(-7) + inttohex(255, 4), floattostr(x), ' ', floattostr(1e20), ' ', floattostr(0.00001));
  writeln(strtoint('40') + strtointdef('x', 2), strtofloat('1.25'):5:2, trystrtoint('9', i), i, trystrtoint('', i));
  writeln('[', trim('  a '), trimleft(' b '), trimright(' c '), ']', leftstr('hello', 2), rightstr('hello', 2));
  writeln(uppercase('a1'), sametext('Ab', 'aB'), comparestr('a', 'b') < 0, comparetext('B', 'a') > 0);
  writeln(stringreplace('aXbxc', 'x', '--', [rfReplaceAll, rfIgnoreCase]), stringreplace('aaa', 'a', 'b', []));
  writeln(format('%5d|%-5d|%.3d|%f|%8.3f|%-3s|%x|100%%', [1, 2, 3, 1.5, x, 'a', 255]));
  writeln(random(100), ' ', random(100), ' ', random:0:6);
  randseed := 5; writeln(random(1000), ' ', maxint)
end.
