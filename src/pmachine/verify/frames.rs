//! What shows only when all procedures are known: their nesting, their parameters, and the cells of their frames.

use std::collections::{HashMap, HashSet};

use super::knowledge::{Access, Call, Nesting, Procedure, Use};
use crate::machine::program::Program;
use crate::pmachine::LINK_CELLS;
use crate::pmachine::cell::Kind;
use crate::pmachine::dialect::Dialect;
use crate::pmachine::instruction::Instruction;
use crate::source::text::count;
use crate::verify::Problem;

/// What a walk through the code has gathered. The main program is procedure 0.
#[derive(Default)]
pub struct Facts {
    pub procedures: Vec<Procedure>,
    pub nestings: Vec<Nesting>,
    pub calls: Vec<Call>,
    pub accesses: Vec<Access>,
    /// What callers put into their callees' frames.
    pub parameters: Vec<Access>,
}

pub struct Checker<'a> {
    pub code: &'a [Instruction],
    pub program: &'a Program,
    pub dialect: Dialect,
    pub facts: &'a Facts,
    pub problems: &'a mut Vec<Problem>,
}

/// A procedure's static predecessor, with the instruction that says so.
#[derive(Clone, Copy)]
struct Parent {
    procedure: usize,
    site: usize,
}

/// Where some static links lead.
enum Ancestor {
    Known(usize),
    BeyondMain { after: i32 },
    Unknown,
}

fn ancestor(parents: &[Option<Parent>], mut procedure: usize, links: i32) -> Ancestor {
    for followed in 0..links {
        procedure = match parents[procedure] {
            _ if procedure == 0 => return Ancestor::BeyondMain { after: followed },
            Some(parent) => parent.procedure,
            None => return Ancestor::Unknown,
        };
    }
    Ancestor::Known(procedure)
}

impl Checker<'_> {
    pub fn check(&mut self) {
        self.check_returns();
        self.check_calls();
        let parents = self.parents();
        self.check_accesses(&parents);
    }

    fn line(&self, address: usize) -> usize {
        self.program.listing_line(address)
    }

    fn name(&self, procedure: usize) -> String {
        match procedure {
            0 => "the main program".to_owned(),
            _ => format!("the procedure in line {}", self.line(self.facts.procedures[procedure].entry)),
        }
    }

    fn check_returns(&mut self) {
        for procedure in &self.facts.procedures {
            if let Some((retf, retp)) = procedure.retf.zip(procedure.retp).filter(|_| self.dialect == Dialect::Book) {
                let message = format!("this procedure returns by retp here, and by retf in line {}", self.line(retf));
                self.problems.push(Problem::warning(retp, message).with([retf]));
            }
        }
    }

    fn check_calls(&mut self) {
        let mut first_calls: HashMap<usize, &Call> = HashMap::new();
        for call in &self.facts.calls {
            let first = *first_calls.entry(call.callee).or_insert(call);
            let needed = call.cells + LINK_CELLS as i64;
            let frame = self.facts.procedures[call.callee].frame.filter(|frame| frame.cells < needed);
            if first.cells != call.cells {
                let other = format!("the call in line {} passes {}", self.line(first.site), first.cells);
                let message = format!("this call passes {}, but {other}", count(call.cells, "cell"));
                self.problems.push(Problem::warning(call.site, message).with([first.site]));
            } else if let Some(frame) = frame.filter(|_| first.site == call.site) {
                let reserving = self.code[frame.site];
                let message = format!("`{reserving}` is too small: the links and parameters alone take {needed} cells");
                self.problems.push(Problem::warning(frame.site, message).with([call.site]));
            }
        }
    }

    /// A procedure whose callers disagree has none.
    fn parents(&mut self) -> Vec<Option<Parent>> {
        let mut parents: Vec<Option<Parent>> = vec![None; self.facts.procedures.len()];
        let mut disputed = Vec::new();
        let upward =
            self.facts.accesses.iter().filter(|access| access.variable.links > 0).map(|access| access.procedure);
        let calling_upward =
            self.facts.nestings.iter().filter(|nesting| nesting.links > 0).map(|nesting| nesting.caller);
        // Compilers of C give a procedure that follows no link whichever they have at hand.
        let follows_links: HashSet<usize> = upward.chain(calling_upward).collect();
        for &Nesting { site, caller, links, callee } in self.facts.nestings.iter().filter(|nesting| nesting.callee > 0)
        {
            match (ancestor(&parents, caller, links), parents[callee]) {
                (Ancestor::BeyondMain { after }, _) => self.report_beyond_main(site, after),
                (Ancestor::Known(procedure), None) => parents[callee] = Some(Parent { procedure, site }),
                (Ancestor::Known(procedure), Some(parent)) if parent.procedure != procedure => {
                    disputed.push(callee);
                    let [own, other] = [procedure, parent.procedure].map(|procedure| self.name(procedure));
                    let message = format!(
                        "this makes {own} the static predecessor, but line {} makes it {other}",
                        self.line(parent.site)
                    );
                    self.problems.extend(
                        follows_links.contains(&callee).then(|| Problem::warning(site, message).with([parent.site])),
                    );
                }
                _ => {}
            }
        }
        disputed.into_iter().for_each(|callee| parents[callee] = None);
        parents
    }

    /// In the book's frames, the main program's static link is undefined. Other courses' compilers may fill it in.
    fn report_beyond_main(&mut self, site: usize, after: i32) {
        let message =
            format!("`{}` follows too many static links: the main program is reached after {after}", self.code[site]);
        let is_certain = self.dialect == Dialect::Book && self.has_links(0);
        self.problems.push(if is_certain { Problem::error(site, message) } else { Problem::warning(site, message) });
    }

    /// Outside the book's schemes, a main program may use its first cells for anything.
    fn has_links(&self, procedure: usize) -> bool {
        let stores_there = |access: &Access| {
            access.procedure == 0 && access.variable.offset < LINK_CELLS as i64 && matches!(access.how, Use::Store(_))
        };
        let is_spacious = self.facts.procedures[0].frame.is_some_and(|frame| frame.cells >= LINK_CELLS as i64);
        procedure > 0 || (is_spacious && self.facts.accesses.iter().filter(|access| stores_there(access)).count() < 2)
    }

    fn check_accesses(&mut self, parents: &[Option<Parent>]) {
        let main_has_links = self.has_links(0);
        let mut stored: HashMap<(usize, i64), Vec<(Kind, usize)>> = HashMap::new();
        for Access { site, procedure, variable, how } in &self.facts.parameters {
            if let Use::Store(kind) = how {
                stored.entry((*procedure, variable.offset)).or_default().push((*kind, *site));
            }
        }
        let mut loads = Vec::new();
        let mut reported = HashSet::new();
        for access in &self.facts.accesses {
            let owner = match ancestor(parents, access.procedure, access.variable.links) {
                Ancestor::Known(owner) => owner,
                Ancestor::BeyondMain { after } if reported.insert(access.site) => {
                    self.report_beyond_main(access.site, after);
                    continue;
                }
                _ => continue,
            };
            let nested_by = parents[access.procedure].filter(|_| access.variable.links > 0).map(|parent| parent.site);
            if let Some(problem) = self.misplaced(access, owner, owner > 0 || main_has_links) {
                self.problems.extend(reported.insert(access.site).then(|| problem.with(nested_by)));
                continue;
            }
            match access.how {
                Use::Store(kind) => {
                    stored.entry((owner, access.variable.offset)).or_default().push((kind, access.site))
                }
                Use::Load(kind) => loads.push((access, owner, kind, nested_by)),
                Use::Address => {}
            }
        }
        for (access, owner, kind, nested_by) in loads.into_iter().filter(|_| !self.dialect.rules().untyped) {
            let stores = stored.get(&(owner, access.variable.offset)).map_or(&[][..], Vec::as_slice);
            let Some(&(other, store)) = stores.first().filter(|_| !stores.iter().any(|(other, _)| other.admits(kind)))
            else {
                continue;
            };
            let cell = format!("cell {} of {}", access.variable.offset, self.name(owner));
            let message = format!(
                "this loads {} from {cell}, but line {} puts {} there",
                kind.with_article(),
                self.line(store),
                other.with_article()
            );
            self.problems.push(Problem::warning(access.site, message).with([store]).with(nested_by));
        }
    }

    fn misplaced(&self, access: &Access, owner: usize, has_links: bool) -> Option<Problem> {
        let offset = access.variable.offset;
        let procedure = &self.facts.procedures[owner];
        let is_access = access.how != Use::Address;
        // The address right behind a frame is that of something empty, or is taken on purpose.
        let beyond = procedure.frame.filter(|frame| offset >= frame.cells + i64::from(!is_access) && offset > 0);
        if let Some(frame) = beyond.filter(|_| !self.dialect.rules().untyped) {
            let reserving = format!("`{}` in line {}", self.code[frame.site], self.line(frame.site));
            let message = format!("cell {offset} lies beyond the frame that {reserving} reserves");
            return Some(Problem::warning(access.site, message).with([frame.site]));
        }
        if self.dialect != Dialect::Book || !has_links {
            return None;
        }
        if offset < LINK_CELLS as i64 && offset != 0 {
            return Some(Problem::warning(
                access.site,
                format!("cell {offset} is one of the frame's links, and no variable"),
            ));
        }
        let has_no_result = owner == 0 || (procedure.retp.is_some() && procedure.retf.is_none());
        (offset == 0 && is_access && has_no_result).then(|| {
            let ending = procedure
                .retp
                .map_or(String::new(), |retp| format!(", which ends with retp in line {}", self.line(retp)));
            let message = format!("cell 0 is for a function's result, but this is {}{ending}", self.name(owner));
            Problem::warning(access.site, message).with(procedure.retp)
        })
    }
}
