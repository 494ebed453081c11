import pytest

from scripts.catalogs import PO_FILE, problems, read_catalog, sources_by_owner, update

SOURCES = sources_by_owner()


@pytest.mark.parametrize("owner", SOURCES, ids=lambda owner: owner.name)
def test_every_string_has_a_compiled_indonesian_translation(owner):
    assert list(problems(owner, SOURCES[owner])) == [], "Run scripts/translations and fill in the .po file."


def test_catalogs_agree():
    """Django merges them, so of two translations of one string only one would ever show."""
    seen = {}
    for owner in SOURCES:
        for message in read_catalog(owner):
            if message.id:
                assert seen.setdefault((message.context, message.id), message.string) == message.string
    assert seen


def test_each_kind_of_mistake_is_reported(tmp_path):
    shop = tmp_path / "shop"
    shop.mkdir()
    (shop / "__init__.py").write_text('_("Hello %(name)s")\npgettext_lazy("status", "Open")\n')
    (shop / "page.html").write_text('<p>\n    <a title="{% translate "Pay" %}">it\'s\n  </a>')
    sources = sources_by_owner(tmp_path)[shop]
    untranslated = ["untranslated: Hello %(name)s", "untranslated: Open", "untranslated: Pay"]
    assert list(problems(shop, sources)) == untranslated

    update(shop, sources)
    (shop / PO_FILE).write_text(
        'msgid "Hello %(name)s"\nmsgstr "Halo %(nama)s"\n\n'
        '#, fuzzy\nmsgctxt "status"\nmsgid "Open"\nmsgstr "Terbuka"\n\n'
        'msgid "Pay"\nmsgstr "Bayar"\n'
    )
    mistakes = ["placeholders differ: Hello %(name)s", "fuzzy: Open"]
    assert list(problems(shop, sources)) == [*mistakes, "stale: django.mo"]

    update(shop, sources)
    assert list(problems(shop, sources)) == mistakes
