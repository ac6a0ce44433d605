//! The operations that a kernel needs from an instruction set.
//!
//! Code that is generic over [`Simd`] must be `#[inline(always)]` and must not hide vector work in
//! closures: only what is inlined into the entry point is compiled with the wider instructions.

/// Adding this and taking it away rounds a number below 2^51 to an integer.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// The number of floats in the widest vector.
pub(super) const MAX_LANES: usize = 8;

/// A proof that the processor has an instruction set, and its operations on vectors of `f64`.
///
/// # Safety
/// `V` has the layout of `[f64; LANES]`, but for a stricter alignment of at most 64 bytes.
pub(super) unsafe trait Simd: Copy {
    type V: Copy;
    /// The number of floats in a vector, which is 4 or 8.
    const LANES: usize;
    /// Whether kernels are worth compiling in several tuned variants.
    const IS_TUNED: bool = true;

    fn splat(self, a: f64) -> Self::V;
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul(self, a: Self::V, b: Self::V) -> Self::V;
    /// a·b + c, with one rounding or two.
    fn mul_add(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V;
    /// a·b − q·p, exactly, for integers below 2^52 and a result as small. `rounded` is `mul(a, b)`.
    fn residual(
        self,
        a: Self::V,
        b: Self::V,
        rounded: Self::V,
        q: Self::V,
        minus_p: Self::V,
    ) -> Self::V;
    /// Adds p to each lane of a that is negative.
    fn lift(self, a: Self::V, p: Self::V) -> Self::V;
    /// The last lane of `before`, then all but the last of `a`.
    fn shift_in(self, before: Self::V, a: Self::V) -> Self::V;
    /// Transposes the square that the first `LANES` vectors form.
    fn transpose(self, rows: &mut [Self::V; MAX_LANES]);

    /// A vector of the first `LANES` values.
    #[inline(always)]
    fn load(self, from: &[f64]) -> Self::V {
        // SAFETY: the slicing checks the length, and the trait vouches for the layout.
        unsafe {
            from[..Self::LANES]
                .as_ptr()
                .cast::<Self::V>()
                .read_unaligned()
        }
    }

    /// The values of an aligned slice, as vectors.
    #[inline(always)]
    fn vectors(self, values: &[f64]) -> &[Self::V] {
        // SAFETY: any `LANES` floats are a vector.
        let (before, vectors, _) = unsafe { values.align_to() };
        assert!(before.is_empty());
        vectors
    }

    #[inline(always)]
    fn vectors_mut(self, values: &mut [f64]) -> &mut [Self::V] {
        // SAFETY: any `LANES` floats are a vector, and the other way round.
        let (before, vectors, _) = unsafe { values.align_to_mut() };
        assert!(before.is_empty());
        vectors
    }
}

/// Work to compile for each instruction set. `run` must be `#[inline(always)]`.
pub(super) trait Task {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Defines a function that runs its body, with the chosen [`Simd`] value in scope, on a kernel.
macro_rules! vectorized {
    ($(#[$doc:meta])* $vis:vis fn $name:ident<$($life:lifetime),*>($simd:ident $(, $arg:ident: $type:ty)* $(,)?) $(-> $output:ty)? $body:block) => {
        $(#[$doc])*
        $vis fn $name<$($life),*>(kernel: $crate::arith::kernel::Kernel $(, $arg: $type)*) $(-> $output)? {
            struct Call<$($life),*>($($type),*);
            impl<$($life),*> $crate::arith::kernel::Task for Call<$($life),*> {
                type Output = vectorized!(@output $($output)?);
                #[inline(always)]
                fn run<S: $crate::arith::kernel::Simd>(self, $simd: S) -> Self::Output {
                    let Call($($arg),*) = self;
                    $body
                }
            }
            kernel.run(Call($($arg),*))
        }
    };
    (@output) => { () };
    (@output $output:ty) => { $output };
}
pub(super) use vectorized;
