//! Breaking formulas and prose into lines.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Brackets around at most this many bytes are kept on one line, if they fit.
const SHORT_GROUP: usize = 28;

pub fn width_of(text: &str) -> usize {
    text.width()
}

/// Breaks after a sign, a comma or the bar of a fraction, so that the lines read back as one.
pub fn formula(text: &str, width: usize) -> Vec<String> {
    let bytes = text.as_bytes();
    let (mut breaks, mut open) = (Vec::new(), Vec::new());
    for (at, &byte) in bytes.iter().enumerate() {
        let before = &bytes[..at];
        match byte {
            b'(' | b'[' | b'{' => open.push((at, breaks.len())),
            b')' | b']' | b'}' => match open.pop() {
                Some((start, count)) if at - start < SHORT_GROUP.min(width.saturating_sub(6)) => {
                    breaks.truncate(count)
                }
                _ => {}
            },
            b' ' if matches!(before, [.., b' ', b'+' | b'-'] | [.., b',']) => breaks.push(at + 1),
            b'/' if before.ends_with(b")") => breaks.push(at + 1),
            _ => {}
        }
    }
    let starts = [0].into_iter().chain(breaks.iter().copied());
    let ends = breaks.iter().copied().chain([text.len()]);
    fill(
        starts.zip(ends).map(|(start, end)| &text[start..end]),
        width,
    )
}

/// Breaks at spaces, and keeps the line breaks that are there.
pub fn prose(text: &str, width: usize) -> Vec<String> {
    text.split('\n')
        .flat_map(|line| fill(line.split_inclusive(' '), width))
        .collect()
}

fn fill<'a>(pieces: impl Iterator<Item = &'a str>, width: usize) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    let mut end_line = |line: &mut String| lines.push(std::mem::take(line).trim_end().to_owned());
    for piece in pieces {
        if used > 0 && used + width_of(piece.trim_end()) > width {
            end_line(&mut line);
            used = 0;
        }
        for letter in piece.chars() {
            let columns = letter.width().unwrap_or(0);
            if used > 0 && used + columns > width && letter != ' ' {
                end_line(&mut line);
                used = 0;
            }
            line.push(letter);
            used += columns;
        }
    }
    end_line(&mut line);
    lines
}

/// The start of a text, ending in `…` if it is wider than `width`.
pub fn clipped(text: &str, width: usize) -> String {
    if width_of(text) <= width {
        return text.into();
    }
    let mut used = 0;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(0);
        used < width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// Control characters in a label would drive the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_break_after_operators_and_keep_short_groups() {
        let lines = formula("(31*x^201 + 5*x^199 + 17*x^197 + 7*x)/(x^2 + 1)^101", 22);
        assert_eq!(
            lines,
            ["(31*x^201 + 5*x^199 +", "17*x^197 + 7*x)/", "(x^2 + 1)^101"]
        );
    }

    #[test]
    fn no_line_is_too_wide_and_nothing_is_lost() {
        let text = "123456789012345678901234567890*x - 数学 + [1, 2, (3 + x)]";
        for width in 2..40 {
            for lines in [formula(text, width), prose(text, width)] {
                assert!(lines.iter().all(|line| width_of(line) <= width));
                assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
            }
            assert!(width_of(&clipped(text, width)) <= width);
        }
    }
}
