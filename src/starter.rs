//! The starter: a small build of the page's engine, which draws a first visit's picture before the full one is there.
//!
//! The page asks the full engine whatever the starter fails at. So the starter may refuse anything, but must never
//! give a different answer.

/// Returns an error in the starter, and so leaves out of it all that can be reached only from here on.
macro_rules! needs_full_engine {
    () => {
        if cfg!(starter) {
            return Err($crate::error::Error::new("the starter cannot do this"));
        }
    };
}

pub(crate) use needs_full_engine;
