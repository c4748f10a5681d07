program Chain(input, output);
type
  Next = @Link;
  Link = record value: @integer; rest: Next end;
var
  head: Next;
  counts: external array[1..9] of integer;
  first, last: extern char;
  seen: static boolean;
  total: [external] integer;
  limit: integer; external;
  level: integer; external 'kit' name 'level';
  depth: integer external name 'depth';
procedure Clear(n: Next); extern;
begin
  new(head);
  head@.rest := nil;
  head@.value@ := ord(input@);
  if head@.value@ > 0 then Clear(head@.rest)
end.
