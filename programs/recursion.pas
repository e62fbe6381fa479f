{ Many incarnations, one predecessor. Try: break fib }
program recursion;

function fib(n: integer): integer;
begin
  if n < 2 then fib := n
  else fib := fib(n - 1) + fib(n - 2)
end;

begin
  writeln(fib(4))
end.
