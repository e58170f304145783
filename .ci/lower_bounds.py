"""Print a pin at the lower bound of each requirement in pyproject.toml.

python .ci/lower_bounds.py core decode    # `core` stands for the direct dependencies; any other name is an extra
"""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
groups = {"core": project["dependencies"], **project["optional-dependencies"]}
for group in sys.argv[1:]:
    for requirement in groups[group]:
        if not (bounded := re.fullmatch(r"([\w.\[\],-]+)>=([\w.]+)(;.*)?", requirement)):
            sys.exit(f"{requirement} must have a lower bound, and no other.")
        print(f"{bounded[1]}=={bounded[2]}{bounded[3] or ''}")
