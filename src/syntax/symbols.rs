//! The ways in which papers and word processors write the signs of arithmetic. Scripts, data files
//! and LaTeX all read them through this one list.

const SPELLINGS: [(&str, &str); 5] = [
    ("+", "+＋"),
    ("-", "-−–‐‑"),
    ("*", "*·×⋅∗∙"),
    ("/", "/÷∕⁄"),
    ("^", "^ˆ"),
];

/// The sign of arithmetic that a character spells, in ASCII.
pub fn arithmetic_sign(c: char) -> Option<&'static str> {
    let found = SPELLINGS
        .iter()
        .find(|(_, spellings)| spellings.contains(c));
    found.map(|&(sign, _)| sign)
}
