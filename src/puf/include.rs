//! `#include name`, which is textual: the other file's tokens stand in its place.

use std::collections::HashMap;

use super::parser::LEXICON;
use crate::source::lexer::{self, Kind, Token};
use crate::source::{Diagnostic, File, MAX_FILE_BYTES, Sources, Span, text};

const MAX_DEPTH: usize = 200;

/// Finds included files, since a compiler does no I/O.
pub trait Includer {
    fn find(&mut self, name: &str, from: &str) -> Result<Included, Box<dyn std::error::Error>>;
}

pub struct Included {
    pub name: String,
    pub text: String,
}

struct Directive {
    span: Span,
    file: usize,
}

/// The directives of each file.
#[derive(Default)]
pub struct Includes(HashMap<usize, Vec<Directive>>);

/// Adds all files that the main one includes, directly or not.
pub fn load(sources: &mut Sources, includer: &mut dyn Includer) -> Result<Includes, Diagnostic> {
    let mut loader = Loader { includer, includes: Includes::default(), sizes: HashMap::new(), path: Vec::new() };
    loader.load(sources, 0)?;
    Ok(loader.includes)
}

struct Loader<'a> {
    includer: &'a mut dyn Includer,
    includes: Includes,
    /// The bytes that each finished file expands to.
    sizes: HashMap<usize, usize>,
    path: Vec<usize>,
}

impl Loader<'_> {
    fn load(&mut self, sources: &mut Sources, file: usize) -> Result<usize, Diagnostic> {
        if let Some(&size) = self.sizes.get(&file) {
            return Ok(size);
        }
        self.path.push(file);
        let mut size = sources.files()[file].text.len();
        for Request { name, span } in requests(&sources.files()[file]) {
            let refusal =
                |reason: &str| Diagnostic::new(span, format!("cannot include {}: {reason}", text::quoted(&name)));
            let found = self
                .includer
                .find(&name, &sources.files()[file].name)
                .map_err(|reason| refusal(&reason.to_string()))?;
            let known = sources.files().iter().position(|file| file.name == found.name);
            let included = known.unwrap_or_else(|| sources.add(&found.name, found.text));
            if self.path.contains(&included) || self.path.len() > MAX_DEPTH {
                return Err(refusal("it would include itself"));
            }
            size += self.load(sources, included)?;
            if size > MAX_FILE_BYTES {
                return Err(refusal("the program would be larger than the limit of 16 MiB"));
            }
            self.includes.0.entry(file).or_default().push(Directive { span, file: included });
        }
        self.path.pop();
        self.sizes.insert(file, size);
        Ok(size)
    }
}

struct Request {
    name: String,
    span: Span,
}

fn requests(file: &File) -> Vec<Request> {
    let mut requests = Vec::new();
    if !file.text.contains("#include") {
        return requests;
    }
    for hash in lexer::scan(&file.text, 0, &LEXICON).filter(|token| token.kind == Kind::Symbol && token.text == "#") {
        let Some(rest) = file.text[hash.span.start as usize..].strip_prefix("#include") else { continue };
        let rest = rest.trim_start_matches([' ', '\t']);
        let length = match rest.chars().next() {
            Some('"' | '<') => rest[1..].find(['"', '>', '\n']).map_or(rest.len(), |end| end + 2),
            _ => rest.find(|next: char| next.is_whitespace() || next == ';').unwrap_or(rest.len()),
        };
        let end = file.text.len() - rest.len() + length;
        let span = Span::new(file.offset + hash.span.start as usize, file.offset + end);
        requests.push(Request { name: rest[..length].trim_matches(['"', '<', '>', '\n']).to_owned(), span });
    }
    requests
}

pub fn tokens<'a>(sources: &'a Sources, includes: &Includes) -> Result<Vec<Token<'a>>, Diagnostic> {
    let mut tokens = Vec::new();
    splice(sources, includes, 0, &mut tokens)?;
    lexer::close(&mut tokens, 0);
    Ok(tokens)
}

fn splice<'a>(
    sources: &'a Sources,
    includes: &Includes,
    file: usize,
    tokens: &mut Vec<Token<'a>>,
) -> Result<(), Diagnostic> {
    let directives = includes.0.get(&file).map_or(&[][..], Vec::as_slice);
    let file = &sources.files()[file];
    let mut start = file.offset;
    for directive in directives.iter().map(Some).chain([None]) {
        let end = directive.map_or(file.offset + file.text.len(), |directive| directive.span.start as usize);
        for token in lexer::scan(sources.text(Span::new(start, end)), start, &LEXICON) {
            tokens.extend(lexer::significant(token)?);
        }
        if let Some(directive) = directive {
            splice(sources, includes, directive.file, tokens)?;
            start = directive.span.end as usize;
        }
    }
    Ok(())
}
