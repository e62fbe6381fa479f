//! Reads P-code listings in any dialect.

use super::cell::{Cell, Kind, NIL};
use super::dialect::{Dialect, Guess};
use super::instruction::{Form, Instruction, Op};
use super::library::Primitive;
use super::semicolons::Semicolons;
use super::{Code, MANUAL};
use crate::machine::listing::{self, Item, LabelCase, Listing, Operands, Separator, Word};
use crate::machine::program::Program;
use crate::machine::slides;
use crate::source::lexer::Lexicon;
use crate::source::syntax::MAX_NESTING;
use crate::source::{Diagnostic, Sources, text};

/// Gives the code address that an operand stands for.
type Targets<'a> = &'a dyn Fn(Word<'_>) -> Result<usize, Diagnostic>;

/// Without a `dialect`, the text decides.
pub fn load(sources: &Sources, dialect: Option<Dialect>) -> Result<Code, Diagnostic> {
    let text = &sources.main().text;
    let stated = |header: listing::Header<'_>| {
        Dialect::ALL.into_iter().find(|dialect| header.variant.starts_with(dialect.name()))
    };
    match dialect.or(listing::header(text)?.map(|header| stated(header).unwrap_or(Dialect::Book))) {
        Some(dialect) => read_as(sources, dialect),
        None => read_guessed(sources, Dialect::detect(text)),
    }
}

fn read_guessed(sources: &Sources, guess: Guess) -> Result<Code, Diagnostic> {
    let text = &sources.main().text;
    let (Guess::BySign(dialect) | Guess::ByStyle(dialect)) = guess;
    if !dialect.has_semicolon_comments() {
        return read_as(sources, dialect).or_else(|error| {
            // A Namur listing without any of its signs looks like the book's, except for its comments.
            let may_be_namur = dialect == Dialect::Book && has_semicolon_comments(text);
            may_be_namur.then(|| read_with_comments(sources, Dialect::Namur).ok()).flatten().ok_or(error)
        });
    }
    let semicolons = Semicolons::survey(text);
    match guess {
        Guess::ByStyle(_) if semicolons.mostly_part_instructions() => read_as(sources, Dialect::Book),
        Guess::BySign(_) if semicolons.clearly_part_instructions() => {
            read(sources, dialect, Dialect::Book.lexicon()).or_else(|_| read_with_comments(sources, dialect))
        }
        _ => read_with_comments(sources, dialect),
    }
}

/// Takes each `;` for the start of a comment, and warns if that loses an instruction.
fn read_with_comments(sources: &Sources, dialect: Dialect) -> Result<Code, Diagnostic> {
    let mut code = read_as(sources, dialect)?;
    if let Some(span) = Semicolons::survey(&sources.main().text).first_hidden {
        let name = dialect.name();
        let hidden = text::quoted(sources.text(span));
        let warning = Diagnostic::new(
            span,
            format!("{hidden} does not run: in the {name} dialect, `;` starts a comment"),
        )
        .note(format!(
            "the dialect is a guess: --dialect {name} confirms it, and with --dialect book, `;` parts instructions"
        ));
        code.program.variant += &format!(", code in a comment in line {}", sources.line(span).number);
        code.program.warnings.push(warning);
    }
    Ok(code)
}

fn read_as(sources: &Sources, dialect: Dialect) -> Result<Code, Diagnostic> {
    read(sources, dialect, dialect.lexicon()).map_err(|error| {
        error.note(format!("the listing was read in the {} dialect; --dialect picks another", dialect.name()))
    })
}

fn has_semicolon_comments(text: &str) -> bool {
    let starts_instruction = |part: &str| {
        part.split_whitespace().find(|word| !word.ends_with(':')).is_some_and(|word| Op::named(word).is_some())
    };
    text.lines().flat_map(|line| line.split(';').skip(1)).all(|part| !starts_instruction(part))
}

fn read(sources: &Sources, dialect: Dialect, lexicon: &'static Lexicon) -> Result<Code, Diagnostic> {
    let text = &sources.main().text;
    // `keller compile` writes one instruction a line in every dialect.
    let separator = if listing::header(text)?.is_some() { Separator::LineOrSemicolon } else { dialect.separator() };
    let items = listing::items(text, lexicon, separator).map(|item| match item? {
        Item::Statement(statement) if is_define(&statement.words) => Ok(Item::Label(statement.words[1])),
        item => Ok(item),
    });
    let case = if dialect == Dialect::Haifa { LabelCase::Ignored } else { LabelCase::Significant };
    let listing = Listing::new(items, case)?;
    let mut instructions = Vec::new();
    let mut lines = Vec::new();
    for statement in &listing.statements {
        // A Madrid statement may span lines, so there a second opcode tells of a missing `;`.
        let is_opcode = |word: &str| dialect != Dialect::Madrid && Op::is_opcode(word) && !listing.has_label(word);
        let instruction = instruction(&statement.words, &|word| listing.target(word), dialect)
            .map_err(|error| slides::diagnosis(&statement.words, is_opcode).unwrap_or(error))?;
        lines.push(listing::bare_line(&statement.words, instruction.to_string(), instruction.target()));
        instructions.push(instruction);
    }
    let program = Program {
        manual: &MANUAL,
        variant: format!("{} dialect", dialect.name()),
        mode: None,
        sources: sources.clone(),
        lexicon,
        lines,
        labels: listing.labels,
        routines: Vec::new(),
        derivations: Vec::new(),
        warnings: Vec::new(),
        uses_heap: super::uses_heap(&instructions),
        uses_output: super::uses_output(&instructions) || dialect == Dialect::Madrid,
    };
    Ok(Code::new(program, instructions, dialect, Default::default()))
}

fn is_define(words: &[Word<'_>]) -> bool {
    words.len() == 2 && words[0].text.eq_ignore_ascii_case("define")
}

/// Whether these words would load, given the labels that they name.
pub(super) fn is_instruction(words: &[Word<'_>]) -> bool {
    is_define(words) || instruction(words, &|_| Ok(0), Dialect::Book).is_ok()
}

/// The slides' `ret p` and `ret f`.
fn spaced_return(words: &[Word<'_>]) -> Result<Instruction, Diagnostic> {
    match words {
        [_, letter] if letter.text.eq_ignore_ascii_case("p") => Ok(Op::Retp.bare()),
        [_, letter] if letter.text.eq_ignore_ascii_case("f") => Ok(Op::Retf.bare()),
        _ => Err(Diagnostic::new(listing::span_of(words), "a procedure returns by `retp`, and a function by `retf`")),
    }
}

fn instruction(words: &[Word<'_>], targets: Targets<'_>, dialect: Dialect) -> Result<Instruction, Diagnostic> {
    if words[0].text.eq_ignore_ascii_case("ret") {
        return spaced_return(words);
    }
    let op = Op::read(words[0].text).ok_or_else(|| listing::unknown_instruction(words[0], MANUAL.opcodes()))?;
    let syntax = MANUAL.find(&op.to_string()).map_or("", |entry| entry.syntax);
    let mut operands = Operands { opcode: words[0], rest: &words[1..], syntax };
    let depth = |operands: &mut Operands<'_>| {
        Ok(operands.next()?.number("a difference of nesting depths", 0..=(MAX_NESTING + 8).into())? as i32)
    };
    let word = |operands: &mut Operands<'_>| operands.next()?.number("an integer", i32::MIN.into()..=i32::MAX.into());
    // Namur gives these a type letter that says nothing.
    if matches!(op, Op::And | Op::Or | Op::Not | Op::Lda) {
        letter(&mut operands);
    }
    let instruction = match op.form() {
        Form::Bare => op.bare(),
        Form::T => op.typed(letter(&mut operands)),
        Form::TwoTs => Instruction { kind: letter(&mut operands), second: letter(&mut operands), ..op.bare() },
        Form::TConstant => {
            let kind = if operands.rest.len() > 1 { letter(&mut operands) } else { Kind::Any };
            Instruction { kind, ..Instruction::ldc(constant(kind, operands.next()?, targets, dialect)?) }
        }
        Form::TInteger if dialect == Dialect::Haifa && matches!(op, Op::Inc | Op::Dec) && operands.rest.is_empty() => {
            op.with(1)
        }
        Form::TInteger => op.typed(letter(&mut operands)).q(operands.integer()?),
        Form::TDepthOffset => op.typed(letter(&mut operands)).p(depth(&mut operands)?).q(word(&mut operands)?),
        Form::DepthOffset => op.bare().p(depth(&mut operands)?).q(word(&mut operands)?),
        Form::Depth => op.bare().p(depth(&mut operands)?),
        Form::Count => op.with(operands.count()?),
        Form::Integer => op.with(word(&mut operands)?),
        Form::TwoCounts => op.bare().p(operands.count()? as i32).q(operands.count()?),
        Form::Bounds => op.bare().p(word(&mut operands)? as i32).q(operands.integer()?),
        Form::Target => op.with(targets(operands.next()?)? as i64),
        Form::CountTarget => op.bare().p(operands.count()? as i32).q(targets(operands.next()?)? as i64),
        Form::DepthTarget => op.bare().p(depth(&mut operands)?).q(targets(operands.next()?)? as i64),
        Form::Primitive => {
            let primitive = primitive(operands.next()?)?;
            Instruction::csp(primitive).q(if primitive.has_room() { operands.count()? } else { 0 })
        }
    };
    if let Some(next) = operands.rest.first().filter(|next| dialect == Dialect::Madrid && Op::is_opcode(next.text)) {
        return Err(Diagnostic::new(next.span, format!("a `;` is missing before {}", text::quoted(next.text))));
    }
    operands.finish()?;
    check_types(instruction, dialect).map_err(|error| Diagnostic::new(words[0].span, error.to_string()))
}

#[derive(Debug, thiserror::Error)]
enum OperandError {
    #[error("{op} works on numbers, and not on {}", .kind.with_article())]
    NoNumber { op: Op, kind: Kind },
    #[error("conv needs two type letters, as in `conv i r`")]
    OneLetter,
    #[error("only `out r i` has two type letters")]
    TwoLetters,
    #[error("mkd takes 10,000 dimensions at most")]
    Dimensions,
}

fn check_types(instruction: Instruction, dialect: Dialect) -> Result<Instruction, OperandError> {
    let Instruction { op, kind, second, p, .. } = instruction;
    let is_numeric =
        matches!(kind, Kind::Int | Kind::Real | Kind::Any) || (kind == Kind::Address && dialect != Dialect::Antwerp);
    match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Neg | Op::Abs if !is_numeric => {
            Err(OperandError::NoNumber { op, kind })
        }
        Op::Conv if second == Kind::Any => Err(OperandError::OneLetter),
        Op::Out if second != Kind::Any && (kind, second) != (Kind::Real, Kind::Int) => Err(OperandError::TwoLetters),
        Op::Mkd if p > MAX_NESTING as i32 => Err(OperandError::Dimensions),
        _ => Ok(instruction),
    }
}

fn primitive(word: Word<'_>) -> Result<Primitive, Diagnostic> {
    Primitive::named(word.text).ok_or_else(|| {
        let known = Primitive::ALL.iter().map(|primitive| primitive.definition().name);
        let hint = text::suggestion(word.text, known).unwrap_or("`keller explain csp` lists them".to_owned());
        Diagnostic::new(word.span, format!("csp has no standard procedure {}", text::quoted(word.text))).note(hint)
    })
}

fn letter(operands: &mut Operands<'_>) -> Kind {
    let kind = operands.rest.first().and_then(|word| Kind::from_letter(word.text));
    operands.rest = &operands.rest[usize::from(kind.is_some())..];
    kind.unwrap_or(Kind::Any)
}

fn constant(kind: Kind, word: Word<'_>, targets: Targets<'_>, dialect: Dialect) -> Result<Cell, Diagnostic> {
    let written = word.text.to_ascii_lowercase().replace('−', "-");
    let is_number =
        written.trim_start_matches(['-', '+']).starts_with(|first: char| first.is_ascii_digit() || first == '.');
    let kind = match kind {
        Kind::Any if ["true", "false"].contains(&written.as_str()) => Kind::Bool,
        Kind::Any if is_number && written.contains(['.', 'e']) => Kind::Real,
        Kind::Any if is_number => Kind::Int,
        Kind::Any if written.starts_with('\'') => Kind::Char,
        Kind::Any if written == "nil" => Kind::Address,
        Kind::Any => Kind::Code,
        kind => kind,
    };
    let expected =
        || Diagnostic::new(word.span, format!("expected {}, found {}", kind.with_article(), text::quoted(word.text)));
    let bits = match kind {
        Kind::Real => {
            return written.parse().ok().filter(|real: &f64| real.is_finite()).map(Cell::real).ok_or_else(expected);
        }
        Kind::Char if !is_number => return character(word.text).map(Cell::character).ok_or_else(expected),
        Kind::Char => word.number("a character's code", -128..=0x10ffff)?,
        Kind::Bool if ["true", "t", "1"].contains(&written.as_str()) => 1,
        Kind::Bool if ["false", "f", "0"].contains(&written.as_str()) => 0,
        Kind::Bool => return Err(expected()),
        Kind::Code => targets(word)? as i64,
        Kind::Address if written == "nil" => NIL,
        _ if dialect.rules().wraps => (word.number("an integer", i64::MIN..=i64::MAX)? as i32).into(),
        _ => word.number("an integer", i64::MIN..=i64::MAX)?,
    };
    Ok(Cell { kind, bits })
}

fn character(word: &str) -> Option<char> {
    let inside: Vec<char> = word.strip_prefix('\'')?.strip_suffix('\'')?.chars().collect();
    match inside[..] {
        ['\\', 'n'] => Some('\n'),
        ['\\', 't'] => Some('\t'),
        ['\\', 'r'] => Some('\r'),
        ['\\', '0'] => Some('\0'),
        [character] | ['\\', character @ ('\\' | '\'' | '"')] => Some(character),
        _ => None,
    }
}
