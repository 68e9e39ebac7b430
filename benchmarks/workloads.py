"""The programs that are measured. `python -m benchmarks.workloads LINES` prints the large one."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from fip_lsp.host.package_data import library_files

PROGRAMS = Path(__file__).with_name("programs")

PRELUDE = """type Eval = { eval : Int };
type Print = { print : String };
total0 = 0;
"""

FAMILY = """
-- Family NN: a small expression language with two interpretations.
type SigNN<E> = {
  LitNN : Int -> E;
  AddNN : E -> E -> E;
  NegNN : E -> E;
};
type SizeNN = { sizeNN : Int };

evalNN = trait implements SigNN<Eval> => {
  (LitNN n).eval = n;
  (AddNN a b).eval = a.eval + b.eval;
  (NegNN a).eval = 0 - a.eval;
};
printNN = trait implements SigNN<Eval => Print> => {
  (LitNN n).print = toString n;
  (AddNN a b).print = if a.eval == 0 then b.print else a.print ++ " + " ++ b.print;
  (NegNN a).print = "-" ++ a.print;
};
sampleNN E = trait [self : SigNN<E>] => {
  term = open self in AddNN (LitNN NN) (NegNN (LitNN 1));
};

sizedNN (R * SizeNN) (r : R) = r , { sizeNN = NN };
clampNN (low : Int) (n : Int) : Int = if n < low then low else n;
languageNN = new evalNN , printNN , sampleNN @(Eval & Print);
totalNN = clampNN 0 (sizedNN @Eval languageNN.term).eval + totalPP;
"""


class Program(NamedTuple):
    text: str
    value: str  # Of its one expression.


def families(lines: int) -> int:
    return max(1, lines // FAMILY.count("\n"))


def large(lines: int) -> Program:
    """About `lines` lines: families of traits, each of which uses the one before."""
    count = families(lines)
    parts = [FAMILY.replace("NN", str(n)).replace("PP", str(n - 1)) for n in range(1, count + 1)]
    return Program(f"{PRELUDE}{''.join(parts)}\ntotal{count}\n", str(sum(range(count))))


def stored(name: str) -> Program:
    """A file of `programs/`, whose first line gives its value."""
    text = (PROGRAMS / name).read_text(encoding="utf-8")
    return Program(text, text.partition("\n")[0].removeprefix("--> "))


def _each(template: str, count: int, separator: str) -> str:
    return separator.join(template.replace("NN", str(n)) for n in range(count))


def _merging(count: int) -> Program:
    return Program(f"r = {_each('{ aNN = NN }', count, ' , ')};\nr.a{count - 1}", str(count - 1))


def _projecting(count: int) -> Program:
    text = f"r = {{ {_each('aNN = NN', count, '; ')} }};\n{_each('r.aNN', count, ' + ')}"
    return Program(text, str(sum(range(count))))


def _casting(count: int) -> Program:
    backwards = range(count - 1, -1, -1)
    fields = "; ".join(f"a{n} : Int" for n in backwards)
    text = f"r = {{ extra = true; {_each('aNN = NN', count, '; ')} }};\nr : {{ {fields} }}"
    return Program(text, "{ " + "; ".join(f"a{n} = {n}" for n in backwards) + " }")


def _new_with_fields(count: int) -> Program:
    traits = _each("tNN = trait => { aNN = NN };", count, "\n")
    text = f"{traits}\no = new {_each('tNN', count, ' , ')};\n{_each('o.aNN', count, ' + ')}"
    return Program(text, str(sum(range(count))))


def _new_with_constructors(count: int) -> Program:
    text = f"""type Sig<E> = {{ {_each("CNN : Int -> E", count, "; ")} }};
eval = trait implements Sig<{{ eval : Int }}> => {{ {_each("(CNN n).eval = n + NN", count, "; ")} }};
size = trait implements Sig<{{ size : Int }}> => {{ {_each("(CNN n).size = 1", count, "; ")} }};
o = new eval , size;
{_each("(new o.CNN 0).eval", count, " + ")}"""
    return Program(text, str(sum(range(count))))


WIDE: dict[str, Callable[[int], Program]] = {
    "Merging fields": _merging,
    "Projecting fields": _projecting,
    "Casting fields": _casting,
    "`new` on merged traits": _new_with_fields,
    "`new` with constructors": _new_with_constructors,
}


def whole_library() -> Program:
    """Opens every module of the library."""
    modules = [Path(file).stem for file in library_files()]
    return Program("".join(f"open std/{name};\n" for name in modules) + "1 + 2\n", "3")


def _on_range(expression: str, value: Callable[[int], int]) -> Callable[[int], Program]:
    return lambda n: Program(f"open std/array; n = {n}; xs = range 0 n; {expression}", str(value(n)))


# Each with the most that ten times the elements may cost: n log n grows a fifth more than n.
LIBRARY = {
    "`map`": (_on_range(r"sum (map (\x -> x * 2) xs)", lambda n: n * (n - 1)), 15),
    "`filter`": (_on_range(r"#(filter (\x -> x % 2 == 1) xs)", lambda n: n // 2), 15),
    "`foldl`": (_on_range(r"foldl (\total x -> total + x) 0 xs", lambda n: n * (n - 1) // 2), 15),
    "`sortBy`": (
        _on_range(r"last (sortBy (\a b -> a < b) (map (\x -> x * 7919 % n) xs))", lambda n: n - 1),
        18,
    ),
}


if __name__ == "__main__":
    sys.stdout.write(large(int(sys.argv[1])).text)
