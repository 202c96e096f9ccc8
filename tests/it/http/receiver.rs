//! A receiver of callbacks on loopback, which a test answers by hand.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::{Duration, Instant};

use reqwest::header::{HeaderMap, HeaderName};
use serde_json::Value;
use standardwebhooks::Webhook;
use tokio::net::TcpSocket;

pub const SECRET: &str = "whsec_c3RlYWR5c2hvcCB0ZXN0cyBzaWduIHdpdGggdGhpcw==";
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Receiver {
    pub address: SocketAddr,
    listener: TcpListener,
}

/// Holds a port without listening on it, so that connections are refused and no other test can take it.
pub struct DownReceiver {
    pub address: SocketAddr,
    socket: TcpSocket,
}

/// A callback whose signature holds, and which waits for its answer.
pub struct Call {
    pub request_line: String,
    pub headers: HeaderMap,
    pub body: Value,
    connection: TcpStream,
}

impl DownReceiver {
    pub fn new() -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        Self { address: socket.local_addr().unwrap(), socket }
    }

    pub fn start(self) -> Receiver {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build().unwrap();
        let listener = runtime.block_on(async { self.socket.listen(64)?.into_std() }).unwrap();
        Receiver { address: self.address, listener }
    }
}

impl Receiver {
    pub fn start() -> Self {
        DownReceiver::new().start()
    }

    /// Whether no connection has come since the last call.
    pub fn is_untouched(&self) -> bool {
        self.listener.accept().is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
    }

    pub fn next_call(&self) -> Call {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Ok((connection, _)) = self.listener.accept() {
                return Call::read(connection);
            }
            assert!(Instant::now() < deadline, "no callback came");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Call {
    fn read(connection: TcpStream) -> Self {
        connection.set_nonblocking(false).unwrap();
        connection.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut reader = BufReader::new(&connection);
        let mut head = reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let request_line = head.next().unwrap();
        let headers = head.map(|line| {
            let (name, value) = line.split_once(": ").unwrap();
            (name.parse::<HeaderName>().unwrap(), value.parse().unwrap())
        });
        let headers: HeaderMap = headers.collect();
        let mut body = vec![0; headers["content-length"].to_str().unwrap().parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        Webhook::new(SECRET).unwrap().verify(&body, &headers).unwrap();
        Self { request_line, headers, body: serde_json::from_slice(&body).unwrap(), connection }
    }

    /// `head` is a status, and any headers. Returns the callback's body.
    pub fn answer(mut self, head: &str) -> Value {
        self.connection.write_all(format!("HTTP/1.1 {head}\r\ncontent-length: 0\r\n\r\n").as_bytes()).unwrap();
        self.body
    }
}
