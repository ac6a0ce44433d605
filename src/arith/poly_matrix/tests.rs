//! Values, images and fraction-free algorithms against Gaussian elimination on fractions.

use super::evaluation::SUMMED_TERMS;
use super::product::{Factors, Scheme};
use super::{MIN_EVALUATED_SIDE, PointCount, PolyMatrix};
use crate::arith::testing::{EDGE_PRIMES, Random, campaign, fp};
use crate::arith::{
    Context, Error, Field, Fraction, FunctionField, Matrix, Poly, Rationals, lifting_fields,
};

fn dense<F: Field>(
    random: &mut Random,
    field: &F,
    [rows, cols]: [usize; 2],
    len: usize,
) -> PolyMatrix<F> {
    PolyMatrix::from_fn(field, rows, cols, |_, _| random.poly(field, len))
}

/// Dense, sparse, of low rank, or with a row that vanishes at the first points.
fn any_matrix<F: Field>(random: &mut Random, field: &F, side: usize, len: usize) -> PolyMatrix<F> {
    let rows = side - random.pick(&[0, 0, 0, 1, 2, side]);
    let cols = random.pick(&[rows, rows, side + 1, side - 1]);
    let mut matrix = dense(random, field, [rows, cols], len);
    match random.below(5) {
        0 => {
            let inner = random.below(side);
            let left = dense(random, field, [rows, inner], 2);
            let right = dense(random, field, [inner, cols], len);
            return left.product(&right, &Context::default()).unwrap();
        }
        1 => matrix.entries.iter_mut().for_each(|f| {
            *f = f
                .truncate(random.pick(&[0, 0, len]))
                .shift_up(random.below(3));
        }),
        2 => matrix.entries.iter_mut().take(cols).for_each(|f| {
            *f = &*f * &Poly::from_integers(field, &[2, -3, 1]);
        }),
        _ => {}
    }
    matrix
}

fn fractions<F: Field>(matrix: &PolyMatrix<F>) -> Matrix<FunctionField<F>> {
    let functions = FunctionField(matrix.field.clone());
    Matrix::from_fn(&functions, matrix.rows, matrix.cols, |i, j| {
        matrix[(i, j)].clone().into()
    })
}

/// Against the fraction-free twins.
fn check_twins<F: Field>(matrix: &PolyMatrix<F>) {
    let context = Context::default();
    let kernel = matrix.fraction_free_kernel(usize::MAX, &context).unwrap();
    assert_eq!(matrix.kernel(&context).as_ref(), Ok(&kernel));
    assert_eq!(matrix.rank(&context), Ok(matrix.cols - kernel.len()));
    let first = matrix.first_relations(1, &PointCount::default(), &context);
    assert_eq!(first.unwrap(), kernel[..kernel.len().min(1)]);
    if matrix.rows == matrix.cols {
        assert_eq!(matrix.det(&context), matrix.bareiss(&context));
        assert_eq!(matrix.charpoly(&context), matrix.berkowitz(&context));
    }
}

fn check_definition<F: Field>(matrix: &Matrix<FunctionField<F>>) {
    let context = Context::default();
    assert_eq!(matrix.kernel(&context), matrix.plain_kernel(&context));
    assert_eq!(matrix.rank(&context), matrix.plain_rank(&context));
    let transpose = matrix.transpose();
    assert_eq!(matrix * &transpose, matrix.plain_product(&transpose));
    if matrix.rows() == matrix.cols() {
        assert_eq!(matrix.det(&context), matrix.plain_det(&context));
        assert_eq!(matrix.charpoly(&context), matrix.plain_charpoly(&context));
    }
}

fn one_case<F: Field>(field: &F, random: &mut Random) {
    let side = MIN_EVALUATED_SIDE + random.below(2);
    let len = 1 + random.below(if field.characteristic() == 0 { 2 } else { 3 });
    let matrix = any_matrix(random, field, side, len);
    check_twins(&matrix);
    let mut functions = fractions(&matrix);
    if !matrix.entries.is_empty() && random.below(2) == 0 {
        let place = (random.below(matrix.rows), random.below(matrix.cols));
        functions[place] = random.fraction(field, 2);
    }
    check_definition(&functions);
}

#[test]
fn the_campaign_of_polynomial_matrices_agrees_with_elimination() {
    campaign("polynomial matrices", 300, |seed| {
        let mut random = Random::new(seed);
        match seed % 8 {
            0 => one_case(&Rationals, &mut random),
            // These fields run out of points on the way, and have many where the rank falls.
            1..4 => one_case(&fp(random.pick(&[2, 3, 11, 13, 17, 23, 37])), &mut random),
            _ => one_case(&fp(random.pick(&EDGE_PRIMES)), &mut random),
        }
    });
}

#[test]
fn long_entries_are_transformed() {
    let mut random = Random::new(1);
    for field in [10007, 4611686018427387847].map(fp) {
        for len in [SUMMED_TERMS, SUMMED_TERMS + 2] {
            for cols in [4, 6] {
                check_twins(&dense(&mut random, &field, [4, cols], len));
            }
        }
    }
}

#[test]
fn images_survive_unlucky_primes() {
    let mut random = Random::new(2);
    for field in lifting_fields().take(2) {
        let p = Rationals.integer(field.p() as i64);
        for cols in [4, 5] {
            // Modulo p, the first two columns are equal.
            let mut matrix = dense(&mut random, &Rationals, [4, cols], 2);
            for i in 0..4 {
                matrix[(i, 1)] = matrix[(i, 1)].scale(&p) + &matrix[(i, 0)];
            }
            check_twins(&matrix);
        }
    }
}

#[test]
fn every_product_matches_the_entrywise_one() {
    let context = Context::default();
    for field in EDGE_PRIMES.map(fp) {
        let mut random = Random::new(field.p());
        for _ in 0..3 {
            let [rows, inner, cols] = [14, 5, 5].map(|bound| 1 + random.below(bound));
            let lens = [(); 2].map(|()| random.pick(&[0, 1, 2, 7, 33, 70]));
            let mut a = dense(&mut random, &field, [rows, inner], lens[0]);
            let b = dense(&mut random, &field, [inner, cols], lens[1]);
            a.entries[0] = Poly::zero(&field);
            let expected = a.entrywise(&b, 0.0, &context).unwrap();
            assert_eq!(a.product(&b, &context).unwrap().entries, expected);
            let factors = Factors::new(&field, [&a, &b], |polys| polys);
            for scheme in [Scheme::Packed, Scheme::PackedTransposed, Scheme::Transforms] {
                let found = factors.product(scheme, f64::MAX, &context);
                assert_eq!(found.as_ref(), Ok(&expected), "{scheme:?}");
            }
        }
    }
}

#[test]
fn fractions_share_the_search_for_common_factors() {
    let mut random = Random::new(3);
    for field in [2, 5, 10007].map(fp) {
        for _ in 0..20 {
            let factors = [1, 1, 2, 70].map(|degree| random.poly_of_degree(&field, degree));
            let bottom = factors.iter().fold(factors[0].clone(), |a, b| a * b);
            let top = |_| random.poly(&field, 80) * random.pick(&factors).pow(2);
            let mut tops: Vec<_> = (0..6).map(top).collect();
            tops.extend([Poly::zero(&field), bottom.clone()]);
            let expected = tops.iter().map(|top| Fraction::reduced(top, &bottom));
            let expected = expected.collect();
            assert_eq!(
                Fraction::all_over(tops, &bottom, &Context::default()),
                Ok(expected)
            );
        }
    }
}

#[test]
fn oversized_work_is_refused() {
    let field = fp(1000003);
    let matrix = dense(&mut Random::new(4), &field, [8, 8], 100);
    let context = Context::with_max_memory(20_000);
    assert!(matches!(matrix.det(&context), Err(Error::Memory { .. })));
    assert!(matches!(
        matrix.charpoly(&context),
        Err(Error::Memory { .. })
    ));
    assert!(matches!(matrix.kernel(&context), Err(Error::Memory { .. })));
}

#[test]
fn first_relations_on_vectors_match_elimination() {
    use super::PointCount;
    use super::evaluation::VECTOR_ROWS;

    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        for rank in [VECTOR_ROWS - 1, VECTOR_ROWS] {
            // Zero entries force exchanges of rows, and a row beyond the rank is a sum of two others.
            let mut entry = |_, _| {
                let len = random.pick(&[0, 2, 3, 6]);
                random.poly(field, len)
            };
            let basis = PolyMatrix::from_fn(field, rank, rank + 1, &mut entry);
            let matrix = PolyMatrix::from_fn(field, rank + 1, rank + 1, |i, j| match i {
                0 => &basis[(0, j)] + &basis[(1, j)],
                _ => basis[(i - 1, j)].clone(),
            });
            let found = matrix.first_relations(1, &PointCount::default(), &context);
            assert_eq!(found, basis.fraction_free_kernel(1, &context));
        }
    }
    crate::arith::testing::in_every_field!(check);
}
