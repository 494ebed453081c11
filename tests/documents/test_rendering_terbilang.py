import random

import pytest

from plugipay.documents.rendering.terbilang import terbilang

DIGITS = ["nol", "satu", "dua", "tiga", "empat", "lima", "enam", "tujuh", "delapan", "sembilan"]
SCALES = {"ribu": 10**3, "juta": 10**6, "miliar": 10**9, "triliun": 10**12, "kuadriliun": 10**15}


@pytest.mark.parametrize(
    ("amount", "currency", "expected"),
    [
        (0, "IDR", "Nol rupiah"),
        (1_011, "IDR", "Seribu sebelas rupiah"),
        (101_000, "IDR", "Seratus satu ribu rupiah"),
        (1_001_000, "IDR", "Satu juta seribu rupiah"),
        (2 * 10**12 + 1_100, "IDR", "Dua triliun seribu seratus rupiah"),
        (10**15, "IDR", "Satu kuadriliun rupiah"),
        (4_990, "USD", "Empat puluh sembilan dolar Amerika Serikat sembilan puluh sen"),
        (105, "SGD", "Satu dolar Singapura lima sen"),
        (1_050, "KWD", "Satu koma nol lima dinar Kuwait"),
        (500, "JPY", "Lima ratus yen Jepang"),
    ],
)
def test_known_amounts(amount, currency, expected):
    assert terbilang(amount, currency) == expected


def read_back(text):
    total = group = digit = 0
    for word in text.lower().removesuffix(" rupiah").split():
        if word in DIGITS:
            digit = DIGITS.index(word)
            continue
        if word.startswith("se"):
            digit, word = 1, word.removeprefix("se")
        if word in SCALES:
            total, group = total + (group + digit) * SCALES[word], 0
        else:
            group += {"belas": 10 + digit, "puluh": 10 * digit, "ratus": 100 * digit}[word]
        digit = 0
    return total + group + digit


def test_the_words_read_back_as_the_amount():
    chance = random.Random(0)
    for _ in range(3000):
        # Mostly zeros and ones, where the irregular forms are.
        amount = int("".join(chance.choices("00000011123456789", k=chance.randint(1, 15))))
        assert read_back(terbilang(amount, "IDR")) == amount
