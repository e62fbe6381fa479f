//! The two meanings that a program can have.

/// What a program means where the lecture and Free Pascal disagree. Both modes take the same language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mode {
    /// `and` and `or` evaluate both sides, and every variable starts undefined
    Lecture,
    /// As in Free Pascal: `and` and `or` stop early, and global variables start as zero
    Fpc,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lecture => "lecture",
            Self::Fpc => "fpc",
        }
    }
}

/// What a file's `{$…}` directives ask for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Directives {
    pub flavour: Option<Flavour>,
    /// `{$H+}` or `{$H-}`.
    long_strings: Option<bool>,
    /// `{$B+}`: `and` and `or` evaluate both sides.
    pub evaluates_both_sides: bool,
}

/// The argument of `{$mode}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    Fpc,
    ObjFpc,
    Delphi,
    Turbo,
    Other,
}

impl Directives {
    /// Takes note of the text between `{$` and `}`.
    pub fn follow(&mut self, directive: &str) {
        let directive = directive.to_ascii_lowercase();
        for setting in directive.split(',') {
            match setting.split_whitespace().collect::<Vec<_>>()[..] {
                ["mode", name, ..] => self.flavour = Some(Flavour::named(name)),
                ["h+"] | ["longstrings", "on"] => self.long_strings = Some(true),
                ["h-"] | ["longstrings", "off"] => self.long_strings = Some(false),
                ["b+"] | ["booleval", "on"] => self.evaluates_both_sides = true,
                _ => {}
            }
        }
    }

    /// Whether `string` means `ansistring`.
    pub fn has_long_strings(self) -> bool {
        self.long_strings.unwrap_or(self.flavour == Some(Flavour::Delphi))
    }

    /// Whether Free Pascal's `integer` has 16 bits.
    pub fn has_short_integers(self) -> bool {
        matches!(self.flavour, None | Some(Flavour::Fpc | Flavour::Turbo))
    }

    /// Whether, inside a function without parameters, its bare name reads its result. If not, it is a call.
    pub fn bare_name_is_result(self, mode: Mode) -> bool {
        match self.flavour {
            None => mode == Mode::Fpc,
            Some(Flavour::Fpc | Flavour::ObjFpc) => true,
            Some(Flavour::Delphi) => mode == Mode::Lecture,
            Some(Flavour::Turbo | Flavour::Other) => false,
        }
    }
}

impl Flavour {
    fn named(name: &str) -> Self {
        match name {
            "fpc" | "default" => Self::Fpc,
            "objfpc" => Self::ObjFpc,
            "delphi" | "delphiunicode" => Self::Delphi,
            "tp" => Self::Turbo,
            _ => Self::Other,
        }
    }
}
