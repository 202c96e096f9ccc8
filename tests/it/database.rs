//! Empty databases for tests. The library's own tests include this file too.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex};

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

/// Started on first use. It stops by itself when this process ends and so closes its input.
static POSTGRES: LazyLock<Mutex<Child>> = LazyLock::new(|| {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/throwaway-postgres.sh");
    Mutex::new(Command::new("bash").arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
});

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
        let mut url = String::new();
        let mut server = POSTGRES.lock().unwrap();
        let answered = writeln!(server.stdin.as_mut().unwrap(), "test_{}", Uuid::now_v7().simple())
            .and_then(|()| BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut url));
        drop(server);
        assert!(matches!(answered, Ok(1..)), "PostgreSQL did not start; `make test` installs it");
        Self { url: url.trim().to_owned(), _folder: None }
    }
}
