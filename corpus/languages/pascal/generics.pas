unit Generics;
interface
type
  TProxy<T: interface> = class end;
  TPair<K: interface, constructor; V: record>=record Key: K end;
  TTree<T: IOrdered<T>>=class
    procedure Visit<U: interface>(Path: TArray<U>=nil);
  end;
  THandle = record
    class operator Initialize;
    class operator Finalize; inline;
    class operator Empty: THandle;
    class operator >=(a, b: THandle): Boolean;
    class operator >(a, b: THandle): Boolean;
  end;
const
  Primes: TArray<Integer>=[2, 3, 5];
var
  Rows: TArray<TArray<Byte>>=nil;
implementation
class operator THandle.Initialize;
begin
  const Odd: TArray<Byte>=[1, 3];
  if (Count>=2) and (Count >= Limit) then Exit;
end;
end.
