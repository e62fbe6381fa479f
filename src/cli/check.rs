//! `keller check`.

use anyhow::Result;

use super::arguments::Options;
use super::failure::{Failure, warn_about};
use super::print;
use crate::export::{escape, json};
use crate::session::Project;
use crate::source::text::count;

pub fn check(project: &mut Project, options: &Options) -> Result<()> {
    let machine = project.start()?;
    let program = machine.program();
    let findings = machine.findings();
    warn_about(program);
    if options.json {
        print(&(escape::json_line(&json::findings(findings, program)) + "\n"))?;
    } else if findings.is_empty() {
        print(&format!("no finding in {}\n", count(program.listed().len(), "instruction")))?;
    } else {
        let rendered = findings
            .iter()
            .map(|finding| finding.diagnostic(program).render(&finding.severity.to_string(), &program.sources));
        print(&(rendered.collect::<Vec<_>>().join("\n\n") + "\n"))?;
    }
    if findings.is_empty() { Ok(()) } else { Err(Failure::Found.into()) }
}
