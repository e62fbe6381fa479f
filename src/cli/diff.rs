//! `keller diff`.

use anyhow::Result;

use super::arguments::{Diff, Options};
use super::failure::{Failure, warn_about};
use super::print;
use crate::compare::{Verdict, exact};
use crate::export::{escape, json};
use crate::session::Project;
use crate::source::text::{self, count};
use crate::source::{Diagnostic, Sources};

/// The steps that the source may take, unless `--max-steps` says otherwise.
const STEPS_COMPARED: u64 = 200_000_000;

pub fn diff(arguments: &Diff, options: &Options) -> Result<()> {
    let (listing, source) = arguments.files.split_last().expect("clap demands a file");
    let mut source = arguments.term.or_file(source.first(), options)?;
    let mut listing = Project::open(listing, options.of_file())?;
    leave_listing_options(&mut source);
    let [scheme, listed] = source.with_listing(&mut listing)?;
    let sources = &listed.program().sources;
    warn_about(listed.program());
    if arguments.exact || arguments.term.term.is_some() {
        let slips = exact::slips(&*source.launch(scheme), listed.program());
        let summary =
            format!("{} in {}", count(slips.len(), "slip"), count(listed.program().listed().len(), "instruction"));
        return report(&slips, Some(summary), sources, options);
    }
    match compare(&mut source, &mut listing, options)? {
        Verdict::Agree(summary) => report(&[], Some(format!("they agree: {summary}")), sources, options),
        Verdict::Differ(difference) => report(&[difference.diagnostic], None, sources, options),
        Verdict::Undecided(summary) => {
            report(&[], Some(summary), sources, options)?;
            Err(Failure::Limit("keller: the source has not halted; `--max-steps` lets it run longer".to_owned()).into())
        }
    }
}

/// `--dialect` is about the listing, and so is a `--lang` that names a machine.
pub fn leave_listing_options(source: &mut Project) {
    source.options.dialect = None;
    source.options.language.take_if(|language| *language == language.listing());
}

pub fn compare(source: &mut Project, listing: &mut Project, options: &Options) -> Result<Verdict, Failure> {
    Ok(source.compare(listing, options.latitude(), options.max_steps.unwrap_or(STEPS_COMPARED))?)
}

fn report(differences: &[Diagnostic], summary: Option<String>, sources: &Sources, options: &Options) -> Result<()> {
    let text = if options.json {
        escape::json_line(&json::differences(differences, summary.as_deref(), sources))
    } else {
        let rendered = differences.iter().map(|difference| difference.render("difference", sources));
        text::printable_lines(&rendered.chain(summary).collect::<Vec<_>>().join("\n\n"))
    };
    print(&(text + "\n"))?;
    if differences.is_empty() { Ok(()) } else { Err(Failure::Found.into()) }
}
