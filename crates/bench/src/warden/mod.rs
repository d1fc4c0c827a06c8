//! The warden: a small process that starts one solver at a time and answers for all that it spawns.
//!
//! It is a process of its own for three reasons. It outlives a runner that is killed outright, sees their
//! socket close and clears up. It adopts orphans, so every process below it belongs to the current run, even
//! one that left its process group. And the kernel counts a parent's size into its child's peak memory, so
//! the parent must stay small.

mod capture;
mod objectives;
mod request;
mod system;
mod tree;
mod watch;

use std::io::{BufRead, BufReader, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, anyhow};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cli::SUBCOMMAND;
use crate::run::Measurement;
pub use request::Request;

type Reply = Result<Measurement, String>;

/// The runner's handle on a warden.
pub struct Warden {
    process: Child,
    socket: UnixStream,
}

impl Warden {
    pub fn start() -> Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        let process = Command::new(std::env::current_exe()?)
            .args([SUBCOMMAND, "internal-warden"])
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            // Out of reach of whatever kills the runner's group.
            .process_group(0)
            .spawn()
            .context("cannot start a process to watch the solvers")?;
        Ok(Self { process, socket })
    }

    /// Returns once the solver and all that it spawned are gone.
    pub fn run(&self, request: &Request) -> Result<Measurement> {
        let reply: Option<Reply> = send(&self.socket, request).and_then(|()| receive(&self.socket))?;
        reply.context("the process that watched a solver was stopped")?.map_err(|message| anyhow!(message))
    }

    /// Makes the warden kill the current run and leave. A pending [`Self::run`] fails.
    pub fn dismiss(&self) {
        let _ = self.socket.shutdown(Shutdown::Both);
    }
}

impl Drop for Warden {
    fn drop(&mut self) {
        self.dismiss();
        let _ = self.process.wait();
    }
}

/// The warden's side: serves requests from the socket on standard input until it closes.
pub fn serve() -> Result<()> {
    let socket = UnixStream::from(std::io::stdin().as_fd().try_clone_to_owned()?);
    let watcher = watch::Watcher::new(&socket)?;
    while let Some(request) = receive::<Request>(&socket)? {
        let reply: Option<Reply> = watcher.run(&request).map_err(|error| format!("{error:#}")).transpose();
        if reply.is_none_or(|reply| send(&socket, &reply).is_err()) {
            break;
        }
    }
    Ok(())
}

fn send(mut socket: &UnixStream, message: &impl Serialize) -> Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    Ok(socket.write_all(&line)?)
}

/// `None` when the other side has gone. The sides take turns, so the buffer never holds a second message.
fn receive<T: DeserializeOwned>(socket: &UnixStream) -> Result<Option<T>> {
    let mut line = String::new();
    if BufReader::new(socket).read_line(&mut line).is_err() || !line.ends_with('\n') {
        return Ok(None);
    }
    Ok(Some(serde_json::from_str(&line)?))
}
