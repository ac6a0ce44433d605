//! The `tabular`s in which `latex` and `export` write a list of records.

use std::sync::Arc;

use crate::syntax::Source;

/// The formula of the list of records that a text shows as a table, if it is one. A long table is
/// cut into several that repeat its header, and a long cell goes on in the rows below.
pub fn table_as_list(source: &Source) -> Option<Arc<Source>> {
    let mut header = None;
    let mut rows: Vec<Vec<String>> = Vec::new();
    for page in source
        .text()
        .strip_prefix("\\begin{tabular}")?
        .split("\\begin{tabular}")
    {
        let (head, body) = page.split_once('\n')?.1.split_once("\\hline\n")?;
        let (body, after) = body.split_once("\\end{tabular}")?;
        if *header.get_or_insert(head) != head || !matches!(after.trim(), "" | "\\medskip") {
            return None;
        }
        for line in body.lines() {
            let cells = cells(line)?;
            let is_rest = |cell: &String| cell.is_empty() || cell.starts_with("${}");
            let goes_on = cells.iter().any(is_rest)
                && cells
                    .iter()
                    .all(|cell| is_rest(cell) || !cell.starts_with('$'));
            match rows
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
                None => rows.push(cells),
            }
        }
    }
    let keys = cells(
        header?
            .strip_suffix('\n')
            .filter(|line| !line.contains('\n'))?,
    )?;
    let field = |(key, cell): (&String, &String)| match cell.strip_prefix('$') {
        Some(formula) => format!("\\text{{{key}}}: {}", formula.trim_end_matches('$')),
        None => format!("\\text{{{key}}}: \\text{{{cell}}}"),
    };
    let record = |row: &Vec<String>| {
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

/// The cells of a row. A matrix between dollar signs has `&`s of its own.
fn cells(line: &str) -> Option<Vec<String>> {
    let mut cells: Vec<String> = Vec::new();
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
