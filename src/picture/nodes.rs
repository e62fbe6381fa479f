//! Turns the surveyed objects into nodes: which cells each shows, and which references become lines.

use std::collections::{HashMap, HashSet};

use super::Viewpoint;
use super::face::{self, Cell, Face, Filling, Port, Row, Spacing, Span, Tone};
use super::graph::{Amount, Graph, Kind, Link, Node, NodeId, Root, Standing, SubjectNodes, Tier, Way};
use super::survey::{Survey, TieredRoot};
use crate::machine::ObjectId;
use crate::machine::view::{Content, Field, Holder, Object, Shape};
use crate::source::text;

/// In a lower picture, an object with all its cells takes one row instead of a box.
const HEIGHT_FOR_BOXES: i32 = 17;
/// The widest text of a closure or function, and the widest record that is not opened.
const CODE_WIDTH: usize = 28;
const RECORD_WIDTH: usize = 22;
/// A closure with so short a text, and without variables, sits in the cell that refers to it.
const INLINE_CLOSURE_WIDTH: usize = 4;
/// A value is followed through this many closures that only pass it on.
const PASSED_ON: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Just enough to tell it from others.
    Brief,
    /// Its number and all its cells, in a row.
    Open,
    /// The same in a box, if the picture has the height.
    Boxed,
}

/// A face with the references that leave it.
struct Look {
    face: Face,
    ports: Vec<Port>,
    omitted: usize,
}

struct Builder<'a> {
    survey: &'a Survey,
    viewpoint: Viewpoint<'a>,
    /// The widest that a node may be.
    room: usize,
    /// It can afford a line to each definition, and to each shared value of a list.
    is_roomy: bool,
    running: Option<ObjectId>,
    /// How many cells and variables refer to each plain value.
    referrers: HashMap<ObjectId, usize>,
    /// The plain values that the selected frame or an opened object refers to.
    at_hand: HashSet<ObjectId>,
    /// What list cells hold.
    in_lists: HashSet<ObjectId>,
    ids: HashMap<ObjectId, NodeId>,
    /// The nodes of the lasting roots, once those are complete.
    lasting_nodes: usize,
    /// The object of each node.
    wanted: Vec<ObjectId>,
    nodes: Vec<Node>,
}

pub fn graph(survey: &Survey, viewpoint: Viewpoint<'_>) -> Graph {
    let is_running = |root: &&TieredRoot| root.root.holder == Holder::Running;

    let mut builder = Builder {
        survey,
        is_roomy: viewpoint.is_roomy(),
        in_lists: HashSet::new(),
        viewpoint,
        room: (viewpoint.size.width as usize).saturating_sub(2).max(1),
        running: survey.roots.iter().find(is_running).map(|root| root.root.object),
        referrers: HashMap::new(),
        at_hand: HashSet::new(),
        ids: HashMap::new(),
        lasting_nodes: 0,
        wanted: Vec::new(),
        nodes: Vec::new(),
    };
    builder.count_referrers();
    let mut roots = builder.roots(|tier| tier != Tier::Passing);
    builder.lasting_nodes = builder.nodes.len();
    let subject = builder.subject();
    roots.extend(builder.roots(|tier| tier == Tier::Passing));
    Graph {
        nodes: builder.nodes,
        roots,
        subject,
        starts_with_code: builder.viewpoint.machine.program().manual.keeps_code_in_heap,
    }
}

impl<'a> Builder<'a> {
    fn object(&self, id: ObjectId) -> Option<&'a Object> {
        self.survey.objects.get(&id)
    }

    fn target(&self, field: &Field) -> Option<&'a Object> {
        self.object(field.content.target()?)
    }

    fn form(&self, id: ObjectId) -> Form {
        let wishes = self.viewpoint.wishes;
        match () {
            () if self.running == Some(id) => Form::Boxed,
            () if wishes.opens_all != wishes.opened.contains(&id) => Form::Open,
            () => Form::Brief,
        }
    }

    /// A brief closure or function shows the items of its vectors as its own cells, but not the definitions that
    /// its text names anyway.
    fn fields(&self, object: &'a Object, form: Form) -> Vec<&'a Field> {
        if form != Form::Brief || !matches!(object.shape, Shape::Suspended | Shape::Function) {
            return object.fields.iter().collect();
        }
        // A running closure's variables are those of its frame.
        if object.state == Some("running") {
            return Vec::new();
        }
        let items = object.fields.iter().filter_map(|field| self.target(field)).flat_map(|vector| &vector.fields);
        let is_named_definition = |field: &Field| {
            let is_numbered = field.name.starts_with('#');
            let is_own_name = |target: &Object| target.summary.split(' ').next() == Some(&field.name);
            self.target(field).is_some_and(|target| target.is_definition && (is_numbered || is_own_name(target)))
        };
        items.filter(|field| !is_named_definition(field)).collect()
    }

    /// Only the lasting roots count, so that an intermediate value never changes how other nodes look.
    fn count_referrers(&mut self) {
        let lasting = self.survey.roots.iter().filter(|root| root.tier != Tier::Passing);
        let mut pending: Vec<ObjectId> = lasting.clone().map(|root| root.root.object).collect();
        pending.extend(self.survey.gaps.values().filter_map(|gap| gap.next));
        let mut registers = HashSet::new();
        for TieredRoot { root, .. } in lasting.filter(|root| root.tier == Tier::Here) {
            *self.referrers.entry(root.object).or_default() += 1;
            self.at_hand.insert(root.object);
            registers.extend((root.holder == Holder::Register).then_some(root.object));
        }
        let mut seen = HashSet::new();
        while let Some(id) = pending.pop() {
            let Some(object) = self.object(id).filter(|_| seen.insert(id)) else { continue };
            let form = self.form(id);
            for target in self.fields(object, form).into_iter().filter_map(|field| field.content.target()) {
                *self.referrers.entry(target).or_default() += 1;
                self.at_hand.extend((form != Form::Brief || registers.contains(&id)).then_some(target));
                self.in_lists.extend((object.shape == Shape::ListCell).then_some(target));
                pending.push(target);
            }
        }
    }

    /// The text that stands for `target` in a cell that refers to it, unless it gets a node of its own.
    fn inline(&self, target: &'a Object) -> Option<Span> {
        let hides_functions = self.viewpoint.wishes.hides_functions;
        let is_shared = self.referrers.get(&target.id).is_some_and(|&count| count > 1);
        // In a crowded picture, a list keeps its values whatever else refers to them.
        let shows_sharing = self.is_roomy || !self.in_lists.contains(&target.id);
        let text = match target.shape {
            Shape::Function if hides_functions => target.summary.clone(),
            _ if self.form(target.id) != Form::Brief => return None,
            _ if target.is_definition && (hides_functions || !self.is_roomy) => {
                target.summary.split(' ').next()?.to_owned()
            }
            Shape::Value if target.summary.is_empty() => "[]".to_owned(),
            _ if shows_sharing && self.ids.get(&target.id).is_some_and(|&node| node < self.lasting_nodes) => {
                return None;
            }
            _ if is_shared && shows_sharing && self.at_hand.contains(&target.id) => return None,
            Shape::Value if self.viewpoint.machine.program().manual.keeps_code_in_heap => target.summary.clone(),
            Shape::Suspended if !(is_shared && shows_sharing) => self.small_closure(target)?,
            _ => return None,
        };
        let tone = if is_shared && !target.is_definition { Tone::Shared } else { Tone::Object(target.shape) };
        Some(Span { object: Some(target.id), ..Span::new(text, tone) })
    }

    /// `⟨7⟩` for a short text without variables, and `⟨h=7⟩` for a variable that other closures only pass on.
    fn small_closure(&self, closure: &'a Object) -> Option<String> {
        let passed_on = |object: &&'a Object| match self.fields(object, Form::Brief)[..] {
            [only] if object.shape == Shape::Suspended && only.name == object.summary => self.target(only),
            _ => None,
        };
        let last = std::iter::successors(Some(closure), passed_on).take(PASSED_ON).last()?;
        let is_small = text::width(&last.summary) <= INLINE_CLOSURE_WIDTH && last.state != Some("running");
        let is_known = last.shape == Shape::Value
            || (last.shape == Shape::Suspended && is_small && self.fields(last, Form::Brief).is_empty());
        match () {
            () if !is_known || last.summary.is_empty() => None,
            () if last.id == closure.id => Some(format!("⟨{}⟩", closure.summary)),
            () if self.is_roomy && !self.in_lists.contains(&closure.id) => None,
            () => Some(format!("⟨{}={}⟩", closure.summary, last.summary)),
        }
    }

    fn cell(&self, field: &Field) -> Cell {
        let filling = match &field.content {
            Content::Text(text) => Filling::Text(Span::new(text, Tone::Plain)),
            Content::Reference(id) => {
                self.target(field).and_then(|target| self.inline(target)).map_or(Filling::Port(*id), Filling::Text)
            }
        };
        let says_its_name = matches!(&filling, Filling::Text(span) if span.object.is_some() && span.text == field.name);
        let name = if says_its_name || field.name.starts_with('#') { "" } else { &field.name };
        Cell { name: name.to_owned(), filling }
    }

    fn roots(&mut self, is_wanted: impl Fn(Tier) -> bool) -> Vec<Root> {
        let mut roots = Vec::new();
        for TieredRoot { root, tier, is_in_scope } in self.survey.roots.iter().filter(|root| is_wanted(root.tier)) {
            let object = self.object(root.object);
            let is_value = object.is_some_and(|object| object.shape == Shape::Value);
            // An intermediate value that is in the picture anyway adds nothing, nor does a number that a cell shows.
            let is_known = self.ids.contains_key(&root.object) || (is_value && root.holder == Holder::Temporary);
            let is_inlined = is_value && *tier != Tier::Here && self.referrers.contains_key(&root.object);
            if object.is_none() || (*tier == Tier::Passing && is_known) || (is_inlined && *tier != Tier::Data) {
                continue;
            }
            let node = self.node(root.object);
            self.finish_nodes();
            let is_named =
                *is_in_scope && matches!(root.holder, Holder::Variable | Holder::Register) && *tier != Tier::Passing;
            let is_record = object.is_some_and(|object| object.shape == Shape::Record);
            self.nodes[node].is_pinned |= is_named;
            if root.holder == Holder::Running {
                self.nodes[node].standing = Standing::Running;
            } else if is_named && is_record {
                self.nodes[node].standing = Standing::Named;
            }
            roots.push(Root { name: root.name.clone(), is_always_named: is_named, node, tier: *tier });
        }
        roots
    }

    fn subject(&mut self) -> Option<SubjectNodes> {
        let object = self.object(self.viewpoint.subject?.object)?;
        let usual = self.ids.get(&object.id).copied();
        if let Some(usual) = usual {
            self.nodes[usual].is_pinned = true;
        }
        let look = self.look(object, Form::Boxed);
        let is_always_whole =
            matches!(object.shape, Shape::Value | Shape::Vector) || self.form(object.id) != Form::Brief;
        let is_shown_whole = is_always_whole
            && self.look(object, self.form(object.id)).omitted == 0
            && object.fields.iter().all(|field| field.address.is_none());
        let open = (look.omitted == 0 && self.viewpoint.machine.program().manual.keeps_code_in_heap).then(|| {
            // It takes its place among the nodes before those that it leads to.
            self.wanted.push(object.id);
            let id = self.wanted.len() - 1;
            let node = self.drawn_node(object, Form::Boxed);
            self.nodes.push(node);
            self.finish_nodes();
            id
        });
        let usual = usual.or_else(|| open.is_none().then(|| self.node(object.id)));
        self.finish_nodes();
        self.ids.extend(usual.or(open).map(|node| (object.id, node)));
        Some(SubjectNodes { usual, open, is_shown_whole, object: object.id, card: self.card(object) })
    }

    fn node(&mut self, object: ObjectId) -> NodeId {
        *self.ids.entry(object).or_insert_with(|| {
            self.wanted.push(object);
            self.wanted.len() - 1
        })
    }

    /// Makes the nodes that have been asked for, and those that they ask for.
    fn finish_nodes(&mut self) {
        while let Some(&id) = self.wanted.get(self.nodes.len()) {
            let node = match self.object(id) {
                Some(object) => self.drawn_node(object, self.form(id)),
                None => self.unseen_node(id),
            };
            self.nodes.push(node);
        }
    }

    fn unseen_node(&mut self, object: ObjectId) -> Node {
        let gap = self.survey.gaps.get(&object);
        let amount = gap.map_or(Amount { count: 1, is_open: true }, |gap| gap.amount);
        let next = gap.and_then(|gap| gap.next).map(|next| Link { to: self.node(next), way: Way::Next });
        let links = next.into_iter().collect();
        Node {
            object,
            kind: Kind::Unseen(amount),
            face: Face::default(),
            links,
            is_pinned: false,
            standing: Standing::Anywhere,
        }
    }

    fn drawn_node(&mut self, object: &'a Object, form: Form) -> Node {
        let Look { face, ports, .. } = self.look(object, form);
        let mut links: Vec<Link> =
            ports.iter().map(|port| Link { to: self.node(port.to), way: Way::Port(port.column) }).collect();
        for (field, way) in object.fields.iter().zip(self.ways(object, form)) {
            if let (Some(way), Filling::Port(target)) = (way, self.cell(field).filling) {
                links.push(Link { to: self.node(target), way });
            }
        }
        Node { object: object.id, kind: Kind::Object, face, links, is_pinned: false, standing: Standing::Anywhere }
    }

    /// All lines leave a box through its bottom edge.
    fn ways(&self, object: &Object, form: Form) -> Vec<Option<Way>> {
        if form == Form::Boxed { vec![None; object.fields.len()] } else { self.survey.links.ways(object) }
    }

    fn look(&self, object: &'a Object, form: Form) -> Look {
        let tone = Tone::Object(object.shape);
        let fields = self.fields(object, form);
        let mut cells: Vec<Cell> = fields.iter().map(|field| self.cell(field)).collect();
        if form != Form::Brief {
            return self.open_look(object, cells, form);
        }
        let (opening, closing) = match object.shape {
            Shape::Record | Shape::ListCell => ("[".to_owned(), "]"),
            Shape::Suspended if object.state == Some("running") => (format!("⟨▸{}", object.summary), "⟩"),
            Shape::Suspended => (format!("⟨{}", object.summary), "⟩"),
            Shape::Vector if !cells.is_empty() => (format!("{} {}", object.id, object.tag), ""),
            Shape::Invalid => (format!("{} {}", object.id, object.summary), ""),
            Shape::Value | Shape::Function | Shape::Vector => (object.brief(), ""),
        };
        if opening == "[" {
            cells = self.record_cells(object, cells);
            let setting = face::set(&cells, Spacing::TIGHT, 1, self.room.min(RECORD_WIDTH).saturating_sub(2));
            let inside = if cells.is_empty() { Row::of(object.id.to_string(), tone) } else { setting.row };
            let face = Row::of(opening, tone).join(inside).add(closing, tone).into();
            return Look { face, ports: setting.ports, omitted: setting.omitted };
        }
        let cells_width = face::set(&cells, Spacing::TIGHT, 0, self.room / 2).row.width();
        let title_room = self.room.saturating_sub(cells_width + 2).min(CODE_WIDTH);
        let title = Row::of(text::clip(&opening, title_room) + closing, tone);
        self.row_look(title, &cells, Spacing::TIGHT)
    }

    /// A brief record shows its values without their names, and the lines of a list or a tree need no dots.
    fn record_cells(&self, object: &Object, cells: Vec<Cell>) -> Vec<Cell> {
        let ports = cells.iter().filter(|cell| matches!(cell.filling, Filling::Port(_))).count();
        let end_of_list = self.viewpoint.machine.program().manual.notation.end_of_list;
        let mut kept = Vec::new();
        for (mut cell, way) in cells.into_iter().zip(self.survey.links.ways(object)) {
            let is_port = matches!(cell.filling, Filling::Port(_));
            match (way, &mut cell.filling) {
                // The last cell of a list is struck through, as on the board.
                (Some(Way::Next), Filling::Text(end)) if end.text == end_of_list => end.text = "/".to_owned(),
                (Some(Way::Next), Filling::Text(end)) if end.object.is_some() => {}
                (Some(_), _) => continue,
                (None, _) => {}
            }
            if !is_port || ports <= 2 {
                cell.name.clear();
            }
            kept.push(cell);
        }
        kept
    }

    fn open_look(&self, object: &Object, mut cells: Vec<Cell>, form: Form) -> Look {
        let tone = Tone::Object(object.shape);
        for (cell, way) in cells.iter_mut().zip(self.ways(object, form)) {
            if way.is_some() && matches!(cell.filling, Filling::Port(_)) {
                cell.filling = Filling::Dot;
            }
        }
        if form == Form::Open || self.viewpoint.size.height < HEIGHT_FOR_BOXES {
            let title = if cells.is_empty() { object.brief() } else { format!("{} {}", object.id, object.tag) };
            return self.row_look(Row::of(text::clip(&title, self.room), tone), &cells, Spacing::WIDE);
        }
        if cells.is_empty() {
            cells.push(summary_cell(object));
        }
        let inside = self.room.saturating_sub(4);
        let setting = face::set(&cells, Spacing::WIDE, 2, inside);
        let face = Face::boxed(title(object, inside), vec![setting.row], &setting.ports, tone);
        Look { face, ports: setting.ports, omitted: setting.omitted + object.omitted }
    }

    fn row_look(&self, title: Row, cells: &[Cell], spacing: Spacing) -> Look {
        let start = title.width() + 1;
        let setting = face::set(cells, spacing, start, self.room.saturating_sub(start));
        let row = if setting.row.width() == 0 { title } else { title.add(" ", Tone::Plain).join(setting.row) };
        Look { face: row.into(), ports: setting.ports, omitted: setting.omitted }
    }

    /// All cells of the subject by name, with the one that was written marked.
    fn card(&self, object: &Object) -> Face {
        let cell = |field: &Field| {
            let value = self.target(field).filter(|target| target.shape == Shape::Value && !target.summary.is_empty());
            let text =
                value.map_or_else(|| field.content.to_string(), |value| format!("{} ({})", value.id, value.summary));
            let is_written = self.viewpoint.subject.is_some_and(|subject| subject.wrote(field));
            let span = Span::new(text, if is_written { Tone::Changed } else { Tone::Plain });
            Cell { name: field.name.clone(), filling: Filling::Text(span) }
        };
        let mut cells: Vec<Cell> = object.fields.iter().map(cell).collect();
        if cells.is_empty() {
            cells.push(summary_cell(object));
        }
        if object.omitted > 0 {
            let more = Span::new(format!("{} more", object.omitted), Tone::Faint);
            cells.push(Cell { name: String::new(), filling: Filling::Text(more) });
        }
        let height = self.viewpoint.size.height;
        if height < HEIGHT_FOR_BOXES {
            let first =
                Row::of(text::clip(&format!("{} {}", object.id, object.tag), self.room), Tone::Object(object.shape));
            return Face { rows: face::wrap(first, &cells, self.room, (height as usize / 3).max(1)) };
        }
        let inside = self.room.saturating_sub(4);
        let rows = face::wrap(Row::default(), &cells, inside, height as usize / 3);
        Face::boxed(title(object, inside), rows, &[], Tone::Object(object.shape))
    }
}

fn title(object: &Object, room: usize) -> Row {
    let state = object.state.map_or(String::new(), |state| format!(" {state}"));
    Row::of(text::clip(&format!("{} {}{state}", object.id, object.tag), room), Tone::Object(object.shape))
}

/// The one cell of an object that has no fields.
fn summary_cell(object: &Object) -> Cell {
    Cell {
        name: String::new(),
        filling: Filling::Text(Span::new(if object.summary.is_empty() { "[]" } else { &object.summary }, Tone::Plain)),
    }
}
