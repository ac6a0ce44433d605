//! Every lesson runs, from its file and from the binary.

mod command;

use std::fs;
use std::path::{Path, PathBuf};

use command::run;

fn scripts() -> Vec<PathBuf> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts")).unwrap();
    let mut scripts: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    scripts.sort();
    scripts
}

#[test]
fn each_script_is_the_lesson_of_its_number_and_fits_a_terminal() {
    let titles = run(&[], "for l in lessons() { print(l.title) }").success();
    assert_eq!(titles.lines().count(), scripts().len());
    for (number, (script, title)) in (1..).zip(scripts().iter().zip(titles.lines())) {
        let heading = format!("Lesson {number}. {title}\n");
        assert!(
            fs::read_to_string(script).unwrap().contains("assert("),
            "{heading}"
        );
        let from_file = run(&[script.to_str().unwrap()], "").success();
        assert!(from_file.starts_with(&heading), "{from_file}");
        let built_in = run(&["--format", "pretty"], &format!("lesson({number})")).success();
        assert!(
            built_in.starts_with(&heading) && built_in.contains("dfq> assert("),
            "{built_in}"
        );
        assert_eq!(
            built_in.lines().find(|line| line.chars().count() > 80),
            None
        );
    }
}
