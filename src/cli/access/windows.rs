//! Copies the owner and the access control list on Windows.
//!
//! Most files have only the list that their folder hands down, so the new file has the right one already. It is then
//! left alone, since a network share often forbids its users to write lists.

use std::fs;
use std::io;
use std::path::Path;

use windows_permissions::constants::{SeObjectType, SecurityInformation};
use windows_permissions::wrappers::{GetNamedSecurityInfo, SetNamedSecurityInfo};
use windows_permissions::{LocalBox, SecurityDescriptor};

use super::{Loss, list_not_kept};

const FILE: SeObjectType = SeObjectType::SE_FILE_OBJECT;

pub fn inherit(new: &Path, old: &Path) -> io::Result<Vec<Loss>> {
    // The functions for security take a long path only in its canonical form, which some drives do not have.
    let new = fs::canonicalize(new).unwrap_or_else(|_| new.to_owned());
    let old = fs::canonicalize(old).unwrap_or_else(|_| old.to_owned());
    let has_access_control = security_of(&new, SecurityInformation::Dacl).is_ok();
    if !has_access_control {
        return Ok(Vec::new());
    }
    let mut losses = Vec::new();
    if !copy_list(&new, &old).map_err(list_not_kept)? {
        losses.push(Loss::AccessList);
    }
    if copy_owner(&new, &old).is_err() {
        losses.push(Loss::Owner);
    }
    Ok(losses)
}

fn security_of(path: &Path, part: SecurityInformation) -> io::Result<LocalBox<SecurityDescriptor>> {
    GetNamedSecurityInfo(path, FILE, part)
}

/// Returns the entries of the file's list as text, or `None` if it has no list and so is open to everyone.
fn entries_of(security: &SecurityDescriptor) -> io::Result<Option<String>> {
    let text = security.as_sddl()?.to_string_lossy().into_owned();
    let Some((_, list)) = text.split_once("D:").filter(|(_, list)| !list.contains("NO_ACCESS_CONTROL")) else {
        return Ok(None);
    };
    // The list's own flags come before the entries, each of which is in brackets.
    let entries = list.trim_start_matches(|c| c != '(');
    // `ID` marks an entry as handed down by the folder, which changes nobody's access.
    Ok(Some(entries.replace(";ID;", ";;")))
}

/// Copies the access control list, and returns whether the file system has stored it as it was given. A refusal is an
/// error, since going on could let in someone whom the list kept out.
fn copy_list(new: &Path, old: &Path) -> io::Result<bool> {
    let wanted = security_of(old, SecurityInformation::Dacl)?;
    let Some(wanted_entries) = entries_of(&wanted)? else { return Ok(true) };
    let has_list = || -> io::Result<bool> {
        let present = security_of(new, SecurityInformation::Dacl)?;
        Ok(entries_of(&present)?.as_ref() == Some(&wanted_entries))
    };
    // An unprotected list goes on following its folder. Only if the folder hands down other entries is it cut off.
    for protection in [SecurityInformation::UnprotectedDacl, SecurityInformation::ProtectedDacl] {
        if has_list()? {
            return Ok(true);
        }
        SetNamedSecurityInfo(new, FILE, SecurityInformation::Dacl | protection, None, None, wanted.dacl(), None)?;
    }
    has_list()
}

/// Gives `new` the owner of `old`. As a rule, only an administrator may give a file away.
fn copy_owner(new: &Path, old: &Path) -> io::Result<()> {
    let wanted = security_of(old, SecurityInformation::Owner)?;
    let has_owner = || security_of(new, SecurityInformation::Owner).map(|present| present.owner() == wanted.owner());
    if has_owner()? {
        return Ok(());
    }
    SetNamedSecurityInfo(new, FILE, SecurityInformation::Owner, wanted.owner(), None, None, None)?;
    // Some file systems accept an owner and do not store it.
    if has_owner()? { Ok(()) } else { Err(io::ErrorKind::Unsupported.into()) }
}
