import os
import socket

import numpy as np
import pytest
import taak

# Read when the frameworks are imported.
os.environ["ANONYMIZED_TELEMETRY"] = "false"
os.environ["HAYSTACK_TELEMETRY_ENABLED"] = "false"
os.environ["LANGSMITH_TRACING"] = "false"
os.environ["LANGCHAIN_TRACING_V2"] = "false"


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail(f"a test reached for the network: {arguments}")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)


@pytest.fixture(scope="session")
def labelled():
    """200 queries of 30 scores, best first. Those above 0.6 are relevant, from 1 to 8 a query."""
    random = np.random.default_rng(7)
    scores = random.uniform(0.1, 0.5, (200, 30))
    for row, count in zip(scores, random.integers(1, 9, len(scores)), strict=True):
        row[:count] = random.uniform(0.7, 0.9, count)
    scores = -np.sort(-scores)
    return scores, scores > 0.6


@pytest.fixture(scope="session")
def calibrated(labelled):
    return taak.calibrate(*labelled)
