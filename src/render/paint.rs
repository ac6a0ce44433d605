//! The colour of each part that text can play. Nothing is told by colour alone.

use colored::Colorize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Heading,
    /// Remarks beside a result, comments and hints.
    Aside,
    Prompt,
    Keyword,
    Builtin,
    Derivation,
    Number,
    Text,
    Bracket,
    Good,
    Middling,
    Bad,
}

/// Whether a stream takes colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paint(bool);

impl Paint {
    pub fn new(colored: bool) -> Paint {
        if colored {
            // Each stream decides for itself, and the crate only knows of standard output.
            colored::control::set_override(true);
        }
        Paint(colored)
    }

    pub fn is_on(self) -> bool {
        self.0
    }

    pub fn apply(self, role: Role, text: &str) -> String {
        if !self.0 || text.is_empty() {
            return text.into();
        }
        match role {
            Role::Heading => text.bold(),
            Role::Aside => text.dimmed(),
            Role::Prompt => text.blue().bold(),
            Role::Keyword => text.magenta(),
            Role::Builtin => text.blue(),
            Role::Derivation => text.yellow().bold(),
            Role::Number => text.cyan(),
            Role::Text | Role::Good => text.green(),
            Role::Bracket => text.bold().reversed(),
            Role::Middling => text.yellow(),
            Role::Bad => text.red(),
        }
        .to_string()
    }
}
