//! Gives a new file the owner, the permissions, the access control list and the extended attributes of the one it replaces.
//!
//! Where the system does not allow that, the new file gets less access than the old one had, and never more.
//! A drive on Windows may accept a list and then store another, which can only be reported.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io;

use super::system_errors::cause;
pub use system::inherit;

/// A part of the old file's access that the new file could not be given.
pub enum Loss {
    Owner,
    #[cfg(unix)]
    Group,
    #[cfg(unix)]
    Attribute(String),
    #[cfg(windows)]
    AccessList,
}

impl Loss {
    pub fn warning(&self, file: &str) -> String {
        match self {
            Self::Owner => format!("{file} now belongs to you, since you are not allowed to keep its old owner"),
            #[cfg(unix)]
            Self::Group => {
                format!("{file} is now closed to its old group, since you are not allowed to keep that group")
            }
            #[cfg(unix)]
            Self::Attribute(name) => format!("{file} has lost its extended attribute `{name}`, which you may not copy"),
            #[cfg(windows)]
            Self::AccessList => {
                format!("the drive has changed the access control list of {file}; check who may read it")
            }
        }
    }
}

fn list_not_kept(error: io::Error) -> io::Error {
    io::Error::other(format!("its access control list cannot be kept: {}", cause(&error)))
}
