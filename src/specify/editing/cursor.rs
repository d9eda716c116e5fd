//! Where a place in the text stands among the tables. It reads TOML loosely, because text that is
//! being typed is seldom valid.

/// A text nested deeper than this is no model, and gets no help.
const MAX_PATH: usize = 32;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Within {
    #[default]
    Key,
    Header,
    Value,
    Comment,
}

#[derive(Clone, Default)]
pub(super) struct Cursor {
    pub within: Within,
    /// The keys that are complete, from the top of the file.
    pub path: Vec<String>,
    /// The quotation mark that is open.
    pub quote: Option<&'static str>,
    /// The path of each key and header so far.
    pub seen: Vec<Vec<String>>,
    word: String,
    header_length: usize,
    /// Each open bracket, with the length of the path there.
    brackets: Vec<(char, usize)>,
    before_comment: Within,
}

impl Cursor {
    pub fn after(mut text: &str) -> Self {
        let mut cursor = Self::default();
        while let Some(first) = text.chars().next() {
            text = text.get(cursor.read(first, text)..).unwrap_or_default();
        }
        cursor
    }

    /// Gives the number of bytes that it took.
    fn read(&mut self, first: char, text: &str) -> usize {
        let is_naming = matches!(self.within, Within::Key | Within::Header);
        if let Some(quote) = self.quote {
            if text.starts_with(quote) {
                self.quote = None;
                return quote.len();
            } else if first == '\n' && quote.len() == 1 {
                self.quote = None;
                self.brackets.clear();
                self.end_line();
            } else if first == '\\' && quote.starts_with('"') {
                return text.chars().take(2).map(char::len_utf8).sum();
            } else if is_naming {
                self.word.push(first);
            }
            return first.len_utf8();
        }
        match (first, self.within) {
            ('\n', _) => self.end_line(),
            (_, Within::Comment) | (' ' | '\t' | '\r', _) => {}
            ('#', _) => (self.before_comment, self.within) = (self.within, Within::Comment),
            ('"' | '\'', _) => {
                self.quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| text.starts_with(quote));
                return self.quote.map_or(1, str::len);
            }
            ('.', Within::Key | Within::Header) => self.end_word(),
            ('[', Within::Key | Within::Header) => {
                (self.within, self.header_length) = (Within::Header, 0);
                self.path.clear();
                self.brackets.clear();
            }
            (']', Within::Header) | ('=', Within::Key) => {
                self.end_word();
                self.seen.push(self.path.clone());
                if first == ']' {
                    self.header_length = self.path.len();
                }
                self.within = Within::Value;
            }
            ('[' | '{', Within::Value) => {
                // The keys of an earlier table in the same list are free again.
                while self.seen.pop_if(|key| key.len() > self.path.len() && key.starts_with(&self.path)).is_some() {}
                self.brackets.push((first, self.path.len()));
                self.start_item();
            }
            (',', _) => self.start_item(),
            (']' | '}', _) => {
                self.path.truncate(self.brackets.pop().map_or(self.header_length, |(_, length)| length));
                self.within = Within::Value;
            }
            _ if is_naming => self.word.push(first),
            _ => {}
        }
        first.len_utf8()
    }

    fn end_word(&mut self) {
        let word = std::mem::take(&mut self.word);
        if self.path.len() < MAX_PATH {
            self.path.push(word);
        }
    }

    fn start_item(&mut self) {
        if let Some(&(bracket, length)) = self.brackets.last() {
            self.path.truncate(length);
            self.within = if bracket == '{' { Within::Key } else { Within::Value };
        }
    }

    fn end_line(&mut self) {
        self.word.clear();
        if self.brackets.is_empty() {
            self.path.truncate(self.header_length);
            self.within = Within::Key;
        } else if self.within == Within::Comment {
            self.within = self.before_comment;
        }
    }
}
