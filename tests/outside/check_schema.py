"""Validates the project's problem files against the JSON Schema, and makes sure that slips fail."""

import json
import sys
import tomllib
from pathlib import Path

from jsonschema import Draft7Validator

schema, root = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")), Path(sys.argv[2])
Draft7Validator.check_schema(schema)
validator = Draft7Validator(schema)

for path in (root / "examples").rglob("*.toml"):
    validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))

manual = (root / "docs/problem-file.md").read_text(encoding="utf-8")
whole, *parts = (block.split("```")[0] for block in manual.split("```toml\n")[1:])
for part in parts:
    validator.validate(tomllib.loads(whole) | tomllib.loads(part))

for right, wrong in [
    ("poisson", "poison"),
    ('"stress"', '"strss"'),
    ("steps = 100", "steps = 0"),
    ("format = 1", "format = 2"),
    ('fix = "y"', 'fix = "z"'),
    ("{ y = -1 }", "-1"),
    ("[control]", "[method]\nenrichment = 3\n[control]"),
]:
    assert right in whole and not validator.is_valid(tomllib.loads(whole.replace(right, wrong))), (
        wrong
    )
