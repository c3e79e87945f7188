//! Complex elementary functions on `libm`. Those of `num-complex` call the C library.

/// A complex number. Its arithmetic rounds alike everywhere.
pub type Complex = num_complex::Complex<f64>;

/// The modulus.
pub fn abs(z: Complex) -> f64 {
    libm::hypot(z.re, z.im)
}

/// The exponential.
pub fn exp(z: Complex) -> Complex {
    let (sin, cos) = libm::sincos(z.im);
    Complex::new(cos, sin) * libm::exp(z.re)
}

/// The principal logarithm.
pub fn ln(z: Complex) -> Complex {
    Complex::new(libm::log(abs(z)), libm::atan2(z.im, z.re))
}

/// ln(1 + z), accurate near 0.
pub fn ln_1p(z: Complex) -> Complex {
    if z.norm_sqr() > 0.25 {
        return ln(z + 1.0);
    }
    Complex::new(0.5 * libm::log1p(2.0 * z.re + z.norm_sqr()), libm::atan2(z.im, 1.0 + z.re))
}

/// The root whose real part is not negative.
pub fn sqrt(z: Complex) -> Complex {
    let larger = (0.5 * (abs(z) + z.re.abs())).sqrt();
    let smaller = if larger > 0.0 { 0.5 * z.im.abs() / larger } else { 0.0 };
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex::new(re, im.copysign(z.im))
}
