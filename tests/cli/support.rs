//! Running the binary in a folder of its own.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

pub const SYNZ: &str = env!("CARGO_BIN_EXE_synz");

/// A file of the project, such as `corpus/x.pas`.
pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A Pascal program of so many statements.
pub fn pascal(statements: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(statements as u64);
    let statement = |_| {
        format!(
            "  total := total + weight[{}] * 2; {{ add it up }}\n",
            random.u16(..)
        )
    };
    let body: String = (0..statements).map(statement).collect();
    format!("program sums;\nbegin\n{body}end.\n").into_bytes()
}

/// Bytes that do not compress.
pub fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}

/// Put before a command in `sh`, it makes files' modes hold for root too.
#[cfg(target_os = "linux")]
pub const UNPRIVILEGED: &str =
    "$([ $(id -u) != 0 ] || echo setpriv --bounding-set=-all --inh-caps=-all)";

/// A temporary folder, which is the working directory of the commands that it runs.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder itself, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries
            .map(|name| name.to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    /// Runs `synz` with nothing on standard input.
    pub fn run(&self, arguments: &[impl AsRef<OsStr>]) -> Ran {
        self.pipe(arguments, "")
    }

    /// Runs `synz` with `input` on standard input.
    pub fn pipe(&self, arguments: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Ran {
        finish(self.command(SYNZ).args(arguments), input.as_ref())
    }

    /// Runs a line of `sh`, which finds `synz` on its path.
    pub fn shell(&self, line: &str) -> Ran {
        finish(self.command("sh").args(["-c", line]), b"")
    }

    pub fn command(&self, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let ours = Path::new(SYNZ).parent().unwrap().to_owned();
        let folders = [ours].into_iter().chain(std::env::split_paths(&inherited));
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command.env("PATH", std::env::join_paths(folders).unwrap());
        command
    }
}

fn finish(command: &mut Command, input: &[u8]) -> Ran {
    command.stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command may end without reading its input.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    Ran {
        status: output.status,
        stdout: output.stdout,
        stderr: String::from_utf8(output.stderr).expect("messages are UTF-8"),
    }
}

/// What a finished command left.
#[must_use]
pub struct Ran {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    /// Asserts status 0, and gives standard output.
    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert!(self.status.success(), "{}: {}", self.status, self.stderr);
        self.stdout
    }

    /// Asserts status 0, and gives standard output as text.
    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    /// Asserts status 0, and gives the messages.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert!(self.status.success(), "{}: {}", self.status, self.stderr);
        self.stderr
    }

    /// Asserts the exit status, and that the messages hold `cause`.
    #[track_caller]
    pub fn fails(self, status: i32, cause: &str) {
        assert_eq!(self.status.code(), Some(status), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{}", self.stderr);
    }
}
