//! No group of source files import each other.
//!
//! A file imports from the file that defines an item which it names, through any re-exports. To
//! declare a module or to re-export an item is no import, and `#[cfg(test)]` modules are left out.

mod graph;
mod modules;

use std::fs;
use std::path::Path;

use graph::ImportGraph;

#[test]
fn no_files_of_a_crate_import_each_other() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let crates = fs::read_dir(workspace.join("crates")).unwrap().map(|it| it.unwrap().path());
    let mut found = String::new();
    for folder in crates.chain(["benches", "tests"].map(|name| workspace.join(name))) {
        let mut roots = vec![folder.join("src/lib.rs"), folder.join("src/main.rs")];
        roots.retain(|root| root.exists());
        assert!(!roots.is_empty(), "{} has no root file", folder.display());
        for graph in roots.iter().map(|root| ImportGraph::of(root)) {
            for group in graph.cycles() {
                found += &format!("in {}:\n{}", folder.display(), graph.describe(&group));
            }
        }
    }
    assert!(found.is_empty(), "these files import each other\n{found}");
}

/// The cycles of a crate with the modules `a`, `b` and `b::c`, each given by its text.
fn cycles([lib, a, b, c]: [&str; 4]) -> String {
    let source = tempfile::tempdir().unwrap();
    fs::create_dir(source.path().join("b")).unwrap();
    let (lib, b) = (format!("mod a; mod b; {lib}"), format!("pub mod c; {b}"));
    for (file, text) in [("lib.rs", &*lib), ("a.rs", a), ("b/mod.rs", &b), ("b/c.rs", c)] {
        fs::write(source.path().join(file), text).unwrap();
    }
    let graph = ImportGraph::of(&source.path().join("lib.rs"));
    let cycles = graph.cycles();
    let files = cycles.iter().flatten().map(|file| file.to_str().unwrap().replace('\\', "/"));
    files.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_cycle_is_found_however_the_import_is_written() {
    let c =
        "use crate::a::A; pub struct C; pub fn c() {} #[macro_export] macro_rules! m { () => {} }";
    for import in [
        "use crate::b::c::C;",
        "use super::b::{c::{C as D}};",
        "use crate::Renamed;",
        "use crate::b::c;",
        "use crate::b::*; fn f(_: C) {}",
        "use crate::b::{self}; fn f(_: Vec<b::C>) {}",
        "fn f() { crate::b::C::new(); }",
        "fn f() { use crate::b::C; }",
        "fn f() { vec![(1, crate::b::C)]; }",
        "fn f() { crate::m!(); }",
        "pub use crate::b::C; fn f(_: self::C) {}",
        "mod inner { use super::super::b::C; }",
    ] {
        let a = format!("pub struct A; {import}");
        let files = ["pub use b::C as Renamed;", &a, "pub use c::{C, c};", c];
        assert_eq!(cycles(files), "a.rs b/c.rs", "{import}");
    }
}

#[test]
fn a_cycle_may_pass_through_a_parent_and_a_macro_s_item() {
    let files =
        ["use a::A;", "use crate::b::B; struct A;", "use c::C; item!(B);", "use crate::a::A;"];
    assert_eq!(cycles(files), "a.rs b/c.rs b/mod.rs");
}

#[test]
fn declarations_re_exports_tests_and_other_crates_are_no_imports() {
    let b = "pub use c::C; pub struct B; #[cfg(test)] mod tests { use super::c::C; }";
    assert_eq!(cycles(["", "", b, "use super::B; pub struct C;"]), "");
    let lib = "pub use other::Block; pub use other; fn f(_: a::A) {}";
    assert_eq!(cycles([lib, "use crate::{Block, other::Item}; pub struct A;", "", ""]), "");
}
