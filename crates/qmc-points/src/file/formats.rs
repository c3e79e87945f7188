//! One reader a format. Each is given at least one line, and allocates for the lines that it is
//! given, never for the sizes that they state.

use super::line::Line;
use crate::Error;
use crate::column::{DIGITS, MAX_COUNT, MAX_DIMENSION, ones};
use crate::lattice::modular::gcd;
use crate::net::sobol::{self, Polynomial};
use crate::net::{Matrix, Net};

pub(super) const NOT_INTERLACED: &str =
    "nets that are still to be interlaced are not read; give the interlaced matrices";

/// What a file holds.
#[derive(Clone)]
pub(crate) enum Content {
    Lattice { count: u64, vector: Vec<u64> },
    Net(Net),
}

/// The dimension, the modulus, and the components: one a line, or all on one line.
pub(super) fn lattice(lines: &[Line<'_>]) -> Result<Content, Error> {
    let layout =
        "a lattice file has the dimension, the number of points, then one component a line";
    lines[0].require(lines[0].width() == 1, || {
        format!("found {} numbers, which start no known format; {layout}", lines[0].width())
    })?;
    let [dimension, modulus, rows @ ..] = lines else {
        return Err(lines[0].error(format!("the file ends here, but {layout}")));
    };
    let count = modulus.header("the number of points", 1..=MAX_COUNT.into())? as u64;
    if let Some(line) = rows.iter().find(|line| rows.len() > 1 && line.width() > 1) {
        return Err(line.error(format!("found {} numbers, but {layout}", line.width())));
    }
    require_dimension(*dimension, rows.iter().map(|line| line.width()).sum())?;
    let mut vector = Vec::new();
    for line in rows {
        for value in line.values() {
            let value = value?;
            let z = (value % u128::from(count)) as u64;
            let factor = gcd(z, count);
            line.require(factor == 1, || {
                format!(
                    "the component {value} shares the factor {factor} with the number of points, \
                     {count}, so its coordinate would repeat its values"
                )
            })?;
            vector.push(z);
        }
    }
    Ok(Content::Lattice { count, vector })
}

/// The base, which LatNet Builder leaves out; the dimension; the columns k or the points 2^k; the
/// digits r; and then one matrix a line, as k columns of r bits with the first digit highest.
///
/// For a scrambled net LatNet Builder writes three lists: the original matrices, the scrambling
/// matrices, and their products, which are the net.
pub(super) fn net(lines: &[Line<'_>]) -> Result<Content, Error> {
    let singles = leading_singles(lines);
    // Matrices of one column look like more of the header.
    let (header, rows) =
        lines.split_at(if singles == lines.len() { singles.min(4) } else { singles });
    let (base, dimension, size, digits) = match *header {
        [dimension, size, digits] => (None, dimension, size, digits),
        [base, dimension, size, digits] => (Some(base), dimension, size, digits),
        _ => {
            return Err(lines[header.len().min(4).min(lines.len() - 1)].error(format!(
                "a net's header has the base (optional), dimension, columns and digits, one a \
                 line, but this one has {} lines",
                header.len()
            )));
        }
    };
    if let Some(line) = base {
        let base = line.header("the base", 0..=u128::MAX)?;
        line.require(base == 2, || format!("the base is {base}, but only base 2 is read"))?;
    }
    let is_scrambled = base.is_none()
        && rows.len().is_multiple_of(3)
        && require_dimension(dimension, rows.len() / 3).is_ok();
    let (factors, rows) = rows.split_at(if is_scrambled { rows.len() / 3 * 2 } else { 0 });
    require_dimension(dimension, rows.len())?;
    let stated = size.header("the number of columns", 0..=u128::MAX)?;
    let digits = digits.header("the number of digits", 1..=u128::BITS.into())? as usize;
    let columns = rows[0].width();
    let fits =
        stated == columns as u128 || stated.is_power_of_two() && stated.ilog2() as usize == columns;
    rows[0].require(fits, || {
        format!(
            "the matrix has {columns} columns, but line {} gives {stated}, which is neither \
             {columns} nor 2^{columns}",
            size.number
        )
    })?;
    let matrices =
        rows.iter().map(|row| matrix(*row, columns, digits)).collect::<Result<_, _>>()?;
    let (originals, scramblings) = factors.split_at(factors.len() / 2);
    for ((original, scrambling), product) in originals.iter().zip(scramblings).zip(rows) {
        require_product([*scrambling, *original, *product], digits)?;
    }
    Ok(Content::Net(Net { matrices, columns: columns.min(DIGITS) }))
}

/// Checks that the third matrix is the product of the first two, modulo 2.
fn require_product(lines: [Line<'_>; 3], digits: usize) -> Result<(), Error> {
    let [left, right, product] = lines.map(|line| matrix(line, line.width(), digits));
    let (left, right, product) = (left?, right?, product?);
    let times = |column| ones(column).fold(0, |sum, bit| sum ^ left[DIGITS - 1 - bit]);
    lines[2].require(right.map(times) == product, || {
        format!(
            "the file has three matrices a coordinate, as a scrambled net has, but this one is not \
             the product of those in lines {} and {}",
            lines[0].number, lines[1].number
        )
    })
}

/// Keeps the first 52 columns and digits.
fn matrix(line: Line<'_>, columns: usize, digits: usize) -> Result<Matrix, Error> {
    line.require(line.width() == columns, || {
        format!("the matrix has {} columns, but the first has {columns}", line.width())
    })?;
    let (mut matrix, spare) = ([0; DIGITS], u128::BITS as usize - digits);
    for (k, value) in line.values().enumerate() {
        let value = value?;
        line.require(value.leading_zeros() as usize >= spare, || {
            format!("the column {value} has more than the header's {digits} binary digits")
        })?;
        if let Some(column) = matrix.get_mut(k) {
            *column = (value << spare >> (u128::BITS as usize - DIGITS)) as u64;
        }
    }
    require_first_digit(line, &matrix, digits)?;
    Ok(matrix)
}

/// Checks that the coordinate of `matrix`, which starts at `line`, can reach 1/2.
pub(super) fn require_first_digit(
    line: Line<'_>,
    matrix: &Matrix,
    digits: usize,
) -> Result<(), Error> {
    line.require(matrix.iter().any(|column| column >> (DIGITS - 1) == 1), || {
        format!(
            "no column reaches 2^{}, so this coordinate would stay below 1/2; check the header's \
             {digits} digits",
            digits - 1
        )
    })
}

/// Perhaps the dimension and k, and then `d s a m_1 ... m_s` for each coordinate d from 2.
pub(super) fn sobol_with_polynomials(lines: &[Line<'_>]) -> Result<Content, Error> {
    sobol_net(lines, leading_singles(lines).min(2), |line, coordinate| {
        let mut values = line.values();
        let mut next = || {
            let missing =
                || line.error("expected the coordinate, degree, polynomial and m_1 ... m_s");
            values.next().ok_or_else(missing)?
        };
        let (d, degree, inner) = (next()?, next()?, next()?);
        line.require(d == coordinate as u128, || {
            format!("the line is for coordinate {d}, but {coordinate} comes next")
        })?;
        line.require((1..=DIGITS as u128).contains(&degree), || {
            format!("the degree is {degree}, but it must be 1 to {DIGITS}")
        })?;
        line.require(inner >> (degree - 1) == 0, || {
            format!(
                "the polynomial is {inner}, but at degree {degree} it must be below 2^{}",
                degree - 1
            )
        })?;
        direction_numbers(line, Polynomial { degree: degree as usize, inner: inner as u64 }, 3)
    })
}

/// Perhaps the dimension and k, and then `m_1 ... m_s` for each primitive polynomial in order.
pub(super) fn sobol_without_polynomials(lines: &[Line<'_>]) -> Result<Content, Error> {
    let mut polynomials = sobol::polynomials();
    // The first polynomial has one number too.
    sobol_net(lines, leading_singles(lines).saturating_sub(1).min(2), |line, _| {
        let most = sobol::MAX_DIMENSION;
        let beyond =
            || line.error(format!("a file without polynomials has at most {most} dimensions"));
        direction_numbers(line, polynomials.next().ok_or_else(beyond)?, 0)
    })
}

/// The first coordinate has no line. `read` is given each other's line and number.
///
/// The `header_lines` are none, the dimension, or that and k. The numbers were chosen for 2^k
/// points, but Sobol's recurrence carries them to any count.
fn sobol_net(
    lines: &[Line<'_>],
    header_lines: usize,
    mut read: impl FnMut(Line<'_>, usize) -> Result<Matrix, Error>,
) -> Result<Content, Error> {
    let (header, rows) = lines.split_at(header_lines);
    if let Some(k) = header.get(1) {
        k.header("k, for 2^k points,", 1..=u64::BITS.into())?;
    }
    if let Some(line) = rows.get(MAX_DIMENSION - 1) {
        return Err(past_the_limit(*line));
    }
    let rest = rows.iter().zip(2..).map(|(line, coordinate)| read(*line, coordinate));
    let matrices = std::iter::once(Ok(sobol::identity())).chain(rest).collect::<Result<_, _>>()?;
    if let Some(&dimension) = header.first() {
        require_dimension(dimension, rows.len() + 1)?;
    }
    Ok(Content::Net(Net { matrices, columns: DIGITS }))
}

/// The matrix from the numbers that follow the first `skip` of the line.
fn direction_numbers(line: Line<'_>, polynomial: Polynomial, skip: usize) -> Result<Matrix, Error> {
    let (degree, found) = (polynomial.degree, line.width() - skip);
    line.require(found == degree, || {
        format!("degree {degree} needs {degree} direction numbers, but the line has {found}")
    })?;
    let mut initial = [0; DIGITS];
    for (value, k) in line.values().skip(skip).zip(1..) {
        let m = value?;
        line.require(m % 2 == 1 && m >> k == 0, || {
            format!("direction number m_{k} is {m}, but it must be odd and below 2^{k}")
        })?;
        initial[k - 1] = m as u64;
    }
    Ok(polynomial.matrix(&initial))
}

pub(super) fn past_the_limit(line: Line<'_>) -> Error {
    line.error(format!("the file goes on past the limit of {MAX_DIMENSION} dimensions"))
}

/// The lines of one number that come before the first longer line.
pub(super) fn leading_singles(lines: &[Line<'_>]) -> usize {
    lines.iter().take_while(|line| line.width() == 1).count()
}

/// Checks the stated dimension against the coordinates `found`.
pub(super) fn require_dimension(line: Line<'_>, found: usize) -> Result<(), Error> {
    let stated = line.header("the dimension", 1..=MAX_DIMENSION as u128)?;
    line.require(stated == found as u128, || {
        format!("the dimension is {stated}, but the file has data for {found}")
    })
}
