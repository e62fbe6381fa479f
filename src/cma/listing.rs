//! Reads CMa listings in any calling convention.

use std::sync::Arc;

use super::cell::{Cell, Kind};
use super::code::{Code, FROM_C, Parts, Source};
use super::convention::Convention;
use super::instruction::{Form, Instruction, Op};
use super::{MANUAL, format, literal};
use crate::machine::assembler::Assembly;
use crate::machine::listing::{self, Item, LabelCase, Listing, Operands, Separator, Statement, Word};
use crate::machine::slides;
use crate::source::lexer::{Brackets, Lexicon, Literals};
use crate::source::{Diagnostic, Sources, text};

static LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    block_comments: &[Brackets { open: "/*", close: "*/" }, Brackets { open: "<!--", close: "-->" }],
    keywords: &[],
    symbols: &[":", ";", "-"],
    ignore_case: true,
    literals: Literals::C,
    nests_comments: false,
};

static WITH_SEMICOLON_COMMENTS: Lexicon = Lexicon { line_comments: &["//", ";"], ..LEXICON };

pub fn load(sources: &Sources) -> Result<Code, Diagnostic> {
    let text = &sources.main().text;
    let is_compiled = listing::header(text)?.is_some_and(|header| header.variant == FROM_C);
    let lexicon = if has_semicolon_comments(text) { &WITH_SEMICOLON_COMMENTS } else { &LEXICON };
    let listing = Listing::new(items(text, lexicon)?.into_iter().map(Ok), LabelCase::Significant)?;
    let mut reader = Reader { listing: &listing, formats: Vec::new() };
    let mut code = Vec::new();
    for Statement { words, .. } in &listing.statements {
        code.push(reader.instruction(words).map_err(|error| slides::diagnosis(words, |_| false).unwrap_or(error))?);
    }
    mark_called_addresses(&mut code);
    let convention = Convention::of(&code);
    let source = if is_compiled { Source::C } else { source_by_shape(&code) };
    let mut lines = Vec::new();
    for (instruction, Statement { words, .. }) in code.iter_mut().zip(&listing.statements) {
        if convention.is_old() {
            *instruction = in_old_convention(*instruction, words[0])?;
        }
        lines.push(listing::bare_line(words, instruction.to_string(), instruction.target()));
    }
    let mut code = Code::new(Parts {
        assembly: Assembly { code, lines, routines: Vec::new(), derivations: Vec::new() },
        formats: reader.formats,
        labels: listing.labels,
        convention,
        source,
        symbols: Default::default(),
        sources,
        lexicon,
    });
    if let Some(address) = load_above_constants(&code.instructions) {
        let message = "this reads a cell that nothing has pushed, so the listing is run with its first push in S[1]";
        code.program.warnings.push(Diagnostic::new(code.program.span_at(address), message));
        code.program.variant += ", SP starting at 0";
        code.first_height = 1;
    }
    Ok(code)
}

/// Some machines start with SP = 0. A listing for one pushes its n variables, and then uses the cells 1 to n.
fn load_above_constants(code: &[Instruction]) -> Option<usize> {
    let n = code.iter().take_while(|next| next.op == Op::Loadc).count() as i32;
    let is_access = |next: &Instruction| matches!(next.op, Op::Loada | Op::Storea);
    let has_other_cells = |next: &Instruction| matches!(next.op, Op::Alloc | Op::Load | Op::Store | Op::Mark);
    if code.iter().any(|next| has_other_cells(next) || (is_access(next) && !(1..=n).contains(&next.q))) {
        return None;
    }
    code.iter().position(|next| is_access(next) && next.q == n).filter(|&first| code[first].op == Op::Loada)
}

/// The scheme for a whole program makes room for the globals and calls `main`. It has no code that sets them to zero.
fn source_by_shape(code: &[Instruction]) -> Source {
    let first = code.iter().find(|first| first.op != Op::Enter);
    let is_program = first.is_some_and(|first| first.op == Op::Alloc) && code.iter().any(|next| next.op == Op::Call);
    if is_program { Source::Translation } else { Source::Listing }
}

/// A listing without labels calls a function by its number.
fn mark_called_addresses(code: &mut [Instruction]) {
    let length = code.len() as i32;
    for address in 1..code.len() {
        if code[address].op == Op::Call
            && code[address - 1].op == Op::Loadc
            && (1..length).contains(&code[address - 1].q)
        {
            code[address - 1].kind = Kind::Code;
        }
    }
}

fn in_old_convention(instruction: Instruction, opcode: Word<'_>) -> Result<Instruction, Diagnostic> {
    match instruction.op {
        Op::Return => Ok(Op::Return.bare()),
        Op::Call if instruction.counted_arguments().is_none() => {
            let message = "this `call` has no operand, but another has: a listing keeps to one calling convention";
            Err(Diagnostic::new(opcode.span, message))
        }
        _ => Ok(instruction),
    }
}

/// A `;` parts instructions if most of what follows one on its line reads as an instruction.
fn has_semicolon_comments(text: &str) -> bool {
    let mut balance = 0i64;
    let mut previous_end = 0;
    for item in listing::items(text, &LEXICON, Separator::LineOrSemicolon) {
        let Ok(Item::Statement(Statement { words, .. })) = item else { continue };
        let span = listing::span_of(&words);
        let gap = &text[previous_end..span.start as usize];
        previous_end = span.end as usize;
        if gap.rsplit('\n').next().is_some_and(|line| line.contains(';') && !line.contains(['/', '>'])) {
            balance += if is_instruction(without_distance(&words)) { -1 } else { 1 };
        }
    }
    balance > 0
}

/// Whether these words look like one instruction, whatever labels there are.
pub fn is_instruction(words: &[Word<'_>]) -> bool {
    let Some(op) = words.first().and_then(|opcode| Op::read(opcode.text)) else { return false };
    let takes_names = matches!(op.form(), Form::Constant | Form::Target | Form::Format);
    let most = match op.form() {
        Form::Bare => 0,
        Form::OffsetCells | Form::CountCells => 2,
        _ => 1,
    };
    let operands = &words[1..];
    (required_operands(op)..=most).contains(&operands.len()) && (takes_names || operands.iter().all(is_number))
}

fn required_operands(op: Op) -> usize {
    usize::from(!matches!(op.form(), Form::Bare | Form::Cells | Form::Call | Form::Return))
}

fn is_number(word: &Word<'_>) -> bool {
    word.text.trim_start_matches(['-', '+', '−', '–']).starts_with(|first: char| first.is_ascii_digit())
}

/// A line may start with a stack distance.
pub fn without_distance<'a, 'b>(words: &'b [Word<'a>]) -> &'b [Word<'a>] {
    match words {
        [first, rest @ ..] if is_number(first) && !rest.is_empty() => rest,
        _ => words,
    }
}

/// Labels and single instructions, in the order of the text. A line may hold several of each.
fn items<'a>(text: &'a str, lexicon: &Lexicon) -> Result<Vec<Item<'a>>, Diagnostic> {
    let mut items = Vec::new();
    for item in listing::items(text, lexicon, Separator::LineOrSemicolon) {
        match item? {
            Item::Statement(line) => items.extend(instructions(without_distance(&line.words)).map(Item::Statement)),
            label => items.push(label),
        }
    }
    items.sort_by_key(|item| match item {
        Item::Label(label) => label.span.start,
        Item::Statement(statement) => statement.words[0].span.start,
    });
    Ok(items)
}

/// An opcode starts the next instruction, unless the one before it still needs an operand.
fn instructions<'a>(mut words: &[Word<'a>]) -> impl Iterator<Item = Statement<'a>> {
    std::iter::from_fn(move || {
        let least = Op::read(words.first()?.text).map_or(words.len(), |op| 1 + required_operands(op));
        let length = (least..words.len()).find(|&index| Op::read(words[index].text).is_some());
        let (first, rest) = words.split_at(length.unwrap_or(words.len()));
        words = rest;
        Some(Statement { words: first.to_vec(), ..Statement::default() })
    })
}

struct Reader<'a> {
    listing: &'a Listing<'a>,
    formats: Vec<Arc<[u8]>>,
}

impl Reader<'_> {
    fn instruction(&mut self, words: &[Word<'_>]) -> Result<Instruction, Diagnostic> {
        let op = Op::read(words[0].text).ok_or_else(|| listing::unknown_instruction(words[0], MANUAL.opcodes()))?;
        let syntax = MANUAL.find(&op.to_string()).map_or("", |entry| entry.syntax);
        let mut operands = Operands { opcode: words[0], rest: &words[1..], syntax };
        let instruction = match op.form() {
            Form::Bare => op.bare(),
            Form::Constant => Instruction::loadc(self.constant(operands.next()?)?),
            Form::Cells => op.bare().cells(cells(&mut operands)?),
            Form::Count => op.with(operands.count()?),
            Form::Offset => op.with(integer(operands.next()?)?),
            Form::OffsetCells => op.with(integer(operands.next()?)?).cells(cells(&mut operands)?),
            Form::CountCells => op.with(operands.count()?).cells(cells(&mut operands)?),
            Form::Target => op.with(self.target(operands.next()?)? as i64),
            Form::Call | Form::Return if operands.rest.is_empty() => op.bare(),
            Form::Call | Form::Return => op.with(operands.count()?),
            Form::Format => self.printf(operands.next()?)?,
        };
        operands.finish().map(|()| instruction)
    }

    fn target(&self, word: Word<'_>) -> Result<usize, Diagnostic> {
        let hint = word.text.starts_with('-').then(|| "a jump's target is a label or an absolute address".to_owned());
        self.listing.target(word).map_err(|error| error.note(hint))
    }

    fn constant(&self, word: Word<'_>) -> Result<Cell, Diagnostic> {
        if is_number(&word) {
            Ok(Cell::int(integer(word)? as i32))
        } else if word.text.starts_with('\'') {
            literal::character(word.text).map(Cell::int).map_err(|error| Diagnostic::new(word.span, error.to_string()))
        } else {
            self.listing.target(word).map(Cell::code)
        }
    }

    fn printf(&mut self, word: Word<'_>) -> Result<Instruction, Diagnostic> {
        let refusal = |message: String| Diagnostic::new(word.span, message);
        if word.text.len() < 2 || !word.text.starts_with('"') || !word.text.ends_with('"') {
            return Err(refusal(format!("expected a format in double quotes, found {}", text::quoted(word.text))));
        }
        let bytes = literal::bytes(word.text).map_err(|error| refusal(error.to_string()))?;
        let arguments = format::arguments(&bytes).map_err(|error| refusal(error.to_string()))?;
        self.formats.push(bytes.into());
        Ok(Op::Printf.with(self.formats.len() as i64 - 1).cells(arguments.len() as i64))
    }
}

fn integer(word: Word<'_>) -> Result<i64, Diagnostic> {
    word.number("an integer", i32::MIN.into()..=i32::MAX.into())
}

fn cells(operands: &mut Operands<'_>) -> Result<i64, Diagnostic> {
    if operands.rest.is_empty() { Ok(1) } else { operands.count() }
}
