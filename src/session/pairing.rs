//! A listing together with its source: which translation it is held against, and what comes of that.

use std::sync::Arc;

use super::error::LoadError;
use super::project::Project;
use super::switches;
use crate::compare::{self, Comparison, Spacing, Verdict};
use crate::debugger::Host;
use crate::machine::io::Input;
use crate::machine::program::Program;
use crate::machine::{Executable, Machine};
use crate::pmachine::dialect::Dialect;
use crate::puf::{self, Strategy};

/// Whether a listing is held against the translation that was asked for, or against the one that is most like it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Latitude {
    Optimisations,
    OptimisationsAndStrategy,
}

impl Host for Project {
    fn interrupts(&mut self, _: &dyn Machine) -> bool {
        false
    }

    fn provides(&mut self, input: &Input) -> bool {
        Project::provides(self, input)
    }
}

impl Project {
    /// This source and `listing`, compiled. The listing is read for the source's machine.
    pub fn with_listing(&mut self, listing: &mut Project) -> Result<[Arc<dyn Executable>; 2], LoadError> {
        let language = self.language();
        if language == language.listing() {
            return Err(LoadError::NoSource(self.name().to_owned()));
        }
        listing.options.language = Some(language.listing());
        Ok([self.compile()?, listing.compile_alone()?])
    }

    /// Compares `listing` with this source, whose options become those of the translation that it was held against.
    pub fn compare(&mut self, listing: &mut Project, latitude: Latitude, limit: u64) -> Result<Verdict, LoadError> {
        let [asked_for, listed] = self.with_listing(listing)?;
        let listed = listing.launch(listed);
        let scheme = self.closest(listing.launch(asked_for), listing, listed.program(), latitude, limit)?;
        let dialect = Dialect::ALL.into_iter().find(|dialect| listed.program().variant.starts_with(dialect.name()));
        let input = listed.input().clone();
        let mut options = listing.options.clone();
        options.dialect = dialect;
        options.input = None;
        let load = |text| {
            let code = Project::from_text("", text, options.clone()).ok()?.compile().ok()?;
            Some(code.start(options.settings, input.clone()))
        };
        let spacing = if dialect.is_none_or(|dialect| dialect == Dialect::Book) {
            Spacing::Significant
        } else {
            Spacing::Ignored
        };
        Ok(Comparison { scheme: &*scheme, listing: &*listed, spacing, limit, load: &load }.verdict(listing))
    }

    /// The translation that is most like `listed`, among those that end as the one that was asked for does.
    fn closest(
        &mut self,
        asked_for: Box<dyn Machine>,
        listing: &mut Project,
        listed: &Program,
        latitude: Latitude,
        limit: u64,
    ) -> Result<Box<dyn Machine>, LoadError> {
        let asked = self.options.puf.clone();
        let distance = if self.switches().is_empty() { 0 } else { compare::distance(asked_for.program(), listed) };
        if distance == 0 {
            return Ok(asked_for);
        }
        let strategies = match latitude {
            Latitude::Optimisations => vec![asked.strategy],
            Latitude::OptimisationsAndStrategy => vec![Strategy::ByNeed, Strategy::ByValue],
        };
        let mut best = (distance, asked.clone(), None);
        for strategy in strategies {
            self.approach(puf::Options { strategy, ..asked.clone() }, listed);
            let Ok(code) = self.compile() else { continue };
            let distance = compare::distance(code.program(), listed);
            if distance < best.0 {
                best = (distance, self.options.puf.clone(), Some(listing.launch(code)));
            }
        }
        let (_, options, closest) = best;
        let closest = closest.filter(|closest| compare::end_alike(&*asked_for, &**closest, limit, listing));
        self.options.puf = if closest.is_some() { options } else { asked };
        Ok(closest.unwrap_or(asked_for))
    }

    /// Throws one switch after the other, for as long as that brings the code nearer to `listed`.
    fn approach(&mut self, start: puf::Options, listed: &Program) {
        let mut distance_with = |options: &puf::Options| {
            self.options.puf = options.clone();
            self.compile().map_or(usize::MAX, |code| compare::rough_distance(code.program(), listed))
        };
        let mut nearest = (distance_with(&start), start);
        while nearest.0 > 0 {
            let neighbours = switches::neighbours(&nearest.1).map(|options| (distance_with(&options), options));
            match neighbours.min_by_key(|(distance, _)| *distance).filter(|(distance, _)| *distance < nearest.0) {
                Some(nearer) => nearest = nearer,
                None => break,
            }
        }
        self.options.puf = nearest.1;
    }
}

/// `listing` with the source, names and schemes of `compiled`.
pub fn lent(compiled: Arc<dyn Executable>, listing: Arc<dyn Executable>) -> Option<Arc<dyn Executable>> {
    let loan = compare::loan(compiled.program(), listing.program());
    compiled.lend(listing, &loan)
}
