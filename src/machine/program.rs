//! A program as the debugger sees it: the text of its code, and what a compiler recorded about it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::reference::Manual;
use super::scopes::ScopeId;
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, SourceLine, Sources, Span, text};

/// The version of the listings that [`Program::listing`] writes.
pub const LISTING_FORMAT: u32 = 1;

/// How such a listing starts.
pub const HEADER: &str = "// keller listing ";

/// Code as text, and where it came from.
pub struct Program {
    pub manual: &'static Manual,
    /// How it was compiled or read, such as `by need` or `antwerp dialect`.
    pub variant: String,
    /// Which of its language's meanings it has, if there are several.
    pub mode: Option<&'static str>,
    pub sources: Sources,
    pub lexicon: &'static Lexicon,
    pub lines: Vec<Line>,
    pub labels: BTreeMap<usize, Vec<String>>,
    /// The main program first. A bare listing has none.
    pub routines: Vec<Routine>,
    pub derivations: Vec<Derivation>,
    /// Where it may have been read otherwise than its author meant.
    pub warnings: Vec<Diagnostic>,
    pub uses_heap: bool,
    pub uses_output: bool,
}

/// One instruction.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// With a jump target as an address.
    pub text: String,
    /// The code address that is its last operand.
    pub target: Option<usize>,
    /// The stack distance before it.
    pub sd: Option<i32>,
    pub span: Span,
    /// The variable or function that it concerns.
    pub note: Option<Arc<str>>,
    /// The optimisation that shaped it.
    pub optimisation: Option<&'static str>,
    pub routine: u32,
    pub derivation: Option<u32>,
    pub scope: ScopeId,
    /// It is the first of a statement or sub-expression.
    pub starts: bool,
    /// Where a listing has it, if `span` has been lent by a source.
    pub listed_at: Option<Span>,
    /// The machine adds it behind the code for its own use, and no listing has it.
    pub is_unlisted: bool,
}

impl Line {
    pub fn opcode(&self) -> &str {
        self.text.split(' ').next().unwrap_or("")
    }
}

/// The main program, a procedure, a function or the code of a closure.
#[derive(Clone, Debug)]
pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    pub entry: usize,
    pub span: Span,
    /// The nesting depth of its body, where the language has one.
    pub depth: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Main,
    Function,
    /// Its name is the variable that it is bound to.
    NamedClosure,
    /// Its name is its text.
    Closure,
}

/// One use of a translation scheme.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub parent: Option<u32>,
    /// Such as `codeV`.
    pub scheme: &'static str,
    /// The case of the scheme, such as `letrec`.
    pub rule: &'static str,
    pub span: Span,
    pub scope: ScopeId,
    /// The scheme's last argument: sd or st.
    pub level: u32,
    pub optimisation: Option<&'static str>,
}

impl Program {
    pub fn is_bare(&self) -> bool {
        self.routines.is_empty()
    }

    /// The instructions that a listing has.
    pub fn listed(&self) -> &[Line] {
        let unlisted = self.lines.iter().rev().take_while(|line| line.is_unlisted).count();
        &self.lines[..self.lines.len() - unlisted]
    }

    pub fn label(&self, address: usize) -> Option<&str> {
        self.labels.get(&address).and_then(|labels| labels.first()).map(String::as_str)
    }

    /// A code address as people refer to it: by its label, if it has one.
    pub fn address_name(&self, address: usize) -> String {
        self.label(address).map_or_else(|| address.to_string(), str::to_owned)
    }

    /// The instruction at `address`, with its jump target as a label.
    pub fn labelled_text(&self, address: usize) -> String {
        let Some(line) = self.lines.get(address) else { return String::new() };
        match (line.target.and_then(|target| self.label(target)), line.text.rsplit_once(' ')) {
            (Some(label), Some((front, _))) => format!("{front} {label}"),
            _ => line.text.clone(),
        }
    }

    pub fn routine_at(&self, address: usize) -> Option<&Routine> {
        self.routines.get(self.lines.get(address)?.routine as usize)
    }

    /// The name of the code that starts at `entry`.
    pub fn routine_name(&self, entry: usize) -> String {
        match (self.routine_at(entry), self.label(entry)) {
            (Some(routine), _) if routine.kind == RoutineKind::Closure => format!("closure {}", routine.name),
            // The main program's frame has that name already.
            (Some(routine), _) if routine.kind != RoutineKind::Main && routine.name == self.main_name() => {
                let kind = if routine.kind == RoutineKind::Function { "function" } else { "closure" };
                format!("{kind} {}", text::clip(&routine.name, 200))
            }
            (Some(routine), _) => text::clip(&routine.name, 200),
            (None, Some(label)) if label == self.main_name() => format!("label {label}"),
            (None, Some(label)) => text::clip(label, 200),
            (None, None) => format!("*{entry}"),
        }
    }

    pub fn main_name(&self) -> String {
        self.routines.first().map_or("main", |main| &main.name).to_owned()
    }

    /// Past the end, this is the last instruction's.
    pub fn span_at(&self, address: usize) -> Span {
        self.lines.get(address).or(self.lines.last()).map_or(Span::default(), |line| line.span)
    }

    pub fn source_line(&self, address: usize) -> SourceLine {
        self.sources.line(self.span_at(address))
    }

    /// Like [`Self::span_at`], but in the listing, even if a source has been lent to it.
    pub fn listing_span(&self, address: usize) -> Span {
        self.lines.get(address).and_then(|line| line.listed_at).unwrap_or(self.span_at(address))
    }

    pub fn listing_line(&self, address: usize) -> usize {
        self.sources.line(self.listing_span(address)).number
    }

    /// Whether its code was read from a listing, with a source lent to it or not.
    pub fn is_listing(&self) -> bool {
        self.is_bare() || self.lines[0].listed_at.is_some()
    }

    /// Whether keller's own compiler made it, directly or through a listing.
    pub fn is_own(&self) -> bool {
        !self.is_listing() || self.sources.main().text.starts_with(HEADER)
    }

    pub fn scope_at(&self, address: usize) -> ScopeId {
        self.lines.get(address).or(self.lines.last()).map_or(ScopeId::default(), |line| line.scope)
    }

    /// The schemes that emitted the instruction at `address`, innermost first.
    pub fn derivation_chain(&self, address: usize) -> impl Iterator<Item = &Derivation> {
        let get = |index: Option<u32>| self.derivations.get(index? as usize);
        std::iter::successors(get(self.lines.get(address).and_then(|line| line.derivation)), move |inner| {
            get(inner.parent)
        })
    }

    /// The code as a file that loads again.
    pub fn listing(&self) -> String {
        let label_width = self.labels.values().map(|labels| text::width(&labels[0]) + 2).max().unwrap_or(0).min(12);
        let mut listing = format!("{HEADER}{LISTING_FORMAT}: {}, {}\n", self.manual.id, self.variant);
        for (address, line) in self.listed().iter().enumerate() {
            let mut row = line.sd.map_or(String::new(), |sd| format!("{sd:>3}  "));
            row += &text::pad(&self.label(address).map_or(String::new(), |label| format!("{label}: ")), label_width);
            row += &text::pad(&self.labelled_text(address), 16);
            let remarks = [line.note.as_deref().map(str::to_owned), line.optimisation.map(|name| format!("[{name}]"))];
            let remark = remarks.into_iter().flatten().collect::<Vec<_>>().join(" ");
            if !remark.is_empty() {
                row += &format!(" // {}", text::printable(&remark));
            }
            listing += row.trim_end();
            listing.push('\n');
        }
        if let Some(label) = self.label(self.listed().len()) {
            listing += &format!("{label}:\n");
        }
        listing
    }
}
