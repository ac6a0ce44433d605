//! The command line.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use crate::render::Paint;
use crate::syntax::is_name;

const MAX_THREADS: i64 = 4096;

const EXAMPLES: &str = "\
Examples:
  dfq                                     open the shell; type `help` there
  dfq -e 'curvature(D^2 - x mod 7)'       run one line
  dfq sweep.dfq --set hi=1000 --format csv

Exit status: 0 success, 1 an error in the script, 2 bad usage, 130 interrupted.";

/// A shell for linear differential operators in characteristic p
#[derive(Debug, Parser)]
#[command(name = "dfq", version, after_help = EXAMPLES)]
pub struct Options {
    /// The script to run, or - for standard input
    pub file: Option<PathBuf>,

    /// Run TEXT as a script; repeatable
    #[arg(
        short,
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub eval: Vec<String>,

    /// Bind a name first; repeatable
    #[arg(long, value_name = "NAME=EXPR", value_parser = setting)]
    pub set: Vec<(String, String)>,

    /// pretty (on a terminal), plain (elsewhere), latex, json, csv
    #[arg(long, value_enum, hide_possible_values = true)]
    pub format: Option<Format>,

    /// Stay in the shell after the script
    #[arg(short, long)]
    pub interactive: bool,

    /// Show each statement before it runs
    #[arg(long)]
    pub echo: bool,

    /// Show each statement and wait for a key
    #[arg(long)]
    pub step: bool,

    /// Threads to compute on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub threads: Option<u16>,

    /// Refuse work that needs more, as in 500M or 8G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,

    /// auto (on a terminal, unless NO_COLOR is set), always, never
    #[arg(long, value_enum, value_name = "WHEN", default_value_t)]
    #[arg(hide_possible_values = true, hide_default_value = true)]
    pub color: Color,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Pretty,
    Plain,
    Latex,
    Json,
    Csv,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn for_stream(self, stream: &impl IsTerminal) -> Paint {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Paint::new(match self {
            Color::Auto => stream.is_terminal() && !declined && !terminal_is_dumb(),
            Color::Always => true,
            Color::Never => false,
        })
    }
}

pub fn terminal_is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected NAME=EXPR, as in p=101")?;
    let name = name.trim_end_matches(':').trim();
    if !is_name(name) {
        return Err(format!("`{name}` is not a name"));
    }
    if value.trim().is_empty() {
        return Err(format!("`{name}` is given no value"));
    }
    Ok((name.into(), value.into()))
}

/// Units are powers of 1024, however they are spelt: `8G`, `8GB`, `8GiB`.
fn size(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_uppercase();
    let unit = unit
        .strip_suffix("IB")
        .or(unit.strip_suffix('B'))
        .unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit);
    number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| (number * 1024f64.powi(power as i32)) as u64)
        .filter(|&bytes| bytes > 0)
        .ok_or_else(|| "expected a size such as 500M or 8G".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, bytes) in [
            ("500M", 500 << 20),
            ("8gib", 8 << 30),
            ("1.5 KB", 1536),
            ("77", 77),
        ] {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "G", "0", "-1G", "8X", "lots", "nan", "inf"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
