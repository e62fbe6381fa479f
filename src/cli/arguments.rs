use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use super::failure::Failure;
use crate::export::document::Markup;
use crate::export::trace::Format;
use crate::machine::term::{LARGEST, Rho, Scheme, Term};
use crate::machine::{MAX_STORE, Settings};
use crate::pascal::Mode;
use crate::pmachine::dialect::Dialect;
use crate::puf::{self, Optimisation, Strategy};
use crate::session::{self, Language, Latitude, Project};
use crate::teach::quiz;

const EXAMPLES: &str = "\
Examples:
  keller                              pick one of the built-in programs
  keller closure                      debug a built-in program, or your own file
  keller --break cupi formal          open with a breakpoint set
  keller run --cbv --stats factorial  run to the end by value, and count
  keller compile -O factorial         print the optimised listing
    keller diff sort.pas mine.pcode     find the line that your own compiler got wrong
  keller trace --format latex square  a table of all steps
  keller debug square --batch -x 'break eval' -x continue -x 'print b'

Exit status: 0 done, 1 a fault, a finding or a difference, 2 wrong usage or a bad -x command,
3 the file cannot be read or does not compile, 4 step limit.";

#[derive(Debug, Parser)]
#[command(name = "keller", version, about, after_help = EXAMPLES, max_term_width = 110)]
pub struct Arguments {
    #[command(subcommand)]
    pub action: Option<Action>,
    #[command(flatten)]
    pub debug: Debug,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Debug, Subcommand)]
pub enum Action {
    /// Open the debugger, as `keller FILE` does
    Debug(Debug),
    /// Run to the end, and print the program's output or result
    Run {
        #[command(flatten)]
        file: File,
        /// Print steps, counts by instruction, objects made and the deepest stack on standard error
        #[arg(long)]
        stats: bool,
    },
    /// Print the listing, which loads again
    Compile(Compile),
    /// Print a row for each step: instruction, registers and stack
    Trace {
        #[command(flatten)]
        file: File,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
        /// The first step to show; 0 is the start
        #[arg(long, value_name = "N", default_value_t = 1)]
        from: u64,
        /// The last step to show
        #[arg(long, value_name = "N")]
        to: Option<u64>,
        /// Leave these columns for a student to fill in, such as SP,stack
        #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
        blank: Vec<String>,
    },
    /// Verify a listing without running it, and suggest the edit that would mend it
    Check(File),
    /// Compare a listing with keller's translation of its source, and name the line at which they part
    Diff(Diff),
    /// Practise: stop where there is something to learn, and ask what comes next
    Quiz {
        #[command(flatten)]
        file: File,
        /// Another seed asks other questions
        #[arg(long, value_name = "N", default_value_t = quiz::DEFAULT_SEED)]
        seed: u64,
        /// How many questions to ask, at the most
        #[arg(long, value_name = "N", default_value_t = quiz::DEFAULT_LENGTH as u16, value_parser = clap::value_parser!(u16).range(1..))]
        questions: u16,
    },
    /// List the built-in programs, or print one
    Examples { name: Option<String> },
    /// Show an instruction's effect, with the stack before and after and its register transfers; without one, list them all
    Explain {
        #[arg(allow_negative_numbers = true)]
        instruction: Vec<String>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct File {
    /// PuF, Pascal or C source, a MaMa, P-code or CMa listing, a built-in program's name, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
}

#[derive(Debug, Args)]
pub struct Compile {
    /// PuF or Pascal source, a MaMa or P-code listing, a built-in program's name, or - for standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "term", conflicts_with = "term")]
    pub file: Option<PathBuf>,
    /// Unfold the schemes one at a time, down to instructions
    #[arg(long, conflicts_with = "environments")]
    pub derivation: bool,
    /// Give each function's or procedure's ρ, frame layout and greatest stack depth
    #[arg(long)]
    pub environments: bool,
    /// How to set the listing, the derivation or the environments
    #[arg(long, value_enum, default_value_t)]
    pub format: Markup,
    #[command(flatten)]
    pub term: OpenTerm,
}

#[derive(Debug, Args)]
pub struct Diff {
    /// The source, unless --term stands for it, and then the listing
    #[arg(value_names = ["SOURCE", "LISTING"], value_hint = ValueHint::FilePath, required = true, num_args = 1..=2)]
    pub files: Vec<PathBuf>,
    /// Mark a translation done by hand: every instruction and stack distance counts
    #[arg(long)]
    pub exact: bool,
    #[command(flatten)]
    pub term: OpenTerm,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Open terms")]
pub struct OpenTerm {
    /// Translate this term instead of a file. It is PuF, unless --lang says otherwise
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    pub term: Option<String>,
    /// Its address environment, such as 'a=(L,1), f=(G,0)' or 'x=(5,1), y=(6,2): real'
    #[arg(long, value_name = "ENTRIES", requires = "term")]
    rho: Option<Rho>,
    /// Its stack distance [default: the highest local address]
    #[arg(long, value_name = "N", requires = "term", value_parser = clap::value_parser!(u32).range(0..=LARGEST))]
    sd: Option<u32>,
    /// Its nesting depth [default: the deepest in ρ]
    #[arg(long, value_name = "N", requires = "term", conflicts_with = "sd", value_parser = clap::value_parser!(u32).range(1..=LARGEST))]
    depth: Option<u32>,
    /// The scheme to start with [default: codeV, or else code or codeR]
    #[arg(long, value_enum, requires = "term", ignore_case = true)]
    scheme: Option<Scheme>,
}

#[derive(Debug, Default, PartialEq, Args)]
pub struct Debug {
    /// PuF, Pascal or C source, a MaMa, P-code or CMa listing, a built-in program's name, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Run a debugger command first; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "COMMAND")]
    pub commands: Vec<String>,
    /// Run the -x commands with no terminal, and exit
    #[arg(long, requires = "file")]
    pub batch: bool,
    /// Open with this breakpoint: an opcode, a line, *address, a function or a label
    #[arg(long = "break", value_name = "SPEC", allow_hyphen_values = true)]
    pub breakpoints: Vec<String>,
    /// Open a listing just before it parts from this source, with the source's names
    #[arg(long, value_name = "SOURCE", requires = "file", value_hint = ValueHint::FilePath)]
    pub against: Option<PathBuf>,
    /// Open at this step
    #[arg(long, value_name = "STEP")]
    pub at: Option<u64>,
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Options {
    /// The file's kind, if its content misleads
    #[arg(long, global = true, value_enum)]
    pub lang: Option<Language>,
    /// The dialect of a P-code listing, if its content misleads
    #[arg(long, global = true, value_name = "NAME", value_parser = dialects())]
    pub dialect: Option<Dialect>,
    /// What a Pascal program means [default: fpc if it has something of Free Pascal's, else lecture]
    #[arg(long, global = true, value_enum)]
    pub mode: Option<Mode>,
    /// Compile PuF by need (the default)
    #[arg(long, global = true, overrides_with = "cbv")]
    cbn: bool,
    /// Compile PuF by value
    #[arg(long, global = true, overrides_with = "cbn")]
    cbv: bool,
    /// Optimise PuF in these ways, parted by commas
    #[arg(long, global = true, value_name = "LIST", value_delimiter = ',', value_parser = optimisations())]
    opt: Vec<Optimisation>,
    /// Optimise PuF in all ways
    #[arg(short = 'O', global = true)]
    optimise_all: bool,
    /// Where else #include looks
    #[arg(short = 'I', global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub include_folders: Vec<PathBuf>,
    /// The program's input, instead of standard input or the prompt
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// Stop with status 4 if the program has not halted after N steps
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// The size of the store: stack cells and heap objects [default: 10000000]
    #[arg(long, global = true, value_name = "CELLS", value_parser = clap::value_parser!(u64).range(1..=MAX_STORE as u64))]
    store: Option<u64>,
    /// P-machine and CMa cells start as zero instead of undefined
    #[arg(long, global = true)]
    zero_fill: bool,
    /// Print only JSON: the final state, the code, or the trace
    #[arg(long, global = true)]
    pub json: bool,
    /// Draw the screen with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long, global = true)]
    pub no_mouse: bool,
}

impl OpenTerm {
    /// The term if there is one, and else `file`.
    pub fn or_file(&self, file: Option<&PathBuf>, options: &Options) -> Result<Project, Failure> {
        let language = options.lang.unwrap_or(if self.depth.is_some() { Language::Pascal } else { Language::Puf });
        match (&self.term, file) {
            (None, Some(file)) => Ok(Project::open(file, options.of_file())?),
            (Some(_), None) if language == language.listing() => {
                Err(Failure::Usage("a term is source text, so --lang cannot name a listing".to_owned()))
            }
            (Some(text), None) => {
                let term = Term {
                    rho: self.rho.clone().unwrap_or_default(),
                    level: self.sd.or(self.depth),
                    scheme: self.scheme,
                };
                let options = session::Options { language: Some(language), term: Some(term), ..options.of_file() };
                Ok(Project::from_text("<term>", text.clone(), options)?)
            }
            _ => Err(Failure::Usage("give either a source and a listing, or --term and a listing".to_owned())),
        }
    }
}

impl Options {
    /// Without `--cbn` or `--cbv`, a listing may follow either.
    pub fn latitude(&self) -> Latitude {
        if self.cbn || self.cbv { Latitude::Optimisations } else { Latitude::OptimisationsAndStrategy }
    }

    /// Those that concern the file.
    pub fn of_file(&self) -> session::Options {
        session::Options {
            language: self.lang,
            dialect: self.dialect,
            mode: self.mode,
            puf: self.puf(),
            term: None,
            include_folders: self.include_folders.clone(),
            input: self.input.clone(),
            settings: self.settings(),
        }
    }

    fn puf(&self) -> puf::Options {
        let strategy = if self.cbv && !self.cbn { Strategy::ByValue } else { Strategy::ByNeed };
        let optimisations = if self.optimise_all { &Optimisation::ALL[..] } else { &self.opt };
        puf::Options { strategy, optimisations: optimisations.iter().copied().collect() }
    }

    fn settings(&self) -> Settings {
        Settings { store: self.store.map(|store| store as usize), zero_fill: self.zero_fill }
    }
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    let named = |name: String| Dialect::ALL.into_iter().find(|dialect| dialect.name() == name).ok_or("no such dialect");
    PossibleValuesParser::new(Dialect::ALL.map(Dialect::name)).try_map(named)
}

fn optimisations() -> impl TypedValueParser<Value = Optimisation> {
    let values =
        Optimisation::ALL.map(|optimisation| PossibleValue::new(optimisation.name()).help(optimisation.effect()));
    PossibleValuesParser::new(values).try_map(|name| Optimisation::named(&name).ok_or("no such optimisation"))
}
