"""JSON Schemas of scenarios and configs, for editors: python -m refurbq.study.json_schema FOLDER"""

import json
import sys
from pathlib import Path
from typing import Any

from refurbq.files import write_text
from refurbq.scenario.schema import Scenario
from refurbq.study.config import Config


def schemas() -> dict[str, str]:
    """Each schema's text, by its file name."""
    config = Config.model_json_schema()
    # A config that extends another need not repeat its keys.
    for section in (config, *config["$defs"].values()):
        section.pop("required", None)
    both: dict[str, Any] = {"scenario.json": Scenario.model_json_schema(), "config.json": config}
    return {name: json.dumps(s, indent=2, ensure_ascii=False) + "\n" for name, s in both.items()}


if __name__ == "__main__":
    for name, text in schemas().items():
        write_text(Path(sys.argv[1], name), text)
