{ A goto leaves many frames at once. Try: break ujo }
program escape;
label 9;
var seen: set of char;

procedure search(word: string; at: integer);
begin
  if word[at] in seen then goto 9;
  seen := seen + [word[at]];
  write(word[at]);
  search(word, at + 1)
end;

begin
  seen := [];
  search('keller', 1);
9: writeln(' and then a letter again')
end.
