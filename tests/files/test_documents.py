from decimal import Decimal

import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.documents import parse_document, read_document
from tests.files.samples import save

JSON = '{"name": "Банк Пример", "share": 0.1, "count": 3, "items": [true, null, 1e2]}'
YAML = "name: Банк Пример\nshare: 0.1\ncount: 3\nitems: [true, ~, 1e2]\n"
BOMB = "a0: &a0 [x]\n" + "".join(
    f"a{level + 1}: &a{level + 1} [{f'*a{level},' * 9}]\n" for level in range(9)
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize(
    ("text", "name"),
    [(JSON, "a.json"), (JSON, "a"), (JSON, "a.yml"), (YAML, "a.yaml"), (YAML, "a")],
)
def test_json_and_yaml_give_the_same_exact_values(tmp_path, text, name, encoding):
    document = read_document(save(tmp_path, text.encode(encoding), name))
    items = [True, None, Decimal("1e2")]
    expected = {"name": "Банк Пример", "share": Decimal("0.1"), "count": 3, "items": items}
    assert repr(document) == repr(expected)


@pytest.mark.parametrize("word", ["NO", "on", "yes", "0278", "0123", "1:30", "2026-03-02", ".inf"])
def test_yaml_keeps_as_text_what_only_looks_like_something_else(word):
    assert parse_document(f"{word}: {word}".encode(), "a.yaml") == {word: word}


def test_a_no_break_space_inside_a_text_is_kept():
    assert parse_document("a: 5\xa0%\nb: |\n  c:\xa0d".encode(), "a.yaml") == {
        "a": "5\xa0%",
        "b": "c:\xa0d",
    }


def test_yaml_keys_and_quoted_values_are_text():
    assert parse_document(b"2025: '1'\ntrue: !!str 2", "a.yaml") == {"2025": "1", "true": "2"}


def test_yaml_merges_an_anchor_under_a_mappings_own_keys():
    document = parse_document(b"a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}", "a.yaml")
    assert document["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "a.json",
            '{"a": {"a": 1},\n "\\u0061": 2}',
            "line 2, column 2: the key “a” is given twice",
        ),
        ("a.yaml", "a: 1\nb:\n  c: 1\n  c: 2", "line 4, column 3: the key “c” is given twice"),
        ("a.json", '{"a": 1\n "b": 2}', "line 2, column 2: this is not valid JSON"),
        ("a.json", '{"a": "never', "line 1, column 7: this is not valid JSON"),
        ("a.yaml", "a: 1\n  b: 2", "line 2, column 4: this is not valid YAML"),
        ("a.yaml", "a: 1\nb: \x07", "line 2, column 4: YAML allows no control"),
        ("a.json", '{"a": NaN}', "column 7: NaN is not a number"),
        ("a.json", "[1e999999999]", "more than 100 digits"),
        ("a.yaml", "a: " + "9" * 5000, "more than 100 digits"),
        ("a.yaml", BOMB, "aliases expand"),
        ("a.yaml", "a: &a [*a]", "names no finished anchor"),
        ("a.yaml", "a: !!python/name:os.getcwd", "is not allowed"),
        ("a.yaml", "a: 1\n---\nb: 2", "second document"),
        ("a.yaml", "# nothing", "nothing but comments"),
        ("a.json", " \n", "is empty"),
        ("a.json", '{"a": [1,\n]}', "trailing comma"),
        ("a.json", '// a note\n{"a": 1}', "line 1, column 1: .*allows no comments"),
        ("a.json", "{“a”: 1}", "column 2: .*straight double quotes"),
        ("a.json", '{"a":\xa01}', "column 6: .*no-break"),
        ("a.json", '```json\n{"a": 1}\n```', "line 1, column 1: .*code fence"),
        ("a.yaml", "\n```\na: 1\n```", "line 2, column 1: .*code fence"),
        ("a.yaml", "- a:\xa01\n  b: 2", "line 1, column 5: .*no-break"),
        ("a.yaml", "a:\n\xa0\xa0b: 2", "line 2, column 1: .*no-break"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_and_placed(name, text, message):
    with pytest.raises(InvalidInput, match=message):
        parse_document(text.encode(), name)


@pytest.mark.parametrize("name", ["a.json", "a.yaml"])
def test_a_document_nests_as_deep_as_the_limit_and_no_deeper(name):
    assert str(parse_document(b"[" * 64 + b"]" * 64, name)).count("[") == 64
    with pytest.raises(InvalidInput, match="column 65: it is nested more than 64 deep"):
        parse_document(b"[" * 65 + b"]" * 65, name)


def test_a_huge_or_missing_document_is_refused(tmp_path):
    with pytest.raises(InvalidInput, match="larger than 16 MiB"):
        parse_document(b" " * (limits.DOCUMENT_BYTES + 1), "a.json")
    with pytest.raises(NotFound):
        read_document(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a: [12,0, 12,5]", "12,0 would be read as two numbers"),
        ("é: {2024: 1,8, 2025: 2}", "1,8 would be read as two numbers"),
        ('{"a": [1,200, 1,350]}', "1,200 would be read as two numbers"),
        ("a: [\n  12,0,\n  12,5\n]", "12,0 would be read as two numbers"),
        ('{"a": [\r\n  12,\r\n  12,5\r\n]}', "12,5 would be read as two numbers"),
        ("a: [12,0, 12,5  # the bank's [own]\n]", "12,0 would be read as two numbers"),
        ("я: Per committee #14, kept", "line 1.*#14, kept.* dropped as a comment"),
        ("a: #14 decided", "dropped as a comment"),
        ("\ufeffa: б\r\nb: first\r\n  second #2\r\n", "dropped as a comment"),
    ],
)
def test_what_would_be_read_otherwise_than_it_was_meant_is_refused(content, message):
    with pytest.raises(InvalidInput, match=message):
        parse_document(content.encode(), "in.yaml")


def test_plain_lists_and_real_comments_are_not():
    content = (
        'a: [1,2,3]\nb: [1.5,2.5, 3]\nc: "No #14" #1\nd: text # 14\ne: 3 #2024\nf:\n  #1 later\n'
    )
    assert [*parse_document(content.encode(), "in.yaml").values()] == [
        *([1, 2, 3], [1.5, 2.5, 3], "No #14", "text", 3, None)
    ]


@pytest.mark.parametrize(
    "items", ["1,2,3,\n 4,5,6", "1,2,3,  # a, b\n 4,5,6", "1, 2, 3,  # 1,5\n 4, 5, 6"]
)
def test_a_list_that_is_only_wrapped_has_no_decimal_commas(items):
    assert parse_document(f"[{items}]".encode(), "in.yaml") == [1, 2, 3, 4, 5, 6]
