//! The prime factors of a word.

/// The primes that divide n, rising, with their multiplicities. 0 and 1 have none.
pub(crate) fn factor_integer(n: u64) -> Vec<(u64, u8)> {
    if n < 2 {
        return Vec::new();
    }
    let found = machine_factor::factorize(n);
    let mut factors: Vec<_> = found
        .factors
        .into_iter()
        .zip(found.powers)
        .take(found.len)
        .collect();
    factors.sort_unstable();
    factors
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::is_prime;

    #[test]
    fn factors_are_distinct_primes_that_multiply_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let primes = (2..2000)
            .chain(65500..65540)
            .chain(4294967200..1 << 32)
            .filter(|&n| is_prime(n));
        let powers = primes.flat_map(|p: u64| (1..64).map_while(move |e| p.checked_pow(e)));
        let words = (0..300).map(|_| random.u64(2..));
        for n in (1..20_000).chain(powers).chain(words).chain([u64::MAX]) {
            let factors = factor_integer(n);
            assert!(factors.is_sorted_by(|a, b| a.0 < b.0), "{n}");
            assert!(factors.iter().all(|&(p, e)| is_prime(p) && e > 0), "{n}");
            assert_eq!(
                factors
                    .iter()
                    .map(|&(p, e)| p.pow(e.into()))
                    .product::<u64>(),
                n
            );
        }
    }
}
