"""The random generators that a user's function can draw from."""

import gc
import pickle
import random
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType

import numpy as np

MAX_OBJECTS = 20_000  # that are looked at, the nearest to the function first
_KINDS = (np.random.Generator, np.random.RandomState, np.random.BitGenerator, random.Random)
_DATA = (str, bytes, int, float, np.generic, np.ndarray)


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _held(thing: object) -> Iterator[object]:
    """Of its module, a function holds only what its code names."""
    if isinstance(thing, FunctionType):
        names = sorted(_names(thing.__code__))
        used = [thing.__globals__.get(name) for name in names]
        modules = [vars(module) for module in used if isinstance(module, ModuleType)]
        yield from (thing.__closure__, thing.__defaults__, thing.__kwdefaults__, vars(thing), *used)
        yield from (module.get(name) for module in modules for name in names)
    elif not issubclass(type(thing), ModuleType):
        yield from gc.get_referents(thing)


def generators(holder: object) -> list[object]:
    """The global generators, and those among the arguments, variables and attributes in reach."""
    found: list[object] = [np.random.random.__self__, random.random.__self__]  # type: ignore[attr-defined]
    things, seen = [holder], {id(holder)}
    for thing in things:
        if issubclass(type(thing), _KINDS):
            found += [thing] * (not isinstance(thing, random.SystemRandom))  # which has no state
            continue
        for other in _held(thing) if len(things) < MAX_OBJECTS else ():
            if id(other) not in seen and not issubclass(type(other), _DATA):
                seen.add(id(other))
                things.append(other)
    return found


def states(found: Iterable[object]) -> bytes:
    """What changes when one of the generators is drawn from."""
    return pickle.dumps([_state(generator) for generator in found])


def _state(generator: object) -> object:
    if isinstance(generator, random.Random):
        return generator.getstate()
    if isinstance(generator, np.random.RandomState):
        return generator.get_state(legacy=False)
    bits = generator.bit_generator if isinstance(generator, np.random.Generator) else generator
    assert isinstance(bits, np.random.BitGenerator)
    return bits.state
