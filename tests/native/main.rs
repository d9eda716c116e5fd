//! Tests of the whole product through its public interfaces. They are one program, so that it links once.

mod acceptance;
mod bad_models;
mod booleans;
mod check;
mod command_line;
mod decisions;
mod docs;
mod exports;
mod feature_trees;
mod gradients;
mod imports;
mod language;
mod lattices;
mod mesh_faces;
mod meshes;
mod packages;
mod profiles;
mod readings;
mod reports;
mod samples;
mod shapes;
mod stacks;
mod support;
mod tolerancing_paper;
