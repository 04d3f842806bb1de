//! A chat server on loopback. It writes its own bytes, so that it can also write them wrongly.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use serde_json::{Value, json};

#[derive(Debug, Clone)]
pub struct Call {
    /// How many calls came before.
    pub number: usize,
    pub received: Instant,
    pub request_line: String,
    pub authorization: Option<String>,
    pub api_key: Option<String>,
    pub body: Value,
}

impl Call {
    pub fn prompt(&self) -> &str {
        self.body["messages"][0]["content"].as_str().unwrap()
    }
}

pub enum Response {
    /// Sends these bytes, and hangs up.
    Raw(String),
    /// Sends these bytes, and then nothing until the client leaves.
    Stall(&'static str),
}

impl Response {
    /// `headers` are whole lines.
    pub fn new(status: u16, headers: &str, body: &str) -> Self {
        let length = body.len();
        Self::Raw(format!(
            "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {length}\r\n{headers}\r\n{body}"
        ))
    }

    pub fn says(text: &str) -> Self {
        Self::finishes(text, "stop")
    }

    pub fn finishes(text: &str, reason: &str) -> Self {
        let choice = json!({"message": {"content": text}, "finish_reason": reason});
        let body = json!({"choices": [choice], "usage": {"prompt_tokens": 10}});
        Self::new(200, "", &body.to_string())
    }

    pub fn error(status: u16, message: &str) -> Self {
        Self::new(
            status,
            "",
            &json!({"error": {"message": message}}).to_string(),
        )
    }

    pub fn retry_after(value: &str) -> Self {
        Self::new(429, &format!("Retry-After: {value}\r\n"), "slow down")
    }

    pub fn hang_up() -> Self {
        Self::Raw(String::new())
    }
}

pub struct Server {
    pub url: String,
    calls: Arc<Mutex<Vec<Call>>>,
}

impl Server {
    pub fn new(respond: impl Fn(&Call) -> Response + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            url: format!("http://{}/v1", listener.local_addr().unwrap()),
            calls: Arc::default(),
        };
        let (calls, respond) = (Arc::clone(&server.calls), Arc::new(respond));
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (calls, respond) = (Arc::clone(&calls), Arc::clone(&respond));
                thread::spawn(move || serve(&stream, &calls, &*respond));
            }
        });
        server
    }

    pub fn calls(&self) -> Vec<Call> {
        self.calls.lock().unwrap().clone()
    }
}

fn serve(
    mut stream: &TcpStream,
    calls: &Mutex<Vec<Call>>,
    respond: &impl Fn(&Call) -> Response,
) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    let lines = reader.by_ref().lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let header = |name: &str| {
        let mut fields = head.iter().filter_map(|line| line.split_once(": "));
        fields.find_map(|(key, value)| key.eq_ignore_ascii_case(name).then(|| value.to_owned()))
    };
    let mut body = vec![0; header("content-length").map_or(0, |n| n.parse().unwrap())];
    reader.read_exact(&mut body)?;

    let call = {
        let mut calls = calls.lock().unwrap();
        let call = Call {
            number: calls.len(),
            received: Instant::now(),
            request_line: head.first().cloned().unwrap_or_default(),
            authorization: header("authorization"),
            api_key: header("api-key"),
            body: serde_json::from_slice(&body).unwrap_or_default(),
        };
        calls.push(call.clone());
        call
    };
    match respond(&call) {
        Response::Raw(bytes) => stream.write_all(bytes.as_bytes()),
        Response::Stall(bytes) => {
            stream.write_all(bytes.as_bytes())?;
            io::copy(&mut reader, &mut io::sink()).map(drop)
        }
    }
}
