"""JSON Schemas of scenarios and configs, for editors: python -m refurbq.schemas FOLDER

An editor guesses each value's type where the loader reads text, so the models' own schemas are
widened to the spellings that the loader takes.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from refurbq.files import write_text
from refurbq.inputs.parsing import limits
from refurbq.inputs.parsing.fields import NUMBER_AS_TEXT, any_case
from refurbq.inputs.scenario.schema import Scenario
from refurbq.studies.config import Config

_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_AS_TEXT = {
    "number": rf"^\s*{NUMBER_AS_TEXT}\s*$",
    "integer": r"^\s*\+?\d[\d_]*([.,\s'’]\d{3})*(\.0*|(\.\d*)?[eE]\+?\d+)?\s*$",
}


def schemas() -> dict[str, str]:
    """Each schema's text, by its file name."""
    whole, part = (
        _walked(Config.model_json_schema(ref_template=f"#/$defs/{prefix}{{model}}"), _spelt)
        for prefix in ("", "Partial")
    )
    whole["anyOf"] = [{"required": ["experiments"]}, {"required": ["robustness"]}]
    part = _walked(part, _optional)
    sections = whole.pop("$defs") | {f"Partial{k}": v for k, v in part.pop("$defs").items()}
    config = {"if": {"required": ["extends"]}, "then": part, "else": whole, "$defs": sections}
    scenario = _walked(Scenario.model_json_schema(), _spelt)
    implied = {"required": ["today"], "properties": {"today": {"required": ["refurbished_sales"]}}}
    stated = [
        {"required": [key], "properties": {key: {"not": {"type": "null"}}}}
        for key in ("willingness_to_pay", "refurbished_demand")
    ]
    scenario["anyOf"] = [implied, {"properties": {"market": {"anyOf": stated}}}]
    scenario["allOf"] = _work_of_grades()
    both = {"scenario.json": scenario, "config.json": config}
    return {name: json.dumps(s, indent=1, ensure_ascii=False) + "\n" for name, s in both.items()}


def _work_of_grades() -> list[dict[str, Any]]:
    """A grade states its cost, and without a contractor its time, unless it is ruled out."""

    def given(*keys: str) -> dict[str, Any]:
        not_null = {"not": {"type": "null"}}
        return {"required": list(keys), "properties": dict.fromkeys(keys, not_null)}

    def every_grade_gives(*keys: str) -> dict[str, Any]:
        says_no = {"enum": [False, "no", "No", "NO", "false"]}
        ruled_out = {"required": ["refurbish"], "properties": {"refurbish": says_no}}
        return {"properties": {"grades": {"items": {"anyOf": [ruled_out, given(*keys)]}}}}

    shop = {"required": ["refurbishing"], "properties": {"refurbishing": given("turnaround")}}
    has_contractor = {"properties": {"stations": shop}}
    return [
        every_grade_gives("refurbish_cost"),
        {"anyOf": [has_contractor, every_grade_gives("refurbish_time", "refurbish_scv")]},
    ]


def _walked(node: Any, change: Callable[[dict[str, Any]], dict[str, Any]]) -> Any:
    if isinstance(node, dict):
        return change({key: _walked(value, change) for key, value in node.items()})
    return [_walked(item, change) for item in node] if isinstance(node, list) else node


def _spelt(node: dict[str, Any]) -> dict[str, Any]:
    node.pop("title", None)
    if isinstance(description := node.get("description"), str):  # the rest is for `help`
        node["description"] = description.partition("\n\n")[0]
    node |= {_BOUNDS[key]: node.pop(key) for key in list(node) if key in _BOUNDS}
    kind = node.get("type")
    if kind in ("number", "integer"):
        text = {"type": [kind, "string"], "pattern": _AS_TEXT[kind]}
        return {"maximum": limits.MAGNITUDE} | text | node | {"type": text["type"]}
    if kind == "string" and "enum" in node:
        words = node.pop("enum")
        return node | {"anyOf": [{"enum": words}, {"pattern": any_case(*words)}]}
    if kind == "string" and "pattern" not in node:
        return node | {"type": ["string", "number", "boolean"]}
    return node


def _optional(node: dict[str, Any]) -> dict[str, Any]:
    """A config that extends another may leave any key out, or remove it with null."""
    if node.get("type") != "object":
        return node
    node.pop("required", None)
    for key, value in node.get("properties", {}).items():
        node["properties"][key] = {"anyOf": [value, {"type": "null"}]}
    if isinstance(others := node.get("additionalProperties"), dict):
        node["additionalProperties"] = {"anyOf": [others, {"type": "null"}]}
    return node


if __name__ == "__main__":
    for name, text in schemas().items():
        write_text(Path(sys.argv[1], name), text)
