//! Which types fit each other.

use crate::pascal::tree::{Class, Operator};
use crate::pmachine::cell::Kind;
use crate::pmachine::instruction::Op;
use crate::pmachine::types::{BOOLEAN, CHAR, INTEGER, NIL_TYPE, Parameter, REAL, Signature, Type, TypeId, Types};

/// Records and enumerations are the same only by name, and the other types by structure.
pub fn same(types: &Types, one: TypeId, other: TypeId) -> bool {
    if one == other {
        return true;
    }
    match (&types[one], &types[other]) {
        (Type::Subrange { of, bounds }, Type::Subrange { of: other_of, bounds: other_bounds }) => {
            of == other_of && bounds == other_bounds
        }
        (Type::Pointer(target), Type::Pointer(other_target)) => target == other_target,
        (
            Type::Array { index, bounds, element, .. },
            Type::Array { index: other_index, bounds: other_bounds, element: other_element, .. },
        ) => index == other_index && bounds == other_bounds && same(types, *element, *other_element),
        (Type::Dynamic { indices, element }, Type::Dynamic { indices: other_indices, element: other_element }) => {
            indices == other_indices && same(types, *element, *other_element)
        }
        (Type::String { capacity }, Type::String { capacity: other_capacity }) => capacity == other_capacity,
        (Type::Set { of, bounds }, Type::Set { of: other_of, bounds: other_bounds }) => {
            of == other_of && bounds == other_bounds
        }
        (Type::Routine(one), Type::Routine(other)) => same_signature(types, one, other),
        _ => false,
    }
}

fn same_signature(types: &Types, one: &Signature, other: &Signature) -> bool {
    let same_result = match (one.result, other.result) {
        (Some(one), Some(other)) => same(types, one, other),
        (one, other) => one == other,
    };
    let mut pairs = one.parameters.iter().zip(&other.parameters);
    same_result
        && one.parameters.len() == other.parameters.len()
        && pairs.all(|(one, other)| same_parameter(types, one, other))
}

fn same_parameter(types: &Types, one: &Parameter, other: &Parameter) -> bool {
    one.by_reference == other.by_reference && same(types, one.of, other.of)
}

/// Whether a variable of the `wanted` type can take a value of the `found` one.
pub fn fits(types: &Types, found: TypeId, wanted: TypeId) -> bool {
    let found = types.host(found);
    let wanted = types.host(wanted);
    same(types, found, wanted)
        || (found == INTEGER && wanted == REAL)
        || (found == NIL_TYPE && matches!(types[wanted], Type::Pointer(_)))
}

/// The number of dimensions, if an array of the `found` type can stand for the dynamic `wanted` one.
pub fn conforms(types: &Types, found: TypeId, wanted: TypeId) -> Option<i64> {
    let Type::Dynamic { indices, element } = &types[wanted] else { return None };
    let dimensions = indices.len() as i64;
    if same(types, found, wanted) {
        return Some(dimensions);
    }
    let mut inner = found;
    for &wanted_index in indices.iter() {
        match types[inner] {
            Type::Array { index, element, .. } if index == wanted_index => inner = element,
            _ => return None,
        }
    }
    same(types, inner, *element).then_some(dimensions)
}

/// The type that an operator brings its operands to, if it can join the host types `x` and `y`.
pub fn operand_type(types: &Types, operator: Operator, x: TypeId, y: TypeId) -> Option<TypeId> {
    let are_numbers = is_number(x) && is_number(y);
    match operator.class {
        Class::Arithmetic | Class::Comparison if are_numbers => Some(if x == y { x } else { REAL }),
        Class::RealDivision if are_numbers => Some(REAL),
        Class::Integer if x == INTEGER && y == INTEGER => Some(INTEGER),
        Class::Logical if x == BOOLEAN && y == BOOLEAN => Some(BOOLEAN),
        Class::Comparison => compared_type(types, operator.op, x, y),
        _ => None,
    }
}

fn compared_type(types: &Types, op: Op, x: TypeId, y: TypeId) -> Option<TypeId> {
    match types.kind(x) {
        Some(Kind::Address) if !matches!(op, Op::Equ | Op::Neq) => None,
        Some(_) => (fits(types, x, y) || fits(types, y, x)).then_some(x),
        None => Some(if text_length(types, x)? >= text_length(types, y)? { x } else { y }),
    }
}

pub fn is_number(host: TypeId) -> bool {
    host == INTEGER || host == REAL
}

/// A character, a string or an array of characters.
pub fn is_text(types: &Types, of: TypeId) -> bool {
    types.host(of) == CHAR || types.capacity(of).is_some() || text_length(types, of).is_some()
}

/// The length of an array of characters.
pub fn text_length(types: &Types, of: TypeId) -> Option<i64> {
    if let Type::Array { bounds, element: CHAR, .. } = types[of] { Some(bounds.count()) } else { None }
}
