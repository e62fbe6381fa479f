{$mode iso}
{ Each goto lands in the incarnation that its static link leads to, whatever was half done. }
program jumps(output);
label 1, 02, 9;
var i: integer;

procedure level(n: integer; procedure escape);
  label 5;
  procedure back;
  begin goto 5 end;
  function deep(k: integer): integer;
  begin
    if k = 0 then escape;
    deep := 1 + deep(k - 1)
  end;
begin
  if n = 3 then i := 1 + deep(4)
  else if n = 1 then level(n + 1, back)
  else level(n + 1, escape);
  write('never');
5: write(n:2);
  if n = 0 then goto 9
end;

procedure nothing;
begin end;

begin
  i := 0;
1: i := i + 1;
  if i > 3 then goto 2;
  write(i:2);
  goto 1;
2: for i := 1 to 5 do if i = 2 then level(1, nothing);
9: writeln('!')
end.
