//! The `tabular`s in which `latex` and `export` write a list of records.

use std::sync::Arc;

use crate::syntax::Source;

type Row = Vec<String>;

/// The formula of the list of records that a text shows as a table, if it is one.
pub fn table_as_list(source: &Source) -> Option<Arc<Source>> {
    let mut bands = bands(source.text())?.into_iter();
    let mut table = bands.next()?;
    for band in bands {
        if band.len() != table.len() {
            return None;
        }
        for (row, more) in table.iter_mut().zip(band) {
            if row[0] != more[0] {
                return None;
            }
            row.extend(more.into_iter().skip(1));
        }
    }
    let (keys, rows) = table.split_first()?;
    let field = |(key, cell): (&String, &String)| match cell.strip_prefix('$') {
        Some(formula) => format!("\\text{{{key}}}: {}", formula.trim_end_matches('$')),
        None => format!("\\text{{{key}}}: \\text{{{cell}}}"),
    };
    let record = |row: &Row| {
        let fields: Vec<_> = keys.iter().zip(row).map(field).collect();
        (row.len() == keys.len()).then(|| format!("\\left\\{{{}\\right\\}}", fields.join(", ")))
    };
    let records = rows.iter().map(record).collect::<Option<Vec<_>>>()?;
    let name = format!("{} as a list", source.name());
    Some(Source::new(
        name,
        format!("$\\left[{}\\right]$", records.join(",\n")),
    ))
}

/// The rows of each band of columns, with its header first. A wide table is cut into bands that
/// repeat its first column, and a long one into pages that repeat its header.
fn bands(text: &str) -> Option<Vec<Vec<Row>>> {
    let mut bands: Vec<Vec<Row>> = Vec::new();
    for page in text
        .strip_prefix("\\begin{tabular}")?
        .split("\\begin{tabular}")
    {
        let (head, body) = page.split_once('\n')?.1.split_once("\n\\hline\n")?;
        let (body, after) = body.split_once("\\end{tabular}")?;
        if head.contains('\n') || !matches!(after.trim(), "" | "\\medskip") {
            return None;
        }
        let header = cells(head)?;
        if bands.last().is_none_or(|band| band[0] != header) {
            bands.push(vec![header]);
        }
        for line in body.lines() {
            add_line(bands.last_mut()?, cells(line)?);
        }
    }
    Some(bands)
}

/// Adds a line to a band: as a row, or as the rest of the long cells of the row above.
fn add_line(band: &mut Vec<Row>, cells: Row) {
    let is_rest = |cell: &String| cell.is_empty() || cell.starts_with("${}");
    let goes_on = cells.iter().any(is_rest)
        && cells
            .iter()
            .all(|cell| is_rest(cell) || !cell.starts_with('$'));
    match band[1..]
        .last_mut()
        .filter(|row| goes_on && row.len() == cells.len())
    {
        Some(row) => row.iter_mut().zip(&cells).for_each(|(cell, rest)| {
            match rest.strip_prefix("${}").filter(|_| cell.ends_with('$')) {
                Some(rest) => cell.replace_range(cell.len() - 1.., &format!(" {rest}")),
                None if rest.is_empty() => {}
                None => *cell += &format!(" {rest}"),
            }
        }),
        None => band.push(cells),
    }
}

/// The cells of a row. A matrix between dollar signs has `&`s of its own.
fn cells(line: &str) -> Option<Row> {
    let mut cells = Row::new();
    for piece in line.strip_suffix(" \\\\")?.split(" & ") {
        match cells
            .last_mut()
            .filter(|cell| cell.starts_with('$') && !cell.ends_with('$'))
        {
            Some(open) => *open += &format!(" & {piece}"),
            None => cells.push(piece.trim().into()),
        }
    }
    Some(cells)
}
