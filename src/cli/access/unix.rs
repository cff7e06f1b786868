//! Copies the owner, the group, the permissions, the access control list and the extended attributes on Unix.

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

use super::{Loss, list_not_kept};

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Linux keeps the access control list as this attribute.
const ACL: &str = "system.posix_acl_access";
/// These attributes vouch for the old content, so they would be false of the new content.
const BOUND_TO_CONTENT: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

pub fn inherit(new: &File, old: &Path) -> io::Result<Vec<Loss>> {
    let wanted = old.metadata()?;
    let mut losses = copy_attributes(new, old);
    // A refusal is ignored here, since it shows in the owner and the group that the file then has.
    let _ = fchown(new, Some(wanted.uid()), Some(wanted.gid())).or_else(|_| fchown(new, None, Some(wanted.gid())));
    let got = new.metadata()?;
    let has_acl = copy_acl(new, old)?;
    let mut mode = wanted.mode();
    if got.uid() != wanted.uid() {
        mode &= !SET_USER_ID;
        losses.push(Loss::Owner);
    }
    if got.gid() != wanted.gid() {
        mode = mode_for_another_group(mode, has_acl);
        losses.push(Loss::Group);
    }
    new.set_permissions(Permissions::from_mode(mode))?;
    Ok(losses)
}

/// Copies all extended attributes but the access control list.
fn copy_attributes(new: &File, old: &Path) -> Vec<Loss> {
    let mut losses = Vec::new();
    // A file system without attributes gives an error for the list.
    for name in xattr::list(old).into_iter().flatten() {
        if name == ACL || BOUND_TO_CONTENT.iter().any(|bound| name == *bound) {
            continue;
        }
        let Ok(Some(value)) = xattr::get(old, &name) else {
            losses.push(Loss::Attribute(name.to_string_lossy().into_owned()));
            continue;
        };
        // The system gives a new file a security label, which few may set, even to the same value.
        let is_there = new.get_xattr(&name).is_ok_and(|present| present.as_ref() == Some(&value));
        if !is_there && new.set_xattr(&name, &value).is_err() {
            losses.push(Loss::Attribute(name.to_string_lossy().into_owned()));
        }
    }
    losses
}

/// Copies the access control list, and returns whether there is one. A failure is an error, since going on without
/// the list could let in someone whom it kept out.
fn copy_acl(new: &File, old: &Path) -> io::Result<bool> {
    if let Ok(Some(acl)) = xattr::get(old, ACL) {
        new.set_xattr(ACL, &acl).map_err(list_not_kept)?;
        return Ok(true);
    }
    // The folder may have handed down a list that the old file did not have.
    if let Ok(Some(_)) = new.get_xattr(ACL) {
        new.remove_xattr(ACL).map_err(list_not_kept)?;
    }
    Ok(false)
}

/// Returns the permissions for a new file that could not keep the old group. People then move between "group" and
/// "others", so both get only what both had. An access control list hides what the group had.
fn mode_for_another_group(mode: u32, has_acl: bool) -> u32 {
    let common = if has_acl { 0 } else { (mode >> 3) & mode & 0o7 };
    (mode & !(SET_GROUP_ID | 0o77)) | (common << 3) | common
}

#[test]
fn another_group_gains_nothing() {
    for (old, new) in [(0o660, 0o600), (0o664, 0o644), (0o604, 0o600), (0o2775, 0o755)] {
        assert_eq!(mode_for_another_group(old, false), new);
    }
    assert_eq!(mode_for_another_group(0o664, true), 0o600);
}
