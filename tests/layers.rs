//! Each folder of `src` imports only from those below it.

use std::fs;
use std::path::Path;

const LAYERS: [&str; 15] = [
    "shell",
    "embed",
    "render",
    "eval",
    "builtins",
    "import",
    "value",
    "syntax",
    "factor",
    "sequence",
    "curvature",
    "solutions",
    "local",
    "operator",
    "arith",
];

fn check(path: &Path, above: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .for_each(|entry| check(&entry.unwrap().path(), above));
    }
    let text = fs::read_to_string(path).unwrap();
    for line in text
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
    {
        for layer in above {
            let imports = [format!("crate::{layer}::"), format!("crate::{layer};")];
            assert!(
                !imports.iter().any(|import| line.contains(import)),
                "{}: {line}",
                path.display()
            );
        }
    }
}

#[test]
fn imports_point_down() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let folders = fs::read_dir(&source)
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(
        folders.count(),
        LAYERS.len(),
        "a new folder needs its place among the layers"
    );
    for (depth, layer) in LAYERS.iter().enumerate() {
        check(&source.join(layer), &LAYERS[..depth]);
    }
}
