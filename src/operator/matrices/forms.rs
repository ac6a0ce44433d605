//! Right and left forms of an operator in θ, through x^m·P(θ) = P(θ − m)·x^m.

use crate::arith::{Context, Field, Fp, Poly, Result};
use crate::operator::FallingFactorials;

/// Σ x^m·P_m(θ), as the list of the P_m.
pub(super) struct RightForm(pub Vec<Poly<Fp>>);

/// Σ P_m(θ)·x^m, as the list of the P_m.
pub(super) struct LeftForm(Vec<Poly<Fp>>);

/// P_m(θ + sign·m), for each m.
fn shifted(polys: &[Poly<Fp>], sign: i64, context: &Context) -> Result<Vec<Poly<Fp>>> {
    super::in_parallel(polys.len(), context, |m| {
        Ok(polys[m].translate(&polys[m].field().integer(sign * m as i64)))
    })
}

impl RightForm {
    /// The Euler form of x^r·Σ l_i·D^i, where r is the last index, with `len` powers of x.
    pub fn euler(polys: &[Poly<Fp>], len: usize, context: &Context) -> Result<Self> {
        let basis = FallingFactorials::new(polys[0].field(), polys.len(), context)?;
        super::in_parallel(len, context, |m| Ok(basis.diagonal(polys, m))).map(Self)
    }

    pub fn to_left(&self, context: &Context) -> Result<LeftForm> {
        shifted(&self.0, -1, context).map(LeftForm)
    }

    /// The coefficient of θ^i, a polynomial in x.
    pub fn coeff(&self, field: &Fp, i: usize) -> Poly<Fp> {
        Poly::new(field, self.0.iter().map(|poly| poly.coeff(i)).collect())
    }
}

impl LeftForm {
    pub fn to_right(&self, context: &Context) -> Result<RightForm> {
        shifted(&self.0, 1, context).map(RightForm)
    }

    /// L_j, where L = Σ θ^(j·k)·L_j and each L_j has order below k.
    pub fn slice(&self, j: usize, k: usize) -> Self {
        Self(
            self.0
                .iter()
                .map(|poly| poly.slice(j * k..(j + 1) * k))
                .collect(),
        )
    }
}
