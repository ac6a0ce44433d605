//! Elimination against the definitions by minors.

use super::Matrix;
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Field, FunctionField, Poly, Rationals};

/// Laplace's expansion of the minor on these rows and columns.
fn minor<K: Field>(m: &Matrix<K>, rows: &[usize], cols: &[usize]) -> K::Elem {
    let field = m.field();
    let Some((&i, below)) = rows.split_first() else {
        return field.one();
    };
    (0..cols.len()).rev().fold(field.zero(), |rest, k| {
        let others = [&cols[..k], &cols[k + 1..]].concat();
        field.sub(
            &field.mul(&m[(i, cols[k])], &minor(m, below, &others)),
            &rest,
        )
    })
}

/// Every square minor, with its rows and columns.
fn minors<K: Field>(m: &Matrix<K>) -> Vec<(Vec<usize>, Vec<usize>, K::Elem)> {
    let subsets = |n: usize| {
        (0..1 << n).map(move |bits| (0..n).filter(|i| bits >> i & 1 == 1).collect::<Vec<_>>())
    };
    let mut all = Vec::new();
    for rows in subsets(m.rows()) {
        for cols in subsets(m.cols()).filter(|cols| cols.len() == rows.len()) {
            all.push((rows.clone(), cols.clone(), minor(m, &rows, &cols)));
        }
    }
    all
}

fn check<K: Field>(m: &Matrix<K>) {
    let (field, context, n, minors) = (m.field(), Context::default(), m.cols(), minors(m));
    let nonzero = minors.iter().filter(|(_, _, value)| !field.is_zero(value));
    let rank = nonzero.map(|(rows, _, _)| rows.len()).max().unwrap();
    assert_eq!(m.rank(&context), Ok(rank));

    let kernel = m.kernel(&context).unwrap();
    let basis = Matrix::from_fn(field, n, kernel.len(), |i, k| kernel[k][i].clone());
    assert!((m * &basis).is_zero());
    assert_eq!(
        (kernel.len(), basis.rank(&context)),
        (n - rank, Ok(n - rank))
    );

    if m.rows() != n {
        assert!(
            m.det(&context).is_err()
                && m.inverse(&context).is_err()
                && m.charpoly(&context).is_err()
        );
        return;
    }
    assert_eq!(m.det(&context).as_ref(), Ok(&minors.last().unwrap().2));
    let product = m.inverse(&context).unwrap().map(|inverse| m * &inverse);
    assert_eq!(product, (rank == n).then(|| Matrix::identity(field, n)));
    let principal = minors.iter().filter(|(rows, cols, _)| rows == cols);
    let expected = principal.fold(Poly::zero(field), |sum, (rows, _, value)| {
        let term = Poly::monomial(field, value.clone(), n - rows.len());
        if rows.len() % 2 == 0 {
            sum + term
        } else {
            sum - term
        }
    });
    assert_eq!(m.charpoly(&context), Ok(expected));
}

/// Checks matrices up to this side: full, sparse, and products of low rank.
fn check_many<K: Field>(
    field: &K,
    side: usize,
    count: usize,
    elem: impl Fn(&mut Random) -> K::Elem,
) {
    let mut random = Random::new(field.characteristic());
    for i in 0..count {
        let [rows, inner, other] = [(); 3].map(|()| random.below(side + 1));
        let cols = random.pick(&[rows, rows, other]);
        let mut any = |rows, cols| {
            Matrix::from_fn(field, rows, cols, |_, _| {
                if i % 2 == 0 && random.below(2) == 0 {
                    field.zero()
                } else {
                    elem(&mut random)
                }
            })
        };
        check(&if i % 3 == 0 {
            any(rows, inner) * any(inner, cols)
        } else {
            any(rows, cols)
        });
    }
}

#[test]
fn elimination_matches_the_minors() {
    for field in [2, 3, 101, 4294967291, 4611686018427387847].map(fp) {
        check_many(&field, 5, 60, |random| random.elem(&field));
        check_many(&FunctionField(field), 3, 12, |random| {
            random.fraction(&field, 2)
        });
    }
    check_many(&Rationals, 5, 60, |random| random.elem(&Rationals));
    check_many(&FunctionField(Rationals), 3, 12, |random| {
        random.fraction(&Rationals, 2)
    });
}
