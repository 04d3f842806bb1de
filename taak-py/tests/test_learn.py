import html
import pickle
import shelve
import subprocess
import sys
from types import SimpleNamespace

import pytest
import taak
from hybrid import QUESTIONS, SMALL_TALK, answers, by_keyword, by_vector, judge

BOTH = {"retrievers": [by_keyword, by_vector], "direction": ["similarity", "distance"]}
SEEN, UNSEEN = QUESTIONS[:45], QUESTIONS[45:]


def learn(judge=judge, **options):
    return taak.learn(**BOTH | {"questions": SEEN, "judge": judge, "calls": 300} | options)


def kept(question, policy):
    lists = [by_keyword(question), by_vector(question)]
    fused = taak.fuse(lists, key=lambda hit: hit[2], direction=list(policy.directions))
    return sorted(hit.item[1] for hit in fused.select(policy))


class Counting(list):
    def __call__(self, prompt):
        self.append(prompt)
        return judge(prompt)


def test_a_judge_alone_teaches_a_policy_that_serves_new_questions():
    asked = Counting()
    learned = learn(asked)
    assert len(asked) == len(learned.judgements) == sum(learned.spread) == 300
    assert learned.report.estimated
    for question in UNSEEN:
        assert kept(question, learned.policy) == sorted(answers(question))
    assert pickle.loads(pickle.dumps(learned)) == learned


def test_one_retriever_gives_a_policy_for_plain_scores():
    policy = learn(retrievers=by_vector, direction="distance", abstain=0.1).policy
    distances = [[hit[2] for hit in by_vector(question)] for question in (UNSEEN[2], SMALL_TALK)]
    assert taak.cut(distances[0], policy).k == len(answers(UNSEEN[2]))
    assert taak.cut(distances[1], policy).reason == "abstained"


def test_the_report_prints_and_shows_in_a_notebook():
    learned = learn(target="match:10", cost="words")
    answer = str(learned).splitlines()[-1]
    assert "your top 10" in answer and learned.report.saving.cost_share < 1
    assert "<svg" in learned.report.html and "your top 10" in learned.report.html
    assert html.escape(learned.report.html) in learned._repr_html_()


def test_the_seed_decides_and_threads_and_reply_objects_do_not():
    wrapped = learn(lambda prompt: SimpleNamespace(text=judge(prompt)), concurrency=4)
    assert wrapped == learn() != learn(seed=1)


def test_a_cache_lets_an_interrupted_run_go_on(tmp_path):
    asked = Counting()

    def failing(prompt):
        if len(asked) == 100:
            raise ConnectionError
        return asked(prompt)

    with shelve.open(str(tmp_path / "replies")) as cache:
        with pytest.raises(ConnectionError):
            learn(failing, cache=cache)
        assert learn(asked, cache=cache, concurrency=2) == learn()
    assert len(asked) == 300


def test_an_unreadable_reply_is_a_counted_failure_and_never_a_zero():
    replies = iter(range(300))
    with pytest.warns(taak.TaakWarning):
        learned = learn(lambda prompt: judge(prompt) if next(replies) % 4 else "I cannot say.")
    assert (learned.failed, sum(learned.spread)) == (75, 225)
    assert [each.grade for each in learned.judgements[::4]] == [None] * 75


def test_a_judge_that_calls_everything_relevant_gets_a_warning():
    with pytest.warns(taak.TaakWarning, match="relevant"):
        learn(lambda prompt: "0" if len(prompt) % 30 == 0 else "3")


def test_the_prompt_can_be_replaced():
    asked = Counting()
    learn(asked, prompt="Q: {question} P: {passage}")
    assert all(prompt.startswith('Q: "topic') for prompt in asked)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "best"}, "target"),
        ({"target": "recall:0.8"}, "no recall can be guaranteed"),
        ({"questions": QUESTIONS[:2]}, "at least"),
        ({"questions": QUESTIONS[0]}, "a list of questions"),
        ({"abstain": 0.001}, "queries"),
        ({"prompt": "{question}"}, "passage"),
        ({"direction": None}, "set `direction` to `distance`"),
        ({"cost": "tokens"}, "`cost`"),
        ({"min_grade": 4}, "`min_grade`"),
        ({"calls": 0}, "calls"),
    ],
)
def test_what_cannot_work_is_refused_before_the_judge_is_called(options, message):
    with pytest.raises(ValueError, match=message):
        learn(lambda prompt: pytest.fail("the judge was called"), **options)


def test_it_needs_no_other_package():
    program = "import sys, taak; assert not {'numpy', 'pydantic'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
