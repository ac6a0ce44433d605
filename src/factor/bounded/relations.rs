//! The relations of bounded order and degree among all solutions, and the factors that they show.
//!
//! A relation is an identity Σ P_j(y_j) = 0, where the y_j are a basis of the solutions and the P_j
//! are operators with polynomial coefficients. Write it as Σ c_μ ⊗ μ, where μ runs over the
//! monomials x^k·D^i, sorted by k and then by i, and each c_μ is a solution. The Galois group
//! takes relations to relations and acts on the c_μ alone. So the leading coefficients c_μ of the
//! relations with a given leading monomial μ are a space that the group keeps: they are the
//! solutions of a right factor.
//!
//! If that space holds all solutions, and μ is the least leading monomial, then c_μ determines the
//! relation. The map from c_μ to another coefficient c_ν is then an endomorphism, whose eigenspaces
//! are factors too. On a right factor R its eigenvalue is a ratio of two coefficients of R, and so
//! has a small height.
//!
//! All of this is linear algebra with no choice in it, so the images modulo different primes match.

use super::image::{Image, MARGIN, Side};
use super::spaces::{
    evaluate, from_rows, generic_elements, left_kernel, orthogonal, rows_of, span,
};
use crate::arith::poly::max_len;
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result, approximants};

/// The relations that one approximant basis covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    pub side: Side,
    pub order: usize,
    pub degree: usize,
}

/// The terms that `columns` series need to show their relations up to a degree. A later attempt
/// takes more, in case the surplus of an earlier one let a false relation through.
pub(super) fn terms_needed(columns: usize, degree: usize, attempt: usize) -> usize {
    let unknowns = columns.saturating_mul(degree + 1);
    unknowns.saturating_add((columns + MARGIN) * (1 + attempt / 2))
}

/// The monomial x^`degree`·D^`order`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    pub degree: usize,
    pub order: usize,
}

struct Relation {
    lead: Monomial,
    /// Item i·r + j multiplies coordinate i of solution j.
    polys: Vec<Poly<Fp>>,
}

/// Generators of the relations of one shape, by rising leading monomial.
pub(super) struct Relations {
    field: Fp,
    /// r, the number of solutions.
    size: usize,
    shape: Shape,
    /// How many terms of the series the generators kill.
    terms: usize,
    generators: Vec<Relation>,
}

/// Names a block and one of its endomorphisms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub lead: Monomial,
    /// Trial 0 takes the first coefficients that are no multiple of the leading ones. Later trials
    /// take combinations of all coefficients.
    pub trial: usize,
}

/// The generators with one leading monomial, modulo the solutions that lower generators involve.
pub(super) struct Block {
    /// For each monomial from the top, the coefficients of a basis of these relations, as rows.
    coefficients: Vec<(Monomial, Matrix<Fp>)>,
    /// It takes the leading coefficients to other ones.
    endomorphism: Matrix<Fp>,
}

impl Relations {
    /// Every true relation of this shape is a combination of the generators. A false one is
    /// unlikely, and shows when its factor fails to divide.
    pub fn find(image: &Image, shape: Shape, attempt: usize, context: &Context) -> Result<Self> {
        let size = image.order();
        let count = shape.order + 1;
        let len = terms_needed(size * count, shape.degree, attempt).min(image.max_len());
        let basis = Matrix::identity(image.field(), size);
        let series = image.coordinates(shape.side, &basis, count, len, context)?;
        let columns: Vec<_> = series.into_iter().flatten().map(|f| vec![f]).collect();
        // In an approximant basis, the last entries of greatest degree lie in different columns.
        let relation = |polys: Vec<Poly<Fp>>| {
            let len = max_len(&polys);
            let column = polys.iter().rposition(|f| f.len() == len);
            let lead = Monomial {
                degree: len - 1,
                order: column.expect("a row is not empty") / size,
            };
            Relation { lead, polys }
        };
        let rows = approximants(&columns, len, shape.degree, context)?;
        let mut generators: Vec<_> = rows.into_iter().map(relation).collect();
        generators.sort_by_key(|relation| relation.lead);
        Ok(Self {
            field: *image.field(),
            size,
            shape,
            terms: len,
            generators,
        })
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn terms(&self) -> usize {
        self.terms
    }

    /// The leading monomials up to a degree, with repeats. They are the same at all lucky primes.
    pub fn profile(&self, degree: usize) -> Vec<Monomial> {
        let leads = self.generators.iter().map(|relation| relation.lead);
        leads.filter(|lead| lead.degree <= degree).collect()
    }

    /// The different leading monomials, rising.
    pub fn leads(&self) -> Vec<Monomial> {
        let mut leads = self.profile(self.shape.degree);
        leads.dedup();
        leads
    }

    fn coefficient(&self, relation: &Relation, monomial: Monomial) -> Vec<u64> {
        let polys = &relation.polys[monomial.order * self.size..][..self.size];
        polys.iter().map(|f| f.coeff(monomial.degree)).collect()
    }

    /// The monomials up to this one, falling.
    fn monomials(&self, lead: Monomial) -> impl Iterator<Item = Monomial> + use<> {
        let orders = (0..=self.shape.order).rev();
        let of_degree = move |degree| orders.clone().map(move |order| Monomial { degree, order });
        let all = (0..=lead.degree).rev().flat_map(of_degree);
        all.filter(move |monomial| *monomial <= lead)
    }

    /// The leading coefficients of the relations with this leading monomial.
    pub fn leading_space(&self, lead: Monomial) -> Matrix<Fp> {
        let divides = |r: &&Relation| r.lead.order == lead.order && r.lead <= lead;
        let dividing = self.generators.iter().filter(divides);
        let vectors = dividing.map(|relation| self.coefficient(relation, relation.lead));
        span(&self.field, self.size, vectors)
    }

    /// The solutions of the operator that belong to a space of solutions of this side.
    pub fn direct_space(&self, space: Matrix<Fp>, context: &Context) -> Result<Matrix<Fp>> {
        match self.shape.side {
            Side::Direct => Ok(space),
            Side::Adjoint => orthogonal(&space, context),
        }
    }

    /// The constant terms of each generator. Entry (j, i) multiplies the value i in the name of
    /// solution j.
    pub fn values(&self) -> impl Iterator<Item = Matrix<Fp>> {
        self.generators.iter().map(|relation| {
            Matrix::from_fn(&self.field, self.size, self.size, |j, i| {
                let coordinate = match self.shape.side {
                    Side::Direct => i,
                    Side::Adjoint => self.size - 1 - i,
                };
                let entry = relation.polys.get(coordinate * self.size + j);
                entry.map_or(0, |f| f.coeff(0))
            })
        })
    }

    /// It is `None` if these generators involve no new solution.
    pub fn block(&self, choice: Choice, context: &Context) -> Result<Option<Block>> {
        let lead = choice.lead;
        let field = &self.field;
        let coefficients_of = |relation: &Relation| {
            let monomials = self.monomials(lead);
            let vectors = monomials.map(|monomial| self.coefficient(relation, monomial));
            from_rows(field, self.size, vectors.collect())
        };
        let lower = self.generators.iter().filter(|r| r.lead < lead);
        let lower: Vec<_> = lower.map(coefficients_of).collect();
        let involved = span(field, self.size, lower.iter().flat_map(rows_of));
        let projection = orthogonal(&involved, context)?.transpose();
        let width = projection.cols();
        if width == 0 {
            return Ok(None);
        }
        let own = self.generators.iter().filter(|r| r.lead == lead);
        let projected = own.map(|r| (coefficients_of(r) * &projection).entries().to_vec());
        let basis = span(field, self.monomials(lead).count() * width, projected);
        let count = basis.rows();
        let at = |k: usize| Matrix::from_fn(field, count, width, |i, j| basis[(i, k * width + j)]);
        let numbered = self.monomials(lead).enumerate();
        let mut coefficients: Vec<_> = numbered.map(|(k, monomial)| (monomial, at(k))).collect();
        coefficients.retain(|(_, matrix)| !matrix.is_zero());
        let Some((_, leading)) = coefficients.first() else {
            return Ok(None);
        };
        let is_multiple = |matrix: &Matrix<Fp>| {
            let pair = [leading, matrix].map(|m| m.entries().to_vec());
            span(field, count * width, pair).rows() == 1
        };
        let matrices: Vec<_> = coefficients.iter().map(|(_, m)| m.clone()).collect();
        let other = match choice.trial {
            0 => matrices.into_iter().find(|matrix| !is_multiple(matrix)),
            trial => generic_elements(&matrices, trial).last(),
        };
        let endomorphism = match other {
            Some(other) => quotient(&other, leading, context)?,
            None => None,
        };
        Ok(Some(Block {
            endomorphism: endomorphism.unwrap_or_else(|| Matrix::zero(field, count, count)),
            coefficients,
        }))
    }

    /// The solutions of this side that belong to a factor of the polynomial of a block.
    pub fn eigenspace(
        &self,
        image: &Image,
        choice: Choice,
        factor: &Poly<Fp>,
        context: &Context,
    ) -> Result<Option<Matrix<Fp>>> {
        let lead = choice.lead;
        let Some(block) = self.block(choice, context)? else {
            return Ok(None);
        };
        let field = &self.field;
        let kernel = left_kernel(&evaluate(factor, &block.endomorphism), context)?;
        let restricted =
            |(_, matrix): &(Monomial, Matrix<Fp>)| (&kernel * matrix).entries().to_vec();
        if self.generators[0].lead == lead {
            let leading = &kernel * &block.coefficients[0].1;
            return Ok(Some(span(field, self.size, rows_of(&leading))));
        }
        // A later block is known only modulo other solutions. If its relations are c ⊗ R for one
        // operator R, the space is the kernel of R.
        let by_monomial: Vec<_> = block.coefficients.iter().map(restricted).collect();
        let operators = from_rows(field, by_monomial[0].len(), by_monomial).transpose();
        let operators = span(field, operators.cols(), rows_of(&operators));
        if operators.rows() != 1 {
            return Ok(None);
        }
        let len = (self.size + lead.degree + MARGIN).min(image.max_len());
        let basis = Matrix::identity(field, self.size);
        let count = self.shape.order + 1;
        let series = image.coordinates(self.shape.side, &basis, count, len, context)?;
        let mut images = vec![vec![0; len]; self.size];
        for ((monomial, _), c) in block.coefficients.iter().zip(operators.row(0)) {
            for (sum, y) in images.iter_mut().zip(&series[monomial.order]) {
                let shifted = &mut sum[monomial.degree.min(len)..];
                let terms = &y.coeffs()[..y.len().min(shifted.len())];
                field.add_scaled(shifted, terms, c);
            }
        }
        left_kernel(&from_rows(field, len, images), context).map(Some)
    }
}

impl Block {
    /// The monic polynomial that has each eigenvalue of the endomorphism once.
    pub fn polynomial(&self, context: &Context) -> Result<Poly<Fp>> {
        let charpoly = self.endomorphism.charpoly(context)?;
        Ok(charpoly.div_exact(&charpoly.gcd(&charpoly.derivative())))
    }
}

/// The Z with Z·`divisor` = `dividend`, if there is exactly one.
fn quotient(
    dividend: &Matrix<Fp>,
    divisor: &Matrix<Fp>,
    context: &Context,
) -> Result<Option<Matrix<Fp>>> {
    let field = divisor.field();
    let count = divisor.rows();
    let stacked = rows_of(divisor).chain(rows_of(dividend)).collect();
    let kernel = left_kernel(&from_rows(field, divisor.cols(), stacked), context)?;
    // The kernel has the basis (−Z, I) exactly when the last rows depend on the first in one way.
    let is_unique = kernel.rows() == count && (0..count).all(|i| kernel[(i, count + i)] == 1);
    let entry = |i: usize, j: usize| field.neg(&kernel[(i, j)]);
    Ok(is_unique.then(|| Matrix::from_fn(field, count, count, entry)))
}
