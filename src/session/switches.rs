//! The ways to compile a PuF program, as `set` and its keys offer them.

use super::error::Error;
use crate::puf::{self, Optimisation, Strategy};

/// One way to compile.
pub struct Switch {
    pub name: &'static str,
    pub effect: &'static str,
    pub is_on: bool,
}

/// The first is the one that has a key.
pub fn list(options: &puf::Options) -> Vec<Switch> {
    let is_by_value = options.strategy == Strategy::ByValue;
    let by_value = Switch { name: "cbv", effect: "by value instead of by need", is_on: is_by_value };
    let each = Optimisation::ALL.map(|it| Switch { name: it.name(), effect: it.effect(), is_on: options.has(it) });
    let all = Switch { name: "all", effect: "all six optimisations", is_on: each.iter().all(|switch| switch.is_on) };
    [by_value].into_iter().chain(each).chain([all]).collect()
}

pub fn set(options: &mut puf::Options, name: &str, is_on: bool) -> Result<(), Error> {
    match (name, Optimisation::named(name)) {
        ("cbv" | "cbn", _) if (name == "cbv") == is_on => options.strategy = Strategy::ByValue,
        ("cbv" | "cbn", _) => options.strategy = Strategy::ByNeed,
        ("all", _) => options.optimisations = Optimisation::ALL.into_iter().filter(|_| is_on).collect(),
        (_, Some(optimisation)) if is_on => options.optimisations.extend([optimisation]),
        (_, Some(optimisation)) => options.optimisations.retain(|&other| other != optimisation),
        (_, None) => {
            let known: Vec<&str> = ["cbn"].into_iter().chain(list(options).iter().map(|switch| switch.name)).collect();
            return Err(Error::NoSwitch { name: name.to_owned(), known: known.join(", ") });
        }
    }
    Ok(())
}

/// The options that differ from these in one optimisation.
pub fn neighbours(options: &puf::Options) -> impl Iterator<Item = puf::Options> {
    Optimisation::ALL.into_iter().map(|optimisation| {
        let optimisations = &options.optimisations ^ &[optimisation].into();
        puf::Options { optimisations, strategy: options.strategy }
    })
}
