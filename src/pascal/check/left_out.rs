//! The names of Free Pascal that keller leaves out, so that a message can say so.

use crate::pascal::errors::unsupported;

pub const RAW_MEMORY: &str = "operations on raw memory";

/// A part of Free Pascal, in the plural, and its names.
#[rustfmt::skip]
const FEATURES: &[(&str, &[&str])] = &[
    ("files", &[
        "text", "textfile", "assign", "assignfile", "reset", "rewrite", "append", "close", "closefile", "get", "put",
        "blockread", "blockwrite", "seek", "filepos", "filesize", "erase", "rename", "truncate", "settextbuf",
        "ioresult", "filemode", "stderr", "erroutput", "input", "output", "stdout", "fileexists", "deletefile",
        "renamefile", "directoryexists", "chdir", "mkdir", "rmdir", "getdir", "findfirst", "findnext", "findclose",
        "tsearchrec", "extractfilename", "extractfileext", "extractfilepath", "changefileext", "getcurrentdir",
    ]),
    (RAW_MEMORY, &[
        "fillchar", "fillbyte", "fillword", "filldword", "move", "sizeof", "getmem", "freemem", "reallocmem",
        "allocmem", "pointer", "addr", "ptr", "pchar", "pbyte", "lo", "hi", "swap", "comparebyte", "comparemem",
        "memavail", "maxavail", "mark", "release",
    ]),
    ("classes and objects", &["tobject", "tclass", "tstringlist", "tstrings", "tlist", "freeandnil", "self"]),
    ("exceptions", &["exception", "econverterror", "edivbyzero", "erangeerror", "einouterror", "raise", "assert"]),
    ("dates and times", &[
        "now", "date", "time", "tdatetime", "tsystemtime", "ttimestamp", "datetostr", "timetostr", "datetimetostr",
        "strtodate", "strtotime", "formatdatetime", "decodedate", "decodetime", "encodedate", "encodetime",
        "dayofweek", "isleapyear", "gettickcount", "gettickcount64", "gettime", "getdate",
    ]),
    ("arguments of a program", &["paramcount", "paramstr"]),
    ("variants of any type", &["variant"]),
    ("infinite reals", &["infinity", "neginfinity", "nan", "isnan", "isinfinite"]),
];

/// Routines that are left out one by one.
#[rustfmt::skip]
const ROUTINES: &[&str] = &[
    "pack", "unpack", "seekeof", "seekeoln", "runerror", "exitcode", "default", "binstr", "hexstr", "octstr", "space",
    "readstr", "writestr", "setstring", "popcnt", "booltostr", "strtobool", "formatfloat", "floattostrf", "quotedstr",
    "currtostr", "strtofloatdef", "ifthen", "divmod", "mean", "sum", "sumint", "stddev", "maxvalue", "minvalue",
    "maxintvalue", "minintvalue", "samevalue", "iszero", "comparevalue", "simpleroundto", "sincos", "frexp", "ldexp",
    "textattr", "windmin", "windmax", "lastmode", "co40", "co80", "checkbreak", "checkeof", "assigncrt",
];

/// Why `name`, which is in lower case, cannot be used. `None` if Free Pascal does not predeclare it either.
pub fn message(name: &str) -> Option<String> {
    if ROUTINES.contains(&name) {
        return Some(format!("`{name}` is unsupported in keller's Pascal"));
    }
    let (feature, _) = FEATURES.iter().find(|(_, names)| names.contains(&name))?;
    Some(format!("{}, and so is `{name}`", unsupported(feature)))
}
