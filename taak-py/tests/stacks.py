"""The corpus in each framework's own stores."""

import hybrid
import numpy as np
from corpus import PASSAGES, embed, metadata
from haystack import Document, Pipeline
from haystack.components.retrievers.in_memory import (
    InMemoryBM25Retriever,
    InMemoryEmbeddingRetriever,
)
from haystack.document_stores.in_memory import InMemoryDocumentStore
from langchain_core.cross_encoders import BaseCrossEncoder
from langchain_core.embeddings import Embeddings
from langchain_core.vectorstores import InMemoryVectorStore
from llama_index.core import Settings, StorageContext, VectorStoreIndex
from llama_index.core.embeddings import BaseEmbedding
from llama_index.core.llms import MockLLM
from llama_index.core.schema import TextNode


class LangChainEmbeddings(Embeddings):
    def embed_query(self, text):
        return embed(text)

    def embed_documents(self, texts):
        return [embed(text) for text in texts]


class HybridEmbeddings(Embeddings):
    embed_query = staticmethod(hybrid.embed)

    def embed_documents(self, texts):
        return [hybrid.embed(text) for text in texts]


class Cosine(BaseCrossEncoder):
    def score(self, text_pairs):
        return [np.dot(embed(query), embed(text)) for query, text in text_pairs]


def langchain_store(kind=InMemoryVectorStore, **options):
    metadatas = [metadata(text) for text in PASSAGES]
    return kind.from_texts(PASSAGES, LangChainEmbeddings(), metadatas, **options)


class LlamaEmbedding(BaseEmbedding):
    def _get_text_embedding(self, text):
        return embed(text)

    def _get_query_embedding(self, query):
        return embed(query)

    async def _aget_query_embedding(self, query):
        return embed(query)


def llama_nodes():
    # The default model and tokenizer would go to the network.
    Settings.llm = MockLLM()
    Settings.tokenizer = str.split
    return [
        TextNode(text=text, embedding=embed(text), metadata=metadata(text)) for text in PASSAGES
    ]


def llama_index(store=None):
    storage = StorageContext.from_defaults(vector_store=store)
    return VectorStoreIndex(llama_nodes(), embed_model=LlamaEmbedding(), storage_context=storage)


def haystack_store():
    store = InMemoryDocumentStore()
    store.write_documents(
        [Document(content=text, embedding=embed(text), meta=metadata(text)) for text in PASSAGES]
    )
    return store


def haystack_pipeline(retriever=InMemoryBM25Retriever):
    pipeline = Pipeline()
    pipeline.add_component("retriever", retriever(haystack_store(), top_k=100))
    return pipeline


def haystack_hybrid(store):
    pipeline = Pipeline()
    pipeline.add_component("keyword_retriever", InMemoryBM25Retriever(store, top_k=100))
    pipeline.add_component("vector_retriever", InMemoryEmbeddingRetriever(store, top_k=100))
    return pipeline


def ask_both(query, embed=embed):
    vector = {"query_embedding": embed(query)}
    return {"keyword_retriever": {"query": query}, "vector_retriever": vector}
