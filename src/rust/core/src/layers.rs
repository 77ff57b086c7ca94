//! Holds the order of the layers, by reading the crate's own imports.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each layer may import only itself and those before it.
const LAYERS: [&str; 8] =
    ["base", "data", "randomize", "contract", "counting", "statistics", "inference", "procedures"];

/// A layer and a module in it.
type Module = (String, String);
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// The modules that `source` names outside its tests and comments. `path` is its own module path.
fn named_by(source: &str, path: &[String]) -> BTreeSet<Module> {
    let lines = source.lines().take_while(|&line| line != "mod tests {");
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let words = code.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':'));
    let resolve = |word: &str| {
        let parts: Vec<&str> = word.split("::").collect();
        let ups = parts.iter().take_while(|&&part| part == "super").count();
        let (kept, skipped) = match parts[0] {
            "crate" => (0, 1),
            "super" => (path.len() - ups, ups),
            _ => return None,
        };
        let mut full = path[..kept].iter().map(String::as_str).chain(parts[skipped..].to_vec());
        Some((full.next()?.to_owned(), full.next().unwrap_or_default().to_owned()))
    };
    words.filter_map(resolve).collect()
}

fn read(directory: &Path, path: &[String], imports: &mut Imports) {
    for file in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_string_lossy().into_owned();
        let own = [path, &Vec::from_iter((name != "mod").then(|| name.clone()))].concat();
        if file.is_dir() {
            read(&file, &own, imports);
        } else if !path.is_empty() && !name.ends_with("tests") {
            let module = (own[0].clone(), own.get(1).cloned().unwrap_or_default());
            let named = named_by(&fs::read_to_string(&file).unwrap(), &own);
            imports.entry(module).or_default().extend(named);
        }
    }
}

fn imports() -> Imports {
    let mut imports = Imports::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut imports);
    imports
}

/// The imports that point to a later layer, or outside the layers.
fn upward(imports: &Imports) -> Vec<(&Module, &Module)> {
    let height = |module: &Module| LAYERS.iter().position(|&layer| layer == module.0);
    let all = imports.iter().flat_map(|(from, named)| named.iter().map(move |to| (from, to)));
    all.filter(|(from, to)| height(to).is_none() || height(to) > height(from)).collect()
}

/// The modules that lie on a cycle of imports, or lead to one.
fn tangled(mut imports: Imports) -> Vec<Module> {
    loop {
        let left: BTreeSet<Module> = imports.keys().cloned().collect();
        imports.retain(|from, named| named.iter().any(|to| to != from && left.contains(to)));
        if imports.len() == left.len() {
            return left.into_iter().collect();
        }
    }
}

#[test]
fn layers_import_one_way_with_no_cycle() {
    let imports = imports();
    let found: BTreeSet<&str> = imports.keys().map(|module| module.0.as_str()).collect();
    assert_eq!(found, BTreeSet::from(LAYERS));
    assert_eq!(upward(&imports), []);
    assert_eq!(tangled(imports), []);
}

#[test]
fn a_wrong_import_is_found() {
    let with = |path: [&str; 2], source: &str| {
        let (mut imports, path) = (imports(), path.map(String::from));
        let named = named_by(source, &path);
        imports.get_mut(&(path[0].clone(), path[1].clone())).unwrap().extend(named);
        (upward(&imports).len(), tangled(imports).is_empty())
    };
    assert_eq!(with(["data", "grid"], "use crate::randomize::design::Design;"), (1, false));
    assert_eq!(with(["data", "decimal"], "use super::grid::Grid;"), (0, false));
}
