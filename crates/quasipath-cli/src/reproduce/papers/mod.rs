//! The five papers, and the names that they go by.

mod avramidis;
mod begin;
mod choi;
mod glasserman;
mod scott;
mod subjects;

use super::claim::{Claim, Size};
use crate::failure::Failure;

pub(super) struct Paper {
    pub(super) name: &'static str,
    pub(super) citation: &'static str,
    /// The words that may name it, alone or together.
    words: &'static str,
    pub(super) claims: fn(Size) -> Result<Vec<Claim>, Failure>,
}

pub(super) const PAPERS: &[Paper] = &[
    Paper {
        name: "avramidis",
        citation: "Avramidis, L'Ecuyer and Tremblay (2003): bridges for variance gamma",
        words: "avramidis lecuyer ecuyer l tremblay alt vg variance gamma 2003",
        claims: avramidis::claims,
    },
    Paper {
        name: "glasserman",
        citation: "Glasserman and Kim (2008): the gamma expansion for Heston",
        words: "glasserman kim gk gamma expansion 2008 2011",
        claims: glasserman::claims,
    },
    Paper {
        name: "begin",
        citation: "Bégin, Bédard and Gaillardetz (2014): the gamma approximation for Heston",
        words: "begin bedard gaillardetz bbg gamma approximation 2014 2015",
        claims: begin::claims,
    },
    Paper {
        name: "scott",
        citation: "Scott (2024): fast steps for square-root processes",
        words: "scott cir square root 2024",
        claims: scott::claims,
    },
    Paper {
        name: "choi",
        citation: "Choi (2025): OUSV by Karhunen-Loève expansion",
        words: "choi ousv kl 2025",
        claims: choi::claims,
    },
];

/// The one paper that this text names, or all for "all".
pub(super) fn find(text: &str) -> Result<Vec<&'static Paper>, Failure> {
    let mut spaced = String::new();
    for letter in text.to_lowercase().replace('é', "e").replace('\u{301}', "").chars() {
        if letter.is_numeric() && spaced.ends_with(char::is_alphabetic) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
    }
    let words: Vec<&str> =
        spaced.split_whitespace().filter(|word| !["and", "et", "al"].contains(word)).collect();
    if words == ["all"] {
        return Ok(PAPERS.iter().collect());
    }
    let is_named = |paper: &&Paper| {
        words.iter().all(|word| paper.words.split(' ').any(|known| known == *word))
    };
    let found: Vec<_> = PAPERS.iter().filter(is_named).collect();
    if found.len() == 1 {
        return Ok(found);
    }
    let names: Vec<_> = PAPERS.iter().map(|paper| paper.name).collect();
    Err(Failure::Input(format!(
        "PAPER is {text:?}, but must be one of {}, another author's surname, or all",
        names.join(", ")
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_may_be_spelt_in_many_ways() {
        let name = |text| find(text).ok().map(|papers| papers[0].name);
        for text in ["L'Ecuyer", "L’Écuyer", "tremblay", "Avramidis et al. (2003)", "vg"] {
            assert_eq!(name(text), Some("avramidis"), "{text}");
        }
        for text in ["Kim", "glasserman-kim", "glasserman_and_kim2008"] {
            assert_eq!(name(text), Some("glasserman"), "{text}");
        }
        assert_eq!([name("Bégin"), name("BEDARD"), name("Be\u{301}gin")], [Some("begin"); 3]);
        for text in ["", "et al", "gamma", "heston", "choi-kim", "choi2003"] {
            assert_eq!(name(text), None, "{text}");
        }
        assert!(PAPERS.iter().all(|paper| name(paper.name) == Some(paper.name)));
    }

    #[test]
    fn every_wrong_figure_has_a_verified_one() {
        for (paper, size) in PAPERS.iter().flat_map(|it| [(it, Size::Quick), (it, Size::Full)]) {
            for claim in (paper.claims)(size).unwrap() {
                let is_checked = claim.erratum.is_none() || claim.verified.is_some();
                assert!(is_checked, "{}, {}", claim.case, claim.method);
            }
        }
    }
}
