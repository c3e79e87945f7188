//! Which known name an unknown one stands for. No guess is better than a far-fetched one, so a name
//! must be the same but for its style, a word that adds nothing, a slip of typing, or its ending.

/// Words that other programs put before or after a name, and that change nothing of its meaning.
const FILLERS: &str = "annual annualized annualised initial current model process option payoff \
                       engine scheme price value level number num numberof nb curve ts use";

/// No name is so long, and comparing takes the square of the length.
const MAX_LETTERS: usize = 64;

/// How closely a name must match.
#[derive(Clone, Copy)]
pub(crate) enum Likeness {
    /// The same but for letter case and what stands between words.
    Same,
    /// The same without its [`FILLERS`].
    Padded,
    /// A slip of typing, the start of the name, or its initials.
    Close,
}

impl Likeness {
    pub(crate) const ALL: [Self; 3] = [Self::Same, Self::Padded, Self::Close];

    /// The first of `known` that `name` is so like. Each has its own name, and then any others.
    pub(crate) fn find<'a, T, N: IntoIterator<Item = &'a str>>(
        self,
        name: &str,
        known: &'a [T],
        names: impl Fn(&'a T) -> N,
    ) -> Option<&'a T> {
        let name = letters(name);
        let stems = if matches!(self, Self::Padded) { stems(&name) } else { Vec::new() };
        let is_like = |other: &str| match self {
            Self::Same => letters(other) == name,
            Self::Padded => stems.contains(&letters(other).as_str()),
            Self::Close => is_slip(&name, &letters(other)),
        };
        let found = known.iter().find(|&it| names(it).into_iter().any(is_like));
        if found.is_some() || !matches!(self, Self::Close) {
            return found;
        }
        let is_long_form = |own: &str| is_abbreviation(&name, own);
        let mut longer =
            known.iter().filter(|&it| names(it).into_iter().next().is_some_and(is_long_form));
        longer.next().filter(|_| longer.next().is_none())
    }
}

/// The one of `known` that `name` most likely stands for, if there is one.
pub(crate) fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    Likeness::ALL.iter().find_map(|likeness| likeness.find(name, known, |&it| [it])).copied()
}

/// Its letters and digits in lower case, so that `riskFreeRate` is `risk_free_rate`.
fn letters(name: &str) -> String {
    let plain = |c| if c == 'ö' { 'o' } else { c };
    let kept = name.chars().filter(|c| c.is_alphanumeric()).take(MAX_LETTERS);
    kept.flat_map(char::to_lowercase).map(plain).collect()
}

/// What is left of `name` without a filler at its start, at its end, or at both.
fn stems(name: &str) -> Vec<&str> {
    let fillers = || FILLERS.split_whitespace();
    let starts = fillers().filter_map(|filler| name.strip_prefix(filler)).chain([name]);
    let ends = |start| fillers().filter_map(move |it| str::strip_suffix(start, it)).chain([start]);
    // One letter that is left over is more likely chance than a symbol.
    starts.flat_map(ends).filter(|stem| stem.len() > 1).collect()
}

/// One letter added, dropped, changed or swapped, or two in a long name. In a short one, a changed
/// letter makes another word: `beta` is no slip for `eta`, nor `date` for `rate`.
fn is_slip(name: &str, other: &str) -> bool {
    let allowed = match name.len().max(other.len()) {
        ..4 => 0,
        4..6 if name.chars().next() != other.chars().next() => 0,
        4..9 => 1,
        _ => 2,
    };
    strsim::osa_distance(name, other) <= allowed
}

fn is_abbreviation(name: &str, other: &str) -> bool {
    let initials: String = other.split(['-', '_']).filter_map(|word| word.chars().next()).collect();
    (name.len() > 2 && letters(other).starts_with(name)) || (name.len() > 1 && initials == name)
}
