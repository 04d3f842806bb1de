//! Each format comes out as it went in, less the results that were cut.

use super::{CLIFF, counts, csv, cut, jsonl, refusal, rows, trec};
use crate::support::assert_mentions;

#[test]
fn rows_come_out_in_their_format() {
    let tsv = |count| csv(count).replace(',', "\t");
    for format in [trec, csv, jsonl, tsv] {
        assert_eq!(cut("", format(10)), format(4));
    }
}

#[test]
fn a_named_format_reads_as_the_detected_one_does() {
    assert_eq!(cut("--format trec", trec(10)), trec(4));
    assert_eq!(cut("--format csv", csv(10)), csv(4));
    assert_eq!(cut("--format jsonl", jsonl(10)), jsonl(4));
    assert_mentions(
        &refusal("--format trec", csv(10)),
        ["line 1", "expected a TREC run"],
    );
    assert_mentions(&refusal("--format json", trec(10)), ["line 1", "JSON"]);
}

#[test]
fn bare_numbers_keep_their_spelling_and_their_separator() {
    for separator in [" ", "\t", ",", ", ", ";", "\n"] {
        assert_eq!(
            cut("", CLIFF.join(separator)),
            CLIFF[..4].join(separator) + "\n"
        );
    }
    assert_eq!(cut("--policy top:2", "9E-1 .80 +0.1"), "9E-1 .80\n");
    assert_eq!(cut("--policy top:2", "0,9 0,8 0,1"), "0,9 0,8\n");
    assert_eq!(cut("--policy top:2", "0,9\n0,8\n0,1"), "0,9\n0,8\n");
    assert_eq!(
        cut("--policy top:2", "score\n0.9\n0.8\n0.1"),
        "score\n0.9\n0.8\n"
    );
}

#[test]
fn each_line_of_several_numbers_is_a_query() {
    assert_eq!(
        counts("--policy top:2", ".9 .8 .1\n\n.7 .2\n.5\n"),
        "1:2/3 2:2/2 3:1/1"
    );
    assert_eq!(cut("--floor 0.8", ".3 .2\n.9 .1\n"), "\n.9\n");
}

#[test]
fn ids_come_out_exactly_as_they_went_in() {
    for id in [
        "007",
        "1e5",
        "NaN",
        "123456789012345678901234567890",
        "#3",
        "</text><script>",
    ] {
        for input in [
            format!("{id} Q0 {id} 1 0.5 run\n"),
            format!("query,doc,score\n{id},{id},0.5\n"),
            format!("{{\"query\": \"{id}\", \"id\": \"{id}\", \"score\": 0.5}}\n"),
        ] {
            assert_eq!(cut("", input.clone()), input);
            assert_eq!(counts("", input), format!("{id}:1/1"));
        }
    }
    for id in ["1e5", "1.50", "123456789012345678901234567890"] {
        let input = format!("{{\"query\": {id}, \"id\": {id}, \"score\": 0.5}}\n");
        assert_eq!(cut("", input.clone()), input);
        assert_eq!(counts("", input), format!("{id}:1/1"));
    }
    assert_eq!(
        counts("", "7 Q0 a 1 0.5 run\n007 Q0 a 1 0.5 run\n"),
        "7:1/1 007:1/1"
    );
}

#[test]
fn a_row_whose_query_begins_with_a_hash_is_no_comment() {
    let run = "# made by hand\n#1 Q0 a 1 0.5 run\n# q Q0 b 2 0.4 run\n#2 Q0 a 1 0.5 run\n";
    assert_eq!(counts("", run), "#1:1/1 #2:1/1");
}

#[test]
fn a_repeated_document_is_left_alone() {
    let run = "q Q0 a 1 0.9 run\nq Q0 a 2 0.8 run\n";
    assert_eq!(cut("--policy all", run), run);
}

#[test]
fn trec_runs_in_other_dialects_give_the_same_cuts() {
    let dialects: [fn(&str, usize, &str) -> String; 7] = [
        |query, rank, score| format!("{query}\tQ0\td{rank}\t{rank}\t{score}\trun"),
        |query, rank, score| format!("{query} Q0 d{rank} {} {score} run", rank - 1),
        |query, rank, score| format!("{query} 0 d{rank} 0 {score} run"),
        |query, rank, score| format!("  {query}   q0  d{rank}  {rank}  {score}  run  "),
        |query, rank, score| format!("{query} Q0 d{rank} {rank} {score}"),
        |query, rank, score| format!("{query}\tQ0\tthe d{rank}\t{rank}\t{score}\trun"),
        |query, rank, score| format!("{query};Q0;d{rank};{rank};{};run", score.replace('.', ",")),
    ];
    for dialect in dialects {
        assert_eq!(cut("", rows(10, dialect)), rows(4, dialect));
    }
    assert_eq!(
        counts("--policy top:1", "1 0 11 1 0.9 7\n1 0 12 2 0.5 7\n"),
        "1:1/2"
    );
}

#[test]
fn quoted_fields_hold_delimiters_quotes_and_line_ends() {
    let kept = "text,query,score\n\"a, \"\"b\"\"\r\n\nq9,q9,0.99\",\"q\",\"0.9\"\n";
    let table = format!("{kept}5\" disk,q,0.1\n");
    assert_eq!(cut("--policy top:1", table.clone()), kept);
    assert_eq!(counts("--policy top:1", table), "q:1/2");
}

#[test]
fn columns_can_be_named_or_numbered() {
    let table = "need,page,bm25\na,x,3\na,y,1\nb,x,2\n";
    assert_mentions(
        &refusal("", table),
        ["line 1", "need,page,bm25", "--score-field"],
    );
    assert_eq!(
        counts(
            "--policy top:1 --score-field bm25 --query-field need",
            table
        ),
        "a:1/2 b:1/1"
    );
    assert_mentions(
        &refusal("--score-field bm25 --query-field q", table),
        ["--query-field", "\"need\""],
    );

    let headerless = "1\t70\t1\t25.5\n1\t71\t2\t20.5\n2\t70\t1\t9.5\n";
    assert_mentions(
        &refusal("", headerless),
        ["no header", "--score-field 4", "--format numbers"],
    );
    assert_eq!(
        counts("--policy top:1 --score-field 4 --query-field 1", headerless),
        "1:1/2 2:1/1"
    );
}

#[test]
fn a_column_that_only_looks_like_the_query_can_be_ignored() {
    let table = "question,score\nWhy?,0.9\nHow?,0.1\n";
    assert_eq!(counts("--policy top:1", table), "Why?:1/1 How?:1/1");
    assert_eq!(counts("--policy top:1 --query-field=", table), "1:1/2");
}

#[test]
fn a_doubtful_score_column_is_not_guessed() {
    let two = "query,bm25_score,dense_score\nq,1,2\n";
    assert_mentions(
        &refusal("", two),
        ["bm25_score", "dense_score", "--score-field"],
    );

    let both = "score,distance\n0.9,0.1\n0.1,0.9\n";
    assert_eq!(
        cut("--policy top:1 --scores distance", both),
        cut("--policy top:1", both)
    );

    let distances = "id,distance\nnear,0.1\nfar,0.9\n";
    assert_mentions(&refusal("", distances), ["--scores distance"]);
    assert_eq!(
        cut("--policy top:1 --scores distance", distances),
        "id,distance\nnear,0.1\n"
    );
}

#[test]
fn an_input_with_no_results_gives_none() {
    assert_eq!(cut("", ""), "");
    assert_eq!(cut("--summary", "\n \n# nothing\n"), "");
    assert_eq!(cut("", "query,doc,score\n"), "query,doc,score\n");
    assert_eq!(counts("", "[]"), "1:0/0");
}

#[test]
fn a_bad_row_is_reported_with_its_line_even_if_it_is_the_first() {
    for (input, words) in [
        (
            "q Q0 a 1 high run\nq Q0 b 2 0.5 run\n",
            ["line 1", "\"high\" is not a number"],
        ),
        ("q Q0 a 1\nq Q0 b 2 0.5 run\n", ["line 1", "q Q0 a 1"]),
        (
            "q Q0 a 1 0.9 run\n\nq Q0 b c 2 0.5 run\n",
            ["line 3", "7 fields"],
        ),
        (
            "query,doc,score\nq,a,0.9\nq,b,0,5\n",
            ["line 3", "4 fields"],
        ),
        (
            "query,doc,score\nq,a,0.9\n,b,0.5\n",
            ["line 3", "the query is empty"],
        ),
        (
            "query,doc,score\nq,\"a\nb\",0.9\nq,c,#DIV/0!\n",
            ["line 4", "#DIV/0!"],
        ),
        ("query,doc,score\nq,a,\"1,234\"\n", ["line 2", "ambiguous"]),
        (".9 high .7", ["line 1", "\"high\" is not a number"]),
        ("0.9\n#VALUE!\n0.7\n", ["line 2", "#VALUE!"]),
        ("0.9x\n0.8\n0.7\n", ["line 1", "0.9x"]),
    ] {
        assert_mentions(&refusal("", input), words);
    }
}
