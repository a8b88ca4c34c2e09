"""Teaches papermill to write parameters in Go. "walkbook install --papermill" installs this module."""

import json
import math
import pathlib
import sys
import sysconfig

from papermill.translators import Translator, papermill_translators


class GoTranslator(Translator):
    """Assigns to the variables of the parameters cell, so that each keeps its type."""

    @classmethod
    def comment(cls, text):
        return f"// {text}"

    @classmethod
    def translate_none(cls, value):
        return "nil"

    @classmethod
    def translate_escaped_str(cls, value):
        return json.dumps(str(value), ensure_ascii=False)

    @classmethod
    def translate_float(cls, value):
        if math.isnan(value):
            return "math.NaN()"
        return f"math.Inf({math.copysign(1, value):.0f})" if math.isinf(value) else repr(value)

    @classmethod
    def codify(cls, parameters, comment="Parameters"):
        lines = [cls.comment(comment)]
        for name, value in parameters.items():
            if isinstance(value, list):
                items = "".join(", " + cls.translate(item) for item in value)
                lines.append(f"{name} = append({name}[:0:0]{items})")
            elif isinstance(value, dict):
                lines.append(f"clear({name})")
                lines += [f"{name}[{cls.translate(key)}] = {cls.translate(item)}" for key, item in value.items()]
            else:
                lines.append(f"{name} = {cls.translate(value)}")
        return "\n".join(lines) + "\n"


papermill_translators.register("walkbook", GoTranslator)


def __getattr__(name):
    """papermill loads plugins only for engines and storage, so this module offers its usual engine again."""
    if name != "Engine":
        raise AttributeError(name)
    from papermill.engines import NBClientEngine

    return NBClientEngine


def install(source):
    """Writes this module as a package that pip can list and uninstall."""
    info = "walkbook_papermill-1.dist-info/"
    files = {
        "walkbook_papermill.py": source,
        info + "METADATA": "Metadata-Version: 2.1\nName: walkbook-papermill\nVersion: 1\n",
        info + "entry_points.txt": "[papermill.engine]\nwalkbook = walkbook_papermill:Engine\n",
    }
    files[info + "RECORD"] = "".join(f"{name},,\n" for name in [*files, info + "RECORD"])
    folder = pathlib.Path(sysconfig.get_path("purelib"))
    (folder / info).mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    print("Installed papermill's translator for Go in", folder)


if __name__ == "__main__":
    install(sys.stdin.read())
