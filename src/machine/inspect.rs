//! What a machine tells about its state.

use std::ops::Range;

use super::calls::CallStack;
use super::effect::Effect;
use super::finding::Finding;
use super::formula::{Formula, Part};
use super::program::Program;
use super::scopes::ScopeId;
use super::view::{
    Cell, Compound, Datum, Entry, Frame, Group, Layout, Object, Place, Register, Resolution, Root, Scalar, Selector,
    Table,
};
use super::{Location, ObjectId, ValueError};

/// Read-only access to a machine. Frames are numbered from 0, the main program's.
pub trait Inspect {
    fn program(&self) -> &Program;
    /// The address of the instruction that runs next, or is half done.
    fn pc(&self) -> usize;
    fn registers(&self) -> Vec<Register>;
    /// What the next instruction will do with the values at hand.
    /// `None` if those values are not what it needs.
    fn effect(&self) -> Option<Effect>;

    /// The same for the next part of a compound instruction.
    fn part_effect(&self) -> Option<Effect> {
        self.effect()
    }

    /// What is wrong with the code, the likeliest cause first. It is worked out once, when it is first asked for.
    fn findings(&self) -> &[Finding];

    /// Where the next instruction takes its value from, if all it does is to copy one.
    fn copy_source(&self) -> Option<Location>;

    /// The number of cells on the stack.
    fn height(&self) -> usize;
    fn datum(&self, address: i64) -> Option<Datum>;
    fn cell(&self, address: usize) -> Cell;
    fn calls(&self) -> &CallStack;
    fn frame(&self, index: usize) -> Frame;
    /// The frame that a cell belongs to.
    fn frame_of(&self, address: usize) -> usize;
    /// Runs of cells that belong together and may be folded, lowest first.
    fn groups(&self, frame: usize) -> Vec<Group>;

    /// The run of cells around `address` that is shown as one, if there is such a run.
    fn compound(&self, _address: usize) -> Option<Compound> {
        None
    }

    /// What these cells hold, with each compound as one.
    fn values(&self, cells: Range<usize>) -> Box<dyn Iterator<Item = Compound> + '_> {
        let at = move |address: usize| {
            let single = || Compound { cells: address..address + 1, cell: self.cell(address) };
            (address < cells.end).then(|| self.compound(address).unwrap_or_else(single))
        };
        Box::new(std::iter::successors(at(cells.start), move |last| at(last.cells.end)))
    }

    /// The bases of the frames whose static links the next instruction follows.
    fn followed_links(&self) -> Vec<i64> {
        Vec::new()
    }

    /// The objects that the frame refers to directly.
    fn roots(&self, frame: usize) -> Vec<Root>;
    fn object(&self, id: ObjectId) -> Option<Object>;
    /// The object that a write to `location` changes.
    fn object_holding(&self, location: &Location) -> Option<ObjectId>;
    /// The object that a field refers to. It is much cheaper than [`Inspect::object`].
    fn follow(&self, id: ObjectId, field: usize) -> Option<ObjectId>;
    /// How many objects are in the heap, garbage included.
    fn object_count(&self) -> usize;
    fn object_at(&self, index: usize) -> ObjectId;
    /// For each object in the heap, whether the program can still reach it.
    fn reachable(&self) -> Vec<bool>;
    fn objects_made(&self) -> u64;

    /// The address environment, innermost entry first.
    fn environment(&self, scope: ScopeId) -> Box<dyn Iterator<Item = Entry<'_>> + '_>;
    /// Names that resolve in every frame, though its address environment may lack them.
    fn top_level_names(&self) -> Vec<&str> {
        Vec::new()
    }

    /// The frame of the compiled routine whose instructions have these addresses, of which there is at least one.
    fn layout(&self, body: &[usize]) -> Layout;

    fn resolve(&self, frame: usize, name: &str) -> Option<Resolution>;
    /// The value of these `parts` of a variable, just before the instruction at `address`. Without one, a condition
    /// on that variable works all the same, but slowly.
    fn formula(&self, _address: usize, _name: &str, _parts: Vec<Part<'_>>) -> Option<Formula> {
        None
    }

    fn select(&self, place: &Place, selector: Selector<'_>) -> Result<Place, ValueError>;
    /// The value as something to compute with. It never evaluates anything.
    fn scalar(&self, place: &Place) -> Result<Scalar, ValueError>;
    /// The value's characters, if it is a text.
    fn text(&self, _place: &Place) -> Option<String> {
        None
    }

    /// The value by its type.
    fn show(&self, place: &Place) -> String;
    /// The elements of an array of one or two dimensions.
    fn table(&self, _place: &Place) -> Option<Table<'_>> {
        None
    }

    /// What `watch` and `origin` mean by this place.
    fn extent(&self, place: &Place) -> Location;
    /// Equal exactly when the content is, whatever else has changed.
    fn fingerprint(&self, location: &Location) -> u64;

    /// The cell at which `location` starts, if it is on the stack.
    fn first_cell(&self, location: &Location) -> Option<Cell> {
        let Location::Cells(cells) = location else { return None };
        usize::try_from(cells.start).ok().filter(|&address| address < self.height()).map(|address| self.cell(address))
    }

    /// `frame` and its static predecessors. Each is older than the one before, so this ends.
    fn static_chain(&self, frame: usize) -> Box<dyn Iterator<Item = usize> + '_> {
        Box::new(std::iter::successors(Some(frame), |&frame| self.frame(frame).static_predecessor()))
    }

    fn frame_count(&self) -> usize {
        self.calls().frame_count(self.height())
    }

    /// The frame's cells on the stack.
    fn frame_cells(&self, index: usize) -> Range<usize> {
        let end = if index + 1 < self.frame_count() { self.frame(index + 1).first } else { usize::MAX };
        let end = end.min(self.height());
        self.frame(index).first.min(end)..end
    }
}
