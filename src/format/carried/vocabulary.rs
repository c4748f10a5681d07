//! Words that many grammars have, the likeliest first. They are part of format 2.

pub const KEYWORDS: &str = "
    if else true false return let in for while fn type function const import as int bool not and or
    var match struct enum new then string class do case with from use pub public end def break
    continue null void module is where mut static of extends private this self include export
    interface package assert float default switch try catch throw loop impl trait namespace begin
    data val fun func print set select when until using extern char double long unsigned byte
    boolean nil none None True False elif except finally raise yield async await lambda pass
    global final abstract override virtual protected internal external implements super typedef
    union sizeof goto inline record array list map forall exists mod div xor to by on all any
    table create insert update delete into values order group join limit rule define declare
    procedure program repeat unless rec ref out input output call constant macro template
    operator property get init constructor require requires ensures assume invariant
    i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 uint str unit Int Bool String add sub mul eq ne lt le gt ge
";

pub const NAME_PARTS: &str = "
    expr expression type statement list name stmt ident identifier decl op literal declaration
    def term definition function block param arg id < > value comma item program 1 2 _ call
    field var string number args params parameter argument variable body pattern path atom
    primary unary binary assign assignment operator if lit module file 0 3 4 5 int integer
    bool constant const import struct enum class method member attribute annotation factor
    add mul and or not sum product compare comparison eq equality relational additive
    multiplicative logical bit shift prefix postfix suffix infix cast index access tuple array
    map record object set key pair entry element case match arm branch clause condition else
    while for loop return let binding lambda fn func fun signature generic typed simple basic
    base top level unit source start root opt optional maybe non empty sep separated tail
    rest inner open closed no with of ref reference qualified symbol label keyword token
    comment doc float num str char boolean exp ty decls stmts exprs statements parameters
    arguments fields items kind spec modifier visibility rule command instruction directive
    section header line variant constructor property interface namespace use paren spanned
    span tier bin un cmp rel arith 6 7 8 9 ,
";
