//! A sweep at a glance: its summary, and its grid of primes as text and as SVG.

use std::io::{Result, Write};

use super::View;
use super::classes::Classes;
use super::digits::{counted, grouped};
use super::paint::Role;
use crate::value::Value;
use crate::value::{List, Origin};

/// The primes of one verdict that the summary lists.
const LISTED_PRIMES: usize = 8;

/// A grid taller than this has one mark for each prime, and no numbers.
const NUMBERED_LINES: usize = 20;

/// The residue classes of one verdict that the summary lists.
const LISTED_CLASSES: usize = 24;

/// The verdicts that can follow residue classes are the first so many.
const GOOD_VERDICTS: usize = 3;

const CAVEAT: &str = "This is evidence, not proof: other primes may differ.";

/// How one verdict is drawn. Marks and shapes tell them apart without colour.
struct Verdict {
    name: &'static str,
    mark: &'static str,
    role: Role,
    fill: &'static str,
    ink: &'static str,
    /// An SVG path around the origin.
    shape: &'static str,
}

/// The colours are from Okabe and Ito's palette for colour-blind readers.
static VERDICTS: [Verdict; 5] = [
    Verdict {
        name: "zero",
        mark: "●",
        role: Role::Good,
        fill: "#007a59",
        ink: "#fff",
        shape: r#"d="M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0" fill="currentColor""#,
    },
    Verdict {
        name: "nilpotent",
        mark: "○",
        role: Role::Middling,
        fill: "#f0e442",
        ink: "#000",
        shape: r#"d="M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0""#,
    },
    Verdict {
        name: "not nilpotent",
        mark: "×",
        role: Role::Bad,
        fill: "#d55e00",
        ink: "#fff",
        shape: r#"d="M-4-4l8 8M-4 4l8-8""#,
    },
    Verdict {
        name: "bad prime",
        mark: "-",
        role: Role::Aside,
        fill: "#ddd",
        ink: "#000",
        shape: r#"d="M-4 0h8""#,
    },
    Verdict {
        name: "other",
        mark: "?",
        role: Role::Heading,
        fill: "#fff",
        ink: "#000",
        shape: r#"d="M-4-4h8v8h-8z""#,
    },
];

/// Each prime, with the index of its verdict.
struct Sweep {
    primes: Vec<(String, usize)>,
    partial: bool,
}

impl Sweep {
    fn of(list: &List) -> Sweep {
        let row = |row: &Value| {
            let Value::Record(row) = row else { return None };
            let Value::Text(name) = row.get("curvature")? else {
                return None;
            };
            let verdict = VERDICTS.iter().position(|verdict| verdict.name == &**name);
            Some((
                row.get("p")?.as_integer()?.to_string(),
                verdict.unwrap_or(VERDICTS.len() - 1),
            ))
        };
        Sweep {
            primes: list.items().iter().filter_map(row).collect(),
            partial: list.origin == Origin::PartialSweep,
        }
    }

    /// The verdicts that occur, with their indices and primes.
    fn by_verdict(&self) -> impl Iterator<Item = (usize, &Verdict, Vec<&str>)> {
        let primes = |k| {
            self.primes
                .iter()
                .filter(|(_, verdict)| *verdict == k)
                .map(|(p, _)| &**p)
                .collect::<Vec<_>>()
        };
        VERDICTS
            .iter()
            .enumerate()
            .map(move |(k, verdict)| (k, verdict, primes(k)))
            .filter(|(.., primes)| !primes.is_empty())
    }

    fn title(&self) -> String {
        let extent = match &self.primes[..] {
            [(first, _), .., (last, _)] => format!(" from {first} to {last}"),
            _ => String::new(),
        };
        let partial = if self.partial {
            " (partial: the sweep was interrupted)"
        } else {
            ""
        };
        format!(
            "Curvature at {}{extent}{partial}",
            counted(self.primes.len(), "prime")
        )
    }

    /// The sentence that names the residue classes, if the verdicts follow any.
    fn classes(&self) -> Option<String> {
        let good = self.primes.iter().filter(|(_, k)| *k < GOOD_VERDICTS);
        let good = good.filter_map(|(p, k)| Some((p.parse().ok().filter(|p| *p > 1)?, *k)));
        let classes = Classes::of(good.collect())?;
        let rule = |(k, residues): (&usize, &Vec<u64>)| {
            let residues = listed(residues, LISTED_CLASSES);
            format!(
                "{} for p ≡ {residues} mod {}",
                VERDICTS[*k].name, classes.modulus
            )
        };
        let mut parts: Vec<_> = classes.residues.iter().map(rule).collect();
        if !classes.exceptions.is_empty() {
            parts.push(format!(
                "except for p = {}",
                listed(&classes.exceptions, usize::MAX)
            ));
        }
        Some(format!("Among these primes: {}.", parts.join("; ")))
    }

    fn digits(&self) -> usize {
        self.primes.iter().map(|(p, _)| p.len()).max().unwrap_or(1)
    }
}

/// The first items, and an ellipsis if there are more.
fn listed(items: &[impl ToString], most: usize) -> String {
    let shown = items.iter().take(most).map(ToString::to_string);
    let more = (items.len() > most).then(|| "…".to_owned());
    shown.chain(more).collect::<Vec<_>>().join(", ")
}

/// How many primes had each verdict, and which. It is also the legend of the grid.
pub fn summary(list: &List, view: View) -> String {
    let sweep = Sweep::of(list);
    let mut text = view.paragraph(Role::Heading, &sweep.title());
    let digits = grouped(sweep.primes.len()).len();
    for (_, verdict, primes) in sweep.by_verdict() {
        let label = format!(
            "  {} {:13} {:>digits$}",
            verdict.mark,
            verdict.name,
            grouped(primes.len())
        );
        let listed = format!("p = {}", listed(&primes, LISTED_PRIMES));
        let indent = label.chars().count() + 3;
        text += &view.labelled(
            verdict.role,
            &label,
            indent,
            &view.indented(indent).paragraph(Role::Aside, &listed),
        );
    }
    text.extend(
        sweep
            .classes()
            .map(|rule| view.paragraph(Role::Heading, &rule)),
    );
    text + &view.paragraph(Role::Heading, CAVEAT)
}

pub fn plot(list: &List, view: View) -> String {
    let sweep = Sweep::of(list);
    let digits = sweep.digits();
    let mut text = String::new();
    let numbered = (view.width / (digits + 3)).max(1);
    if sweep.primes.len() <= numbered * NUMBERED_LINES {
        for line in sweep.primes.chunks(numbered) {
            let cell = |(p, k): &(String, usize)| {
                view.paint.apply(
                    VERDICTS[*k].role,
                    &format!("{p:>digits$}{}", VERDICTS[*k].mark),
                )
            };
            text += &(line.iter().map(cell).collect::<Vec<_>>().join("  ") + "\n");
        }
    } else {
        // Marks come in tens, after the first prime of their line.
        let tens = (view.width.saturating_sub(digits) / 11).max(1);
        for line in sweep.primes.chunks(10 * tens) {
            text += &view
                .paint
                .apply(Role::Aside, &format!("{:>digits$}", line[0].0));
            for ten in line.chunks(10) {
                text.push(' ');
                text.extend(
                    ten.iter()
                        .map(|&(_, k)| view.paint.apply(VERDICTS[k].role, VERDICTS[k].mark)),
                );
            }
            text.push('\n');
        }
    }
    text + &summary(list, view)
}

/// The only text of the user's that reaches the picture is the digits of the primes.
pub fn svg(list: &List, out: &mut dyn Write) -> Result<()> {
    const MARGIN: usize = 20;
    const TOP: usize = 76;
    const ROW: usize = 24;
    const LEGEND_ENTRY: usize = 170;
    /// The mean width of a letter of the title in DejaVu Sans Bold, the widest of the usual fonts.
    const TITLE_LETTER: usize = 11;
    let sweep = Sweep::of(list);
    let count = sweep.primes.len();
    let cell = 28 + 7 * sweep.digits();
    let columns = (680 / cell).max((count * ROW / cell).isqrt()).max(1);
    let widths = [
        columns * cell,
        sweep.by_verdict().count() * LEGEND_ENTRY,
        sweep.title().len() * TITLE_LETTER,
    ];
    let width = widths.into_iter().fold(0, usize::max) + 2 * MARGIN;
    let height = TOP + count.div_ceil(columns) * ROW + 2 * MARGIN;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">"#
    )?;
    writeln!(out, "<title>{}</title>", sweep.title())?;
    writeln!(
        out,
        r##"<rect width="{width}" height="{height}" fill="#fff"/>"##
    )?;
    writeln!(
        out,
        r#"<text x="{MARGIN}" y="30" font-size="16" font-weight="bold">{}</text>"#,
        sweep.title()
    )?;
    let tile = |out: &mut dyn Write,
                (x, y): (usize, usize),
                width: usize,
                k: usize,
                label: &str| {
        let Verdict {
            fill, ink, shape, ..
        } = VERDICTS[k];
        write!(
            out,
            r#"<g transform="translate({x} {y})" color="{ink}"><rect width="{}" height="{}" rx="3" fill="{fill}"/>"#,
            width - 2,
            ROW - 2
        )?;
        write!(
            out,
            r#"<g transform="translate(11 11)" fill="none" stroke="{ink}" stroke-width="1.5"><path {shape}/></g>"#
        )?;
        writeln!(
            out,
            r#"<text x="{}" y="15" text-anchor="end" fill="{ink}">{label}</text></g>"#,
            width - 7
        )
    };
    for (i, (k, verdict, primes)) in sweep.by_verdict().enumerate() {
        let x = MARGIN + i * LEGEND_ENTRY;
        tile(out, (x, 42), ROW, k, "")?;
        writeln!(
            out,
            r#"<text x="{}" y="57" font-size="13">{}: {}</text>"#,
            x + ROW + 4,
            verdict.name,
            grouped(primes.len())
        )?;
    }
    for (i, (p, k)) in sweep.primes.iter().enumerate() {
        tile(
            out,
            (MARGIN + i % columns * cell, TOP + i / columns * ROW),
            cell,
            *k,
            p,
        )?;
    }
    writeln!(
        out,
        r#"<text x="{MARGIN}" y="{}" font-size="13">{CAVEAT}</text>"#,
        height - MARGIN
    )?;
    writeln!(out, "</svg>")
}
