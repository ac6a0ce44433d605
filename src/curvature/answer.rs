//! A whole curvature, as the algorithms return it.

use crate::arith::{Context, Fp, FunctionField, Matrix, Result};

/// The p-curvature, held in the form that costs least.
#[derive(Clone, Debug)]
pub struct Curvature {
    pub(crate) matrix: Matrix<FunctionField<Fp>>,
    /// Whether the curvature is `matrix` with x^p substituted for x, and not `matrix` itself.
    pub(crate) in_xp: bool,
}

impl Curvature {
    /// The matrix M such that the curvature is M(x^p), if the curvature is held in that form. In
    /// first order it always is, which allows any prime below 2^62.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Method, Operator};
    /// let gauss = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[1]]);
    /// let curvature = dfq::curvature(&gauss, Method::Auto, &Context::default())?;
    /// assert_eq!(curvature.pth_root().unwrap().to_string(), "matrix([[x]]) mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn pth_root(&self) -> Option<&Matrix<FunctionField<Fp>>> {
        self.in_xp.then_some(&self.matrix)
    }

    /// The matrix of functions of x, if that fits in the memory budget.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Method, Operator};
    /// let gauss = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[1]]);
    /// let context = Context::default();
    /// let curvature = dfq::curvature(&gauss, Method::Auto, &context)?;
    /// assert_eq!(curvature.into_matrix(&context)?.to_string(), "matrix([[x^7]]) mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn into_matrix(self, context: &Context) -> Result<Matrix<FunctionField<Fp>>> {
        if !self.in_xp {
            return Ok(self.matrix);
        }
        let functions = self.matrix.field();
        let p = functions.0.p();
        let degrees = self
            .matrix
            .entries()
            .iter()
            .map(|f| f.numerator_len().saturating_sub(1) + f.denominator_degree());
        let bytes = degrees.sum::<usize>() as f64 * p as f64 * size_of::<u64>() as f64;
        context.reserve(bytes, "expanding a function of x^p", Some("pth_root"))?;
        // If p does not fit in a `usize`, only constants have passed the reservation, and for them
        // the stride does not matter.
        let stride = usize::try_from(p).unwrap_or(usize::MAX);
        Ok(self.matrix.map(functions, |f| f.inflate(stride)))
    }
}
