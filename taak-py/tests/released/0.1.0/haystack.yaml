components:
  retriever:
    init_parameters:
      document_store:
        init_parameters:
          bm25_algorithm: BM25L
          bm25_parameters: {}
          bm25_tokenization_regex: '[^\W\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff\u3130-\u318f\uac00-\ud7af\u3041-\u3096\u30a1-\u30fa\u30fc\u31f0-\u31ff\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\uff66-\uff9f\uffa0-\uffdc]+|[\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff\u3130-\u318f\uac00-\ud7af\u3041-\u3096\u30a1-\u30fa\u30fc\u31f0-\u31ff\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\uff66-\uff9f\uffa0-\uffdc]'
          embedding_similarity_function: dot_product
          index: 9e6851b6-c344-4982-b280-069f9779b002
          return_embedding: true
          shared: true
          strict_datetime_comparison: false
        type: haystack.document_stores.in_memory.document_store.InMemoryDocumentStore
      filter_policy: replace
      filters: null
      return_embedding: false
      scale_score: false
      top_k: 100
    type: haystack.components.retrievers.in_memory.embedding_retriever.InMemoryEmbeddingRetriever
  selector:
    init_parameters:
      budget: 75.0
      cost_field: tokens
      depth: 30
      direction: similarity
      floor: 0.2
      max_k: 9
      min_k: 1
      missing: drop
      policy: calibrated:version=1,target=f1,depth=30,direction=similarity,queries=60,intercept=-11.679906259214544,score=0.10107332263763583/0.7996235021919262/21.018615505994145,log-rank=0.0/3.4011973816621555/1.1819848853213324,drop=0.0/0.7614781435205507/-2.658887139015802,background=-0.6766439565456821/-0.0785113400543832/-0.27522245354311714,crowd=2.2923667220889494/2.995275511847648/-0.8609161711737943,relevant-weight=1.3
    type: taak.haystack.AdaptiveSelector
connection_type_validation: true
connections:
- receiver: selector.documents
  sender: retriever.documents
max_runs_per_component: 100
metadata: {}
