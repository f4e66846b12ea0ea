"""JSON and YAML that would overflow the stack or fill memory."""

import json

import pytest
import yaml

from synthplants.runtime.parsing import MAX_JSON_DEPTH, MAX_YAML_DEPTH, TooLarge, parse_json, parse_yaml

NESTINGS = [lambda depth: "[" * depth + "]" * depth, lambda depth: '{"a": ' * depth + "1" + "}" * depth]


@pytest.mark.parametrize("nested", NESTINGS)
@pytest.mark.parametrize(("parse", "limit"), [(parse_json, MAX_JSON_DEPTH), (parse_yaml, MAX_YAML_DEPTH)])
def test_the_limit_of_depth_is_exact(parse, limit, nested):
    assert parse(nested(limit)) == parse(nested(limit).encode()) == json.loads(nested(limit))
    for depth in (limit + 1, 900, 100_000):
        with pytest.raises(TooLarge, match=f"more than {limit} levels"):
            parse(nested(depth))


def test_brackets_in_text_are_no_nesting():
    text = json.dumps({"name": '"[{' * 500})
    assert parse_json(text) == parse_yaml(text) == json.loads(text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("".join(" " * k + "a:\n" for k in range(200)), "levels deep"),
        ("- " * 2000 + "a", "levels deep"),
        ("a0: &a0 1\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}]\n" for k in range(50)), "levels deep"),
        ("a0: &a0 1\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k},' * 9}]\n" for k in range(20)), "aliases stand for"),
        ("a: &a [*a]", "inside itself"),
    ],
    ids=["indents", "dashes", "chain of aliases", "aliases that multiply", "loop"],
)
def test_other_ways_to_nest_yaml(text, reason):
    with pytest.raises(TooLarge, match=reason):
        parse_yaml(text)


def test_usual_aliases_work_and_bad_syntax_is_a_value_error():
    text = "a: &base {x: [1, 2]}\nb: {<<: *base, y: 3}\nc: [*base, *base]"
    assert parse_yaml(text) == yaml.safe_load(text)
    for parse in (parse_json, parse_yaml):
        with pytest.raises(ValueError, match="line 1"):
            parse("[1, }")
