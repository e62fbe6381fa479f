//! Tells a file's kind. Courses use every extension for every kind, so the content decides and the extension only helps.

use std::path::Path;

use super::language::Language;
use crate::machine::listing::{self, Item, Separator, Word};
use crate::machine::slides;
use crate::pascal;
use crate::source::lexer::{self, Brackets, Kind, Lexicon};
use crate::{c, mama, pmachine, puf};

/// A file's first statements are enough to judge by.
const SAMPLE: usize = 200;

const ANY_COMMENTS: Lexicon = Lexicon {
    block_comments: &[
        Brackets { open: "{", close: "}" },
        Brackets { open: "/*", close: "*/" },
        Brackets { open: "(*", close: "*)" },
        Brackets { open: "<!--", close: "-->" },
    ],
    ..pmachine::dialect::ANY_COMMENTS
};

const PARTED: Lexicon = Lexicon { line_comments: &["//"], ..ANY_COMMENTS };

pub fn language(name: &str, text: &str) -> Language {
    if let Ok(Some(header)) = listing::header(text) {
        let stated = Language::LISTINGS.into_iter().find(|listing| listing.manual().id == header.machine);
        return stated.unwrap_or(Language::Pcode);
    }
    let extension = Path::new(name).extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let hint = extension.as_deref().and_then(Language::with_extension);
    if is_c(text) {
        return Language::C;
    }
    let listing = listing_language(text, hint, &ANY_COMMENTS).map(|found| match found {
        // Only the P-machine's dialects start comments with `;`, so what stands behind one may tell the others apart.
        Language::Mama if listing_language(text, hint, &PARTED) == Some(Language::Cma) => Language::Cma,
        found => found,
    });
    listing.unwrap_or_else(|| match hint {
        _ if is_pascal(text, hint) => Language::Pascal,
        Some(Language::C) if !text.contains("main =") => Language::C,
        _ => Language::Puf,
    })
}

/// It starts as C does, and has the body of a function.
fn is_c(text: &str) -> bool {
    let mut tokens = lexer::scan(text, 0, &c::LEXICON).filter(|token| token.kind != Kind::Comment);
    let (Some(first), Some(second)) = (tokens.next(), tokens.next()) else { return false };
    let starts_as_c = match first.text {
        "#" => ["include", "define", "pragma", "ifndef"].contains(&second.text),
        "main" => second.text == "(",
        // Other languages may start with these too.
        "const" => second.kind == Kind::Keyword,
        "if" | "case" | "return" => false,
        _ => first.kind == Kind::Keyword,
    };
    let mut previous = second.text;
    starts_as_c && tokens.any(|token| std::mem::replace(&mut previous, token.text) == ")" && token.text == "{")
}

/// Each statement is a vote for the machines that have its opcode.
fn listing_language(text: &str, hint: Option<Language>, comments: &Lexicon) -> Option<Language> {
    let mut statements = 0;
    let mut plain = 0;
    let mut votes = [0; Language::LISTINGS.len()];
    for item in listing::items(text, comments, Separator::LineOrSemicolon).take(SAMPLE) {
        let Ok(Item::Statement(statement)) = item else { continue };
        let words = mama::listing::instruction_words(&statement);
        if slides::is_sketch(words) {
            continue;
        }
        statements += 1;
        let known = if is_row_of_columns(words) {
            Language::LISTINGS.map(|listing| words.iter().filter(|word| listing.opcode(word.text).is_some()).count())
        } else if !words.is_empty() && could_be_instruction(words) {
            Language::LISTINGS.map(|listing| usize::from(has_instruction(listing, words)))
        } else {
            continue;
        };
        plain += 1;
        let most = known.into_iter().max().filter(|&most| most > 0);
        votes.iter_mut().zip(known).for_each(|(votes, known)| *votes += usize::from(Some(known) == most));
    }
    let hinted = hint.filter(|hint| Language::LISTINGS.contains(hint));
    let most = votes.into_iter().max().unwrap_or(0);
    if most * 2 < statements.max(1) {
        return hinted.filter(|_| plain == statements);
    }
    let best: Vec<Language> = Language::LISTINGS
        .into_iter()
        .zip(votes)
        .filter(|&(_, votes)| votes == most)
        .map(|(listing, _)| listing)
        .collect();
    // The CMa has so many of the others' opcodes that a single slip could tip a listing over to it.
    let is_near = |hinted: &Language| {
        best == [Language::Cma] && Language::LISTINGS.iter().zip(votes).any(|vote| vote == (hinted, most - 1))
    };
    hinted.filter(|hinted| best.contains(hinted) || is_near(hinted)).or(best.first().copied())
}

/// Only the P-machine's arithmetic has a type letter.
fn has_instruction(listing: Language, words: &[Word<'_>]) -> bool {
    let is_typed = words.len() > 1 && Language::Pcode.opcode(words[0].text).is_some();
    listing.opcode(words[0].text).is_some() && (listing == Language::Pcode || !is_typed)
}

/// Several instructions side by side, as slides print them.
fn is_row_of_columns(words: &[Word<'_>]) -> bool {
    let is_opcode = |word: &Word<'_>| Language::LISTINGS.iter().any(|listing| listing.opcode(word.text).is_some());
    words.first().is_some_and(is_opcode) && words[1..].iter().any(is_opcode) && is_plain(words)
}

fn could_be_instruction(words: &[Word<'_>]) -> bool {
    words.len() <= 4 && is_plain(words)
}

/// A word and simple operands, which no line of PuF or Pascal that starts with a keyword is.
fn is_plain(words: &[Word<'_>]) -> bool {
    let is_simple =
        |word: &Word<'_>| word.text.starts_with('\'') || !word.text.contains(['=', '(', '[', '*', '<', '>', '#']);
    let is_operator = |word: &Word<'_>| word.text.len() == 1 && "+-/%".contains(word.text);
    let is_puf = puf::LEXICON.keywords.contains(&words[0].text)
        && words.get(1).is_some_and(|word| !["b", "i", "r"].contains(&word.text));
    !is_puf
        && words[0].text.starts_with(char::is_alphabetic)
        && words.iter().all(|word| is_simple(word) && !is_operator(word))
}

fn is_pascal(text: &str, hint: Option<Language>) -> bool {
    const OPENERS: [&str; 11] =
        ["program", "unit", "uses", "label", "const", "type", "var", "begin", "procedure", "function", "proc"];
    let mut tokens = lexer::scan(text, 0, &pascal::STANDARD_LEXICON).filter(|token| token.kind != Kind::Comment);
    let first = tokens.next().map_or(String::new(), |first| first.text.to_lowercase());
    let is_opener = first == "func" || OPENERS.contains(&first.as_str());
    // A PuF file may well start with `const x y = x;`.
    let has_body = || {
        first == "begin" || tokens.any(|token| token.kind == Kind::Keyword && ["begin", "end"].contains(&token.text))
    };
    match hint {
        Some(Language::Pascal) => {
            is_opener || !(["let", "letrec", "fn"].contains(&first.as_str()) || text.contains("main ="))
        }
        _ => is_opener && ({ has_body }() || (first == "program" && !text.contains("main"))),
    }
}

#[cfg(test)]
mod tests {
    use super::Language::*;
    use super::language;

    #[test]
    fn the_content_decides() {
        let files = [
            ("a.mama", "let a = 2 in a * a", Puf),
            ("a.mama", "1 + 2", Puf),
            ("a.txt", "not 0", Puf),
            ("a.txt", "const x y = x; add a b = a + b; main = add 1 2;", Puf),
            ("a.pas", "main = 1;", Puf),
            ("a.puf", "{ hi } BEGIN writeln(1) END.", Pascal),
            ("a.pas", "progrm x; begin end.", Pascal),
            ("a.f", "Output:\n0 LOADC 3\n1 mkbasic", Mama),
            ("a.mama", "laodc 3", Mama),
            ("a.mama", "; setup\nssp 5\nadd i\nstp", Pcode),
            ("a.txt", "#include <stdio.h>\nint main(void) { return 0; }", C),
            ("a.c", "int main( {", C),
            ("a.txt", "loadc 1\nloadc 2\nadd\nhalt", Mama),
            ("a.cma", "loadc 1\nloadc 2\nadd\nhalt", Cma),
            ("a.mama", "loadc 1\nload 2\nadd", Mama),
            ("a.txt", "loadc 1; dup; add", Cma),
            ("a", "{0} ldc 1;\n{1} stp;", Pcode),
        ];
        for (name, text, expected) in files {
            assert_eq!(language(name, text), expected, "{text}");
        }
    }
}
