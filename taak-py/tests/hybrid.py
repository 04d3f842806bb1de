"""A made-up collection on which a keyword and a vector search err differently."""

import math
import re
import zlib
from functools import cache

import numpy as np
import taak

TOPICS = 60
QUESTIONS = [f"topic{topic} theme{topic} common" for topic in range(TOPICS)]
SMALL_TALK = "thanks that helps"
_DIMENSIONS = 256


def _passages():
    random = np.random.default_rng(3)
    for topic in range(TOPICS):
        for number in range(1 + topic % 4):
            filler = " filler" * random.integers(3, 30)
            yield f"topic{topic} theme{topic} answer{topic}x{number}{filler}"
    for number in range(300):
        words = [f"theme{topic}" for topic in random.choice(TOPICS, 3, replace=False)]
        filler = " filler" * random.integers(3, 30)
        yield f"{' '.join(words)} aside{number}{' common' * (number % 3 == 0)}{filler}"


PASSAGES = list(_passages())


def answers(question):
    return [text for text in PASSAGES if text.split()[0] == question.split()[0]]


@cache
def embed(text):
    """A unit vector: noise of the text's own, and the direction of its topic if it has one."""

    def noise(seed):
        return np.random.default_rng(zlib.crc32(seed.encode())).normal(size=_DIMENSIONS)

    first = text.split()[0]
    vector = noise(text) + 1.2 * noise(first) * first.startswith("topic")
    return (vector / np.linalg.norm(vector)).tolist()


_VECTORS = np.array([embed(text) for text in PASSAGES])


def by_vector(question):
    """The nearest passages as (id, text, distance)."""
    distances = 1 - _VECTORS @ embed(question)
    return [(int(at), PASSAGES[at], float(distances[at])) for at in distances.argsort()[:40]]


def by_keyword(question):
    """The passages that share words with the question as (id, text, score)."""
    weights = dict(zip(question.split(), (3, 1.5, 0.5), strict=True))
    scores = [
        sum(weights.get(word, 0) for word in text.split()) / math.log(9 + len(text))
        for text in PASSAGES
    ]
    hits = [(at, PASSAGES[at], score) for at, score in enumerate(scores) if score]
    return sorted(hits, key=lambda hit: -hit[2])[:40]


def judge(prompt):
    """Grades 3 where the prompt holds an answer on the question's topic."""
    topic = re.search(r"topic(\d+) theme\d+ common", prompt)[1]
    return "3" if f"answer{topic}x" in prompt else "0"


def words(text):
    return len(text.split())


def learn(retrievers, direction=None):
    """A policy that weighs words and abstains, learned from the first 45 questions."""
    options = {"calls": 300, "abstain": 0.1, "cost": "words", "depth": 20, "direction": direction}
    return taak.learn(retrievers, QUESTIONS[:45], judge, "match:5", **options).policy


def check(search):
    """Holds a search, from a question to (text, probability) pairs, to the other questions."""
    found = {question: dict(search(question)) for question in QUESTIONS[45:]}
    answered = {question: kept for question, kept in found.items() if kept}
    assert len(answered) >= 11
    for question, kept in answered.items():
        assert list(kept.values()) == sorted(kept.values(), reverse=True)
        assert [text for text in kept if kept[text] > 0.5] == list(kept)[: len(answers(question))]
        assert set(answers(question)) <= set(kept) and len(kept) < 10
    assert search(SMALL_TALK) == []
