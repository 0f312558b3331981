"""What released versions gave for these seeds, and where they kept names. These never change."""

import pickle

import numpy as np
import pytest

import vlmcsim as vs


def test_uniforms():
    u, far, drawn = (
        vs.Uniforms(0),
        vs.Uniforms(5).replicate(3),
        vs.Uniforms(np.random.default_rng(0)),
    )
    assert [u[0], u[-1], far[10**20], drawn[0]] == [
        0.8495832729381353,
        0.7564246520575266,
        0.8018107581121545,
        0.030714739313034922,
    ]


@pytest.mark.parametrize(
    ("name", "seed", "options", "symbols", "theta"),
    [
        ("identity_lookback", 0, {}, "221221222221111212222221", -15),
        (
            "reference_12",
            1180591620717411303424,
            {"start": -1000000000000000},
            "122221222112122212122122",
            -5,
        ),
        ("bounded", 1, {}, "222113211113222313212323", -3),
        ("bounded", 2, {"method": "propp-wilson"}, "213111111231111111313223", -2),
        ("three_letter_reference", 3, {}, "ccacaaaabaccacbaacbcccab", -309),
        ("geometric_tail", 4, {}, "122111131411211211131161", -4),
    ],
)
def test_samples(engine, name, seed, options, symbols, theta):
    draw = vs.sample(getattr(vs.examples, name)(), 24, rng=seed, **options)
    assert ("".join(map(str, draw)), draw.theta - draw.start) == (symbols, theta)


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("bounds", "word_bounds"),
        ("depth", "mean_depth"),
        ("score", "LogLikelihood"),
        ("words", "log_likelihood"),
        ("worst", "depth_bound"),
    ],
)
def test_a_pickle_finds_a_name_in_its_released_module(module, name):
    named = f"cvlmcsim.exact.{module}\n{name}\n.".encode()
    assert pickle.loads(named) is getattr(vs.exact, name)
