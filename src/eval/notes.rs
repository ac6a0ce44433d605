//! Notes for text that has two readings. Each says which was taken, once for its place.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use super::Evaluator;
use crate::builtins;
use crate::syntax::error::excerpt;
use crate::syntax::source::{Place, Span};
use crate::syntax::tree::{Expr, Join, Kind, Name};
use crate::syntax::{KEYWORDS, Source};
use crate::value::{Form, Value};

/// The places that have had a note, by the address of their source and their span. The weak
/// reference keeps another source from getting that address.
#[derive(Clone, Default)]
pub(super) struct Noted(Arc<BTreeMap<[usize; 3], Weak<Source>>>);

impl Evaluator<'_> {
    pub(super) fn note_once(&mut self, span: Span, text: &dyn Fn(&Self) -> String) {
        let key = [
            Arc::as_ptr(&self.source).addr(),
            span.range().start,
            span.range().end,
        ];
        if self.session.noted.0.contains_key(&key) {
            return;
        }
        Arc::make_mut(&mut self.session.noted.0).insert(key, Arc::downgrade(&self.source));
        let source = self.source.clone();
        let (line, column) = Place { source, span }.line_and_column();
        let note = format!("{}:{line}:{column}: {}", self.source.name(), text(self));
        self.host.note(&note);
    }

    pub(super) fn quoted(&self, span: Span) -> String {
        excerpt(self.source.slice(span))
    }

    /// `θ2` and `∂t`, which a paper may mean as θ² and ∂ₜ.
    #[inline(never)]
    pub(super) fn note_juxtapositions(&mut self, factors: &[(Join, Expr)]) {
        for pair in factors.windows(2) {
            let [(_, before), (Join::Beside, factor)] = pair else {
                continue;
            };
            let span = before.span.to(factor.span);
            let base = match &factor.kind {
                Kind::Power(pair) => &pair[0],
                _ => factor,
            };
            let touches = before.span.range().end == factor.span.range().start;
            match &base.kind {
                Kind::Number(_) => self.note_once(span, &|this| {
                    let [a, n] = [before, factor].map(|part| this.quoted(part.span));
                    format!(
                        "`{}` was read as the product {a}*{n}; for a power write {a}^{n}",
                        this.quoted(span)
                    )
                }),
                Kind::Name(name) if touches && self.is_indeterminate(name) => {
                    let (symbol, meant) = match self.source.slice(before.span).chars().next_back() {
                        Some('∂') => ("D", format!("D{name}")),
                        Some('θ') => ("theta", format!("({name}*D{name})")),
                        _ => continue,
                    };
                    self.note_once(span, &|this| {
                        format!(
                            "`{}` was read as the product {symbol}*{}; if {name} is a subscript, write {meant}{}",
                            this.quoted(span),
                            this.quoted(factor.span),
                            this.quoted(factor.span.after(base.span))
                        )
                    });
                }
                _ => {}
            }
        }
    }

    /// `P (2x+1) D` substitutes or applies, and looks like a product.
    pub(super) fn note_spaced_bracket(
        &mut self,
        callee: &Expr,
        head: &Value,
        bracketed: &Expr,
        span: Span,
    ) {
        let text = self.source.text();
        let is_spaced = text[callee.span.range().end..].starts_with(char::is_whitespace);
        let after = text[span.range().end..].trim_start_matches([' ', '\t', '\u{a0}']);
        let word = after
            .split(|c: char| !c.is_alphanumeric() && c != '∂')
            .next()
            .unwrap_or("");
        let has_next_factor =
            after.starts_with('(') || !word.is_empty() && !KEYWORDS.contains(&word);
        // `P(x) D` is how a paper writes a coefficient.
        let is_coefficient = !head.is_operator() && bracketed.name().is_some();
        if is_coefficient || !is_spaced && !has_next_factor {
            return;
        }
        self.note_once(span, &|this| {
            let [name, inside] = [callee, bracketed].map(|part| this.quoted(part.span));
            let taken = if head.is_operator() { "apply" } else { "subs" };
            format!(
                "`{}` was read as {taken}({name}, {inside}); for the product write {name}*({inside})",
                this.quoted(span)
            )
        });
    }

    /// `f(5)` multiplies if f is a number, and an empty product is the number 1.
    pub(super) fn note_number_before_bracket(
        &mut self,
        callee: &Expr,
        head: &Value,
        bracketed: &Expr,
        span: Span,
    ) {
        let equals = |n: u8| {
            self.calculator()
                .equal(head, &Value::integer(n))
                .unwrap_or(false)
        };
        let mut mentions_head = false;
        bracketed.for_each_name(&mut |name| mentions_head |= callee.name() == Some(name));
        // `n(n + 1)` and `a(x + 1)` are products to any reader, and zero gives zero either way.
        let is_plainly_a_product =
            mentions_head || matches!(bracketed.kind, Kind::Sum(_)) && !equals(1);
        if !head.is_scalar() || is_plainly_a_product || equals(0) {
            return;
        }
        self.note_once(span, &|this| {
            let [name, inside] = [callee, bracketed].map(|part| this.quoted(part.span));
            format!(
                "`{name}` is a number, so `{}` was read as the product {name}*({inside}); \
                 to substitute into a constant write subs({name}, {inside})",
                this.quoted(span)
            )
        });
    }

    pub(super) fn note_hidden_builtin(&mut self, callee: &Expr, span: Span) {
        let is_hidden = |name: &&Name| self.bound(name).is_some() && builtins::find(name).is_some();
        if let Some(name) = callee.name().filter(is_hidden) {
            self.note_once(span, &|_| {
                format!("`{name}` stands here for your value, not for the builtin; `{name} := none` uncovers that")
            });
        }
    }

    /// A rebound `T` in expressions whose values hold a polynomial in the true `T`.
    #[inline(never)]
    pub(super) fn note_rebound_t(
        &mut self,
        values: &[&Value],
        parts: &mut dyn Iterator<Item = &Expr>,
    ) {
        let is_in_t = |value: &Value| value.form() == Some(Form::Charpoly);
        if self.bound("T").is_none_or(is_in_t)
            || !values.iter().any(|value| value.any_leaf(&is_in_t))
        {
            return;
        }
        for part in parts {
            let mut mentions_t = false;
            part.for_each_name(&mut |name| mentions_t |= &**name == "T");
            if mentions_t {
                return self.note_once(part.span, &|_| {
                    "`T` was rebound, and stands here for your value, not for the variable of a \
                     polynomial in T; `var T` frees it"
                        .into()
                });
            }
        }
    }
}
