//! The room that dfq's own LaTeX takes in Computer Modern, estimated a little too high.

/// Widths are counted in hundredths of an em.
pub const EM: usize = 100;

pub const DIGIT: usize = EM / 2;

#[derive(Clone, Copy, Debug, Default)]
pub struct BoxSize {
    pub width: usize,
    /// In lines of text.
    pub height: usize,
}

impl BoxSize {
    fn line(width: usize) -> BoxSize {
        BoxSize { width, height: 1 }
    }

    pub fn beside(self, other: BoxSize) -> BoxSize {
        BoxSize {
            width: self.width + other.width,
            height: self.height.max(other.height),
        }
    }

    pub fn of_math(latex: &str) -> BoxSize {
        Reader(latex).sequence(Mode::Math)
    }

    pub fn of_text(latex: &str) -> BoxSize {
        Reader(latex).sequence(Mode::Text)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Math,
    Text,
}

/// What is left to measure.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn skip(&mut self, prefix: &str) -> bool {
        let rest = self.0.strip_prefix(prefix);
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    /// Up to the end of the group, or of the entry of a matrix.
    fn sequence(&mut self, mode: Mode) -> BoxSize {
        let mut size = BoxSize::line(0);
        while !(self.0.is_empty()
            || self.0.starts_with(['}', '&'])
            || self.0.starts_with("\\\\")
            || self.0.starts_with("\\end"))
        {
            size = size.beside(self.item(mode));
        }
        size
    }

    fn item(&mut self, mode: Mode) -> BoxSize {
        let mut letters = self.0.chars();
        let letter = letters.next();
        self.0 = letters.as_str();
        match letter {
            None => BoxSize::default(),
            Some('{') => {
                let group = self.sequence(mode);
                self.skip("}");
                group
            }
            Some('\\') => self.command(),
            Some('^' | '_') => BoxSize::line(self.item(Mode::Math).width * 4 / 5 + 5),
            Some(letter) => BoxSize::line(width_of(letter, mode)),
        }
    }

    fn command(&mut self) -> BoxSize {
        let length = self.0.bytes().take_while(u8::is_ascii_alphabetic).count();
        let Some((name, rest)) = self.0.split_at_checked(length.max(1)) else {
            return BoxSize::default();
        };
        self.0 = rest;
        match name {
            "frac" => {
                let top = self.item(Mode::Math);
                let bottom = self.item(Mode::Math);
                BoxSize {
                    width: top.width.max(bottom.width) + EM / 4,
                    height: top.height + bottom.height,
                }
            }
            "begin" => self.matrix(),
            "text" | "textit" | "operatorname" => self.item(Mode::Text),
            "pmod" => BoxSize::line(4 * EM).beside(self.item(Mode::Math)),
            "left" | "right" => BoxSize::line(EM / 4),
            "ldots" => BoxSize::line(3 * EM / 2),
            "(" | ")" => BoxSize::default(),
            "partial" | "backslash" | "{" | "}" => BoxSize::line(60),
            _ => BoxSize::line(85),
        }
    }

    fn matrix(&mut self) -> BoxSize {
        self.skip_environment();
        let mut columns = Vec::new();
        let mut height = 0;
        loop {
            let mut row = vec![self.sequence(Mode::Math)];
            while self.skip("&") {
                row.push(self.sequence(Mode::Math));
            }
            columns.resize(row.len(), 0);
            for (column, entry) in columns.iter_mut().zip(&row) {
                *column = entry.width.max(*column);
            }
            height += 1;
            if !self.skip("\\\\") {
                break;
            }
        }
        self.skip("\\end");
        self.skip_environment();
        BoxSize {
            width: columns.iter().map(|width| width + EM).sum::<usize>() + EM,
            height,
        }
    }

    /// The name of an environment, and its arguments.
    fn skip_environment(&mut self) {
        while self.0.starts_with('{') {
            self.item(Mode::Text);
        }
    }
}

fn width_of(letter: char, mode: Mode) -> usize {
    match (letter, mode) {
        ('0'..='9' | '/', _) => DIGIT,
        (' ', Mode::Math) => 0,
        ('+' | '-', Mode::Math) => 123,
        (':', Mode::Math) => 84,
        (',', Mode::Math) | ('.' | ',' | ':' | '!' | '?', Mode::Text) => 48,
        ('(' | ')' | '[' | ']', _) => 40,
        (' ' | 'f' | 'i' | 'j' | 'l' | 'r' | 's' | 't', Mode::Text) => 40,
        ('m' | 'w', _) => 88,
        ('a'..='z', _) => 58,
        ('M' | 'W', _) => 110,
        ('A'..='Z', _) => 82,
        _ => EM,
    }
}
