{ Input is asked once, then replayed. Try: break mod }
program euclid;
var a, b, r: integer;

begin
  write('Two numbers: ');
  read(a, b);
  while b <> 0 do begin
    r := a mod b; a := b; b := r
  end;
  writeln('gcd ', a)
end.
