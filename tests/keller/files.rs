//! Files as people save them, and the limits on their size.

use crate::support::*;

#[test]
fn every_kind_opens_in_every_encoding_under_any_name() {
    let samples = [
        ("// größe\nlet a = 6\nin\ta * 7", "42\n"),
        ("{ größe }\nbegin\n\twriteln('größe')\nend.", "größe\n"),
        ("// größe\nloadc 42\n\tmkbasic\nhalt", "42\n"),
        ("// größe\nldc i 42\n\tout i\nstp", "42"),
    ];
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for (text, output) in samples {
        let forms = [
            format!("\u{feff}{text}").into_bytes(),
            format!("{}\r\n\x1a", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.chars().map(|character| character as u8).collect(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
        ];
        for (bytes, name) in forms.iter().zip(["Übung 1.TXT", "a.mama", "a.f", "a", "a.p", "a.pcode"]) {
            assert_eq!(Folder::with(name, bytes).keller(&["run", name]).output(), output, "{text} as {name}");
            assert_eq!(Folder::new().keller_with_input(&["run", "-"], bytes).output(), output);
        }
    }
}

#[test]
fn input_is_decoded_like_a_file() {
    let input: Vec<u8> = "\u{feff}12\r\n18\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::with("in.txt", &input);
    assert_eq!(folder.keller(&["run", "--input", "in.txt", "input"]).output(), "Two numbers: gcd 6\n");
    assert_eq!(folder.keller_with_input(&["run", "input"], &input).output(), "Two numbers: gcd 6\n");
}

#[test]
fn a_file_without_code_is_refused() {
    run("a.puf", " // nothing", &[]).fails(3, &["empty"]);
    run("a.mama", "", &[]).fails(3, &["no instructions"]);
}

#[test]
fn a_binary_file_is_refused() {
    run("a", "ELF\x02\0\0\0\0x", &[]).fails(3, &["not a text file"]);
}

#[test]
fn a_file_beyond_the_size_limit_is_refused() {
    run("a", &" ".repeat((16 << 20) + 1), &[]).fails(3, &["16 MiB"]);
}

#[test]
fn a_folder_is_refused() {
    keller(&["run", "."]).fails(3, &["cannot read ."]);
}

#[test]
fn a_misspelt_built_in_program_gets_a_suggestion() {
    keller(&["run", "clousre"]).fails(3, &["did you mean `closure`?"]);
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let shapes = [
        ("a.puf", "", "(1 + ", "0", ")", ""),
        ("a.puf", "", "1 + ", "0", "", ""),
        ("a.puf", "#0 (0, ", "0 : ", "[]", "", ")"),
        ("a.puf", "#0 (0, [", "0, ", "0", "", "])"),
        ("a.puf", "", "let x = 1 in ", "x", "", ""),
        ("a.puf", "", "(fn x => x) (", "0", ")", ""),
        ("a.puf", "", "- ", "0", "", ""),
        ("a.pas", "", "begin ", "", " end", "."),
        ("a.pas", "begin ", "if true then ", "", "", " end."),
        ("a.pas", "begin write(", "(1 + ", "0", ")", ") end."),
        ("a.pas", "begin write(", "abs(", "0", ")", ") end."),
        ("a.pas", "", "procedure p; ", "", "begin end; ", "begin end."),
        ("a.pas", "var a: ", "array [1..1] of ", "char", "", "; begin end."),
    ];
    for (name, start, open, middle, close, end) in shapes {
        let nested = |levels: usize| format!("{start}{}{middle}{}{end}", open.repeat(levels), close.repeat(levels));
        for options in [&[][..], &["-O"]] {
            let outcome = run(name, &nested(10_000), options);
            assert_eq!(outcome.status, 0, "{open}: {}", outcome.stderr);
        }
        run(name, &nested(10_100), &[]).fails(3, &["nested too deeply"]);
    }
}

#[test]
fn includes_cannot_multiply_beyond_the_size_limit() {
    let folder = (0..40).fold(Folder::with("40.puf", "// leaf"), |folder, level| {
        folder.and(&format!("{level}.puf"), format!("#include {0}.puf\n#include {0}.puf\n", level + 1))
    });
    folder.keller(&["run", "0.puf"]).fails(3, &["16 MiB"]);
}

#[test]
fn control_characters_never_reach_a_message() {
    let outcome = run("a.puf", "1 + \x1b]0;oops\x07", &[]);
    assert!(!outcome.stderr.contains('\x1b'));
    outcome.fails(3, &["␛]0;oops"]);
}

#[test]
fn colour_codes_from_a_terminal_are_named() {
    for (name, text) in [("a.mama", "loadc 1\n\x1b[32mhalt\x1b[0m"), ("a.puf", "\x1b[1m1")] {
        run(name, text, &[]).fails(3, &["colour codes"]);
    }
}
