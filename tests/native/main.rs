//! Tests of the whole product through its public interfaces. They are one program, so that it links once.

mod acceptance;
mod bad_models;
mod command_line;
mod docs;
mod feature_trees;
mod gradients;
mod language;
mod lattices;
mod samples;
mod shapes;
mod stacks;
mod support;
mod tolerancing_paper;
