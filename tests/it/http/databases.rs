//! Databases as factories run them: with time-outs, failovers, few rights, poolers and backups.

use std::process::{Child, Command, Stdio};
use std::thread::{scope, sleep};
use std::time::Duration;

use serde_json::json;
use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};
use tempfile::TempDir;
use url::Url;

use super::samples::{endless, tiny, with};
use super::server::{Server, serve_command};
use crate::database::Database;

fn execute(database: &Database, sql: &str) {
    let (url, sql) = (&database.url, AssertSqlSafe(sql.replace("THIS_DATABASE", &name_of(database))));
    let run = async {
        match url.starts_with("sqlite") {
            true => sqlx::raw_sql(sql).execute(&mut SqliteConnection::connect(url).await?).await.map(drop),
            false => sqlx::raw_sql(sql).execute(&mut PgConnection::connect(url).await?).await.map(drop),
        }
    };
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(run).unwrap();
}

fn name_of(database: &Database) -> String {
    Url::parse(&database.url).unwrap().path()[1..].to_owned()
}

fn serve_at(url: &str) -> Command {
    let mut command = serve_command();
    command.env("DATABASE_URL", url);
    command
}

#[test]
fn a_result_outlasts_a_lock_that_is_longer_than_the_time_outs() {
    for setting in ["statement_timeout", "lock_timeout"] {
        let database = Database::postgres();
        drop(Server::start(&database, &[]));
        execute(&database, &format!("ALTER DATABASE THIS_DATABASE SET {setting} = '1s'"));
        let server = Server::start(&database, &[]);
        let path = server.submit(&with(endless(), json!({"solver": {"time_limit_seconds": 1, "threads": 1}})));
        execute(&database, &format!("SET {setting} = 0; LOCK results IN EXCLUSIVE MODE; SELECT pg_sleep(5)"));
        let job = server.wait(&path);
        assert!(job["status"] == "succeeded" && job["result"].is_object(), "{job}");
    }
}

#[test]
fn writes_work_again_after_the_server_was_read_only() {
    let database = Database::postgres();
    drop(Server::start(&database, &[]));
    execute(&database, "ALTER DATABASE THIS_DATABASE SET default_transaction_read_only = on");
    let server = Server::start(&database, &["--workers", "0"]);
    server.post("/v1/jobs", &tiny()).problem(503, "database");
    execute(&database, "BEGIN READ WRITE; ALTER DATABASE THIS_DATABASE RESET default_transaction_read_only; COMMIT");
    (0..10).for_each(|_| _ = server.submit(&tiny()));
}

#[test]
fn parallel_submissions_succeed_whatever_the_default_isolation() {
    let database = Database::postgres();
    execute(&database, "ALTER DATABASE THIS_DATABASE SET default_transaction_isolation = serializable");
    let server = Server::start(&database, &["--workers", "0"]);
    scope(|threads| (0..12).for_each(|_| _ = threads.spawn(|| server.submit(&tiny()))));
    assert_eq!(server.list("/v1/jobs").len(), 12);
}

#[test]
fn a_role_that_may_create_nothing_starts_on_a_current_schema() {
    let database = Database::postgres();
    drop(Server::start(&database, &[]));
    execute(
        &database,
        "CREATE ROLE THIS_DATABASE LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
        GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO THIS_DATABASE",
    );
    let url = database.url.replace("//postgres@", &format!("//{}@", name_of(&database)));
    Server::spawn(&mut serve_at(&url)).solve(&tiny());
}

#[test]
fn an_encoding_that_cannot_hold_every_name_is_refused_at_the_start() {
    let database = Database::postgres();
    execute(&database, "CREATE DATABASE THIS_DATABASE_latin ENCODING 'LATIN1' TEMPLATE template0");
    let output = serve_at(&database.url.replace('?', "_latin?")).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success() && message.contains("LATIN1") && message.contains("UTF8"), "{message}");
}

#[test]
fn processes_may_start_together_on_a_new_file() {
    for _ in 0..5 {
        let database = Database::sqlite();
        scope(|threads| (0..6).for_each(|_| _ = threads.spawn(|| Server::start(&database, &[]))));
    }
}

#[test]
fn a_backup_of_sqlite_that_is_taken_while_a_job_runs_can_be_restored() {
    let (database, backup) = (Database::sqlite(), Database::sqlite());
    let server = Server::start(&database, &[]);
    let (ended, running) = (server.submit(&tiny()), server.submit(&endless()));
    let job = server.wait(&ended);
    server.poll(&running, |job| job["progress"]["best_value"].is_number());
    execute(&database, &format!("VACUUM INTO '{}'", backup.url.strip_prefix("sqlite://").unwrap()));
    drop(server);

    let restored = Server::start(&backup, &[]);
    assert_eq!(restored.get(&ended).json(200), job);
    restored.poll(&running, |job| job["attempts"] == 2);
    assert!(restored.cancel(&running)["result"].is_object());
}

struct Pooler(Child);

impl Drop for Pooler {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[test]
fn pgbouncer_works_with_its_defaults() {
    // The path of a socket must be short.
    let (database, folder) = (Database::postgres(), TempDir::new_in("/tmp").unwrap());
    let (place, server_folder) = (folder.path().display(), database.url.split_once("host=").unwrap().1);
    let settings = format!(
        "[databases]\n* = host={server_folder} user=postgres\n[pgbouncer]\nunix_socket_dir = {place}\nauth_type = any\n"
    );
    std::fs::write(folder.path().join("pgbouncer.ini"), settings).unwrap();
    // PgBouncer refuses to run as root.
    let script = r#"PATH=$PATH:/usr/sbin; [ "$(id -u)" = 0 ] && chown -R nobody . && set -- --user nobody
        exec pgbouncer --quiet "$@" pgbouncer.ini"#;
    let mut pooler =
        Pooler(Command::new("sh").args(["-c", script]).current_dir(&folder).stdin(Stdio::null()).spawn().unwrap());
    while !folder.path().join(".s.PGSQL.6432").exists() {
        assert!(pooler.0.try_wait().unwrap().is_none(), "PgBouncer did not start; `make test` installs it");
        sleep(Duration::from_millis(20));
    }
    let url = format!("postgres://postgres@localhost:6432/{}?host={place}", name_of(&database));
    Server::spawn(&mut serve_at(&url)).solve(&tiny());
}
