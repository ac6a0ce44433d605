//! Tables of terms, and the other forms in which terms are published.

use crate::Folder;
use crate::command::Run;

fn read(text: &str, options: &str) -> Run {
    Folder::with(&[("f", text.as_bytes())]).run(&format!("read_terms(\"f\"{options})"))
}

/// Checks the terms, and that there is a note with the words `note`, or none if that is empty.
#[track_caller]
fn reads(text: &str, options: &str, expected: &str, note: &str) {
    let run = read(text, options);
    let notes = run.err.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(run.out.trim(), expected, "{text}\n{notes}");
    assert!(
        notes.contains(note) && notes.is_empty() == note.is_empty(),
        "{text}\n{notes}"
    );
}

#[track_caller]
fn refuses(text: &str, options: &str, words: &[&str]) {
    let run = read(text, options);
    let error = run.err.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        run.status == Some(1) && words.iter().all(|word| error.contains(word)),
        "{text}\n{run:?}"
    );
}

#[test]
fn of_two_columns_the_first_is_the_index() {
    for text in [
        "1,4,\n2,-9,\n3,1/2,\n",
        "1;4;\n2;-9;\n3;1/2;\n",
        "1 4;\n2 -9;\n3 1/2;\n",
        "1, 4;\n2, -9;\n3, 1/2;\n",
        "k,walks of length k\n1,4\n\n2,-9\n3,1/2\n,\n,",
        "\"N\", \"a(N)\"\n\"1\", \"4\"\n\"2\", \"−9\"\n\"3\", \"1/2\"",
        "2n\tnumber of walks\n1\t4\n2\t-9\n3\t1/2",
        "n  a(n)\n 1\t 4 # four\n 2   -9\n(* one more *)\n 3  1/2",
        "```\n1 4\n2 -9\n3 1/2\n```",
        ",0\n1,4\n2,-9\n3,1/2",
        ",n,a,\n,1,4,\n,2,-9,\n,3,1/2,",
        "{{1, 4}, {2, -9}, {3, 1/2}}",
        "[(1, 4), (2, -9), (3, 1/2)]",
    ] {
        reads(text, "", "[0, 4, -9, 1/2]", "");
    }
    reads("n,a\n2,7", "", "[0, 0, 7]", "");
    reads(
        "1 3\n4 5\n7 9",
        "",
        "[0, 3, 0, 0, 5, 0, 0, 9]",
        "steps of 3",
    );
}

#[test]
fn titles_and_row_numbers_are_left_out_with_a_note() {
    reads(
        "Pólya's walks, 2 steps;\n\nn;a\n0;1\n1;2",
        "",
        "[1, 2]",
        "`Pólya's walks, 2 steps;` (line 1)",
    );
    reads("sep=,\nn,a\n-,count\n0,1\n1,2", "", "[1, 2]", "`sep=,`");
    reads(
        "Motzkin numbers\n1, 1, 2, 4, 9",
        "",
        "[1, 1, 2, 4, 9]",
        "`Motzkin numbers`",
    );
    reads("a\n4\n9", "", "[4, 9]", "`a` (line 1)");
    reads(",n,a\n0,1,4\n1,2,9", "", "[0, 4, 9]", "left out are 0");
    reads(
        "\"\",\"n\",\"a\"\n\"1\",0,4\n\"2\",1,9",
        "",
        "[4, 9]",
        "left out are 0",
    );
    reads(
        "\"n\" \"a\"\n\"1\" 0 4\n\"2\" 1 9",
        "",
        "[4, 9]",
        "left out are 0",
    );
    reads("\"\",\"x\"\n\"1\",4\n\"2\",9", "", "[4, 9]", "start at x^0");
}

#[test]
fn a_wider_table_needs_its_column_named() {
    let named = "n,p,a\n1,7,4\n2,7,9";
    refuses(
        named,
        "",
        &["f:2:1", "3 columns", "column = \"a\", index = \"n\""],
    );
    reads(
        named,
        ", column = \"a\", index = \"n\"",
        "[0, 4, 9]",
        "left out are \"p\"",
    );
    reads(
        named,
        ", column = 2",
        "[0, 4, 9]",
        "indices in column \"n\"",
    );
    refuses(
        named,
        ", column = \"b\"",
        &["no column \"b\"", "\"n\", \"p\", \"a\""],
    );
    refuses(named, ", column = 3", &["no column 3"]);
    refuses(named, ", column = 0, index = 0", &["same column"]);

    reads("N,P,A\n0,7,4", ", column = \"a\"", "[4]", "\"P\"");
    reads(
        "[[1, 2, 3], [4, 5, 6]]",
        ", layout = \"joined\"",
        "[1, 2, 3, 4, 5, 6]",
        "",
    );

    let triangle = "0 0 1 1\n1 0 1 2\n1 1 1 3\n2 0 1 4\n2 1 2 5";
    refuses(triangle, "", &["f:1:1", "4 columns", "layout = \"joined\""]);
    reads(triangle, ", column = 2", "[1, 1, 1, 1, 2]", "start at x^0");
    reads(
        "0 0 1\n1 0 1",
        ", layout = \"joined\"",
        "[0, 0, 1, 1, 0, 1]",
        "",
    );
    refuses("0,7,1,\n1,7,2,\n2,7,6,", "", &["3 columns"]);

    let reversed = "a,n\n1,0\n3,1\n13,2";
    refuses(reversed, "", &["f:4:1", "column = \"a\", index = \"n\""]);
    refuses("a,n\n1,0\n-3,1", "", &["f:3:1", "index = \"n\""]);
    reads(reversed, ", index = \"n\"", "[1, 3, 13]", "");
    reads(
        "n,a,remark\n0,1,\"it's, # one\"\n1,2,\n2,5,x",
        ", column = \"a\"",
        "[1, 2, 5]",
        "\"remark\"",
    );
    refuses(
        "1, 2, 3",
        ", column = 0, layout = \"joined\"",
        &["no columns"],
    );
}

#[test]
fn a_wrapped_list_stays_a_list() {
    reads(
        "1 1 2\n5 14 42\n132 429 1430",
        "",
        "[1, 1, 2, 5, 14, 42, 132, 429, 1430]",
        "",
    );
    reads("1, 1,\n5, 14,\n42, 132,", "", "[1, 1, 5, 14, 42, 132]", "");
    reads("a := 1, 2,\n3, 4, 5;", "", "[1, 2, 3, 4, 5]", "");
    reads(
        "0,1,\n1,1,\n2,2",
        "",
        "[0, 1, 1, 1, 2, 2]",
        "layout = \"lines\"",
    );
    reads("0,1,\n1,1,\n2,2", ", layout = \"lines\"", "[1, 1, 2]", "");
    refuses("1 1\n2 5\n14 42", "", &["f:3:1", "layout = \"joined\""]);
    reads(
        "1 1\n2 5\n14 42",
        ", layout = \"joined\"",
        "[1, 1, 2, 5, 14, 42]",
        "",
    );
}

#[test]
fn a_damaged_cell_is_never_skipped() {
    for error in ["#NUM!", "#N/A", "#DIV/0!", "#NAME?", "#¡VALOR!"] {
        refuses(
            &format!("1\n{error}\n5"),
            "",
            &["f:2:1", error, "spreadsheet"],
        );
        refuses(&format!("{error}\n5"), "", &["f:1:1", error]);
        refuses(&format!("1, {error}, 5"), "", &["f:1:4", error]);
        refuses(&format!("n,a\n{error},1\n1,5"), "", &["f:2:1", error]);
        refuses(&format!("0 1\n1 {error}\n2 5"), "", &["f:2:3", error]);
    }
    for (text, place, cause) in [
        ("[{\"n\": 0, \"a\": null}]", "f:1:16", "found `null`"),
        ("NaN\n2\n5", "f:1:1", "`NaN`"),
        ("n,a\nca. 0,1\n1,2", "f:2:1", "`ca. 0`"),
        ("n,a\n0,\n1,", "f:2:3", "empty"),
        ("[[], []]", "f holds", "no terms"),
        ("0\n1 1\n2 2", "f:1:1", "an index and a term"),
        ("n,a\n0,1\n1,\"6,300\"", "f:3:4", "thousands"),
        ("n,a\n0,1\n1,(5)", "f:3:3", "`(5)`"),
        ("n,a,b\n0,1,\"x\n1,2,y", "f:2:6", "quotes"),
        ("0 1\n2 1\n3 1", "f:3:1", "steps of 2"),
        ("0 1; 1 1; 2 2", "f:1:3", "alike"),
        ("n,a\n1000000000000,1", "f:2:1", "memory"),
        ("n,a\n", "f holds", "no terms"),
        (
            "0 1\n1 3\n2 1.3e+01\n3 6.3e+01",
            "f:3:3",
            "cut the file at line 3",
        ),
        ("1, 3, 1.3e+01", "f:1:7", "cut the file before this term"),
        ("1\n3\n1.3e+01", "f:3:1", "cut the file at line 3"),
    ] {
        refuses(text, "", &[place, cause]);
    }
}

#[test]
fn terms_as_other_systems_write_them() {
    let entry =
        "%I A999002\n%S A999002 1,2,\n%T A999002 9\n%N A999002 It's (a test.\n%O A999002 2,2\n";
    reads(entry, "", "[0, 0, 1, 2, 9]", "A999002");
    reads(
        &format!("{entry}%V A999002 1,-2,9"),
        "",
        "[0, 0, 1, -2, 9]",
        "A999002",
    );
    refuses(
        &format!("{entry}%S A999003 1"),
        "",
        &["f:6:", "second entry"],
    );
    refuses(
        &entry.replace(" 2,2", " -1,2"),
        "",
        &["f:5:", "no exponent"],
    );
    reads(
        "SeriesData[x, 0, {1, 0, -1/6}, 1, 5, 1]",
        "",
        "[0, 1, 0, -1/6, 0]",
        "",
    );
    for other in ["1, {1}, 0, 2, 1", "0, {1}, -1, 2, 1", "0, {1}, 1, 2, 2"] {
        refuses(&format!("SeriesData[x, {other}]"), "", &["f:1:1", "origin"]);
    }
    reads(
        "%3 = [Mod(1, 7), 0,\n Mod(6, 7)]~",
        "",
        "[1, 0, 6] mod 7",
        "",
    );
    refuses("[Mod(1, 7), Mod(1, 5)]", "", &["two different primes"]);
    reads("1 + 8*x + O(x^3) mod 7", "", "[1, 1, 0] mod 7", "");
}

#[test]
fn exported_terms_read_back() {
    Folder::with(&[])
        .run(
            "a := [(-7)^(k^2)/(k + 1) for k in 0..14]
             for e in [\"dfq\", \"json\", \"tex\", \"csv\"] {
                 export([{n: k, a: a[k]} for k in 0..14], \"table.\" + e)
                 assert(read_terms(\"table.\" + e) == a, e)
                 if e != \"csv\" { export(1/(1 - 2x) + O(x^4) mod 7, \"s.\" + e); assert(read_terms(\"s.\" + e) == [1, 2, 4, 1], e) }
                 if e != \"csv\" { export(a, \"list.\" + e); assert(read_terms(\"list.\" + e) == a, e) }
             }",
        )
        .success();
}

#[test]
fn exported_sweeps_read_back() {
    let script = r#"var w
        sweeps := [sweep(3*w*(w - 1)*D^2 - 2*w - 1, 2..200, charpoly = true), sweep(2*theta^2 - 5, 2..300),
                   sweep(D - x, [2^61 - 1, 2], charpoly = true), sweep(3*x, [2, 3], charpoly = true), sweep(D, 24..28)]
        for e in ["csv", "json", "dfq", "tex"] {
            for S in sweeps { export(S, "s." + e); assert(read_sweep("s." + e) == S, e) }
        }"#;
    assert_eq!(Folder::with(&[]).run(script).err, "");
}

#[test]
fn a_sweep_is_checked_as_it_is_read() {
    let folder = |text: &str| Folder::with(&[("f", text.as_bytes())]);
    let saved_again = folder("Run 1\nP;remark;Curvature;solutions\n2;see D;bad prime\n3;;zero;1\n")
        .run("assert(read_sweep(\"f\") == sweep(2*D - 1/x, 2..3))");
    assert!(
        saved_again.status == Some(0) && saved_again.err.contains("`Run 1` (line 1), `remark`"),
        "{saved_again:?}"
    );
    for (row, place, cause) in [
        ("4,1,zero", "f:2:1", "a prime"),
        ("5,1,null", "f:2:5", "\"not nilpotent\""),
        ("5,NaN,zero", "f:2:3", "natural number"),
        ("5,,zero", "f:2:3", "natural number"),
        ("5,1,bad prime", "f:2:3", "empty"),
        ("5,1,zero,T", "f:2:1", "more cells"),
        ("5,#N/A,zero", "f:2:3", "spreadsheet"),
    ] {
        folder(&format!("p,solutions,curvature\n{row}"))
            .refuses("read_sweep(\"f\")", &[place, cause]);
    }
    for (text, cause) in [
        ("", "no sweep"),
        ("[1, 2]", "no sweep"),
        ("p,curvature\n5,zero", "no `solutions`"),
        (
            "p,solutions,curvature,charpoly\n5,1,zero,T mod 7",
            "modulo p",
        ),
    ] {
        folder(text).refuses("read_sweep(\"f\")", &[cause]);
    }
}
