//! Empty databases for tests. The library's own tests include this file too.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex, PoisonError};

use tempfile::TempDir;
use uuid::Uuid;

/// Runs each named test once on either database. `$run` is given a new [`Database`] and the test.
macro_rules! on_both_databases {
    ($run:path: $($test:ident),+ $(,)?) => {
        $crate::database::on_both_databases!(@sqlite $run: $($test),+);
        $crate::database::on_both_databases!(@postgres $run: $($test),+);
    };
    (@$kind:ident $run:path: $($test:ident),+) => {
        mod $kind {
            $(#[test]
            fn $test() {
                $run($crate::database::Database::$kind(), super::$test);
            })+
        }
    };
}
pub(crate) use on_both_databases;

/// Shared by all tests that do it no harm.
static POSTGRES: LazyLock<Mutex<Postgres>> = LazyLock::new(|| Mutex::new(Postgres::start()));

/// A server that removes itself when its input closes, so at the latest when this process ends.
pub struct Postgres(Child);

pub struct Database {
    pub url: String,
    _folder: Option<TempDir>,
}

impl Database {
    pub fn sqlite() -> Self {
        let folder = TempDir::new().unwrap();
        Self { url: format!("sqlite://{}/test.db", folder.path().display()), _folder: Some(folder) }
    }

    pub fn postgres() -> Self {
        POSTGRES.lock().unwrap_or_else(PoisonError::into_inner).database()
    }
}

impl Postgres {
    pub fn start() -> Self {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/throwaway-postgres.sh");
        Self(Command::new("bash").arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
    }

    pub fn database(&mut self) -> Database {
        Database { url: self.tell(&format!("test_{}", Uuid::now_v7().simple())), _folder: None }
    }

    /// Returns when the script has carried `line` out.
    pub fn tell(&mut self, line: &str) -> String {
        let mut answer = String::new();
        let answered = writeln!(self.0.stdin.as_mut().unwrap(), "{line}")
            .and_then(|()| BufReader::new(self.0.stdout.as_mut().unwrap()).read_line(&mut answer));
        assert!(matches!(answered, Ok(1..)), "PostgreSQL did not start; `make test` installs it");
        answer.trim().to_owned()
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        // Closes its input first.
        self.0.wait().ok();
    }
}
