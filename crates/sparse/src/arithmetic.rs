//! The multiply-add of the kernels, for each kind of processor.

/// A way to find `sum + a * b`, lane by lane.
pub(crate) trait Arithmetic: Copy {
    fn add_product(self, sum: [f64; 4], a: [f64; 4], b: [f64; 4]) -> [f64; 4];
}

/// One that leaves the vectors to the compiler. Its constant says whether the product and the sum are rounded as one.
#[derive(Clone, Copy)]
pub(crate) struct Portable<const FUSED: bool>;

impl<const FUSED: bool> Arithmetic for Portable<FUSED> {
    #[inline(always)]
    fn add_product(self, mut sum: [f64; 4], a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        for lane in 0..4 {
            sum[lane] = if FUSED {
                a[lane].mul_add(b[lane], sum[lane])
            } else {
                a[lane] * b[lane] + sum[lane]
            };
        }
        sum
    }
}

/// Here the instruction is named. Slight changes to a kernel made the compiler take it apart, at a quarter of the speed.
#[cfg(target_arch = "x86_64")]
impl Arithmetic for pulp::x86::V3 {
    #[inline(always)]
    fn add_product(self, sum: [f64; 4], a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        pulp::cast(self.mul_add_f64x4(pulp::cast(a), pulp::cast(b), pulp::cast(sum)))
    }
}

/// Calls a kernel as compiled for the widest vectors that the processor has, with its [`Arithmetic`] as the last
/// argument. The kernel and all that it calls must be inlined.
macro_rules! vectorised {
    ($($kernel:ident)::+($($argument:expr),*)) => {
        match pulp::Arch::new() {
            pulp::Arch::Scalar => $($kernel)::+($($argument,)* $crate::arithmetic::Portable::<false>),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(simd) => simd.vectorize(#[inline(always)] || $($kernel)::+($($argument,)* simd)),
            arch => arch.dispatch(#[inline(always)] || $($kernel)::+($($argument,)* $crate::arithmetic::Portable::<true>)),
        }
    };
}
pub(crate) use vectorised;
