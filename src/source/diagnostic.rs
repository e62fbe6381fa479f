use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Sources, Span, text};

/// Characters of a long line that are quoted before the place, and from the place on.
const QUOTED_BEFORE: usize = 60;
const QUOTED_FROM: usize = 100;

/// A message about a place in a file: a compile error, a load error or a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), notes: Vec::new() }
    }

    pub fn note(mut self, note: impl Into<Option<String>>) -> Self {
        self.notes.extend(note.into());
        self
    }

    /// `FILE:LINE:COLUMN: severity: message`, the quoted line with a caret, and the notes.
    pub fn render(&self, severity: &str, sources: &Sources) -> String {
        let line = sources.line(self.span);
        let whole = sources.files()[line.file].line_span(line.number);
        let shown = |character| if character == '\t' { ' ' } else { text::visible(character) };
        let part = |start: u32, end: u32| sources.text(Span { start, end }).chars().map(shown);
        let end = self.span.end.min(whole.end);

        let mut quote: Vec<char> = part(whole.start, self.span.start).rev().take(QUOTED_BEFORE + 1).collect();
        if let Some(cut) = quote.get_mut(QUOTED_BEFORE) {
            *cut = '…';
        }
        let mut quote: String = quote.into_iter().rev().collect();
        let start = quote.len();
        quote.extend(part(self.span.start, end).take(QUOTED_FROM));
        let marked = start..quote.len();
        let room = QUOTED_FROM - quote[start..].chars().count();
        quote.extend(part(end, whole.end).take(room));
        // An empty snippet would lose its line.
        quote.push(' ');

        let label = text::printable(&format!("{}: {severity}", sources.place(self.span))).into_owned();
        let snippet = Snippet::source(&quote).line_start(line.number).annotation(AnnotationKind::Primary.span(marked));
        let notes = self.notes.iter().map(|note| Level::NOTE.no_name().message(text::printable_lines(note)));
        let title = Level::ERROR.with_name(label).primary_title(text::printable(&self.message));
        let report = Renderer::plain().term_width(usize::MAX / 4).render(&[title.element(snippet).elements(notes)]);
        report.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_the_line_with_a_caret() {
        let sources = Sources::new("a.puf", "1 +\n\t2 $ 3".into());
        let rendered = Diagnostic::new(Span::new(7, 8), "oops").note("why".to_owned()).render("error", &sources);
        assert_eq!(rendered, "a.puf:2:4: error: oops\n  |\n2 |  2 $ 3\n  |    ^\n  |\n  = why");
    }

    #[test]
    fn any_span_renders() {
        let sources = Sources::new("a", format!("{}\n\n日\x1b", "é".repeat(500)));
        for start in 0..=sources.main().text.len() {
            let rendered = Diagnostic::new(Span::new(start, start + 700), "x").render("error", &sources);
            assert!(rendered.len() < 1000 && !rendered.contains('\x1b'), "{rendered}");
        }
    }
}
