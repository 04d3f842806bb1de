use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use taak_rag::metrics::{Evaluation, LabelledQuery, Quality, RecallBase};
use taak_rag::policy::{All, Relative, Top};
use taak_rag::{Direction, Error, Missing, Truncator};

/// Falling scores, with `x` for each relevant result.
fn labelled(marks: &str) -> LabelledQuery {
    let relevant: Vec<bool> = marks.chars().map(|mark| mark == 'x').collect();
    let scores: Vec<f64> = (0..marks.len()).map(|rank| -(rank as f64)).collect();
    LabelledQuery::new(&scores, &relevant).unwrap()
}

fn evaluate(queries: &[LabelledQuery]) -> Evaluation {
    Evaluation::new(queries, &Truncator::default(), RecallBase::Pool).unwrap()
}

#[test]
fn f32_scores_are_measured_as_they_are_cut() {
    let cases = [
        (
            Truncator::new(Relative::new(0.0).unwrap()).floor(0.7),
            [0.9_f32, 0.7, 0.1],
        ),
        (
            Truncator::new(Relative::default()),
            [1.0_f32.next_up(), 1.0, 1.0],
        ),
    ];
    for ((truncator, scores), k) in cases.into_iter().zip([2, 3]) {
        let queries = [LabelledQuery::new(&scores, &[true; 3]).unwrap()];
        let evaluation = Evaluation::new(&queries, &truncator, RecallBase::Pool).unwrap();
        let outcome = evaluation.measure(truncator.policy()).unwrap();
        assert_eq!(outcome.queries()[0].k(), k);
        assert_eq!(truncator.cut(&scores).unwrap().k(), k);
    }
}

/// Six unsorted queries of 30 results, each with 40 judged documents.
fn scattered_queries() -> Vec<LabelledQuery> {
    let query = |q: u32| {
        let score = |d: u32| (d * 37 + q * 11) % 101;
        let is_relevant = |d: u32| (d * 7 + q) % (q + 3) == 1 || score(d) > 90;
        let scores: Vec<f64> = (0..30).map(|d| f64::from(score(d))).collect();
        let relevant: Vec<bool> = (0..30).map(is_relevant).collect();
        let judged = (0..40).filter(|&d| is_relevant(d)).count();
        let grade = |d| i64::from(is_relevant(d)) * i64::from(1 + d % 3);
        let grades: Vec<i64> = (0..40).map(grade).collect();
        let query = LabelledQuery::new(&scores, &relevant)?.judged_relevant(judged)?;
        query.with_grades(&grades[..30], &grades)
    };
    (0..6).map(|q| query(q).unwrap()).collect()
}

/// The expected values are from `data/trec_eval.py`.
#[test]
fn measures_match_trec_eval() {
    let table = [
        (
            RecallBase::Judged,
            [0.633_333_333_333, 0.393_75, 0.463_707_534_296],
            [0.425_925_925_926, 0.4625, 0.424_521_484_707],
        ),
        (
            RecallBase::Pool,
            [0.633_333_333_333, 0.512_716_450_216, 0.540_397_102_897],
            [0.425_925_925_926, 0.600_288_600_289, 0.478_431_372_549],
        ),
    ];
    for (base, top, relative) in table {
        let evaluation = Evaluation::new(&scattered_queries(), &Truncator::default(), base);
        let evaluation = evaluation.unwrap();
        for (outcome, expected, ndcg) in [
            (evaluation.measure(Top::new(5)), top, 0.540_743_215_033),
            (
                evaluation.measure(Relative::new(0.7).unwrap()),
                relative,
                0.588_174_611_709,
            ),
        ] {
            let outcome = outcome.unwrap();
            let measured = [outcome.precision(), outcome.recall(), outcome.f1()];
            assert_abs_diff_eq!(measured[..], expected[..], epsilon = 1e-11);
            assert_abs_diff_eq!(outcome.ndcg().unwrap(), ndcg, epsilon = 1e-11);
        }
    }
}

#[test]
fn without_grades_a_relevant_result_gains_one() {
    let evaluation = evaluate(&[labelled("..x.").judged_relevant(2).unwrap()]);
    let ideal = 1.0 + 1.0 / 3_f64.log2();
    assert_abs_diff_eq!(evaluation.keep_all().ndcg().unwrap(), 0.5 / ideal);
    assert_eq!(evaluation.fixed(2).ndcg(), Some(0.0));
}

#[test]
fn cost_is_compared_with_the_fixed_k_of_the_same_recall() {
    // A fixed 1, 2 and 3 recall 1/2, 1/2 and 1, at costs of 10, 30 and 70.
    let costing = |marks| {
        labelled(marks)
            .with_costs(&[10.0, 20.0, 40.0, 80.0])
            .unwrap()
    };
    let evaluation = evaluate(&[costing("x..."), costing("..x.")]);
    let relative = |outcome| evaluation.relative_cost(&outcome);
    assert_eq!(relative(evaluation.oracle()), Some(40.0 / 70.0));
    assert_eq!(relative(evaluation.fixed(2)), Some(3.0));
    assert_eq!(relative(evaluation.fixed(0)), None);

    // Keeping 1 and 2 recalls 3/4, halfway between a fixed 1 and a fixed 2, which cost 5 and 7.
    let query = |scores: [f64; 3]| LabelledQuery::new(&scores, &[true, true, false]).unwrap();
    let [first, second] = [
        ([1.0, 0.1, 0.0], [8.0, 3.0, 1.0]),
        ([1.0, 0.9, 0.0], [2.0, 1.0, 1.0]),
    ]
    .map(|(scores, costs)| query(scores).with_costs(&costs).unwrap());
    let evaluation = evaluate(&[first, second]);
    let outcome = evaluation.measure(Relative::default()).unwrap();
    assert_eq!(evaluation.relative_cost(&outcome), Some(5.5 / 6.0));
}

#[test]
fn the_oracle_takes_the_first_of_equal_cuts() {
    // F1 is 2/3 both at 1 and at 4.
    let evaluation = evaluate(&[labelled("x..x."), labelled(".xx..")]);
    let ks: Vec<_> = evaluation
        .oracle()
        .queries()
        .iter()
        .map(Quality::k)
        .collect();
    assert_eq!(ks, [1, 3]);

    let top_two = evaluation.fixed(2);
    assert_eq!(top_two.diff_k(), 1.0);
    let oracle_f1 = (2.0 / 3.0 + 0.8) / 2.0;
    assert_abs_diff_eq!(top_two.delta_f1(), oracle_f1 - 0.5, epsilon = 1e-12);
}

#[test]
fn a_query_with_nothing_in_the_pool_counts_only_against_all_judged() {
    let queries = [labelled("..x"), labelled("x.."), labelled("...")];
    let shallow = Truncator::default().depth(2);
    let pool = Evaluation::new(&queries, &shallow, RecallBase::Pool).unwrap();
    assert_eq!(pool.positions().collect::<Vec<_>>(), [1]);
    assert_eq!((pool.left_out(), pool.keep_all().recall()), (2, 1.0));

    let judged = Evaluation::new(&queries, &shallow, RecallBase::Judged).unwrap();
    assert_eq!((judged.left_out(), judged.keep_all().recall()), (1, 0.5));
}

#[test]
fn limits_bind_the_policies_and_not_the_references() {
    let capped = Truncator::default().max_k(1);
    let evaluation = Evaluation::new(&[labelled("xxx.")], &capped, RecallBase::Pool).unwrap();
    assert_eq!(evaluation.measure(All).unwrap().mean_k(), 1.0);
    assert_eq!(evaluation.keep_all().mean_k(), 4.0);
    assert_eq!(evaluation.oracle().mean_k(), 3.0);
}

#[test]
fn distances_rank_from_the_lowest_and_missing_scores_not_at_all() {
    let query = LabelledQuery::new(&[0.9, f64::NAN, 0.1], &[false, true, true]).unwrap();
    let reading = Truncator::default().direction(Direction::Distance);
    let reading = reading.missing(Missing::Drop);
    let evaluation = Evaluation::new(&[query], &reading, RecallBase::Pool).unwrap();
    assert_eq!(evaluation.measure(Top::new(1)).unwrap().f1(), 1.0);
}

#[test]
fn errors_say_which_query() {
    let broken = LabelledQuery::new(&[0.5, f64::NAN], &[true, false]).unwrap();
    let evaluate = |queries| Evaluation::new(queries, &Truncator::default(), RecallBase::Pool);
    let queries = [labelled("x."), broken];
    let error = evaluate(&queries).unwrap_err();
    assert!(matches!(error, Error::InQuery { query: 1, .. }), "{error}");
    assert!(matches!(evaluate(&[]), Err(Error::NothingRelevant { .. })));
    assert!(LabelledQuery::new(&[0.5], &[]).is_err());
    assert!(labelled("xx").judged_relevant(1).is_err());
}

#[cfg(feature = "rand")]
#[test]
fn a_policy_that_wins_on_every_other_query_has_a_gain_above_zero() {
    use taak_rag::metrics::Role;

    let few = LabelledQuery::new(&[0.9, 0.3, 0.2, 0.1], &[true, false, false, false]).unwrap();
    let many = LabelledQuery::new(&[0.9, 0.8, 0.7, 0.2], &[true, true, true, false]).unwrap();
    let queries: Vec<_> = [few, many].into_iter().cycle().take(40).collect();
    let comparison = evaluate(&queries).compare([("half", Relative::default())]);
    let comparison = comparison.unwrap();
    let roles: Vec<_> = comparison.rows().iter().map(|row| row.role()).collect();
    let expected = [Role::Policy, Role::BestFixedK, Role::KeepAll, Role::Oracle];
    assert_eq!(roles, expected);

    // Gains of 0 and 0.5 in equal numbers: the standard error is 0.25/√40.
    let gain = comparison.rows()[0].gain();
    let radius = 1.96 * 0.25 / 40_f64.sqrt();
    assert_abs_diff_eq!(gain.estimate(), 0.25, epsilon = 1e-12);
    assert_abs_diff_eq!(gain.lower(), 0.25 - radius, epsilon = 0.013);
    assert_abs_diff_eq!(gain.upper(), 0.25 + radius, epsilon = 0.013);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_best_fixed_k_is_the_first_that_trying_them_all_finds(
        marks in prop::collection::vec("[x.]{0,6}x[x.]{0,6}", 1..6),
    ) {
        let queries: Vec<_> = marks.iter().map(|marks| labelled(marks)).collect();
        let evaluation = evaluate(&queries);
        let f1 = |k| evaluation.fixed(k).f1();
        let highest = (1..15).map(f1).fold(0.0, f64::max);
        let first = (1..15).find(|&k| f1(k) > highest - 1e-9);
        prop_assert_eq!(Some(evaluation.best_fixed_k()), first);
        prop_assert!(evaluation.oracle().f1() >= highest);
    }
}

#[cfg(feature = "answers")]
mod answers {
    use taak_rag::metrics::Answers;

    #[test]
    fn answers_match_whole_words_however_they_are_written() {
        for (answer, text, expected) in [
            ("Port of Spain", "born in PORT-OF-SPAIN.", true),
            ("Lothair", "Lothair's mother", true),
            ("art", "a party", false),
            ("Zürich", "Zurich", true),
            ("Zu\u{308}rich", "ZÜRICH", true),
            ("Straße", "STRASSE", true),
            ("the Beatles", "a Beatles song", true),
            ("Vitamin A", "vitamin C", false),
            ("The The", "the band The The", true),
            ("1,000", "1000 men", true),
            ("308", "1,308 points", false),
            ("5", "3.5 metres", false),
            ("1982", "in June,1982.", true),
            ("1982", "June 4,1982", true),
            ("北京", "他住在北京市", true),
            ("か", "が", false),
            ("?", "any text?", false),
        ] {
            let found = Answers::new([answer]).found_in(text);
            assert_eq!(found, expected, "{answer} in {text}");
        }
    }

    #[test]
    fn an_exact_answer_says_nothing_more() {
        let answers = Answers::new(["Hague", "Den Haag"]);
        assert!(answers.equals(" The Hague."));
        assert!(!answers.equals("near The Hague"));
    }

    #[test]
    fn yes_no_and_empty_answers_are_recognised() {
        assert!(Answers::new(["Yes."]).is_yes_no());
        assert!(!Answers::new(["No Doubt"]).is_yes_no());
        let empty = Answers::new(["", "…"]);
        assert!(empty.is_empty() && !empty.is_yes_no());
    }
}
