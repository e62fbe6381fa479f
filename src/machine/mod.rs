//! What a machine offers the debugger, and the parts that the machines have in common.

pub mod assembler;
pub mod calls;
pub mod effect;
pub mod engine;
pub mod finding;
pub mod formula;
pub mod guard;
pub mod heap;
mod inspect;
pub mod io;
pub mod lesson;
pub mod likeness;
pub mod listing;
pub mod loan;
pub mod notation;
pub mod observer;
pub mod packing;
pub mod plan;
pub mod program;
pub mod reference;
pub mod scopes;
pub mod slides;
pub mod snapshot;
pub mod stack;
pub mod term;
mod value_error;
pub mod view;

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use guard::Guard;
use io::{Input, Output};
use loan::Loan;
use observer::{Observed, Observer};
use plan::Plan;
use program::Program;
use snapshot::Snapshot;
pub use value_error::ValueError;
use view::Inspect;

pub const DEFAULT_STORE: usize = 10_000_000;
/// Addresses and object indices are kept in 32 bits.
pub const MAX_STORE: usize = 1_000_000_000;

/// The user's choices about a machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub store: Option<usize>,
    pub zero_fill: bool,
}

/// A deterministic machine with its program. A step that does not succeed changes nothing.
pub trait Machine: Inspect {
    fn steps(&self) -> u64;
    fn halted(&self) -> bool;

    /// Takes one step, telling `probe` what it does.
    fn step(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause>;
    /// Takes unobserved steps at full speed, up to step `until` at most. It may return at any point,
    /// and leaves whatever is unusual to [`Machine::step`].
    fn sprint(&mut self, until: u64, plan: &Plan);
    /// The same, and it also passes the plan's stops where their conditions are false, and rests behind an alarm.
    fn sprint_guarded(&mut self, until: u64, plan: &Plan, guard: &mut Guard);
    /// A plan for `sprint` that rests before each of these addresses.
    fn plan(&self, stops: &[usize]) -> Plan;

    /// The parts of the next instruction, if it is a compound one.
    fn parts(&self) -> Option<Parts> {
        None
    }

    /// Runs the next of [`Machine::parts`]. Only [`Machine::restore`] leads on from a half-done instruction.
    fn step_part(&mut self, probe: &mut Observed<'_>) -> Result<(), Pause> {
        self.step(probe)
    }

    /// The step at which the program has halted, if the machine goes on from there to print its result.
    fn halt_step(&self) -> Option<u64> {
        None
    }

    /// The result, as far as it has been printed.
    fn result(&self) -> Option<Answer> {
        None
    }

    /// What a halted machine shows of itself, where its programs have no other way to answer.
    fn epilogue(&self) -> Option<String> {
        None
    }

    /// Saves the state, sharing with `like` what is the same. `None` if the rest exceeds `allowance` bytes.
    fn save(&self, like: Option<&dyn Snapshot>, allowance: usize) -> Option<Box<dyn Snapshot>>;
    fn restore(&mut self, snapshot: &dyn Snapshot);
    /// The bytes of the state, which a snapshot takes at the most.
    fn size(&self) -> usize;
    /// Another machine at step 0 of the same program, with the same input.
    fn restarted(&self) -> Box<dyn Machine>;

    fn input(&self) -> &Input;
    fn output(&self) -> &Output;

    /// Runs to step `until`, or to the first stop of `plan`, which may be right here.
    fn run(&mut self, until: u64, plan: &Plan, observer: Option<&mut dyn Observer>) -> Pause {
        let unobserved = observer.is_none();
        let mut nobody = ();
        let mut probe = Observed::new(observer.unwrap_or(&mut nobody));
        loop {
            if unobserved && !self.halted() {
                self.sprint(until, plan);
            } else if let Some(guard) = probe.guard().filter(|_| !self.halted()) {
                self.sprint_guarded(until, plan, guard);
                if probe.report_alarms().is_break() {
                    return Pause::Noticed;
                }
            }
            let address = self.pc();
            if self.halted() {
                return Pause::Halted;
            } else if self.steps() >= until {
                return Pause::Reached;
            } else if plan.stops_at(address) {
                return Pause::Stop;
            } else if probe.is_tired() {
                return Pause::Breather;
            } else if let Err(pause) = self.step(&mut probe) {
                return pause;
            } else if probe.stepped(address, self.height()).is_break() {
                return Pause::Noticed;
            }
        }
    }
}

/// Why a machine handed control back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pause {
    Reached,
    /// Before one of the plan's stops.
    Stop,
    /// The observer asked for it.
    Noticed,
    /// Few steps took much work or printed much, so the caller gets its turn early.
    Breather,
    /// The run has taken all the steps that it may.
    Limit,
    Halted,
    Input,
    Fault(Fault),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What was wanted and what was found.
    pub message: String,
    /// Where the offending value lies. History finds who wrote it.
    pub culprit: Option<Location>,
    pub hint: Option<String>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), culprit: None, hint: None }
    }

    pub fn blaming(self, culprit: Location) -> Self {
        Self { culprit: Some(culprit), ..self }
    }

    pub fn hinting(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// A heap object's number: its place in the order of allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(pub u64);

impl std::fmt::Display for ObjectId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "@{}", self.0)
    }
}

/// Something that an instruction can write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    Cells(Range<i64>),
    Object(ObjectId),
}

impl Location {
    #[inline(always)]
    pub fn cell(address: i64) -> Self {
        Self::Cells(address..address.saturating_add(1))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Cells(these), Self::Cells(those)) => these.start.max(those.start) < these.end.min(those.end),
            _ => self == other,
        }
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Cells(cells) if cells.end - cells.start > 1 => {
                write!(formatter, "S[{}..{}]", cells.start, cells.end - 1)
            }
            Self::Cells(cells) => write!(formatter, "S[{}]", cells.start),
            Self::Object(object) => object.fmt(formatter),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parts {
    pub names: Vec<String>,
    pub done: usize,
}

/// A program's result as text, and how far it could be worked out.
pub struct Answer {
    pub text: String,
    pub ending: Ending,
}

/// How much of a result has been printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Complete,
    /// The value has more parts than are printed.
    Truncated,
    /// A closure inside it has yet to be evaluated.
    Unfinished,
}

/// A compiled or loaded program, which can cross threads, and from which machines start.
pub trait Executable: Any + Send + Sync {
    fn program(&self) -> &Program;
    fn start(self: Arc<Self>, settings: Settings, input: Input) -> Box<dyn Machine>;
    /// `listing` with what the compiler knows about this program. `None` if it is another machine's, or either is in use.
    fn lend(self: Arc<Self>, listing: Arc<dyn Executable>, loan: &Loan) -> Option<Arc<dyn Executable>>;
}

/// The code behind an executable that nobody else holds.
pub fn unwrapped<Code: Executable>(executable: Arc<dyn Executable>) -> Option<Code> {
    Arc::into_inner((executable as Arc<dyn Any + Send + Sync>).downcast().ok()?)
}

/// Defines a machine's `Op`, with each opcode's mnemonic and the form of its operands.
macro_rules! opcodes {
    ($($form:ident: $($op:ident)+;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($($op),+),+ }

        impl Op {
            #[cfg(test)]
            pub const ALL: &[Op] = &[$($(Op::$op),+),+];

            pub fn form(self) -> Form {
                match self { $($(Op::$op)|+ => Form::$form),+ }
            }

            /// In any letter case.
            pub fn named(word: &str) -> Option<Op> {
                $($(if word.eq_ignore_ascii_case(stringify!($op)) { return Some(Op::$op); })+)+
                None
            }
        }

        impl std::fmt::Display for Op {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(&match self { $($(Op::$op => stringify!($op)),+),+ }.to_ascii_lowercase())
            }
        }
    };
}
pub(crate) use opcodes;
