//! Reads the modules of a crate: what each declares, imports and mentions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMacro, ItemMod, ItemUse, Meta, UseTree, Visibility};

/// The names between the `::` of a path.
pub(crate) type Segments = Vec<String>;

/// A module, without its tests.
#[derive(Default)]
pub(crate) struct Module {
    /// Its file, relative to the crate's root file.
    pub(crate) file: PathBuf,
    /// The path behind each name that a `use` brings in.
    pub(crate) imports: BTreeMap<String, Segments>,
    /// The paths before `::*`.
    pub(crate) globs: Vec<Segments>,
    /// Every path in its code and its private imports. A re-export alone is no mention.
    pub(crate) mentions: BTreeSet<Segments>,
    /// The macros that it defines.
    pub(crate) macros: BTreeSet<String>,
}

/// The modules by their paths. The root's is empty.
pub(crate) type Modules = BTreeMap<Segments, Module>;

/// Reads the crate whose root is this `lib.rs` or `main.rs`.
pub(crate) fn read(root: &Path) -> Modules {
    let source = root.parent().unwrap();
    let mut reader = Reader { source, path: Vec::new(), modules: Modules::new() };
    reader.read_file(root.file_name().unwrap().into());
    reader.modules
}

struct Reader<'a> {
    source: &'a Path,
    /// The module that is being read.
    path: Segments,
    modules: Modules,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        self.modules.entry(self.path.clone()).or_default()
    }

    fn read_file(&mut self, file: PathBuf) {
        let text = std::fs::read_to_string(self.source.join(&file));
        let text = text.unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        self.read_items(file, &syn::parse_file(&text).unwrap().items);
    }

    fn read_items(&mut self, file: PathBuf, items: &[Item]) {
        self.module().file = file;
        items.iter().for_each(|item| self.visit_item(item));
    }

    fn read_use(&mut self, mut path: Segments, tree: &UseTree, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(tree) => {
                path.push(tree.ident.to_string());
                return self.read_use(path, &tree.tree, is_private);
            }
            UseTree::Group(group) => {
                let trees = group.items.iter();
                return trees.for_each(|tree| self.read_use(path.clone(), tree, is_private));
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(tree) => (&tree.ident, None),
            UseTree::Rename(tree) => (&tree.ident, Some(tree.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        if is_private {
            self.module().mentions.insert(path.clone());
        }
        self.module().imports.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }

    /// Finds the paths among a macro's tokens, which have no syntax tree.
    fn read_tokens(&mut self, tokens: TokenStream) {
        let (mut paths, mut punctuation) = (Vec::<Segments>::new(), String::new());
        for token in tokens {
            match token {
                TokenTree::Punct(mark) => {
                    punctuation.push(mark.as_char());
                    continue;
                }
                TokenTree::Ident(name) => match (punctuation.as_str(), paths.last_mut()) {
                    ("::", Some(path)) => path.push(name.to_string()),
                    (".", _) => {} // A field or a method.
                    _ => paths.push(vec![name.to_string()]),
                },
                TokenTree::Group(group) => self.read_tokens(group.stream()),
                TokenTree::Literal(_) => {}
            }
            punctuation.clear();
        }
        self.module().mentions.extend(paths);
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        if item.attrs.iter().any(is_cfg_test) {
            return;
        }
        let outer_file = self.module().file.clone();
        self.path.push(item.ident.to_string());
        let folder: PathBuf = self.path.iter().collect();
        match &item.content {
            Some((_, items)) => self.read_items(outer_file, items),
            None if self.source.join(&folder).join("mod.rs").exists() => {
                self.read_file(folder.join("mod.rs"));
            }
            None => self.read_file(folder.with_extension("rs")),
        }
        self.path.pop();
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.read_use(Vec::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    fn visit_item_macro(&mut self, item: &ItemMacro) {
        if let Some(name) = item.ident.as_ref().map(ToString::to_string) {
            self.module().macros.insert(name.clone());
            if item.attrs.iter().any(|attribute| attribute.path().is_ident("macro_export")) {
                let path = [vec!["crate".into()], self.path.clone(), vec![name.clone()]].concat();
                self.modules.entry(Vec::new()).or_default().imports.insert(name, path);
            }
        }
        visit::visit_item_macro(self, item);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.read_tokens(call.tokens.clone());
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|segment| segment.ident.to_string());
        self.module().mentions.insert(segments.collect());
        visit::visit_path(self, path);
    }
}

fn is_cfg_test(attribute: &Attribute) -> bool {
    let Meta::List(list) = &attribute.meta else { return false };
    list.path.is_ident("cfg") && list.tokens.to_string() == "test"
}
