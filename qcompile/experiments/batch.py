"""Several experiments that go out as one job."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

from qcompile.errors import InputError, did_you_mean, quoted
from qcompile.experiments.bare import BARE, BareMemory, bare_twins, check_comparable, check_twin
from qcompile.experiments.experiment import Experiment
from qcompile.experiments.settings import check_settings
from qcompile.experiments.sweep import DECAY, check_sweep, is_sweep, one_number, settings_of, sweep
from qcompile.experiments.tomography import TOMOGRAPHY, plan_tomography, states_of
from qcompile.hardware.device import Device
from qcompile.ir.backend import RESULT_FORMAT, build_batch, check_result_file, write_batch, write_files
from qcompile.ir.decoder import Decoder
from qcompile.ir.encoder import Encoder
from qcompile.ir.program import Program
from qcompile.ir.result import FORMAT, Result

MAX_RESULTS = 300
PURPOSES = ("", TOMOGRAPHY, DECAY)

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_+-]{0,63}")


@dataclass(frozen=True, repr=False)
class Batch(Result):
    """Named results for one chip, which are saved, exported and analyzed together.

    `to_qiskit()` and the like give a list of circuits, in the batch's order, that a provider takes as one job.

    Attributes:
        results: Each under a name of letters, digits and `_ + -`. `batch[name]` gives one.
        purpose: What the analysis concludes from them all: `tomography`, `decay`, or nothing.
        has_baseline: Whether each result has a twin on bare qubits, under its name with `bare-` ahead.

    >>> from qcompile import compile_encoder
    >>> batch = Batch.tomography(compile_encoder("steane", method="standard-form"), "T")
    >>> list(batch.results), batch["y"].bases
    (['x', 'y', 'z'], 'YYYYYYY')
    """

    results: Mapping[str, Result] = field(hash=False)
    purpose: str = ""
    has_baseline: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.results, Mapping) and 0 < len(self.results) <= MAX_RESULTS):
            raise InputError(
                f"a batch is a mapping from 1 to {MAX_RESULTS} names to results, not {quoted(self.results)}."
            )
        if self.purpose not in PURPOSES:
            raise InputError(f"a batch cannot be for {quoted(self.purpose)}. Choose among {PURPOSES}.")
        device = None
        for name, result in self.results.items():
            if not (isinstance(name, str) and _NAME.fullmatch(name)):
                raise InputError(
                    f"{quoted(name)} cannot name a circuit or a file. Use up to 64 letters, digits, _ + -."
                )
            if not isinstance(result, Result) or isinstance(result, Batch):
                raise InputError(f"a batch holds single results, such as experiments; {name} is {result!r:.60}.")
            if result.program().device != (device := device or self.device):
                raise InputError(f"a job runs on one chip, and {name} was compiled for another than the first.")
        if len({name.lower() for name in self.results}) < len(self.results):
            raise InputError("two names in the batch differ only in case, which files may not tell apart.")
        vars(self)["results"] = dict(self.results)
        if self.has_baseline and list(self.results) != [*self.encoded, *(BARE + name for name in self.encoded)]:
            raise InputError(f"a batch with a baseline lists its results, and then a twin of each, named {BARE}NAME.")
        for name, result in self.encoded.items() if self.has_baseline else ():
            check_twin(name, result, self.results[BARE + name])
        if self.has_baseline and not self.purpose:
            check_comparable(self.results)
        if self.purpose == DECAY:
            check_sweep(self.encoded)

    @classmethod
    def tomography(cls, result: Result, prepare: str | Sequence[str] | None = None) -> Batch:
        """The experiments that give the fidelity of the logical state, and each Bloch vector of a product state.

        Args:
            result: An encoder, an experiment or a memory.
            prepare: As for `Experiment`; by default the result's own states.
        """
        base = Experiment(result) if isinstance(result, Encoder) else result
        if not hasattr(base, "with_experiment"):
            raise InputError(f"tomography needs an encoder, an experiment or a memory, not {result!r:.60}.")
        program = base.program()
        code = program.code
        assert code
        if prepare is not None:
            program = replace(program, prepare=check_settings(prepare, None, code.k, len(program.prepare)))
        words = plan_tomography(code, states_of(program), by_chance=not program.has_rounds)
        return cls({word.lower(): with_settings(base, prepare=prepare, measure=word) for word in words}, TOMOGRAPHY)

    @classmethod
    def decay(
        cls, memory: Result, rounds: int | Sequence[int] | None = None, prepare: str | Sequence[str] | None = None
    ) -> Batch:
        """A memory for each number of rounds, from which the analysis fits the error per round apart from the ends.

        Args:
            rounds: Such as `[2, 4, 8]`; by default the memory's own.
            prepare: As for `compile_memory`, or `both` for 0 and for +; by default the memory's own states.
        """
        return cls(sweep(memory, rounds, prepare), DECAY)

    @classmethod
    def with_baseline(cls, result: Result) -> Batch:
        """An experiment, a memory or a batch of them, and the same on the best bare qubits among those that it uses.

        Beside a memory they wait equally long. The analysis then says whether the encoding breaks even.
        """
        if isinstance(result, Batch):
            return cls(result.encoded | bare_twins(result.encoded), result.purpose, has_baseline=True)
        if isinstance(result, Encoder | Experiment) or not hasattr(result, "with_experiment"):
            name = str(getattr(result, "measure", "")).lower()
            return cls({name: result} | bare_twins({name: result}), has_baseline=True)
        return cls.with_baseline(cls.decay(result))

    @property
    def encoded(self) -> dict[str, Result]:
        """The results without the baseline."""
        return {name: one for name, one in self.results.items() if not (self.has_baseline and name.startswith(BARE))}

    @property
    def first(self) -> Result:
        """The result that stands for all in a summary or a picture."""
        return next(iter(self.results.values()))

    @property
    def device(self) -> Device:
        return self.first.program().device

    def __getitem__(self, name: str) -> Any:
        if name not in self.results:
            hint = did_you_mean(str(name), self.results)
            raise InputError(f"the batch has no {quoted(name)}.{hint} It has {', '.join(self.results):.300}.")
        return self.results[name]

    def verify(self) -> None:
        for result in self.results.values():
            result.verify()

    def program(self) -> NoReturn:
        raise InputError(
            f"a batch has {len(self.results)} circuits. Take one, as in batch[{next(iter(self.results))!r}]."
        )

    def to_dict(self) -> dict[str, Any]:
        """The fields that all results share stand once, at the top."""
        records = {name: result.to_dict() | {"version": 2} for name, result in self.results.items()}
        first, *others = records.values()
        shared = {key: value for key, value in first.items() if all(key in r and r[key] == value for r in others)}
        own = {name: {key: record[key] for key in record if key not in shared} for name, record in records.items()}
        baseline = {"baseline": True} if self.has_baseline else {}
        return {"format": FORMAT} | shared | {"batch": {"purpose": self.purpose, **baseline, "results": own}}

    def export(
        self, format: str, *, native: bool = True, decouple: bool | None = None, measurements: bool = True
    ) -> Any:
        """The content of one file for `json`, `google`, `ionq` and `iqm`; for any other format, that of `files`."""
        if format == RESULT_FORMAT:
            check_result_file(decouple, measurements)
            return self.to_json()
        return write_batch(format, self._programs(decouple, measurements), native)

    def files(
        self, format: str, *, native: bool = True, decouple: bool | None = None, measurements: bool = True
    ) -> dict[str, str | bytes]:
        """A file for each circuit, by its name, such as `x.qasm`."""
        return write_files(format, self._programs(decouple, measurements), native)

    def to_object(
        self, format: str, *, native: bool = True, decouple: bool | None = None, measurements: bool = True
    ) -> Any:
        """A list of this format's objects; for `google`, one `Program` that holds each circuit under its name."""
        return build_batch(format, self._programs(decouple, measurements), native)

    def __repr__(self) -> str:
        return f"<Batch of {', '.join(self.results)} on {self.device.name}>"

    def _repr_svg_(self) -> str:
        return self.first._repr_svg_()

    def _programs(self, decouple: bool | None, measurements: bool) -> list[Program]:
        self.verify()
        programs = ((name, result._program_with(decouple, measurements)) for name, result in self.results.items())
        return [replace(program, name=name, member=name) for name, program in programs]


def with_settings(result: Result, *, baseline: bool | None = None, **settings: Any) -> Result:
    """The result with these settings, such as `prepare` and `measure`, in place of its own. None keeps a setting.

    An encoder becomes an experiment. `measure="tomography"`, several `rounds`, `prepare="both"` and `baseline` each
    make a batch.
    """
    if not isinstance(baseline, bool | None):
        raise InputError(f"baseline must be True, False or None, not {quoted(baseline)}.")
    given = {name: value for name, value in settings.items() if value is not None}
    if not given and baseline is None:
        return result
    if isinstance(result, Batch) and result.has_baseline:
        result, baseline = Batch(result.encoded, result.purpose), baseline is not False
    varied = _with_sweep(result, given)
    return Batch.with_baseline(varied) if baseline else varied


def _with_sweep(result: Result, given: dict[str, Any]) -> Result:
    if isinstance(result, Batch) and result.purpose == DECAY:
        given, result = settings_of(result.results) | given, result.first
    rounds, prepare = given.pop("rounds", None), given.pop("prepare", None)
    if not is_sweep(rounds, prepare):
        return _with_single(result, given | {"prepare": prepare, "rounds": one_number(rounds)})
    if isinstance(result, Batch) and result.purpose == TOMOGRAPHY:
        result, given = result.first, {"measure": TOMOGRAPHY} | given
    return Batch(sweep(result, rounds, prepare, **given), DECAY)


def _with_single(result: Result, settings: dict[str, Any]) -> Result:
    given = {name: value for name, value in settings.items() if value is not None}
    if isinstance(result, Batch) and result.purpose == TOMOGRAPHY:
        if "prepare" in given or given.get("measure", TOMOGRAPHY) != TOMOGRAPHY:
            return _with_single(result.first, {"measure": TOMOGRAPHY} | given)
        given.pop("measure", None)
    if not given:
        return result
    if str(given.get("measure")) == TOMOGRAPHY:
        others = given | {"prepare": None, "measure": None}
        return Batch.tomography(with_settings(result, **others), given.get("prepare"))
    if isinstance(result, Batch):
        return replace(result, results={name: with_settings(one, **given) for name, one in result.results.items()})
    if isinstance(result, Encoder | Decoder):
        result = Experiment(result if isinstance(result, Encoder) else result.encoder)
    if not hasattr(result, "with_experiment"):
        kind = "a bare qubit's wait" if isinstance(result, BareMemory) else "a placed circuit"
        raise InputError(f"{kind} runs as it was written, so --{next(iter(given))} does not apply to it.")
    if isinstance(result, Experiment) and (unused := given.keys() - {"prepare", "measure"}):
        raise InputError(
            f"--{min(unused)} needs rounds of error correction, and this result is measured only once. "
            "`qcompile memory` makes one with rounds."
        )
    varied: Result = result.with_experiment(**given)
    return varied
