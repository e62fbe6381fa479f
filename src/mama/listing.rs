//! Reads MaMa listings: keller's own, VAM's and those of students' compilers.

use std::sync::Arc;

use super::instruction::{Form, Instruction, Op};
use super::{Code, MANUAL};
use crate::machine::listing::{self, Item, LabelCase, Listing, Operands, Separator, Statement, Word};
use crate::machine::program::{Line, Program};
use crate::machine::slides;
use crate::source::lexer::{Brackets, Lexicon, Literals};
use crate::source::{Diagnostic, Sources};

pub static LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    block_comments: &[
        Brackets { open: "/*", close: "*/" },
        Brackets { open: "(*", close: "*)" },
        Brackets { open: "<!--", close: "-->" },
    ],
    keywords: &[],
    symbols: &[],
    ignore_case: true,
    literals: Literals::Integers,
    nests_comments: false,
};

pub fn load(sources: &Sources) -> Result<Code, Diagnostic> {
    let text = &sources.main().text;
    listing::header(text)?;
    let is_stray_number = |item: &Result<Item<'_>, _>| matches!(item, Ok(Item::Statement(statement)) if instruction_words(statement).is_empty());
    let items = listing::items(text, &LEXICON, Separator::LineOrSemicolon).filter(|item| !is_stray_number(item));
    let listing = Listing::new(items, LabelCase::Significant)?;
    let mut instructions = Vec::new();
    let mut lines = Vec::new();
    for (address, statement) in listing.statements.iter().enumerate() {
        let words = instruction_words(statement);
        let is_opcode = |word: &str| Op::read(word).is_some() && !listing.has_label(word);
        let instruction =
            read(words, address, &listing).map_err(|error| slides::diagnosis(words, is_opcode).unwrap_or(error))?;
        let is_jump = matches!(instruction.op.form(), Form::Target | Form::OptionalTarget);
        let line = listing::bare_line(words, instruction.to_string(), is_jump.then_some(instruction.operand as usize));
        lines.push(Line { sd: stack_distance(statement), note: variable_named(statement), ..line });
        instructions.push(instruction);
    }
    let program = Program {
        manual: &MANUAL,
        variant: "listing".to_owned(),
        mode: None,
        sources: sources.clone(),
        lexicon: &LEXICON,
        lines,
        labels: listing.labels,
        routines: Vec::new(),
        derivations: Vec::new(),
        warnings: Vec::new(),
        uses_heap: true,
        uses_output: false,
    };
    Ok(Code::new(program, instructions, Default::default()))
}

/// The words behind the numbers that may lead a line.
pub fn instruction_words<'a>(statement: &'a Statement<'a>) -> &'a [Word<'a>] {
    let numbers = statement.words.iter().take_while(|word| word.text.parse::<i64>().is_ok()).count();
    &statement.words[numbers..]
}

fn read(words: &[Word<'_>], address: usize, listing: &Listing<'_>) -> Result<Instruction, Diagnostic> {
    let op = match Op::read(words[0].text) {
        Some(Op::Slide) if words.len() == 3 => Op::Move,
        Some(op) => op,
        None => return Err(listing::unknown_instruction(words[0], MANUAL.opcodes())),
    };
    let syntax = MANUAL.find(&op.to_string()).map_or("", |entry| entry.syntax);
    let mut operands = Operands { opcode: words[0], rest: &words[1..], syntax };
    let instruction = match op.form() {
        Form::Bare => op.bare(),
        Form::Integer => op.with(operands.integer()?),
        Form::Count => op.with(operands.count()?),
        Form::TwoCounts => Instruction { op, operand: operands.count()?, kept: operands.count()? as u32 },
        Form::OptionalTarget if operands.rest.is_empty() => op.with(address as i64),
        Form::Target | Form::OptionalTarget => op.with(listing.target(operands.next()?)? as i64),
    };
    operands.finish().map(|()| instruction)
}

fn comment_text(comment: &str) -> &str {
    comment.trim_matches(|next: char| "/*()".contains(next) || next.is_whitespace())
}

/// As the listing claims it. It is shown, and never trusted.
fn stack_distance(statement: &Statement<'_>) -> Option<i32> {
    let numbers = &statement.words[..statement.words.len() - instruction_words(statement).len()];
    let commented = statement.comments.iter().map(|comment| comment_text(comment));
    numbers.last().map(|word| word.text).into_iter().chain(commented).find_map(|text| text.parse().ok())
}

/// VAM and keller put the variable that an instruction concerns in a comment.
fn variable_named(statement: &Statement<'_>) -> Option<Arc<str>> {
    let is_name = |text: &&str| {
        text.len() <= 40
            && text.starts_with(char::is_alphabetic)
            && text.chars().all(|next| next.is_alphanumeric() || "_'".contains(next))
    };
    statement.comments.last().map(|comment| comment_text(comment)).filter(is_name).map(Arc::from)
}
