//! What both kinds of link share: the part after `#`, which mail programs mistreat.

use crate::base::error::Error;

/// Mail programs break long lines, and browsers then escape the breaks.
pub(super) fn unbroken(fragment: &str) -> String {
    let unescaped =
        ["%20", "%0A", "%0D", "%0a", "%0d"].iter().fold(fragment.to_owned(), |text, escape| text.replace(escape, ""));
    unescaped.split_whitespace().collect()
}

pub(super) fn damaged() -> Error {
    Error::damaged("this link is damaged: some of its characters were changed on the way")
}

pub(super) fn newer() -> Error {
    Error::newer("this link")
}
