program Literals;
var
  size: Integer;
begin
  'plum'.Print;
  12.Times(Greet);
  2.5.Print(4);
  $FF.ToString.Print;
  #9'tab'.Trim.Print;
  [Red, Green].ForEach(Paint);
  [].Print;
  'plum'[2].Print;
  size := [1, 2, 3].Count + [].Count + 'ab'[1].Width + 7.Size + 1.;
  size := Measure(TBlock(nil^)) + SizeOf(PBlock(nil)^.Tail);
  if size > 0 then 'some'.Print else 0.Print;
end.
