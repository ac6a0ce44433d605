//! `save` and `export` among links, streams and the rights of other users.
#![cfg(target_os = "linux")]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

const NOBODY: u32 = 65534;
const SAVED: &str = "# dfq save format 1\n";

/// A folder that all may write, with a copy of the binary that all may run.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        set_mode(folder.0.path(), 0o777);
        let copy = Command::new("cp")
            .arg(env!("CARGO_BIN_EXE_dfq"))
            .arg(folder.path("dfq"))
            .status();
        assert!(copy.unwrap().success());
        set_mode(&folder.path("dfq"), 0o755);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn make(&self, name: &str, mode: u32) {
        fs::write(
            self.path(name),
            "old, and longer than the header of a saved session",
        )
        .unwrap();
        set_mode(&self.path(name), mode);
    }

    fn is_roots(&self) -> bool {
        self.0.path().metadata().unwrap().uid() == 0
    }

    /// Runs a line of `sh` as a user whom rights bind, and gives the messages if it fails.
    fn run(&self, line: &str) -> Result<(), String> {
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .current_dir(self.0.path())
            .env_remove("TMPDIR");
        if self.is_roots() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let output = command.output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        output.status.success().then_some(()).ok_or(messages)
    }

    fn save(&self, name: &str) -> Result<(), String> {
        self.run(&format!("./dfq -e 'save(\"{name}\")'"))
    }
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_file_that_only_others_may_write_is_kept() {
    let folder = Folder::new();
    // Its owner may not write it, and to `nobody` it is the file of another.
    folder.make("theirs.dfq", 0o464);
    let message = folder.save("theirs.dfq").unwrap_err();
    assert!(
        message.contains("theirs.dfq: permission denied"),
        "{message}"
    );
    assert!(folder.read("theirs.dfq").starts_with("old"));
}

#[test]
fn a_writable_file_in_a_closed_folder_is_written_whole_or_not_at_all() {
    let folder = Folder::new();
    fs::create_dir(folder.path("closed")).unwrap();
    folder.make("closed/a.dfq", 0o666);
    set_mode(&folder.path("closed"), 0o555);
    let long = r#"./dfq -e 'export(3^9000, "closed/a.dfq")'"#;
    assert!(folder.run(&format!("ulimit -f 1; {long}")).is_err());
    assert!(folder.read("closed/a.dfq").starts_with("old"));
    folder
        .run(&format!("{long}; ./dfq -e 3^9000 | cmp - closed/a.dfq"))
        .unwrap();
    folder.save("closed/a.dfq").unwrap();
    assert_eq!(folder.read("closed/a.dfq"), SAVED);
    assert!(
        folder
            .save("closed/b.dfq")
            .unwrap_err()
            .contains("permission denied")
    );
    set_mode(&folder.path("closed"), 0o755);
}

#[test]
fn a_file_keeps_its_owner_its_mode_and_its_other_names() {
    let folder = Folder::new();
    let rights = |name| {
        let file = folder.path(name).metadata().unwrap();
        (file.uid(), file.gid(), file.mode())
    };
    for name in ["shared.dfq", "linked.dfq"] {
        folder.make(name, 0o626);
    }
    fs::hard_link(folder.path("linked.dfq"), folder.path("other")).unwrap();
    if folder.is_roots() {
        chown(folder.path("linked.dfq"), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    for name in ["shared.dfq", "linked.dfq"] {
        let before = rights(name);
        folder.save(name).unwrap();
        assert_eq!((rights(name), folder.read(name)), (before, SAVED.into()));
    }
    assert_eq!(folder.read("other"), SAVED);
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 4);
}

#[test]
fn a_dangling_link_gets_its_file() {
    let folder = Folder::new();
    for (target, link) in [
        ("second", "first"),
        ("new.dfq", "second"),
        ("loop", "loop"),
        ("no/such", "lost"),
    ] {
        symlink(target, folder.path(link)).unwrap();
    }
    folder.save("first").unwrap();
    assert_eq!(folder.read("new.dfq"), SAVED);
    assert!(folder.save("loop").unwrap_err().contains("symbolic links"));
    assert!(folder.save("lost").unwrap_err().contains("no such file"));
    assert!(
        ["first", "second", "loop", "lost"]
            .iter()
            .all(|link| folder.path(link).is_symlink())
    );
}

#[test]
fn standard_output_gets_everything_in_order() {
    let folder = Folder::new();
    symlink("/dev/stdout", folder.path("link.csv")).unwrap();
    let script =
        r#"1; save("/dev/stdout"); export(1/2, "/dev/stdout"); export({a: 3}, "link.csv"); 4"#;
    for sink in ["> log", "| cat > log"] {
        folder
            .run(&format!("./dfq --format json -e '{script}' {sink}"))
            .unwrap();
        assert_eq!(folder.read("log"), format!("1\n{SAVED}\"1/2\"\na\n3\n4\n"));
    }
    let endless = r#"for k in 1..10^9 { save("/dev/stdout") }"#;
    folder
        .run(&format!("./dfq -e '{endless}' 2> log | head -1"))
        .unwrap();
    assert_eq!(
        folder.read("log"),
        "note: the script was cut short at line 1 of -e, because the pipe that it wrote to was closed\n"
    );
}
