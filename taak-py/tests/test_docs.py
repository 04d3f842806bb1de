"""Runs the docstrings' examples, and the Python blocks of the READMEs and the manual."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import hybrid
import pytest
import stacks
import taak
from corpus import BREAD, ON_BREAD
from langchain_community.retrievers import BM25Retriever
from langchain_core.vectorstores import InMemoryVectorStore

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", ROOT / "taak-py/README.md", *sorted(ROOT.glob("docs/*.md"))]
INTEGRATIONS = ROOT / "docs/integrations.md"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Examples read `data/` as from the repository's root, and may write files."""
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)


def run(page, **names):
    """Runs a page's blocks in order, as one program, with the page's own line numbers."""
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        padding = "\n" * text.count("\n", 0, block.start(1))
        exec(compile(padding + block[1], page, "exec"), names)
    return names


def has_python(page):
    return page.exists() and BLOCK.search(page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if has_python(page) and page != INTEGRATIONS],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_a_page_runs(page):
    run(page)


def test_the_integrations_page_plugs_into_working_stacks():
    index = stacks.llama_index()
    names = run(
        INTEGRATIONS,
        store=stacks.langchain_store(),
        bm25=BM25Retriever.from_texts(hybrid.PASSAGES),
        vectors=InMemoryVectorStore.from_texts(hybrid.PASSAGES, stacks.HybridEmbeddings()),
        questions=hybrid.QUESTIONS[:20],
        judge=hybrid.judge,
        cross_encoder=stacks.Cosine(),
        index=index,
        indexes=[index, stacks.llama_index()],
        pipeline=stacks.haystack_hybrid(stacks.haystack_store()),
    )
    assert [document.page_content for document in names["documents"]] == ON_BREAD
    question = hybrid.QUESTIONS[40]
    assert names["hybrid"].invoke(question)[0].page_content in hybrid.answers(question)
    assert names["compressor"].compress_documents(names["documents"], BREAD)
    for nodes in names["nodes"], names["fusion"].retrieve(BREAD):
        assert [node.text for node in nodes] == ON_BREAD
    result = names["restored"].run(stacks.ask_both(BREAD))
    assert [each.content for each in result["joiner"]["documents"]] == ON_BREAD


def test_docstring_examples():
    modules = [f"taak.{module.name}" for module in pkgutil.iter_modules(taak.__path__)]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["taak", *modules]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 0


def test_every_public_name_has_a_docstring():
    for module in taak, taak.stats:
        for name in module.__all__:
            item = getattr(module, name)
            # A dataclass with no docstring is given its signature for one.
            assert item.__doc__ and not item.__doc__.startswith(f"{name}("), name
