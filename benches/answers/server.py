"""Serve a T5 model as an OpenAI-compatible chat endpoint on loopback."""

import argparse
import json
import sys
import time
from collections.abc import Callable
from functools import lru_cache
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import Any

import ctranslate2
import torch
from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

MAX_REPLY_TOKENS = 32

Tokens = tuple[int, ...]
Decoder = Callable[[Tokens], list[int]]


def in_int8(name: str, tokenizer: Any, folder: Path) -> Decoder:
    """CTranslate2 with 8-bit weights, which are kept in `folder`: the fastest without bfloat16."""
    if not (folder / "model.bin").exists():
        converter = ctranslate2.converters.TransformersConverter(name)
        converter.convert(str(folder), quantization="int8", force=True)
    translator = ctranslate2.Translator(str(folder), compute_type="int8", intra_threads=1)

    def decode(tokens: Tokens) -> list[int]:
        (result,) = translator.translate_batch(
            [tokenizer.convert_ids_to_tokens(list(tokens))],
            beam_size=1,
            max_input_length=0,
            max_decoding_length=MAX_REPLY_TOKENS,
        )
        return list(tokenizer.convert_tokens_to_ids(result.hypotheses[0]))

    return decode


def in_bfloat16(name: str, window: int) -> Decoder:
    network = AutoModelForSeq2SeqLM.from_pretrained(name, dtype=torch.bfloat16)
    # Lay out the encoder's bias once: transformers transposes it again in every layer.
    attention = network.encoder.block[0].layer[0].SelfAttention
    with torch.no_grad():
        bias = attention.compute_bias(window, window).contiguous()
    attention.compute_bias = lambda rows, columns, **_: bias[..., :rows, :columns].contiguous()

    def decode(tokens: Tokens) -> list[int]:
        prompt = torch.tensor([tokens])
        output = network.generate(prompt, max_new_tokens=MAX_REPLY_TOKENS, do_sample=False)
        return list(output[0].tolist())

    return decode


class Model:
    """Greedy decoding from a prompt of at most `window` tokens."""

    def __init__(self, name: str, window: int, int8: Path | None) -> None:
        self.window = window
        self.tokenizer = AutoTokenizer.from_pretrained(name, model_max_length=sys.maxsize)
        decode = in_int8(name, self.tokenizer, int8) if int8 else in_bfloat16(name, window)
        # Overlong prompts often shrink to the same tokens, and these are the costliest calls.
        self.decode = lru_cache(maxsize=256)(decode)

    def fit(self, prompt: str) -> tuple[Tokens, int]:
        """The tokens that fit, and how many did not.

        The last paragraph holds the question, so the cut falls just before it: on the
        lowest-ranked passages.
        """
        body, _, question = prompt.rpartition("\n\n")
        head = self.tokenizer.encode(body, add_special_tokens=False)
        tail = self.tokenizer.encode(question)
        tokens = (head[: max(0, self.window - len(tail))] + tail)[-self.window :]
        return tuple(tokens), len(head) + len(tail) - len(tokens)

    def generate(self, tokens: Tokens) -> str:
        return str(self.tokenizer.decode(self.decode(tokens), skip_special_tokens=True))


def handler(model: Model, log: Path) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            try:
                request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                prompt = "\n\n".join(message["content"] for message in request["messages"])
            except (ValueError, KeyError, TypeError):
                self.reply(HTTPStatus.BAD_REQUEST, {"error": {"message": "not a chat request"}})
                return

            started = time.process_time()
            tokens, dropped = model.fit(prompt)
            text = model.generate(tokens)
            seconds = time.process_time() - started
            with log.open("a", encoding="utf-8") as file:
                call = {"tokens": len(tokens), "dropped": dropped, "cpu_seconds": seconds}
                print(json.dumps(call), file=file)

            choice = {"index": 0, "message": {"role": "assistant", "content": text}}
            self.reply(
                HTTPStatus.OK, {"choices": [choice], "usage": {"prompt_tokens": len(tokens)}}
            )

        def reply(self, status: HTTPStatus, content: dict[str, Any]) -> None:
            body = json.dumps(content).encode()
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
            """Calls go to the log file instead."""

    return Handler


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="google/flan-t5-base")
    parser.add_argument("--window", type=int, default=3072, help="most tokens in a prompt")
    parser.add_argument("--int8", type=Path, help="a folder for 8-bit weights; default: bfloat16")
    parser.add_argument("--port", type=int, default=0, help="default: any free port")
    parser.add_argument("--log", type=Path, required=True, help="gains one JSON line per call")
    args = parser.parse_args()
    if args.window < 1:
        parser.error("--window must be at least 1")

    model = Model(args.model, args.window, args.int8)
    with HTTPServer(("127.0.0.1", args.port), handler(model, args.log)) as server:
        print(f"http://127.0.0.1:{server.server_port}/v1", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()
