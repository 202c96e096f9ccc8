//! Accepts connections. `axum::serve` would wait for a request's headers for ever.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

/// How long the rest of a refused body is read and dropped.
const LINGER: Duration = Duration::from_secs(5);

/// Returns once `stopping` is set and the requests under way have their answers.
pub async fn serve(mut listener: TcpListener, router: Router, header_timeout: Duration, stopping: CancellationToken) {
    let connections = TaskTracker::new();
    while let Some((stream, _)) = stopping.run_until_cancelled(Listener::accept(&mut listener)).await {
        connections.spawn(converse(stream, router.clone(), header_timeout, stopping.clone()));
    }
    drop(listener);
    connections.close();
    connections.wait().await;
}

async fn converse(mut stream: TcpStream, router: Router, header_timeout: Duration, stopping: CancellationToken) {
    stream.set_nodelay(true).ok();
    let outcome = {
        // This clock stands still from a request's last header to the end of its answer.
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(header_timeout);
        let mut connection = pin!(http.serve_connection(TokioIo::new(&mut stream), TowerToHyperService::new(router)));
        match stopping.run_until_cancelled(connection.as_mut()).await {
            Some(outcome) => outcome,
            None => {
                connection.as_mut().graceful_shutdown();
                connection.await
            }
        }
    };
    match outcome {
        // Closing on unread data resets the connection, and a client that is still sending never sees the refusal.
        Ok(()) => {
            _ = stopping.run_until_cancelled(tokio::time::timeout(LINGER, io::copy(&mut stream, &mut io::sink()))).await
        }
        Err(error) => tracing::debug!(%error, "a connection broke off"),
    }
}
