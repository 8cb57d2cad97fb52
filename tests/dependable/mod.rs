//! Whatever the input, there is a right answer or a clear message.

#[cfg(unix)]
mod cluster;
#[cfg(target_os = "linux")]
mod durable;
mod files;
mod junit;
mod latex;
mod mistakes;
#[cfg(unix)]
mod pipes;
#[cfg(unix)]
mod text;

const MANIFEST: &str = "[[suite]]\nname = 'rules'\nfiles = ['test.apl']\n";
