//! What `csp` can call: each primitive's name, what it takes from the stack, and what it gives.

use crate::pmachine::cell::Kind;

/// What a primitive takes from one cell of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Value(Kind),
    /// The address of a string, or a character.
    Text,
    /// The address of a set.
    Set,
}

/// What a primitive gives. All but a single value go to the address that lies under the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    Nothing,
    Value(Kind),
    /// A string of at most q characters.
    Text,
    /// An array of q characters.
    Characters,
    Set,
}

/// A primitive's row of the table.
#[derive(Debug)]
pub struct Definition {
    pub name: &'static str,
    /// The operands as `meaning` calls them.
    pub names: &'static [&'static str],
    pub operands: &'static [Sort],
    pub yields: Yield,
    pub meaning: &'static str,
}

const INT: Sort = Sort::Value(Kind::Int);
const REAL: Sort = Sort::Value(Kind::Real);
const BOOL: Sort = Sort::Value(Kind::Bool);
const CHAR: Sort = Sort::Value(Kind::Char);
const ADDRESS: Sort = Sort::Value(Kind::Address);
const ANY: Sort = Sort::Value(Kind::Any);
const TEXT: Sort = Sort::Text;
const SET: Sort = Sort::Set;

const AN_INT: Yield = Yield::Value(Kind::Int);
const A_REAL: Yield = Yield::Value(Kind::Real);
const A_BOOL: Yield = Yield::Value(Kind::Bool);
const A_CHAR: Yield = Yield::Value(Kind::Char);
const A_TEXT: Yield = Yield::Text;
const AN_ARRAY: Yield = Yield::Characters;
const A_SET: Yield = Yield::Set;
const NOTHING: Yield = Yield::Nothing;

macro_rules! primitives {
    ($($primitive:ident = $name:ident($($operand:ident: $sort:ident),*) -> $yields:ident, $meaning:literal;)+) => {
        /// A standard procedure or function that is built into the machine.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Primitive {
            $($primitive),+
        }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Self::$primitive),+];

            pub fn definition(self) -> &'static Definition {
                match self {
                    $(Self::$primitive => &Definition {
                        name: stringify!($name),
                        names: &[$(stringify!($operand)),*],
                        operands: &[$($sort),*],
                        yields: $yields,
                        meaning: $meaning,
                    }),+
                }
            }
        }
    };
}

primitives! {
    Move = move(s: TEXT) -> A_TEXT, "s itself";
    Concat = concat(s: TEXT, t: TEXT) -> A_TEXT, "s followed by t";
    Compare = compare(s: TEXT, t: TEXT) -> AN_INT, "a number below 0 if s comes before t, 0 if they are equal, and else one above 0";
    Pos = pos(s: TEXT, t: TEXT, i: INT) -> AN_INT, "where s first stands in t from position i on, or 0";
    Copy = copy(s: TEXT, i: INT, n: INT) -> A_TEXT, "the n characters of s from position i on";
    Left = left(s: TEXT, n: INT) -> A_TEXT, "the first n characters of s";
    Right = right(s: TEXT, n: INT) -> A_TEXT, "the last n characters of s";
    Delete = delete(s: TEXT, i: INT, n: INT) -> A_TEXT, "s without its n characters from position i on";
    Insert = insert(s: TEXT, t: TEXT, i: INT) -> A_TEXT, "t with s put in at position i";
    Replace = replace(s: TEXT, t: TEXT, u: TEXT, f: SET) -> A_TEXT, "s with u for the first t; for every t if 0 is in f, and in any letter case if 1 is";
    Upper = upper(s: TEXT) -> A_TEXT, "s with capitals for a to z";
    Lower = lower(s: TEXT) -> A_TEXT, "s with small letters for A to Z";
    UpChar = upchar(c: CHAR) -> A_CHAR, "the capital for one of a to z, and else c";
    LowChar = lowchar(c: CHAR) -> A_CHAR, "the small letter for one of A to Z, and else c";
    Trim = trim(s: TEXT) -> A_TEXT, "s without blanks at its ends";
    TrimLeft = trimleft(s: TEXT) -> A_TEXT, "s without blanks at its start";
    TrimRight = trimright(s: TEXT) -> A_TEXT, "s without blanks at its end";
    Repeat = repeat(c: CHAR, n: INT) -> A_TEXT, "n times c";
    Justify = justify(s: TEXT, w: INT) -> A_TEXT, "s in a field of w columns; for a negative w, the blanks follow it";
    Pack = pack(a: ADDRESS, n: INT, z: BOOL) -> A_TEXT, "the n characters at a; if z is true, only those before a #0";
    Unpack = unpack(s: TEXT) -> AN_ARRAY, "s as an array, filled up with #0";

    Str = str(x: ANY, w: INT, k: INT) -> A_TEXT, "what write(x:w:k) prints; a negative w or k is left out";
    Digits = digits(n: INT, k: INT, b: INT) -> A_TEXT, "n with at least k digits, to the base 16 if b is 16, and else 10";
    General = general(x: REAL) -> A_TEXT, "x with up to 15 significant digits";
    ToInt = toint(s: TEXT) -> AN_INT, "the integer that s spells";
    ToIntOr = tointor(s: TEXT, n: INT) -> AN_INT, "the integer that s spells, or else n";
    ToReal = toreal(s: TEXT) -> A_REAL, "the real that s spells";
    Val = val(a: ADDRESS, s: TEXT, m: INT, n: INT) -> AN_INT, "0 if s spells an integer in m..n, which goes to S[a]; else the position of the slip, and S[a] = 0";
    ValReal = valreal(a: ADDRESS, s: TEXT) -> AN_INT, "the same as val, for a real";

    Include = include(s: SET, x: ANY, y: ANY) -> A_SET, "s with the members x..y";
    Union = union(s: SET, t: SET) -> A_SET, "s + t";
    Minus = minus(s: SET, t: SET) -> A_SET, "s - t";
    Intersect = intersect(s: SET, t: SET) -> A_SET, "s * t";
    Within = within(s: SET, x: ANY, y: ANY) -> A_SET, "s itself; a member outside x..y is a fault";
    In = in(x: ANY, s: SET) -> A_BOOL, "whether x is a member of s";
    SameSet = sameset(s: SET, t: SET) -> A_BOOL, "s = t";
    Subset = subset(s: SET, t: SET) -> A_BOOL, "s <= t";
    Superset = superset(s: SET, t: SET) -> A_BOOL, "s >= t";

    BitAnd = bitand(m: INT, n: INT) -> AN_INT, "the bits that both have";
    BitOr = bitor(m: INT, n: INT) -> AN_INT, "the bits that either has";
    BitXor = bitxor(m: INT, n: INT) -> AN_INT, "the bits that just one has";
    Shl = shl(m: INT, n: INT) -> AN_INT, "m shifted left by n bits";
    Shr = shr(m: INT, n: INT) -> AN_INT, "m shifted right by n bits; a negative m has 32 bits if it fits them";

    Max = max(m: INT, n: INT) -> AN_INT, "the greater integer";
    Min = min(m: INT, n: INT) -> AN_INT, "the lesser integer";
    MaxReal = maxreal(x: REAL, y: REAL) -> A_REAL, "the greater real";
    MinReal = minreal(x: REAL, y: REAL) -> A_REAL, "the lesser real";
    InRange = inrange(x: REAL, y: REAL, z: REAL) -> A_BOOL, "whether x lies in y..z";
    Sign = sign(x: REAL) -> AN_INT, "-1, 0 or 1";
    Floor = floor(x: REAL) -> AN_INT, "x rounded down";
    Ceil = ceil(x: REAL) -> AN_INT, "x rounded up";
    RoundEven = roundeven(x: REAL) -> AN_INT, "the integer nearest to x, with halves to the even one";
    RoundTo = roundto(x: REAL, n: INT) -> A_REAL, "the multiple of 10^n nearest to x";
    Int = int(x: REAL) -> A_REAL, "the part of x before the point";
    Frac = frac(x: REAL) -> A_REAL, "the part of x behind the point";
    Power = power(x: REAL, y: REAL) -> A_REAL, "x^y";
    IntPower = intpower(m: INT, n: INT) -> AN_INT, "m^n, which is 0 for a negative n";
    Log = log(x: REAL, y: REAL) -> A_REAL, "the logarithm of y to the base x";
    Log2 = log2(x: REAL) -> A_REAL, "the logarithm to the base 2";
    Log10 = log10(x: REAL) -> A_REAL, "the logarithm to the base 10";
    Tan = tan(x: REAL) -> A_REAL, "the tangent";
    Arcsin = arcsin(x: REAL) -> A_REAL, "the arc sine";
    Arccos = arccos(x: REAL) -> A_REAL, "the arc cosine";
    Arctan2 = arctan2(y: REAL, x: REAL) -> A_REAL, "the angle of the point (x, y)";
    Sinh = sinh(x: REAL) -> A_REAL, "the hyperbolic sine";
    Cosh = cosh(x: REAL) -> A_REAL, "the hyperbolic cosine";
    Tanh = tanh(x: REAL) -> A_REAL, "the hyperbolic tangent";
    Hypot = hypot(x: REAL, y: REAL) -> A_REAL, "the distance of the point (x, y) from the origin";
    Radians = radians(x: REAL) -> A_REAL, "x degrees in radians";
    Degrees = degrees(x: REAL) -> A_REAL, "x radians in degrees";

    Random = random(n: INT) -> AN_INT, "the next random integer in 0..n-1";
    RandomRange = randomrange(m: INT, n: INT) -> AN_INT, "the next random integer in m..n-1";
    RandomReal = randomreal() -> A_REAL, "the next random real from 0 up to 1";
    Seed = seed(n: INT) -> NOTHING, "starts the random numbers anew from the seed n";

    ReadInt = readint() -> AN_INT, "the next integer of the input, or 0 at its end";
    ReadReal = readreal() -> A_REAL, "the next real of the input, or 0 at its end";
    ReadChar = readchar() -> A_CHAR, "the next character of the input, or #26 at its end";
    ReadText = readtext() -> A_TEXT, "the input up to the end of its line";
    Write = write(s: TEXT, w: INT) -> NOTHING, "prints s in a field of w columns";
}

impl Primitive {
    /// In any letter case.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|primitive| primitive.definition().name.eq_ignore_ascii_case(word))
    }

    /// Whether its result goes to an address that lies under its operands.
    pub fn has_destination(self) -> bool {
        matches!(self.definition().yields, Yield::Text | Yield::Characters | Yield::Set)
    }

    /// Whether `csp` has a q, which says how many characters the destination holds.
    pub fn has_room(self) -> bool {
        matches!(self.definition().yields, Yield::Text | Yield::Characters)
    }

    /// The cells that it takes from the stack.
    pub fn pops(self) -> usize {
        self.definition().operands.len() + usize::from(self.has_destination())
    }

    /// The change of SP.
    pub fn stack_effect(self) -> i64 {
        i64::from(matches!(self.definition().yields, Yield::Value(_))) - self.pops() as i64
    }
}
