//! Which file imports from which, and the cycles among them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::modules::{self, Modules, Segments};

/// For each file, the files that it imports from, with the names of the items.
pub(crate) struct ImportGraph(BTreeMap<PathBuf, BTreeMap<PathBuf, BTreeSet<String>>>);

impl ImportGraph {
    /// The graph of the crate whose root is this `lib.rs` or `main.rs`.
    pub(crate) fn of(root: &Path) -> Self {
        let modules = modules::read(root);
        let mut graph = Self(BTreeMap::new());
        for (path, module) in &modules {
            let edges = graph.0.entry(module.file.clone()).or_default();
            for mention in &module.mentions {
                let by_glob = module.globs.iter().map(|glob| [&glob[..], mention].concat());
                for mention in by_glob.chain([mention.clone()]) {
                    if let Some((owner, item)) = resolve(&modules, path, &mention)
                        && modules[&owner].file != module.file
                    {
                        edges.entry(modules[&owner].file.clone()).or_default().insert(item);
                    }
                }
            }
        }
        graph
    }

    /// The groups of files in which each imports every other, directly or through the rest.
    pub(crate) fn cycles(&self) -> BTreeSet<Vec<&Path>> {
        let reach: BTreeMap<&Path, _> =
            self.0.keys().map(|file| (file.as_path(), self.reached_from(file))).collect();
        let groups = reach.iter().map(|(file, reached)| {
            reached.iter().copied().filter(|other| reach[other].contains(file)).collect::<Vec<_>>()
        });
        groups.filter(|group| !group.is_empty()).collect()
    }

    /// A line for each import within a group.
    pub(crate) fn describe(&self, group: &[&Path]) -> String {
        let mut lines = String::new();
        for &file in group {
            for (from, items) in self.0[file].iter().filter(|it| group.contains(&it.0.as_path())) {
                let items = Vec::from_iter(items.iter().cloned()).join(", ");
                lines +=
                    &format!("  {} imports from {}: {items}\n", file.display(), from.display());
            }
        }
        lines
    }

    fn reached_from<'a>(&'a self, start: &'a Path) -> BTreeSet<&'a Path> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(file) = pending.pop() {
            let next = self.0[file].keys().map(PathBuf::as_path);
            pending.extend(next.filter(|&next| reached.insert(next)));
        }
        reached
    }
}

/// The module that defines what `path` means within `scope`, and the item's name there. It is `None`
/// for a module, a local name, and an item of another crate.
fn resolve(modules: &Modules, scope: &[String], path: &[String]) -> Option<(Segments, String)> {
    let mut module = scope.to_vec();
    for (index, name) in path.iter().enumerate() {
        let rest = &path[index + 1..];
        let child = [&module[..], std::slice::from_ref(name)].concat();
        let is_macro = rest.is_empty() && modules[&module].macros.contains(name);
        let import = modules[&module].imports.get(name).filter(|_| !is_macro);
        match (name.as_str(), import) {
            ("crate", _) => module.clear(),
            ("super", _) => drop(module.pop()),
            ("self", _) => {}
            // A function may share its name with a module, but cannot stand before `::`.
            _ if modules.contains_key(&child) && (import.is_none() || !rest.is_empty()) => {
                module = child;
            }
            // `use name;` and `use name::name;`, where `name` is another crate.
            (_, Some(import)) if import[0] == *name && !modules.contains_key(&child) => {
                return None;
            }
            (_, Some(import)) => return resolve(modules, &module, &[import, rest].concat()),
            // What a module neither declares as a module nor imports, it defines, if only by a macro.
            (_, None) => return (index > 0).then(|| (module, name.clone())),
        }
    }
    None
}
