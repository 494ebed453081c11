import gettext
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from babel.messages.pofile import read_po

ROOT = Path(__file__).resolve().parent.parent
CATALOG = Path("locale/id/LC_MESSAGES/django.po")
PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?[-#0-9.]*[sdifr]|\{\w*\}|</?\w+")
NOT_SOURCE = shutil.ignore_patterns(".*", "__pycache__", "data", "docs", "tests")
HINT = "Run scripts/translations and fill in the .po file."


def update_catalog(root):
    env = {**os.environ, "PYTHON_WITH_DJANGO": sys.executable}
    return subprocess.run([root / "scripts/translations"], env=env, capture_output=True, text=True)


def compiled(root):
    with (root / CATALOG).with_suffix(".mo").open("rb") as file:
        return {text: said for text, said in vars(gettext.GNUTranslations(file))["_catalog"].items() if text}


def test_every_string_has_a_compiled_indonesian_translation(tmp_path):
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=NOT_SOURCE)
    (copy / CATALOG).with_suffix(".mo").unlink()
    done = update_catalog(copy)
    assert (done.returncode, done.stderr) == (0, ""), HINT
    assert compiled(copy) == compiled(ROOT), HINT


def test_translations_keep_their_placeholders_and_tags():
    def last_form(text):
        return text if isinstance(text, str) else text[-1]

    with (ROOT / CATALOG).open("rb") as file:
        pairs = [(last_form(each.id), last_form(each.string)) for each in read_po(file) if each.id]
    assert len(pairs) > 1000
    for original, translated in pairs:
        assert sorted(PLACEHOLDER.findall(translated)) == sorted(PLACEHOLDER.findall(original)), original


def test_a_new_string_is_reported_even_if_it_resembles_an_old_one(tmp_path):
    for folder in ("scripts", "locale"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "shop.py").write_text('_("Page not found!")\n_("Page not found")\n')
    (tmp_path / "page.html").write_text('<a title="{% translate "Pay the baker" %}">')
    done = update_catalog(tmp_path)
    assert done.returncode == 1
    assert re.findall('msgid "(.+)"', done.stderr) == ["Page not found!", "Pay the baker"]
