//! Variables by name: those of the address environment, and the top-level ones from anywhere.

use std::rc::Rc;
use std::sync::Arc;

use super::{Address, Mama};
use crate::machine::view::{Operand, Place, Resolution};
use crate::machine::{Location, ObjectId};

/// The shape of a place that a variable's name led to: it stands for the object, not for the cell.
pub const VARIABLE: Option<u32> = Some(0);

/// A top-level variable that has left the stack. Its number does not keep the object alive.
pub struct Departed {
    pub name: Arc<str>,
    pub object: ObjectId,
}

impl Mama {
    /// What the top-level variables refer to, while they are all on the stack.
    pub(super) fn top_level_objects(&self) -> Rc<[Departed]> {
        let departed = self.code.top_level().filter_map(|variable| {
            let Address::Local(position) = variable.address else { return None };
            let object = self.id_of(self.cell_at(usize::try_from(position - 1).ok()?)?)?;
            Some(Departed { name: Arc::clone(&variable.name), object })
        });
        departed.collect()
    }

    pub(super) fn resolve_name(&self, frame: usize, name: &str) -> Option<Resolution> {
        self.in_environment(frame, name).or_else(|| self.at_top_level(name))
    }

    fn at_top_level(&self, name: &str) -> Option<Resolution> {
        let address = self.code.top_level().find(|variable| &*variable.name == name)?.address;
        let mut in_main = self.variables_at(self.frame_pc(0));
        let (location, route) = match self.departed.iter().find(|departed| &*departed.name == name) {
            Some(departed) => (Location::Object(departed.object), "at the top level, which has left the stack"),
            None => {
                in_main.find(|variable| &*variable.name == name && variable.address == address)?;
                (self.location(0, address)?, "at the top level, in the main program's frame")
            }
        };
        let operand = Operand::Place(Place { location, shape: VARIABLE });
        Some(Resolution { operand, entry: "undefined here".to_owned(), route: route.to_owned(), owner: Some(0) })
    }

    fn in_environment(&self, frame: usize, name: &str) -> Option<Resolution> {
        let address = self.variables_at(self.frame_pc(frame)).find(|variable| &*variable.name == name)?.address;
        let operand = Operand::Place(Place { location: self.location(frame, address)?, shape: VARIABLE });
        let (route, owner) = match address {
            Address::Local(i) => {
                let origin = self.origin(frame);
                (format!("{i:+} from S[{origin}], the top of the stack when the frame was entered"), Some(frame))
            }
            Address::Absolute(_) => ("at its absolute address".to_owned(), Some(0)),
            Address::Global(j) => (format!("item {j} of the global vector {}", self.heap.id(self.gp_of(frame))), None),
        };
        Some(Resolution { operand, entry: address.to_string(), route, owner })
    }

    fn location(&self, frame: usize, address: Address) -> Option<Location> {
        Some(match address {
            Address::Local(i) => {
                let cell = self.origin(frame) + i64::from(i);
                // An under-supplied function lacks its last parameters.
                let is_supplied = self.calls.get(frame).is_none_or(|call| cell > i64::from(call.base));
                Location::cell(if is_supplied { cell } else { -1 })
            }
            Address::Absolute(cell) => Location::cell(cell.into()),
            Address::Global(j) => {
                let item = self.heap.item(self.heap.vector_at(self.gp_of(frame))?, j as usize)?;
                Location::Object(self.heap.id(item))
            }
        })
    }
}
