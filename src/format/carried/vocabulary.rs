//! Words that many grammars have, the likeliest first in each list. They are part of format 2.

/// The numbers below this come first among the words, so that a number is its own id.
pub const NUMBERS: usize = 21;

pub const MARKS: &str = r#"
    ( ) , ; : { } = [ ] . + - * < > == -> / ! <= >= != && || :: => @ | & % ? _ ^ += << >> := .. # ~
    -= ** <- ++ $ \ ' *= -- ... /= |= &= ^= %= <<= >>= === !== <> |> :- #[ ..= ==> <=> " ` ?. ?? ;;
"#;

pub const KEYWORDS: &str = "
    if else true false return let in for while fn type function const import as int bool not and or
    var match struct enum new then string class do case with from use pub public end def break
    continue null void module is where mut static of extends private this self include export
    interface package assert float default switch try catch throw loop impl trait namespace begin
    data val fun func print set select when until using extern char double long unsigned byte
    boolean nil none except finally raise yield async await lambda pass elif main
    global final abstract override virtual protected internal external implements super typedef
    union sizeof goto inline record array list map forall exists mod div xor to by on all any
    table create insert update delete into values order group join limit rule define declare
    procedure program repeat unless rec ref out input output call constant macro template
    operator property get init constructor require requires ensures assume invariant
    i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 uint str unit add sub mul eq ne lt le gt ge neg shl shr
    local proc load store ret br jmp jump mov push pop cast alloc free ptr phi label nop halt cmp
    some ok error read write open close run check test skip exit log println input field value
    method object event state action model node edge relation query fact axiom theorem lemma
    sort domain range min max sum count len size number integer real text bytes tuple vector option
    alias implicit instance deriving foreign native pure volatile register auto short signed
    typeof instanceof undefined defer go spawn send receive channel process signal wire reg
    message service optional required version name id key index at each foreach step times
    pre post always never next eventually implies iff otherwise elseif elsif endif done only
    allow deny include exclude start stop target source config env time this that no yes off
";

pub const NAME_PARTS: &str = "
    expr expression type s statement list name stmt ident identifier op decl literal comma term
    def declaration function block definition param arg value id item program 1 2 call
    field var string number parameter argument variable body pattern path atom _
    primary unary binary assign assignment operator if lit module file 0 3 4 5 int integer
    bool constant const import struct enum class method member attribute annotation factor
    add mul and or not sum product compare comparison eq equality relational additive
    multiplicative logical bit shift prefix postfix suffix infix cast index access tuple array
    map record object set key pair entry element case match arm branch clause condition else
    while for loop return let binding lambda fn func fun signature generic typed simple basic
    base top level unit source start root opt optional maybe non empty sep separated tail
    rest inner open closed no with of ref reference qualified symbol label keyword token
    comment doc float num str char boolean exp ty kind spec modifier visibility rule command
    instruction directive section header line variant constructor property interface namespace use
    paren spanned span tier bin un cmp rel arith 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20
    sub div mod xor pow power neg negation logic bitwise ternary conditional range cond comp mult
    precedence prec atomic app apply application abs compound local global named one more many plus
    semi semicolon colon dot arrow brace bracket parenthesized delimited separator trailing left right
    assoc node box boxed located loc raw any all part head init initializer declarator specifier
    primitive builtin pointer vec vector slice dict dictionary collection sequence seq group
    upper lower case word text quoted hex decimal numeric digit real nat signed unsigned size
    typ pat val attr sig elem instr inst stat prog defn dec decs ctor cons lhs rhs lvalue l r
    formal actual result input output target operand operation opcode register address immediate
    data alias trait impl package include export extern external public private mut mutability
    proc procedure routine macro template instance component port scope context environment env
    query relation predicate fact constraint formula goal sort quantifier quantified bound where
    switch do break continue try catch throw print assert test guard action event state transition
    flow control jump iteration selection selector projection subscript accessor application chain
    table column row select from join order by as in is to on at new self this null true false
    document schema config option setting flag meta version tag message service resource model
    script code chunk suite main entry end compilation translation toplevel ast parse syntax grammar
    full single multi multiple other extra special normal regular plain short long first last next
    without only nested anonymous anon closure implicit explicit default static abstract concrete
    enumeration union product unit void byte bytes character double floating point length count
    disjunction conjunction implication equal equals less greater than addition multiplication
    exponent minus star err error eol newline space inline small common unusual rare general
    structure qualifier implementation sign parentheses heading aggregate creation extension feature
    statements semantic requirement description content text note title version library ns
    typing kinded parametric poly mono higher lower nested wrapped wrapper inside outer own
    check goal proof theorem lemma axiom law production alternative choice repeat regex
";

/// The model knows the words of a group by one meaning.
pub const SYNONYMS: &str = r"
    expr expression exp formula, stmt statement stat command, ident identifier id name symbol word,
    type ty typ sort, decl declaration def definition defn dec define declare, op operator opcode,
    list s seq sequence many, literal lit constant, function fn func fun method proc procedure routine,
    param parameter formal, arg argument actual, var variable, number num int integer numeric decimal nat,
    string str, bool boolean, block body suite, program file module prog document script chunk root start,
    item part element elem entry toplevel, pattern pat, atom primary atomic, assign assignment,
    add additive sum addition arith, mul mult multiplicative product multiplication, and conjunction,
    or disjunction, cmp compare comparison comp rel relational, eq equality equal, logic logical,
    bit bitwise, unary un prefix, binary bin infix, postfix suffix, pow power exponent, neg negation,
    cond condition conditional ternary, attribute attr annotation decorator, import include use using,
    struct record, class interface trait, field property member, call app apply application,
    opt optional maybe, comma sep separated delimited, spanned span located loc node box boxed,
    level tier prec precedence, paren parenthesized, value val, signature sig, ref reference,
    instruction instr inst, constructor ctor cons variant, case arm branch, match switch, float real double,
    simple basic base primitive builtin, modifier visibility, array vec vector, map dict dictionary object,
    char character, pub public, null nil none, return ret, i32 i64 i16 i8 u8 u16 u32 u64 uint, jmp jump goto,
    requires ensures require pre post, lvalue lhs place target, namespace package, index subscript
";
