//! Names and labels in LaTeX.

use std::borrow::Cow;

const GREEK: [(&str, &str); 23] = [
    ("α", "alpha"),
    ("β", "beta"),
    ("γ", "gamma"),
    ("δ", "delta"),
    ("ε", "epsilon"),
    ("ζ", "zeta"),
    ("η", "eta"),
    ("θ", "theta"),
    ("ι", "iota"),
    ("κ", "kappa"),
    ("λ", "lambda"),
    ("μ", "mu"),
    ("ν", "nu"),
    ("ξ", "xi"),
    ("π", "pi"),
    ("ρ", "rho"),
    ("σ", "sigma"),
    ("τ", "tau"),
    ("υ", "upsilon"),
    ("φ", "phi"),
    ("χ", "chi"),
    ("ψ", "psi"),
    ("ω", "omega"),
];

/// A variable, for math mode.
pub fn symbol(name: &str) -> Cow<'_, str> {
    if name.len() == 1 && name != "_" {
        return name.into();
    }
    match GREEK
        .iter()
        .find(|(letter, word)| *letter == name || *word == name)
    {
        Some((_, word)) => format!("\\{word}").into(),
        None => format!("\\textit{{{}}}", escaped(name)).into(),
    }
}

/// A label, for text mode. No character of it acts as markup.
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
            '[' | '*' if text.is_empty() => text.extend(['{', letter, '}']),
            _ if letter.is_control() => text.push(' '),
            _ => text.push(letter),
        }
    }
    text
}
