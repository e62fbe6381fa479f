//! Tells a list from a tree, and the pointers that lead on from those that lead back.

use std::collections::{BTreeMap, HashMap};

use super::graph::Way;
use crate::machine::ObjectId;
use crate::machine::view::{Content, Object};

/// How programs start the name of a pointer that leads back. A structure of one node has no other sign of it.
const BACK_NAMES: [&str; 9] = ["prev", "pred", "prior", "back", "parent", "father", "vorg", "vater", "anterior"];

/// For each kind of record, the field that leads back.
pub struct Links {
    backs: HashMap<Vec<String>, usize>,
}

/// What the records of one kind show about one of their fields.
#[derive(Default)]
struct Evidence {
    /// The pointers in it that are not nil.
    pointers: usize,
    /// Those whose target points back through another field.
    answered: usize,
    /// Those that point to an older record.
    to_older: usize,
}

fn kind(object: &Object) -> Vec<String> {
    object.fields.iter().map(|field| field.name.clone()).collect()
}

fn link_fields(object: &Object) -> impl Iterator<Item = usize> {
    (0..object.fields.len()).filter(|&index| object.fields[index].is_link)
}

impl Links {
    pub fn new(objects: &BTreeMap<ObjectId, Object>) -> Self {
        let mut kinds: HashMap<Vec<String>, BTreeMap<usize, Evidence>> = HashMap::new();
        for object in objects.values().filter(|object| link_fields(object).count() > 1) {
            let fields = kinds.entry(kind(object)).or_default();
            for index in link_fields(object) {
                let evidence = fields.entry(index).or_default();
                let Some(target) = object.fields[index].content.target().and_then(|id| objects.get(&id)) else {
                    continue;
                };
                let mut others = link_fields(target).filter(|&other| other != index);
                let is_answered = others.any(|other| target.fields[other].content == Content::Reference(object.id));
                evidence.pointers += 1;
                evidence.answered += usize::from(is_answered);
                evidence.to_older += usize::from(target.id < object.id);
            }
        }
        let backs =
            kinds.into_iter().filter_map(|(names, fields)| back_field(&names, &fields).map(|back| (names, back)));
        Self { backs: backs.collect() }
    }

    /// How each field of `object` leaves it. `None` for one that is no part of a list or a tree.
    pub fn ways(&self, object: &Object) -> Vec<Option<Way>> {
        let mut ways = vec![None; object.fields.len()];
        let mut forward: Vec<usize> = link_fields(object).collect();
        if let Some(&back) = (forward.len() > 1).then(|| self.backs.get(&kind(object))).flatten() {
            forward.retain(|&field| field != back);
            ways[back] = Some(Way::Back);
        }
        for (index, &field) in forward.iter().enumerate() {
            ways[field] = Some(if forward.len() == 1 { Way::Next } else { Way::Child { index, of: forward.len() } });
        }
        ways
    }
}

fn back_field(names: &[String], fields: &BTreeMap<usize, Evidence>) -> Option<usize> {
    let sounds_back = |index: &usize| BACK_NAMES.iter().any(|start| names[*index].to_lowercase().starts_with(start));
    let mutual = fields.iter().filter(|(_, evidence)| 2 * evidence.answered > evidence.pointers);
    // A pointer to the parent answers all the children. In a list, the one that leads back leads to older records.
    let by_evidence = mutual.max_by_key(|(_, evidence)| (evidence.answered, evidence.to_older));
    fields.keys().copied().find(sounds_back).or(by_evidence.map(|(&index, _)| index))
}
