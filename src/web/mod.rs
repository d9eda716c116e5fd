//! The interface to the page.
