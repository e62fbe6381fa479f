//! The programs on which sprints are compared with single steps.

use std::path::Path;

use crate::machine::{Machine, Settings};
use crate::pmachine::dialect::Dialect;
use crate::puf::{self, Optimisation, Strategy};
use crate::session::{Options, Project};

#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub text: String,
    pub options: Options,
}

impl Case {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.to_owned(), options: Options::default() }
    }

    pub fn with_store(mut self, cells: usize) -> Self {
        self.options.settings.store = Some(cells);
        self
    }

    pub fn load(&self) -> Option<Box<dyn Machine>> {
        let mut project = Project::from_text(&self.name, self.text.clone(), self.options.clone()).ok()?;
        let machine = project.start().ok()?;
        machine.input().supply("5 3 8 1 4 0\n");
        machine.input().close();
        Some(machine)
    }

    pub fn start(&self) -> Box<dyn Machine> {
        self.load().unwrap_or_else(|| panic!("it does not load: {self:?}"))
    }
}

/// What the schemes do not emit for any of the files.
const MAMA_EXTRAS: [&str; 2] = [
    "f x = if x < 1 then 1 else if x <= 2 then 2 else if x > 4 then 3 else 4;
    g x = (if x + x < 1 then 1 else 0) + (if x + x <= 1 then 1 else 0) + (if x + x == 2 then 1 else 0);
    h x y = (x != y) + (x >= y) + (x < y) + (x <= y) + (x > y) + (x && y) + (x || y) + (not x) + x / y + x mod y;
    k x y = (if f x < 1 then 1 else 0) + (if f x <= 1 then 1 else 0) + (if f x == 1 then 1 else 0) + f x * f y;
    main = [f 0, f 2, f 3, f 5, g 0, g 1, h 1 2, h 2 1, k 1 3, - (f 1), (f 1 + 1) * 2, (f 1 - 1) * 2];",
    "let (a, b) = (1, 2) in #1 (a, fn x => x + b) a",
];
const PCODE_EXTRAS: [&str; 3] = [
    "ssp 7; ldc i 4; sro i 5; ldo i 5; dpl i; mul i; neg i; conv i r; pop; ldc b true; not; ldc b true; or; pop; \
     ldc i 1; ldc i 2; geq i; ldc i 1; ldc i 2; grt i; and; ldc i 1; ldc i 2; leq i; ldc i 1; ldc i 2; neq i; stp",
    "ssp 6; ldc i 1; ldc i 1; equ i; str b 0 5; lda 0 5; dpl a; ind b; fjp end; end: stp",
    "ssp 7; lda 0 0; str a 0 6; ldc p p; str p 0 5; mstf 0 5; smp 0; ujp call; call: cupi 0 5; stp; p: ssp 5; retp",
];
const PASCAL_EXTRA: &str = "var a: array [1..3] of boolean; i, n: integer;
    begin
      for i := 1 to 3 do a[i] := odd(i);
      i := 1; n := 1;
      while i < 3 do begin if a[i] then write(i); if a[i + 1] then write(n); i := i + n end
    end.";

pub fn files(extensions: &[&str]) -> Vec<Case> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries = ["programs", "tests/programs"].iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| extensions.iter().any(|wanted| path.extension().is_some_and(|found| found == *wanted)));
    paths.sort();
    paths.iter().map(|path| Case::new(path.to_str().unwrap(), &std::fs::read_to_string(path).unwrap())).collect()
}

/// Each PuF program by need and by value, with and without the optimisations.
pub fn mama() -> Vec<Case> {
    let mut programs = files(&["puf"]);
    programs.extend(MAMA_EXTRAS.map(|text| Case::new("a.puf", text)));
    let mut cases = files(&["mama"]);
    cases.push(Case::new("a.mama", "loadc 1; loadc 2; loadc 3; move 1 1; pop; halt"));
    for strategy in [Strategy::ByNeed, Strategy::ByValue] {
        for optimisations in [&[][..], &Optimisation::ALL] {
            let puf = puf::Options { strategy, optimisations: optimisations.iter().copied().collect() };
            let options = Options { puf, ..Options::default() };
            cases.extend(programs.iter().map(|case| Case { options: options.clone(), ..case.clone() }));
        }
    }
    cases
}

pub fn pmachine() -> Vec<Case> {
    let mut cases = files(&["pas", "pcode"]);
    cases.extend(PCODE_EXTRAS.map(|text| Case::new("a.pcode", text)));
    cases.push(Case::new("t.pas", PASCAL_EXTRA));
    cases
}

/// The code of `case` as a listing, with one instruction a line and without the line that names its dialect.
pub fn listing(case: &Case) -> Vec<String> {
    case.start().program().listed().iter().map(|line| line.text.clone()).collect()
}

/// P-code as `dialect` writes it.
pub fn in_dialect(lines: &[String], dialect: Dialect, settings: Settings) -> Case {
    let separator = if dialect == Dialect::Madrid { ";\n" } else { "\n" };
    let text: String = lines.iter().map(|line| format!("{line}{separator}")).collect();
    let options = Options { dialect: Some(dialect), settings, ..Options::default() };
    Case { options, ..Case::new("a.pcode", &text) }
}
