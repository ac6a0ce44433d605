//! The file in which a sweep keeps each row as it is found, so that a later call can go on from it.
//!
//! Each line is a JSON object. The first says what is swept, and each further one is a row. Rows are
//! only appended, so a process that is killed can tear nothing but the last line. `docs/sweeps.md`
//! describes the format.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value as Json, json};

use super::Frontend;
use crate::arith::{Fp, Fraction, FunctionField, Poly};
use crate::curvature::{SweepRow, Verdict};
use crate::syntax::error::{Error, Result, excerpt};

const FORMAT: &str = "dfq checkpoint";
const VERSION: u64 = 1;

pub(super) struct Checkpoint<'a> {
    host: &'a dyn Frontend,
    pub path: PathBuf,
}

impl<'a> Checkpoint<'a> {
    /// Opens or starts the file of a sweep of `operator`, which is given in plain form. The rows
    /// that it holds come by their primes.
    pub fn open(
        host: &'a dyn Frontend,
        path: PathBuf,
        operator: &str,
        charpoly: bool,
    ) -> Result<(Self, BTreeMap<u64, SweepRow>)> {
        // This makes a missing file, and shows before any work whether it can be written.
        host.append_file(&path, b"")?;
        let source = host.read_file(&path)?;
        let text = source.text();
        let checkpoint = Self { host, path };
        let header = json!({"format": FORMAT, "version": VERSION, "operator": operator, "charpoly": charpoly});
        let first_line = format!("{header}\n");
        if text.len() < first_line.len() && first_line.starts_with(text) {
            checkpoint.replace(&first_line)?;
            return Ok((checkpoint, BTreeMap::new()));
        }
        let whole_lines = &text[..text.rfind('\n').map_or(0, |at| at + 1)];
        let mut lines = whole_lines.lines();
        checkpoint.check_header(lines.next().unwrap_or_default(), &header)?;
        let mut rows = BTreeMap::new();
        for (number, line) in (2..).zip(lines) {
            let row = parse_row(line, charpoly).ok_or_else(|| {
                let path = checkpoint.path.display();
                Error::new(format!("line {number} of {path} is no row of this sweep"))
                    .with_hint("delete that line, and the sweep computes its prime again")
            })?;
            rows.insert(row.p, row);
        }
        if whole_lines.len() < text.len() {
            checkpoint.replace(whole_lines)?;
        }
        Ok((checkpoint, rows))
    }

    pub fn append(&self, rows: &[SweepRow]) -> Result<()> {
        let lines: String = rows.iter().map(line_of).collect();
        self.host.append_file(&self.path, lines.as_bytes())
    }

    fn replace(&self, text: &str) -> Result<()> {
        self.host
            .write_file(&self.path, &mut |out| Ok(out.write_all(text.as_bytes())?))
    }

    fn check_header(&self, line: &str, wanted: &Json) -> Result<()> {
        let found: Json = serde_json::from_str(line).unwrap_or_default();
        let differs = |field: &str| found[field] != wanted[field];
        let complaint = if differs("format") {
            "is no checkpoint of a sweep".into()
        } else if differs("version") {
            let version = excerpt(&found["version"].to_string());
            format!("has the checkpoint format {version}, and this dfq reads format {VERSION}")
        } else if differs("operator") {
            let operator = excerpt(found["operator"].as_str().unwrap_or_default());
            format!("is the checkpoint of another operator, {operator}")
        } else if differs("charpoly") {
            let charpoly = found["charpoly"] == true;
            format!("is the checkpoint of a sweep with `charpoly = {charpoly}`")
        } else {
            return Ok(());
        };
        Err(Error::new(format!("{} {complaint}", self.path.display()))
            .with_hint("the file is unchanged; give this sweep a path of its own"))
    }
}

fn line_of(row: &SweepRow) -> String {
    let mut line = json!({"p": row.p, "solutions": row.solutions, "curvature": row.verdict.name()});
    if let Some(charpoly) = &row.charpoly {
        let parts = |c: &Fraction<Fp>| json!([c.numerator().coeffs(), c.denominator().coeffs()]);
        line["charpoly"] = charpoly.coeffs().iter().map(parts).collect();
    }
    format!("{line}\n")
}

fn parse_row(line: &str, wants_charpoly: bool) -> Option<SweepRow> {
    let row: Json = serde_json::from_str(line).ok()?;
    let field = Fp::new(row["p"].as_u64()?).ok()?;
    let is_named = |verdict: &Verdict| row["curvature"] == verdict.name();
    let verdict = Verdict::ALL.into_iter().find(is_named)?;
    let is_good = verdict != Verdict::BadPrime;
    let solutions = match is_good {
        true => Some(usize::try_from(row["solutions"].as_u64()?).ok()?),
        false => None,
    };
    let charpoly = match is_good && wants_charpoly {
        true => Some(parse_charpoly(&row["charpoly"], &field)?),
        false => None,
    };
    Some(SweepRow {
        p: field.p(),
        verdict,
        solutions,
        charpoly,
    })
}

fn parse_charpoly(coeffs: &Json, field: &Fp) -> Option<Poly<FunctionField<Fp>>> {
    let residue = |c: &Json| c.as_u64().filter(|c| *c < field.p());
    let poly = |list: &Json| {
        let residues: Option<_> = list.as_array()?.iter().map(residue).collect();
        Some(Poly::new(field, residues?))
    };
    let fraction = |parts: &Json| Fraction::new(poly(&parts[0])?, poly(&parts[1])?).ok();
    let coeffs: Option<_> = coeffs.as_array()?.iter().map(fraction).collect();
    Some(Poly::new(&FunctionField(*field), coeffs?))
}
