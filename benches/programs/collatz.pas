{ Benchmark: division. It finds the longest Collatz sequence. }
program collatz;
var start, n, steps, best: int64;
begin
  best := 0;
  for start := 1 to 200000 do begin
    n := start; steps := 0;
    while n <> 1 do begin
      if n mod 2 = 0 then n := n div 2 else n := 3 * n + 1;
      steps := steps + 1
    end;
    if steps > best then best := steps
  end;
  writeln(best:1)
end.
