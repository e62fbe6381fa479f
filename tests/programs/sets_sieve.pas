{ The sieve on a set, and every operator on sets. }
program sieve(output);
type day = (mo, tu, we, th, fr, sa, su); days = set of day; numbers = set of 2..200;
const vowels = ['a', 'e', 'i', 'o', 'u'];
      weekend: days = [sa, su];
var left, primes: numbers; n, k: integer; c: char; work: days; seen: array [1..2] of set of char;

procedure show(s: days);
  var d: day;
begin
  for d := mo to su do if d in s then write(ord(d):1) else write('.');
  write(' ')
end;

begin
  left := [2..200]; primes := [];
  for n := 2 to 200 do
    if n in left then begin
      primes := primes + [n];
      k := n;
      while k <= 200 do begin left := left - [k]; k := k + n end
    end;
  for n := 150 to 300 do if n in primes then write(n:4);
  writeln(left = []);
  work := [mo..su] - weekend;
  show(work); show(work * [th..sa]); show(work + [su]); show([fr..mo]); writeln;
  writeln([mo] <= work, work >= weekend, work <> weekend, [] <= work, -1 in primes);
  seen[1] := vowels + ['x'..'z']; seen[2] := seen[1] - vowels;
  for c := 'a' to 'z' do if (c in seen[1]) and not (c in seen[2]) then write(c);
  writeln
end.
