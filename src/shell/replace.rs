//! Replacing a file whole or not at all, so that it stays the same file to its users.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The drafts on disk. Whoever holds the lock keeps the process from ending.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For the end of the process, which does not wait for work that was left behind.
pub fn remove_drafts() -> impl Sized {
    let drafts = drafts();
    for path in drafts.iter() {
        fs::remove_file(path).ok();
    }
    drafts
}

/// The next content of a file. Dropping it leaves the file as it was.
pub struct Draft {
    pub file: File,
    /// Its name beside the target, if it is to be renamed.
    path: Option<PathBuf>,
    target: PathBuf,
    /// The file that is there, open for writing.
    old: Option<File>,
}

impl Draft {
    /// Fails unless this user may write `target`, which is no symbolic link.
    pub fn of(target: &Path) -> io::Result<Draft> {
        let old = match File::options().write(true).open(target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?),
        };
        let Some(old) = old else {
            return Draft::beside(target, false);
        };
        let mut draft = match Draft::beside(target, true) {
            Ok(draft) if can_stand_for(&draft.file, &old) => draft,
            _ => Draft {
                file: tempfile::tempfile()?,
                path: None,
                target: target.into(),
                old: None,
            },
        };
        draft.old = Some(old);
        Ok(draft)
    }

    fn beside(target: &Path, private: bool) -> io::Result<Draft> {
        let folder = target.parent().filter(|folder| *folder != Path::new(""));
        let mut drafts = drafts();
        let (file, path) = tempfile::Builder::new()
            .prefix(".dfq-")
            .make_in(folder.unwrap_or(Path::new(".")), |path| {
                options(private).write(true).create_new(true).open(path)
            })?
            .keep()?;
        drafts.push(path.clone());
        Ok(Draft {
            file,
            path: Some(path),
            target: target.into(),
            old: None,
        })
    }

    /// Whether the file will change in one step, whatever happens to the machine.
    pub fn is_atomic(&self) -> bool {
        self.path.is_some()
    }

    pub fn commit(self) -> io::Result<()> {
        let mut outcome = Err(io::ErrorKind::ResourceBusy.into());
        if let Some(path) = &self.path {
            self.file.sync_all()?;
            outcome = fs::rename(path, &self.target);
        }
        match (outcome, &self.old) {
            // A file that is mounted by itself, as in a container, cannot be renamed over either.
            (Err(error), Some(old)) if error.kind() == io::ErrorKind::ResourceBusy => {
                let _no_exit = drafts();
                overwrite(old, &self.file)
            }
            (outcome, _) => outcome,
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(path) = &self.path {
            let mut drafts = drafts();
            fs::remove_file(path).ok();
            drafts.retain(|other| other != path);
        }
    }
}

/// Options to open a file for reading at least. If it is made, a `private` one is its owner's alone.
pub fn options(private: bool) -> fs::OpenOptions {
    let mut options = File::options();
    options.read(true);
    if private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options
}

/// Gives the draft the owner and rights of the old file. False if a rename would still change who
/// can reach the content.
fn can_stand_for(draft: &File, old: &File) -> bool {
    old.metadata().is_ok_and(|metadata| {
        !has_access_list(old)
            && takes_owner(draft, &metadata)
            && draft.set_permissions(metadata.permissions()).is_ok()
    })
}

#[cfg(unix)]
fn takes_owner(draft: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let owner = |file: &Metadata| (file.uid(), file.gid());
    let has_it = draft.metadata().is_ok_and(|new| owner(&new) == owner(old));
    old.nlink() == 1 && (has_it || fchown(draft, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn takes_owner(_: &File, _: &Metadata) -> bool {
    true
}

#[cfg(target_os = "linux")]
fn has_access_list(file: &File) -> bool {
    rustix::fs::fgetxattr(file, "system.posix_acl_access", &mut [0u8; 0]).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn has_access_list(_: &File) -> bool {
    false
}

/// Copies a finished draft into the old file. The part that needs new room goes first, so that a
/// full disk is met while the old content is whole.
fn overwrite(mut old: &File, mut draft: &File) -> io::Result<()> {
    let old_length = old.metadata()?.len();
    let new_length = draft.metadata()?.len();
    let mut copy = |start: u64, count: u64| {
        draft.seek(SeekFrom::Start(start))?;
        old.seek(SeekFrom::Start(start))?;
        io::copy(&mut draft.take(count), &mut old)?;
        old.sync_all()
    };
    if let Err(error) = copy(old_length, u64::MAX) {
        old.set_len(old_length)?;
        return Err(error);
    }
    copy(0, old_length)?;
    old.set_len(new_length)
}
