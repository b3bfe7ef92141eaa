"""The examples of the manual. A comment after a print() gives what it prints."""
import os
import re

import pytest
from conftest import MODELS, ROOT


@pytest.mark.parametrize("page", ["doc/python.md", "doc/programmes.md", "doc/data-networks.md",
                                  "README.md"])
def test_the_examples_print_what_they_say(page, capsys):
    os.symlink(MODELS, "models")
    examples = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)
    if not examples:
        pytest.skip(f"{page} has no example")
    names = {}
    for example in examples:
        if "pyomo" in example:  # tests/cli/from_pyomo.sh runs it
            continue
        if "networkx" in example:
            pytest.importorskip("networkx")
        exec(example, names)
        printed = capsys.readouterr().out.splitlines()
        promised = re.findall(r"^print\(.*\) +# (.*)$", example, re.M)
        assert [line for line in printed if line in promised] == promised
