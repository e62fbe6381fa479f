//! `keller compile`.

use anyhow::Result;

use super::arguments::{Compile, Options};
use super::failure::{Failure, warn_about};
use super::print;
use crate::export::document::{self, Markup};
use crate::export::{escape, json};
use crate::teach::{self, derivation, environments};

pub fn compile(arguments: &Compile, options: &Options) -> Result<()> {
    let machine = arguments.term.or_file(arguments.file.as_ref(), options)?.start()?;
    let program = machine.program();
    warn_about(program);
    let is_explained = arguments.derivation || arguments.environments;
    let refuse = |reason: &str| Err(Failure::Usage(format!("--derivation and --environments {reason}")).into());
    let blocks = match arguments.format {
        _ if is_explained && program.is_bare() => return refuse("need a source, and a listing records no schemes"),
        _ if is_explained && options.json => return refuse("come as text, markdown or latex, and not as JSON"),
        _ if options.json => return print(&(escape::json_line(&json::code(program)) + "\n")),
        _ if arguments.derivation => derivation::blocks(&*machine),
        _ if arguments.environments => environments::blocks(&*machine),
        Markup::Text => return print(&program.listing()),
        Markup::Markdown | Markup::Latex => vec![teach::listing(program)],
    };
    print(&document::render(&blocks, arguments.format))
}
