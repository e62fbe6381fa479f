//! What a `csp` does, or why it cannot, with the strings and sets that it is given.

use super::PMachine;
use super::compounds::quoted_string;
use super::fault::Trap;
use super::instruction::Instruction;
use super::library::{Performance, Primitive, Sort, Value};
use super::types::{Type, TypeId};
use crate::machine::Fault;
use crate::machine::effect::{Effect, Term, Verb};

/// A sentence shows this many characters of a string.
const LONGEST_QUOTE: usize = 40;

impl PMachine {
    pub(super) fn library_effect(&self, instruction: Instruction) -> Option<Effect> {
        let primitive = instruction.primitive();
        let performance = match self.memory().rehearse(primitive, instruction.q) {
            Err(Trap::Input) => return Some(Verb::Wait.with("for input")),
            outcome => outcome.ok()?,
        };
        let Performance { operands, result, stored, printed, .. } = &performance;
        let members = self.member_type(primitive);
        let Some(result) = result.as_ref().map(|result| self.value_in_words(result, members)) else {
            return Some(match printed {
                Some(text) => Effect::Print(quoted_string(text.chars().map(Some), LONGEST_QUOTE)),
                None => Verb::Set.with(format!("the seed of the random numbers to {}", operands[0].cell())),
            });
        };
        let target = stored.as_ref().map(|(address, _)| self.whole_title(*address));
        let term =
            Term::Function { name: primitive.definition().name.to_owned(), argument: self.arguments(primitive)? };
        Some(match (primitive, target) {
            (Primitive::Move | Primitive::Within, Some(cell)) => Effect::Store { value: result, cell },
            (Primitive::ReadText, Some(cell)) => Verb::Read.with(format!("{result} from the input into {cell}")),
            (Primitive::ReadInt | Primitive::ReadReal | Primitive::ReadChar, _) => {
                Verb::Read.with(format!("{} from the input", performance.result?.cell().describe()))
            }
            (Primitive::Val | Primitive::ValReal, Some(cell)) => {
                Effect::Compute { term, result: format!("{result}, with {} for {cell}", stored.as_ref()?.1[0]) }
            }
            (_, Some(cell)) => Effect::Compute { term, result: format!("{result}, into {cell}") },
            (_, None) => Effect::Compute { term, result },
        })
    }

    pub(super) fn library_fault(&self, primitive: Primitive, trap: Trap) -> Fault {
        let call = format!("{}({})", primitive.definition().name, self.arguments(primitive).unwrap_or_default());
        let member = |value| self.member_text(value, self.member_type(primitive));
        match trap {
            Trap::Member { value, allowed } => Fault::new(format!(
                "value out of range for a set: csp wanted members in {}..{}, but found {}",
                member(allowed.low),
                member(allowed.high),
                member(value)
            )),
            Trap::TooLong { room } => {
                Fault::new(format!("the string{} is too long: it has room for {room} characters", self.noted("")))
                    .hinting("keller's long strings have a fixed size")
            }
            Trap::Overflow => Fault::new(format!("overflow: {call} does not fit 64 bits")),
            _ if matches!(primitive, Primitive::ToInt | Primitive::ToReal) => {
                Fault::new(format!("{call} found no such number in its string"))
            }
            _ => Fault::new(format!("{call} is not defined")),
        }
    }

    fn arguments(&self, primitive: Primitive) -> Option<String> {
        let members = self.member_type(primitive);
        let operands = self.memory().operands(primitive).ok()?;
        let word = |operand: &Value| match (operand, members) {
            (Value::Cell(cell), Some(_)) => self.member_text(cell.bits, members),
            _ => self.value_in_words(operand, members),
        };
        Some(operands.iter().map(word).collect::<Vec<_>>().join(", "))
    }

    /// The type of the members of the sets among the operands, if a compiler has told it.
    fn member_type(&self, primitive: Primitive) -> Option<TypeId> {
        let types = &self.code.symbols.types;
        let sorts = primitive.definition().operands.iter().rev();
        let mut depths = sorts.enumerate().filter(|(_, sort)| **sort == Sort::Set).map(|(depth, _)| depth);
        let members = depths.find_map(|depth| match types[self.whole_at(self.peek(depth)?.bits)?.of] {
            Type::Set { of, .. } => types.bounds(of).map(|_| of),
            _ => None,
        });
        members.filter(|_| primitive != Primitive::Replace)
    }

    fn member_text(&self, value: i64, of: Option<TypeId>) -> String {
        of.map_or(value.to_string(), |of| self.code.symbols.types.ordinal_text(of, value))
    }

    fn value_in_words(&self, value: &Value, members: Option<TypeId>) -> String {
        match value {
            Value::Cell(cell) => cell.to_string(),
            Value::Text(text) => quoted_string(text.iter().copied().map(Some), LONGEST_QUOTE),
            Value::Set(set) => set.text(|member| self.member_text(member, members)),
        }
    }
}
