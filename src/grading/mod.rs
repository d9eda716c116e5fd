//! Ways in which a composition varies, and the properties that follow from it.

pub(crate) mod mixing;
