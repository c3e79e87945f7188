//! Which code page holds the words of a file that are not UTF-8.
//!
//! `chardetng` guesses. It is made for whole web pages, and takes a lone "São" or "£" for Romanian
//! or Polish, so its guess displaces Windows-1252 only where the text bears it out.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1255};

/// The guess has settled long before this, and the detector is slow.
const SAMPLE_BYTES: usize = 8192;

/// The letters beyond ASCII of French, Spanish, Catalan, Portuguese, Italian, Dutch, German with
/// Finnish and Estonian, the Scandinavian languages, and Icelandic.
const WESTERN_ALPHABETS: [&str; 9] = [
    "àâæçéèêëîïôœùûüÿ",
    "áéíñóúüªº",
    "àçéèíïóòúü",
    "àáâãçéêíóôõúüªº",
    "àéèìòùº",
    "éèëïóöüƒ",
    "äåéöõüßšžµ",
    "äåæéèêóòôöø",
    "áæðéíóöúýþ",
];

/// The code page, unless the bytes are UTF-8, Windows-1252 or a mixture of the two.
pub(crate) fn detect(bytes: &[u8]) -> Option<&'static Encoding> {
    if bytes.starts_with(b"\xef\xbb\xbf") || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let sample = sample(bytes);
    let guess = guess(&sample);
    let [guessed, western] = [guess, WINDOWS_1252].map(|encoding| -> Vec<char> {
        encoding.decode_without_bom_handling(&sample).0.chars().collect()
    });
    let is_borne_out = if guessed.iter().any(|&c| is_of_another_script(c)) {
        has_word_of_another_script(&guessed, guess)
    } else {
        guess.is_single_byte() && is_other_latin(&guessed, &western, guess)
    };
    is_borne_out.then_some(guess)
}

/// The distinct words that are not UTF-8. The others say nothing, and a word that is repeated down
/// a column would outvote the title.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let (mut sample, mut seen) = (vec![b' '], BTreeSet::new());
    // No code page of two bytes a character has a second byte below this.
    for word in bytes.split(|&byte| byte < b'@') {
        if str::from_utf8(word).is_err() && seen.insert(word) {
            sample.extend(word.iter().chain(b" ").take(SAMPLE_BYTES - sample.len()));
            if sample.len() == SAMPLE_BYTES {
                break;
            }
        }
    }
    sample
}

fn guess(sample: &[u8]) -> &'static Encoding {
    // The detector can take hiragana for Western quotation marks.
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(sample);
    if japanese.is_some_and(|text| text.matches(|c| ('ぁ'..='ん').contains(&c)).count() >= 3) {
        return SHIFT_JIS;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The sample may stop inside a character, so it is not given as the end of the stream.
    detector.feed(sample, false);
    match detector.guess(None, Utf8Detection::Deny) {
        guess if guess == WINDOWS_1255 && has_final_letter_inside(sample) => {
            detector.guess(Some(b"ru"), Utf8Detection::Deny)
        }
        guess => guess,
    }
}

/// Russian in lower case has the bytes of Hebrew, but with the letters that end a Hebrew word
/// inside its words.
fn has_final_letter_inside(sample: &[u8]) -> bool {
    sample.windows(2).any(|pair| matches!(pair, [0xea | 0xed | 0xef | 0xf3 | 0xf5, 0xe0..=0xfa]))
}

fn is_of_another_script(c: char) -> bool {
    // The Latin letters and their accents end where the Greek begin.
    c >= '\u{370}' && c.is_alphabetic()
}

/// Whether three such letters, or two East Asian characters, stand together. Western text seldom
/// has so many bytes beyond ASCII in a row.
fn has_word_of_another_script(text: &[char], encoding: &'static Encoding) -> bool {
    let length = if encoding.is_single_byte() { 3 } else { 2 };
    text.windows(length).any(|letters| letters.iter().all(|&c| is_of_another_script(c)))
}

/// Whether Windows-1252 would give what no Western language writes: a symbol inside a word, as in
/// "z³oty", a letter out of place, as in "mìna", or letters of different alphabets, as in "øádkù".
fn is_other_latin(guessed: &[char], western: &[char], guess: &'static Encoding) -> bool {
    let has_broken_word = western.windows(3).zip(guessed.iter().skip(1)).any(|(around, letter)| {
        around[0].is_alphabetic()
            && !around[1].is_alphabetic()
            && around[2].is_alphabetic()
            && letter.is_alphabetic()
    });
    let pairs = guessed.iter().zip(western);
    let changed: BTreeSet<_> = pairs.filter(|(g, w)| g != w && w.is_alphabetic()).collect();
    // Names from two Western countries may share a text, but not a word.
    has_broken_word
        || western.windows(2).any(is_misplaced)
        || western.split(|c| !c.is_alphabetic()).any(|word| !is_of_one_alphabet(word))
        || [WINDOWS_1250, WINDOWS_1254].contains(&guess)
            && changed.len() > 2
            && !is_of_one_alphabet(western)
}

/// Italian and French have ì and ù only at the end of a word, and œ before few consonants.
fn is_misplaced(pair: &[char]) -> bool {
    matches!(pair, ['ì' | 'ù', 'a'..='z'] | ['œ', 'c' | 'l' | 'w'])
}

fn is_of_one_alphabet(text: &[char]) -> bool {
    let accented = || text.iter().filter(|c| !c.is_ascii() && c.is_alphabetic());
    WESTERN_ALPHABETS
        .iter()
        .any(|alphabet| accented().flat_map(|c| c.to_lowercase()).all(|c| alphabet.contains(c)))
}
