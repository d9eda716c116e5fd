//! Splits the text of a cell into words, and knows the units of length.

/// Millimetres in each unit of length.
const LENGTHS: [(&str, f64); 7] = [
    ("nm nanometre nanometres nanometer nanometers", 1e-6),
    ("um µ μ micron microns micrometre micrometres micrometer micrometers", 1e-3),
    ("mm millimetre millimetres millimeter millimeters", 1.0),
    ("cm", 10.0),
    ("m metre metres meter meters", 1000.0),
    ("mil mils thou", 0.0254),
    ("in inch inches", 25.4),
];

pub(super) fn is_in(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|known| known.eq_ignore_ascii_case(word.as_bytes()))
}

pub(crate) fn length_named(word: &str) -> Option<f64> {
    let [word] = &words(word)[..] else { return None };
    LENGTHS.iter().find(|(names, _)| is_in(names, word)).map(|&(_, millimetres)| millimetres)
}

pub(super) fn length_name(millimetres: f64) -> &'static str {
    let names = LENGTHS.iter().find(|(_, own)| *own == millimetres).and_then(|(names, _)| names.split(' ').next());
    names.map_or("", |name| if name == "um" { "µm" } else { name })
}

/// Runs of letters and digits, split where a capital follows a small letter; `%` is a word too.
pub(super) fn words(text: &str) -> Vec<String> {
    let spelt = [
        ("+/-", " err "),
        ("+-", " err "),
        ("±", " err "),
        ("σ", " sigma "),
        ("α", "a"),
        ("β", "b"),
        ("mg/kg", " ppm "),
        ("µg/g", " ppm "),
        ("ug/g", " ppm "),
        ("μg/g", " ppm "),
        ("(m/m)", " mass "),
        ("‰", " permille "),
        ("%", " % "),
    ];
    let mut characters: Vec<char> = Vec::new();
    let mut rest = &text[..text.floor_char_boundary(200)];
    while let Some(c) = rest.chars().next() {
        let may_be_sign = !c.is_ascii() || matches!(c, '+' | '(' | 'm' | 'u' | '%');
        match may_be_sign.then(|| spelt.iter().find(|(sign, _)| rest.starts_with(sign))).flatten() {
            Some((sign, word)) => {
                characters.extend(word.chars());
                rest = &rest[sign.len()..];
            }
            None => {
                let subscript = u32::from(c).checked_sub('₀'.into()).and_then(|digit| char::from_digit(digit, 10));
                characters.push(subscript.unwrap_or(c));
                rest = &rest[c.len_utf8()..];
            }
        }
    }
    let (mut words, mut word, mut index) = (Vec::new(), String::new(), 0);
    while let Some(&c) = characters.get(index) {
        // A micro sign comes through a wrong code page as almost anything.
        let odd = characters[index..].iter().take(8).take_while(|&&c| !c.is_ascii() || c == '?').count();
        let is_micro = odd > 0 && word.is_empty() && !characters[index + odd - 1].is_whitespace();
        let after = |step: usize| characters.get(index + odd + step);
        if is_micro && matches!(after(0), Some('m' | 'M')) && !after(1).is_some_and(|c| c.is_alphabetic()) {
            (word, index) = ("um".to_owned(), index + odd + 1);
            continue;
        }
        let is_part = c.is_alphanumeric() || c == '%';
        if !word.is_empty() && (!is_part || (c.is_uppercase() && word.ends_with(char::is_lowercase))) {
            words.push(std::mem::take(&mut word));
        }
        word.extend(is_part.then_some(c));
        index += 1;
    }
    words.extend((!word.is_empty()).then_some(word));
    words
}

pub(super) fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}
