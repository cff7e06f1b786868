//! Finds out whether another program writes to a file, since replacing the file would lose what it writes. On Windows,
//! a program that has a file open may also forbid others to replace it.

use std::fs;
use std::io;
use std::path::Path;
use std::time::SystemTime;

/// The metadata of a file that changes when the file is written to, or when another file is put in its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Version {
    length: u64,
    modified: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

impl Version {
    /// Returns the version of the file at `path`, or `None` if there is no file.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        Some(Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(&metadata),
        })
    }
}

/// Fails if another program writes to the file at `path`, or does not share it, as Excel does with an open workbook.
#[cfg(windows)]
pub fn check_not_held(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_WRITE_DATA: u32 = 0x2;
    const DELETE: u32 = 0x1_0000;
    const FILE_SHARE_READ: u32 = 0x1;

    if !path.is_file() {
        return Ok(());
    }
    // This asks for the right to replace the file, and tolerates only readers beside it. It changes nothing.
    fs::File::options().access_mode(FILE_WRITE_DATA | DELETE).share_mode(FILE_SHARE_READ).open(path).map(drop)
}

/// No program can keep a file to itself on Unix.
#[cfg(unix)]
pub fn check_not_held(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Returns the id of another process that has the file open only for writing, as a logger has between two rows. After a
/// replacement, its rows would go to a file without a name. Linux shows only the processes of the same user.
#[cfg(target_os = "linux")]
pub fn process_writing_to(path: &Path) -> Option<u32> {
    use std::os::unix::fs::PermissionsExt;

    let path = fs::canonicalize(path).ok()?;
    // The link of a descriptor has the permissions that it was opened with.
    let is_write_only =
        |link: &fs::DirEntry| link.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o600 == 0o200);
    let leads_to_file = |link: &fs::DirEntry| fs::read_link(link.path()).is_ok_and(|target| target == path);
    let is_writing = |process: &u32| {
        let links = fs::read_dir(format!("/proc/{process}/fd"));
        links.into_iter().flatten().flatten().any(|link| leads_to_file(&link) && is_write_only(&link))
    };
    let processes = fs::read_dir("/proc").ok()?.flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    processes.filter(|process| *process != std::process::id()).find(is_writing)
}

#[cfg(not(target_os = "linux"))]
pub fn process_writing_to(_: &Path) -> Option<u32> {
    None
}
