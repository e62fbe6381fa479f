//! The primitives whose result depends on nothing but their operands.

use super::texts::{self, Search};
use super::{Primitive, Value, numerals};
use crate::pmachine::cell::Cell;
use crate::pmachine::console::{MAX_WIDTH, field};
use crate::pmachine::fault::Trap;
use crate::pmachine::types::Bounds;

/// A longer string fits no variable, so it is not built to its end.
const LONGEST: usize = 1 << 16;

impl Primitive {
    /// `None` if it needs the store, the console or the random numbers. The operands have their sorts.
    pub fn compute(self, operands: &[Value]) -> Option<Result<Value, Trap>> {
        let operands = Operands(operands);
        self.on_texts(operands)
            .map(Ok)
            .or_else(|| self.on_numerals(operands))
            .or_else(|| self.on_sets(operands))
            .or_else(|| self.on_integers(operands).map(|bits| bits.map(int).ok_or(Trap::Overflow)))
            .or_else(|| self.rounding(operands).map(whole))
            .or_else(|| self.on_reals(operands).map(finite))
    }

    fn on_texts(self, x: Operands<'_>) -> Option<Value> {
        let character = |change: fn(&char) -> char| Value::Cell(Cell::character(change(&x.cell(0).as_char())));
        Some(Value::Text(match self {
            Self::Compare => return Some(int(texts::compare(x.text(0), x.text(1)))),
            Self::Pos => return Some(int(texts::position(x.text(0), x.text(1), x.int(2)))),
            Self::UpChar => return Some(character(char::to_ascii_uppercase)),
            Self::LowChar => return Some(character(char::to_ascii_lowercase)),
            Self::Move | Self::Unpack => x.text(0).to_vec(),
            Self::Concat => [x.text(0), x.text(1)].concat(),
            Self::Copy => texts::copy(x.text(0), x.int(1), x.int(2)),
            Self::Left => texts::copy(x.text(0), 1, x.int(1)),
            Self::Right => texts::last(x.text(0), x.int(1)),
            Self::Delete => texts::delete(x.text(0), x.int(1), x.int(2)),
            Self::Insert => texts::insert(x.text(0), x.text(1), x.int(2)),
            Self::Replace => {
                let flags = x.0[3].set();
                let search = Search { finds_all: flags.contains(0), ignores_case: flags.contains(1) };
                texts::replace(x.text(0), x.text(1), x.text(2), search, LONGEST)
            }
            Self::Upper => x.text(0).iter().map(char::to_ascii_uppercase).collect(),
            Self::Lower => x.text(0).iter().map(char::to_ascii_lowercase).collect(),
            Self::Trim => texts::trim_start(texts::trim_end(x.text(0))).to_vec(),
            Self::TrimLeft => texts::trim_start(x.text(0)).to_vec(),
            Self::TrimRight => texts::trim_end(x.text(0)).to_vec(),
            Self::Repeat => vec![x.cell(0).as_char(); x.int(1).clamp(0, LONGEST as i64) as usize],
            Self::Justify => texts::justify(x.text(0), x.int(1).clamp(-MAX_WIDTH, MAX_WIDTH)),
            _ => return None,
        }))
    }

    fn on_numerals(self, x: Operands<'_>) -> Option<Result<Value, Trap>> {
        let text = |text: String| Value::Text(text.chars().collect());
        let given = |index| Some(x.int(index)).filter(|&number| number >= 0);
        let real = |value| Value::Cell(Cell::real(value));
        Some(match self {
            Self::Str => field(x.cell(0), given(1), given(2)).map(text),
            Self::Digits => Ok(text(numerals::digits(x.int(0), x.int(1).clamp(0, MAX_WIDTH) as usize, x.int(2)))),
            Self::General => Ok(text(numerals::general(x.real(0)))),
            Self::ToInt => numerals::integer(x.text(0), Bounds::ALL).map(int).map_err(|_| Trap::Domain),
            Self::ToIntOr => Ok(int(numerals::integer(x.text(0), Bounds::ALL).unwrap_or(x.int(1)))),
            Self::ToReal => numerals::real(texts::trim_end(x.text(0))).map(real).map_err(|_| Trap::Domain),
            _ => return None,
        })
    }

    fn on_sets(self, x: Operands<'_>) -> Option<Result<Value, Trap>> {
        let set = |index: usize| x.0[index].set();
        Some(match self {
            Self::Include => set(0).with(x.int(1), x.int(2)).map(Value::Set),
            Self::Within => set(0).within(Bounds { low: x.int(1), high: x.int(2) }).map(Value::Set),
            Self::Union => Ok(Value::Set(set(0).union(set(1)))),
            Self::Minus => Ok(Value::Set(set(0).minus(set(1)))),
            Self::Intersect => Ok(Value::Set(set(0).intersection(set(1)))),
            Self::In => Ok(boolean(set(1).contains(x.int(0)))),
            Self::SameSet => Ok(boolean(set(0) == set(1))),
            Self::Subset => Ok(boolean(set(0).is_subset(set(1)))),
            Self::Superset => Ok(boolean(set(1).is_subset(set(0)))),
            Self::InRange => Ok(boolean((x.real(1)..=x.real(2)).contains(&x.real(0)))),
            _ => return None,
        })
    }

    /// The inner `None` is an overflow.
    fn on_integers(self, x: Operands<'_>) -> Option<Option<i64>> {
        Some(Some(match self {
            Self::BitAnd => x.int(0) & x.int(1),
            Self::BitOr => x.int(0) | x.int(1),
            Self::BitXor => x.int(0) ^ x.int(1),
            Self::Shl => x.int(0).wrapping_shl(x.int(1) as u32),
            Self::Shr => shift_right(x.int(0), x.int(1) as u32),
            Self::Max => x.int(0).max(x.int(1)),
            Self::Min => x.int(0).min(x.int(1)),
            Self::Sign => i64::from(x.real(0) > 0.0) - i64::from(x.real(0) < 0.0),
            Self::IntPower if x.int(1) < 0 => 0,
            Self::IntPower => return Some(u32::try_from(x.int(1)).ok().and_then(|n| x.int(0).checked_pow(n))),
            _ => return None,
        }))
    }

    fn rounding(self, x: Operands<'_>) -> Option<f64> {
        match self {
            Self::Floor => Some(x.real(0).floor()),
            Self::Ceil => Some(x.real(0).ceil()),
            Self::RoundEven => Some(x.real(0).round_ties_even()),
            _ => None,
        }
    }

    fn on_reals(self, x: Operands<'_>) -> Option<f64> {
        let positive = |index| if x.real(index) > 0.0 { x.real(index) } else { f64::NAN };
        Some(match self {
            Self::MaxReal => x.real(0).max(x.real(1)),
            Self::MinReal => x.real(0).min(x.real(1)),
            Self::RoundTo => {
                let unit = 10f64.powf(x.real(1));
                (x.real(0) / unit).round_ties_even() * unit
            }
            Self::Int => x.real(0).trunc(),
            Self::Frac => x.real(0).fract(),
            Self::Power => x.real(0).powf(x.real(1)),
            Self::Log => positive(1).log2() / positive(0).log2(),
            Self::Log2 => positive(0).log2(),
            Self::Log10 => positive(0).log10(),
            Self::Tan => x.real(0).tan(),
            Self::Arcsin => x.real(0).asin(),
            Self::Arccos => x.real(0).acos(),
            Self::Arctan2 => x.real(0).atan2(x.real(1)),
            Self::Sinh => x.real(0).sinh(),
            Self::Cosh => x.real(0).cosh(),
            Self::Tanh => x.real(0).tanh(),
            Self::Hypot => x.real(0).hypot(x.real(1)),
            Self::Radians => x.real(0).to_radians(),
            Self::Degrees => x.real(0).to_degrees(),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy)]
struct Operands<'a>(&'a [Value]);

impl<'a> Operands<'a> {
    fn cell(self, index: usize) -> Cell {
        self.0[index].cell()
    }

    fn int(self, index: usize) -> i64 {
        self.cell(index).bits
    }

    fn real(self, index: usize) -> f64 {
        self.cell(index).as_real()
    }

    fn text(self, index: usize) -> &'a [char] {
        self.0[index].text()
    }
}

fn shift_right(value: i64, bits: u32) -> i64 {
    match i32::try_from(value) {
        Ok(short) if short < 0 && bits > 0 => u64::from(short as u32).wrapping_shr(bits) as i64,
        _ => (value as u64).wrapping_shr(bits) as i64,
    }
}

fn int(bits: i64) -> Value {
    Value::Cell(Cell::int(bits))
}

fn boolean(value: bool) -> Value {
    Value::Cell(Cell::boolean(value))
}

fn whole(real: f64) -> Result<Value, Trap> {
    if real.abs() < i64::MAX as f64 { Ok(int(real as i64)) } else { Err(Trap::Overflow) }
}

fn finite(real: f64) -> Result<Value, Trap> {
    if real.is_nan() {
        return Err(Trap::Domain);
    }
    if real.is_finite() { Ok(Value::Cell(Cell::real(real))) } else { Err(Trap::Overflow) }
}
