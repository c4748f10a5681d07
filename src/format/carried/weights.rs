//! The weights that the models of `structure` start from. They are part of format 2.
//!
//! They are smoothed counts from the pruned tables of six programming languages.

/// For each place in a right side, the weights of: the end, the rule itself, a new and an old rule,
/// a mark, the closer, a new and an old word, and a new and an old open terminal.
#[rustfmt::skip]
pub const KINDS: [[u8; 10]; 34] = [
    [  2,   4,  86,  40,  27,   1,  18,   1,  12,  12], // A rule, first alternative
    [153,   3,   9,  11,   7,   1,   7,   2,   2,   6], // A rule, second
    [ 99,  16,  12,  11,  18,   1,  25,   1,   8,  10], // A rule, later
    [  3,   2, 118,  13,  48,   1,  10,   1,   2,   3], // A helper, first alternative
    [148,  11,  13,  11,   9,   1,   1,   1,   1,   5], // A helper, second
    [ 85,  13,  10,  28,  11,   3,  23,   1,  15,  10], // A helper, later
    [  2,   1,  88,  81,  22,   1,   2,   1,   1,   1], // A loop, first alternative
    [191,   1,   2,   2,   2,   1,   1,   1,   1,   1], // A loop, second
    [ 40,  10,  30,  30,  40,  20,  14,   4,   6,   6], // A loop, later
    [ 91,   1,   2,   2,   6,   2,   1,   1,  94,   1], // The terminals that no production holds
    [ 40,  10,  30,  30,  40,  20,  14,   4,   6,   6], // After an opener, alone
    [ 40,  10,  30,  30,  40,  20,  14,   4,   6,   6], // After an opener, later
    [  2,  19, 111,  55,   2,   6,   1,   1,   2,   2], // After an opener, in a bracket
    [  3,   1,  19,  10, 145,   2,  18,   1,   1,   1], // After the rule itself, alone
    [156,   1,   3,   2,   3,   2,  32,   1,   1,   1], // After the rule itself, later
    [  6,   2,   5,   5,  38, 141,   2,   1,   1,   1], // After the rule itself, in a bracket
    [149,   1,  26,   8,  15,   1,   1,   1,   1,   1], // After a new rule, alone
    [ 87,   3,  25,  17,  58,   1,   8,   1,   1,   1], // After a new rule, later
    [  2,   1,  26,   7,   6, 157,   1,   1,   1,   1], // After a new rule, in a bracket
    [ 78,   1,  24,  15,  78,   1,   3,   1,   1,   1], // After an old rule, alone
    [127,   2,  17,  11,  30,   1,  12,   1,   1,   1], // After an old rule, later
    [  6,   3,   8,   3,  21, 156,   1,   1,   1,   2], // After an old rule, in a bracket
    [ 78,  11,  21,  65,   4,   1,   1,   1,   5,  14], // After a mark, alone
    [ 86,  21,  28,  40,   3,   1,   3,   1,   1,  17], // After a mark, later
    [  7,  21,  60,  81,  11,   4,   3,   1,   1,  11], // After a mark, in a bracket
    [ 40,  10,  30,  30,  40,  20,  14,   4,   6,   6], // After a closer, alone
    [165,   3,  12,   2,  14,   1,   3,   1,   1,   1], // After a closer, later
    [ 30,   8,  22,  22,  30,  65,  11,   3,   5,   5], // After a closer, in a bracket
    [ 89,   9,  29,  50,   5,   1,   3,   1,   7,   8], // After a word, alone
    [ 19,  38,  30,  74,   6,   2,   2,   1,  16,  13], // After a word, later
    [ 40,  10,  30,  30,  40,  20,  14,   4,   6,   6], // After a word, in a bracket
    [125,   1,   6,   7,  57,   1,   1,   1,   1,   2], // After an open terminal, alone
    [ 91,   1,  23,   5,  66,   2,  12,   1,   1,   1], // After an open terminal, later
    [ 12,   3,   9,   9,  58, 100,   4,   1,   2,   2], // After an open terminal, in a bracket
];

/// Each mark with its weights at the start of a right side, after the rule itself there, and elsewhere.
#[rustfmt::skip]
pub const MARKS: [(&str, [u8; 3]); 66] = [
    ("(", [116, 37, 95]), (")", [1, 2, 1]), ("[", [58, 33, 5]), ("]", [1, 2, 1]),
    ("{", [62, 5, 56]), ("}", [1, 2, 1]), ("<", [22, 34, 10]), (">", [12, 9, 4]),
    (",", [33, 88, 93]), (";", [2, 5, 144]), (":", [48, 5, 112]), (".", [35, 46, 12]),
    ("=", [18, 46, 50]), ("+", [17, 60, 2]), ("-", [19, 43, 1]), ("*", [19, 45, 4]),
    ("/", [7, 28, 1]), ("%", [7, 5, 1]), ("!", [16, 5, 5]), ("?", [4, 5, 1]),
    ("&", [3, 7, 1]), ("|", [5, 7, 9]), ("^", [2, 5, 1]), ("~", [12, 2, 1]),
    ("@", [48, 9, 1]), ("#", [1, 2, 1]), ("$", [1, 2, 1]), ("_", [2, 2, 1]),
    ("'", [3, 10, 1]), ("\"", [1, 2, 1]), ("`", [1, 2, 1]), ("\\", [1, 2, 1]),
    ("==", [23, 11, 1]), ("!=", [10, 7, 1]), ("<=", [17, 22, 2]), (">=", [9, 7, 1]),
    ("&&", [20, 24, 1]), ("||", [12, 7, 4]), ("->", [2, 11, 19]), ("=>", [2, 5, 6]),
    ("::", [2, 5, 21]), (":=", [1, 2, 2]), ("..", [1, 2, 1]), ("...", [1, 2, 1]),
    ("<<", [3, 5, 1]), (">>", [3, 5, 1]), ("++", [1, 2, 1]), ("--", [1, 2, 1]),
    ("**", [4, 12, 1]), ("+=", [1, 2, 1]), ("-=", [1, 2, 1]), ("*=", [1, 2, 1]),
    ("/=", [1, 2, 1]), ("%=", [1, 2, 1]), ("&=", [1, 2, 1]), ("|=", [1, 2, 1]),
    ("^=", [1, 2, 1]), ("<<=", [1, 2, 1]), (">>=", [1, 2, 1]), ("<-", [1, 2, 14]),
    ("<>", [1, 2, 1]), ("===", [1, 2, 1]), ("!==", [1, 2, 1]), ("|>", [1, 2, 1]),
    ("..=", [1, 2, 1]), ("#[", [1, 2, 1]),
];
