//! The residue classes of the primes that the verdicts of a sweep follow, if there are such.

use std::collections::BTreeMap;

const LARGEST_MODULUS: u64 = 1000;

/// Each class must have this many primes that agree.
const PRIMES_IN_CLASS: usize = 3;

/// This many primes must agree with a class that another prime has fixed. Two verdicts that are
/// drawn at random pass that less than once in a thousand times.
const CONFIRMATIONS: usize = 12;

/// Small primes often behave otherwise. This many may, if they are in the first fifth of the sweep.
const EXCEPTIONS: usize = 3;

/// A rule that the primes of a sweep obey. It is evidence about the others, and no proof.
#[derive(Debug, PartialEq)]
pub(super) struct Classes {
    pub modulus: u64,
    /// The residues that have each verdict.
    pub residues: BTreeMap<usize, Vec<u64>>,
    /// The primes that break the rule. Those that divide the modulus are in no class.
    pub exceptions: Vec<u64>,
}

impl Classes {
    /// The rule with the least modulus, for primes with their verdicts. It has two verdicts or more.
    pub fn of(mut verdicts: Vec<(u64, usize)>) -> Option<Self> {
        verdicts.sort_unstable();
        verdicts.dedup();
        let late = &verdicts[verdicts.len() / 5..];
        if late.iter().all(|(_, verdict)| *verdict == late[0].1) {
            return None;
        }
        (3..=LARGEST_MODULUS).find_map(|modulus| Self::modulo(modulus, &verdicts))
    }

    fn modulo(modulus: u64, verdicts: &[(u64, usize)]) -> Option<Self> {
        let mut classes = BTreeMap::new();
        let mut exceptions = Vec::new();
        // The largest prime of a class fixes its verdict.
        for (position, &(p, verdict)) in verdicts.iter().enumerate().rev() {
            if modulus.is_multiple_of(p) {
                continue;
            }
            let (fixed, count) = classes.entry(p % modulus).or_insert((verdict, 0));
            if *fixed == verdict {
                *count += 1;
            } else if exceptions.len() < EXCEPTIONS && position < verdicts.len() / 5 {
                exceptions.insert(0, p);
            } else {
                return None;
            }
        }
        let mut residues = BTreeMap::<_, Vec<_>>::new();
        for (residue, (verdict, _)) in &classes {
            residues.entry(*verdict).or_default().push(*residue);
        }
        let counts = || classes.values().map(|(_, count)| *count);
        let is_convincing = residues.len() > 1
            && counts().all(|count| count >= PRIMES_IN_CLASS)
            && counts().sum::<usize>() >= classes.len() + CONFIRMATIONS;
        is_convincing.then_some(Self {
            modulus,
            residues,
            exceptions,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Fp;
    use crate::arith::testing::Random;

    fn classes(bound: u64, mut verdict: impl FnMut(u64) -> bool) -> Option<Classes> {
        let primes = (2..bound).filter(|n| Fp::new(*n).is_ok());
        Classes::of(primes.map(|p| (p, verdict(p).into())).collect())
    }

    #[test]
    fn the_least_modulus_is_found_with_its_exceptions() {
        let expected = Classes {
            modulus: 5,
            residues: [(0, vec![2, 3]), (1, vec![1, 4])].into(),
            exceptions: vec![3],
        };
        assert_eq!(
            classes(200, |p| p == 3 || [1, 4].contains(&(p % 5))),
            Some(expected)
        );
    }

    #[test]
    fn no_rule_is_made_of_few_primes_one_verdict_or_chance() {
        assert_eq!(classes(30, |p| p % 4 == 1), None);
        assert_eq!(classes(500, |p| p == 3), None);
        assert_eq!(classes(500, |p| p % 4 == 1 || p == 311), None);
        let mut random = Random::new(1);
        assert!((0..20).all(|_| classes(300, |_| random.below(2) == 0).is_none()));
    }
}
