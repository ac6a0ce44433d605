//! Names and labels in LaTeX.

use std::borrow::Cow;

/// Letters and signs that pdflatex has in math mode only, with their commands.
#[rustfmt::skip]
const SYMBOLS: [(char, &str); 57] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"),
    ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"),
    ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"),
    ('τ', "tau"), ('υ', "upsilon"), ('φ', "phi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"),
    ('ϑ', "vartheta"), ('ς', "varsigma"), ('ℓ', "ell"), ('Γ', "Gamma"), ('Δ', "Delta"),
    ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"),
    ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"), ('∂', "partial"), ('∞', "infty"), ('·', "cdot"),
    ('×', "times"), ('±', "pm"), ('≤', "leq"), ('≥', "geq"), ('≠', "neq"), ('≡', "equiv"),
    ('≈', "approx"), ('∈', "in"), ('→', "to"), ('√', "surd"), ('∑', "sum"), ('∏', "prod"),
    ('∫', "int"), ('⊗', "otimes"), ('⊕', "oplus"), ('●', "bullet"), ('○', "circ"),
];

/// The first of [`SYMBOLS`] are the small Greek letters, which a variable may also spell out.
const SPELT_LETTERS: usize = 23;

/// What pdflatex sets beyond ASCII in its default fonts.
const NATIVE: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                      ĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŁłŃńŇňŌōŐőŒœŘřŚśŞşŠšŢţŤťŪūŮůŰűŸŹźŻżŽžȘșȚț–—‘’“”…";

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// A variable, for math mode.
pub fn symbol(name: &str) -> Cow<'_, str> {
    if name.len() == 1 && name != "_" {
        return name.into();
    }
    let spelt = SYMBOLS[..SPELT_LETTERS]
        .iter()
        .find(|(_, command)| *command == name);
    let letter = || name.parse().ok().and_then(in_math);
    match spelt {
        Some((_, command)) => format!("\\{command}"),
        None => letter().unwrap_or_else(|| format!("\\textit{{{}}}", escaped(name))),
    }
    .into()
}

fn in_math(letter: char) -> Option<String> {
    let digit = |digits: &str| digits.chars().position(|digit| digit == letter);
    let symbol = SYMBOLS.iter().find(|(symbol, _)| *symbol == letter);
    symbol
        .map(|(_, command)| format!("\\{command}"))
        .or_else(|| digit(SUPERSCRIPTS).map(|k| format!("{{}}^{{{k}}}")))
        .or_else(|| digit(SUBSCRIPTS).map(|k| format!("{{}}_{{{k}}}")))
        .or_else(|| (letter == '−').then(|| "-".into()))
}

/// A label, for text mode. No character of it acts as markup, and one that pdflatex has no glyph
/// for is shown by its code.
pub fn escaped(label: &str) -> String {
    let mut text = String::new();
    for letter in label.chars() {
        match letter {
            '\\' => text.push_str("\\textbackslash{}"),
            '^' => text.push_str("\\textasciicircum{}"),
            '~' => text.push_str("\\textasciitilde{}"),
            '<' => text.push_str("\\textless{}"),
            '>' => text.push_str("\\textgreater{}"),
            '|' => text.push_str("\\textbar{}"),
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => text.extend(['\\', letter]),
            // At the start of a row these would be read as part of the `\\` before it.
            '[' | '*' if text.trim_start().is_empty() => text.extend(['{', letter, '}']),
            // TeX would join these to the sign before them.
            '-' | '\'' if text.ends_with(letter) => text.extend(['{', '}', letter]),
            '`' if text.ends_with(['`', '!', '?']) => text.push_str("{}`"),
            _ if letter.is_control() || letter.is_whitespace() => text.push(' '),
            _ if letter.is_ascii() || NATIVE.contains(letter) => text.push(letter),
            _ => text.push_str(&match in_math(letter) {
                Some(math) => format!("\\({math}\\)"),
                None => format!("{{[U+{:04X}]}}", u32::from(letter)),
            }),
        }
    }
    text
}
