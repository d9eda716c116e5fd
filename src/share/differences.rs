//! A reversible rewriting of a mesh's text that zip packs far better: each number as its difference from the one above.

use std::io::Write;

const MARK: u8 = 1;
const MOST_DIGITS: usize = 15;
/// A smaller file gains too little to be worth making unreadable.
const LEAST_BYTES: usize = 1 << 18;

/// The numbers of the line before, and of this one so far.
#[derive(Default)]
struct Lines {
    above: Vec<i64>,
    current: Vec<i64>,
}

impl Lines {
    fn next_above(&self) -> i64 {
        self.above.get(self.current.len()).copied().unwrap_or(0)
    }

    fn pass(&mut self, text: &[u8]) {
        for _ in text.iter().filter(|&&byte| byte == b'\n') {
            std::mem::swap(&mut self.above, &mut self.current);
            self.current.clear();
        }
    }
}

/// `None` for a file that is better left as it is.
pub(super) fn of_mesh(bytes: &[u8]) -> Option<Vec<u8>> {
    (bytes.len() >= LEAST_BYTES && crate::import::is_listed_mesh(bytes) && !bytes.contains(&MARK)).then(|| of(bytes))
}

fn number(digits: &[u8]) -> Option<i64> {
    str::from_utf8(digits).ok()?.parse().ok()
}

fn of(text: &[u8]) -> Vec<u8> {
    let mut lines = Lines::default();
    let mut rewritten = Vec::with_capacity(text.len());
    for run in text.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let is_plain = run[0].is_ascii_digit() && run.len() <= MOST_DIGITS && (run[0] != b'0' || run.len() == 1);
        if let Some(value) = Some(run).filter(|_| is_plain).and_then(number) {
            let _ = write!(rewritten, "{}{}", char::from(MARK), value - lines.next_above());
            lines.current.push(value);
        } else {
            rewritten.extend_from_slice(run);
            lines.pass(run);
        }
    }
    rewritten
}

/// `None` if the bytes are damaged, or stand for more than `limit`.
pub(super) fn restored(rewritten: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut lines = Lines::default();
    let mut pieces = rewritten.split(|&byte| byte == MARK);
    let mut text = pieces.next()?.to_vec();
    for piece in pieces {
        let length = 1 + piece.get(1..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let value = number(&piece[..length])?.checked_add(lines.next_above()).filter(|_| text.len() <= limit)?;
        let _ = write!(text, "{value}");
        text.extend_from_slice(&piece[length..]);
        lines.current.push(value);
        lines.pass(&piece[length..]);
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_byte_for_byte() {
        assert_eq!(of(b"7, 0.05\n9, -3 12"), b"\x017, \x010.05\n\x012, -\x013 \x0112");
        let mut random = fastrand::Rng::with_seed(1);
        for alphabet in [&b"0019,-. e\n\r"[..], b"01234567899999999999999999999\n-"] {
            let text: Vec<u8> = (0..20_000).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            assert_eq!(restored(&of(&text), usize::MAX), Some(text));
        }
        assert_eq!(restored(b"\x01x", usize::MAX), None);
    }
}
