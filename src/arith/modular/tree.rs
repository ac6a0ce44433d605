//! Product trees, and the Chinese remainder theorem on them.

use dashu_int::IBig;

use super::product::{from_limbs, limbs};
use super::{Divisor, matrix_product, multiply};
use crate::arith::{Field, Fp};

/// This many primes share a leaf, where sums of limbs cost less than a tree of short integers.
pub(super) const PRIMES_IN_LEAF: usize = 32;

/// Integers, the products of their pairs, the products of those, and so on.
pub(crate) struct ProductTree {
    levels: Vec<Vec<IBig>>,
}

impl ProductTree {
    /// Without leaves, the tree has the one leaf 1.
    pub fn new(mut leaves: Vec<IBig>) -> Self {
        if leaves.is_empty() {
            leaves.push(IBig::ONE);
        }
        let parents = |level: &Vec<IBig>| {
            let parent = |children: &[IBig]| match children {
                [left, right] => multiply(left, right),
                _ => children[0].clone(),
            };
            (level.len() > 1).then(|| level.chunks(2).map(parent).collect())
        };
        Self {
            levels: std::iter::successors(Some(leaves), parents).collect(),
        }
    }

    /// From the leaves up. Node i has the children 2i and 2i + 1, and a last one alone is copied.
    pub fn levels(&self) -> &[Vec<IBig>] {
        &self.levels
    }

    pub fn product(&self) -> &IBig {
        &self.levels[self.levels.len() - 1][0]
    }

    /// The remainder of n by each leaf, for positive leaves.
    pub fn remainders(&self, n: &IBig) -> Vec<IBig> {
        let descend = |above: Vec<IBig>, level: &Vec<IBig>| {
            let rem = |(i, node): (usize, &IBig)| Divisor::new(node.clone()).rem(&above[i / 2]);
            level.iter().enumerate().map(rem).collect()
        };
        self.levels().iter().rfold(vec![n.clone()], descend)
    }

    /// The sum of each value times all the leaves but its own.
    fn cofactor_sum(&self, mut values: Vec<IBig>) -> IBig {
        for level in &self.levels[..self.levels.len() - 1] {
            let parent = |(values, nodes): (&mut [IBig], &[IBig])| {
                if values.len() == 1 {
                    return std::mem::take(&mut values[0]);
                }
                values.reverse();
                matrix_product(values, nodes, [1, 2, 1]).swap_remove(0)
            };
            let pairs = values.chunks_mut(2).zip(level.chunks(2));
            values = pairs.map(parent).collect();
        }
        values.swap_remove(0)
    }
}

/// The Chinese remainder theorem for distinct primes p_i with the product M. The integer with the
/// residues r_i is Σ (r_i·w_i mod p_i)·M/p_i, where the weight w_i is the inverse of M/p_i.
pub(super) struct Remaindering<'a> {
    fields: &'a [Fp],
    tree: ProductTree,
    /// For each prime, the limbs of the product of the other primes in its leaf.
    cofactors: Vec<Vec<u64>>,
    weights: Vec<u64>,
    half: IBig,
}

impl<'a> Remaindering<'a> {
    /// For at least one prime.
    pub fn new(fields: &'a [Fp]) -> Self {
        let leaf = |fields: &[Fp]| fields.iter().fold(IBig::ONE, |n, field| n * field.p());
        let leaves: Vec<_> = fields.chunks(PRIMES_IN_LEAF).map(leaf).collect();
        let cofactor = |i: usize| limbs(&(&leaves[i / PRIMES_IN_LEAF] / fields[i].p()));
        let cofactors = (0..fields.len()).map(cofactor).collect();
        let tree = ProductTree::new(leaves);
        let mut remaindering = Self {
            fields,
            half: tree.product() >> 1,
            tree,
            cofactors,
            weights: vec![1; fields.len()],
        };
        // Modulo p_i, only its own term of Σ M/p_j remains.
        let residues = remaindering.residues(&remaindering.integer(|_| 1));
        let invert = |(field, residue): (&Fp, u64)| field.inv(&residue).expect("the primes differ");
        remaindering.weights = fields.iter().zip(residues).map(invert).collect();
        remaindering
    }

    pub fn modulus(&self) -> &IBig {
        self.tree.product()
    }

    /// n modulo each prime.
    pub fn residues(&self, n: &IBig) -> Vec<u64> {
        let remainders = self.tree.remainders(n);
        let residue = |i: usize| self.fields[i].reduce_integer(&remainders[i / PRIMES_IN_LEAF]);
        (0..self.fields.len()).map(residue).collect()
    }

    /// Makes [`Self::integer`] multiply by this factor from now on, at no further cost.
    pub fn scale(&mut self, factor: &IBig) {
        for (i, residue) in self.residues(factor).iter().enumerate() {
            self.weights[i] = self.fields[i].mul(&self.weights[i], residue);
        }
    }

    /// The integer of least magnitude that is `residue(i)` modulo the i-th prime.
    pub fn integer(&self, residue: impl Fn(usize) -> u64) -> IBig {
        let leaf_sum = |start: usize| {
            let end = self.fields.len().min(start + PRIMES_IN_LEAF);
            let mut sum = [0; PRIMES_IN_LEAF + 1];
            for i in start..end {
                let factor = self.fields[i].mul(&residue(i), &self.weights[i]);
                add_multiple(&mut sum, &self.cofactors[i], factor);
            }
            from_limbs(&sum[..=end - start])
        };
        let starts = (0..self.fields.len()).step_by(PRIMES_IN_LEAF);
        let integer = self.tree.cofactor_sum(starts.map(leaf_sum).collect()) % self.modulus();
        if integer > self.half {
            return integer - self.modulus();
        }
        integer
    }
}

/// Adds `factor`·`limbs` to a sum that has room for it.
fn add_multiple(sum: &mut [u64], limbs: &[u64], factor: u64) {
    let (low, high) = sum.split_at_mut(limbs.len());
    let mut carry = 0;
    for (target, limb) in low.iter_mut().zip(limbs) {
        (*target, carry) = limb.carrying_mul_add(factor, *target, carry);
    }
    for target in high {
        let overflowed;
        (*target, overflowed) = target.overflowing_add(carry);
        if !overflowed {
            break;
        }
        carry = 1;
    }
}
