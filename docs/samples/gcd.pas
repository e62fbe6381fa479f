program euclid;
function gcd(a, b: integer): integer;
begin
  if b = 0 then gcd := a
  else gcd := gcd(b, a mod b)
end;
begin
  writeln(gcd(84, 36))
end.
