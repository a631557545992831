//! Hints to the processor's caches. The fronts of a cracked beam outgrow those, and each lies in allocations of its own.

/// The processor follows a longer run by itself.
const BYTES: usize = 1024;

const CACHE_LINE: usize = 64;

/// Asks for the start of some data that will soon be needed.
#[inline(always)]
pub(crate) fn prefetch<T>(data: &[T]) {
    for offset in (0..size_of_val(data).min(BYTES)).step_by(CACHE_LINE) {
        fetch_line(data.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch_line(address: *const i8) {
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address);
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn fetch_line(_: *const i8) {}
