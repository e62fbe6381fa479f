//! Which faults a program has only in the `lecture` mode, so that their messages can point to `--mode fpc`.

use std::collections::HashSet;
use std::ops::Range;

use super::fault::Trap;
use super::instruction::Op;
use super::procedures::SAVED_EP;
use super::{LINK_CELLS, PMachine};
use crate::pmachine::cell::{Cell, Kind};

/// Where code of the `lecture` mode is stricter than that of the `fpc` mode.
#[derive(Debug)]
pub struct Strictness {
    pub globals: Range<i64>,
    pub right_sides: Vec<RightSide>,
    /// Each `cup` that is a function's bare name inside that function.
    pub bare_calls: HashSet<usize>,
    /// Each `pop` that discards a function's result.
    pub discards: HashSet<usize>,
}

/// The code of the right side of an `and` or `or`.
#[derive(Debug)]
pub struct RightSide {
    pub op: Op,
    pub code: Range<usize>,
    /// The value of the left side lies this many cells below EP.
    pub left_below_ep: i64,
}

/// What the `fpc` mode would do instead of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leniency {
    StopsEarly(Op),
    ZeroesGlobals,
    SkipsCase,
    DiscardsResult,
    ReadsZero,
    ReadsResult,
}

impl Strictness {
    /// The main program's variables end at `n_a`.
    pub fn new(n_a: i64) -> Self {
        Self {
            globals: LINK_CELLS as i64..n_a,
            right_sides: Vec::new(),
            bare_calls: HashSet::new(),
            discards: HashSet::new(),
        }
    }
}

impl Leniency {
    pub fn hint(self) -> String {
        let difference = match self {
            Self::StopsEarly(Op::And) => "`and` skips its right side if the left one is false, as it is here",
            Self::StopsEarly(_) => "`or` skips its right side if the left one is true, as it is here",
            Self::ZeroesGlobals => "global variables start as zero",
            Self::SkipsCase => "a `case` without a match does nothing",
            Self::DiscardsResult => "a result that is discarded may be unset",
            Self::ReadsZero => "reading at the end of the input gives zero",
            Self::ReadsResult => "a function's bare name is its result, and no recursive call",
        };
        format!("with --mode fpc, {difference}")
    }
}

impl PMachine {
    /// `None` if the `fpc` mode has this fault too, or if the code is not of the `lecture` mode.
    pub(super) fn leniency(&self, trap: Trap) -> Option<Leniency> {
        let strictness = self.code.symbols.strictness.as_ref()?;
        let calls = &self.rest.calls;
        let sites = || calls.calls.iter().rev().filter(|call| call.entry().is_some()).map(|call| call.site as usize);
        if let Some(op) = self.needless_right_side(strictness) {
            return Some(Leniency::StopsEarly(op));
        }
        if sites().any(|site| strictness.bare_calls.contains(&site))
            && matches!(trap, Trap::Grow { .. } | Trap::StoreOverflow)
        {
            return Some(Leniency::ReadsResult);
        }
        match trap {
            Trap::Content { address, .. } if strictness.globals.contains(&address) => {
                (self.cell_at(address)?.kind == Kind::Undefined).then_some(Leniency::ZeroesGlobals)
            }
            Trap::NoCase => Some(Leniency::SkipsCase),
            Trap::NoResult => strictness.discards.contains(&(sites().next()? + 1)).then_some(Leniency::DiscardsResult),
            Trap::EndOfInput => Some(Leniency::ReadsZero),
            _ => None,
        }
    }

    /// The operator whose right side is running, here or in a caller, although its left side has decided.
    fn needless_right_side(&self, strictness: &Strictness) -> Option<Op> {
        let mut pc = self.pc;
        let mut ep = self.rest.ep;
        let mut calls = self.rest.calls.calls.iter().rev().filter(|call| call.entry().is_some()).take(CALLERS_SEARCHED);
        loop {
            let has_decided = |side: &&RightSide| {
                side.code.contains(&pc)
                    && self.cell_at(ep - side.left_below_ep) == Some(Cell::boolean(side.op == Op::Or))
            };
            if let Some(side) = strictness.right_sides.iter().find(has_decided) {
                return Some(side.op);
            }
            let call = calls.next()?;
            pc = call.site as usize;
            ep = self.number_at(i64::from(call.base) + SAVED_EP)?;
        }
    }
}

/// An endless recursion has millions.
const CALLERS_SEARCHED: usize = 1000;
