//! Scripts, saved sessions and exports.

use std::fs;

use crate::{Folder, asserted};

#[test]
fn files_read_alike_however_they_were_saved() {
    let clean = "# é\nL := x²·D +\n\t12\\\n3\n\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants: [Vec<u8>; 6] = [
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.trim_end().into(),
        utf16(&format!("\u{feff}{}", clean.replace('\n', "\r\n"))),
        clean.chars().map(|c| c as u8).collect(),
    ];
    for bytes in variants {
        let script = asserted(
            "load(\"a b/c d\")",
            "L == x^2*D + 123 and read(\"a b/c d\") == L",
        );
        Folder::with(&[("a b/c d", &bytes)]).run(&script).success();
    }
}

#[test]
fn paths_follow_the_script_that_names_them() {
    let folder = Folder::with(&[
        ("lib/a.dfq", b"get() := read(\"op.txt\")\nload(\"b.dfq\")"),
        ("lib/b.dfq", b"b := 2"),
        ("lib/op.txt", b"D"),
    ]);
    folder
        .run("load(\"lib/a.dfq\"); assert(get() == D and b == 2)")
        .success();
}

#[test]
fn unreadable_files_say_why() {
    let folder = Folder::with(&[
        ("dir/bin", b"\x7fELF\x02\x01\0\0"),
        ("bad.dfq", b"a := 1\nb := 1/0"),
    ]);
    for function in ["read", "load"] {
        folder.refuses(&format!("{function}(\"dir\")"), &["folder"]);
        folder.refuses(&format!("{function}(\"dir/bin\")"), &["binary"]);
        folder.refuses(
            &format!("{function}(\"missing\")"),
            &["cannot read missing"],
        );
    }
    folder.refuses("load(\"bad.dfq\")", &["bad.dfq:2:8"]);
}

#[test]
fn save_restores_every_binding() {
    let setup = r#"
        var w, da; var a
        L := w*Dw^2 + 1/w mod 7
        text := "a\"b\\ \n\t\u{0}\u{1b} θ # \"); save(\"made\""
        mixed := [1/2, 3 mod 5, x mod 7, {"odd key": [1..3, true, none], mod: matrix([[x, 1]])}]
        c := curvature_charpoly(D - x mod 2^61 - 1)
        S := as_sweep(sweep(3D - 1, 2..5), partial = true)
        one := x - x + 1; R := 0*D + x
        square(u) := (u * # twice
            u)
        alias := square; table := [square, diff]
        [x, t, T, Dz, as_sweep] := [t^2, x + 1, 4, z*Dz, 5]
        matrix(u) := u
    "#;
    let folder = Folder::with(&[]);
    let shown = "L; text; mixed; c; S; x; t; T; Dz; as_sweep; is_partial(S); one(5); R(z - z + 2); w*Dw; da + 1
                 square(3); alias(4); table[0](5); table[1](z^2); matrix(6)";
    let before = folder
        .run(&format!("{setup}\nsave(\"s.dfq\")\n{shown}"))
        .success();
    assert_eq!(
        folder
            .run(&format!(
                "x := 0; w := 0; load(\"s.dfq\"); load(\"s.dfq\")\n{shown}"
            ))
            .success(),
        before
    );
    let saved = fs::read_to_string(folder.0.path().join("s.dfq")).unwrap();
    assert!(saved.starts_with("# dfq save format 1\n"));
    assert_eq!(folder.run(&format!("{saved}\n{shown}")).success(), before);
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}

#[test]
fn a_newer_save_is_refused() {
    let folder = Folder::with(&[("s.dfq", b"# dfq save format 2\nnew @ syntax")]);
    folder.refuses("load(\"s.dfq\")", &["version 2", "newer"]);
}

#[test]
fn a_failed_export_keeps_the_old_file() {
    let folder = Folder::with(&[("old.csv", b"kept"), ("old.svg", b"kept")]);
    folder.refuses("export(x, \"old.csv\")", &["records"]);
    folder.refuses("export(x, \"old.svg\")", &["sweep"]);
    folder.refuses("export(x, \"new.txt\")", &[".dfq, .tex, .json, .csv, .svg"]);
    folder.refuses("save(\"no/such.dfq\")", &["cannot write"]);
    for entry in fs::read_dir(folder.0.path()).unwrap() {
        assert_eq!(fs::read(entry.unwrap().path()).unwrap(), b"kept");
    }
}

#[test]
fn save_keeps_a_variable_open_or_fixed() {
    let folder = Folder::with(&[]);
    let setup = "A := theta^2 + D; v := [theta mod 7]; B := Dx + 1; save(\"s.dfq\")";
    folder.run(setup).success();
    let claims = "A*t == (theta^2 + Dt)*t and v[0] + z == z*Dz + z";
    folder.run(&asserted("load(\"s.dfq\")", claims)).success();
    folder.refuses("load(\"s.dfq\"); B*t", &["mixes the variables"]);
}
