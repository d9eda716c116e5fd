//! Maps of elements and materials, from their files to the verdict on their cells. All but `public` are synthetic.

mod cells;
mod formats;
mod names;
mod public;
mod reports;
mod saving;
mod synthetic;
mod tables;
