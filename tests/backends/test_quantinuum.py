"""Quantinuum's payload, judged by pytket's reader, the offline back end and the local emulator."""

from pytket import OpType
from pytket.architecture import FullyConnected
from pytket.backends.backendinfo import BackendInfo
from pytket.backends.backendresult import BackendResult
from pytket.predicates import GateSetPredicate
from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str
from pytket.utils import OutcomeArray

from qcompile import Experiment, analyze, compile_encoder, verify_circuit
from tests.backends.contract import CODES, RunnableFormat, encoder_for
from tests.backends.quantinuum_sdk import backend
from tests.judge import assert_encodes


class TestQuantinuum(RunnableFormat):
    format = "quantinuum"
    chips = ("quantinuum-h2", "all-to-all")

    def load(self, path):
        circuit = circuit_from_qasm_str(path.read_text())
        assert backend("H2-1").valid_circuit(circuit)
        return circuit

    def read(self, path, device):
        circuit = self.load(path)
        assert {c.op.type for c in circuit.get_commands()} <= {OpType.PhasedX, OpType.Rz, OpType.ZZMax}
        gates = [(c.op.get_unitary(), [qubit.index[0] for qubit in c.qubits]) for c in circuit.get_commands()]
        return gates, range(circuit.n_qubits)

    def run(self, path, device):
        result = backend("H2-1LE").run_circuit(self.load(path), n_shots=4, seed=1)
        registers = {"c": ["".join(map(str, shot[::-1])) for shot in result.get_shots()]}
        as_text = {str(outcome): int(count) for outcome, count in result.get_counts().items()}
        return [(shape, {}) for shape in (result, result.get_counts(), result.to_dict(), registers, as_text)]

    def test_the_object_is_the_same_circuit(self):
        experiment = Experiment(encoder_for("-ZII IZI IIZ", "quantinuum-h2", outputs=(5, 2, 7)), measure="x")
        circuit = experiment.to_quantinuum()
        assert backend("H2-1").valid_circuit(circuit)
        rewritten = circuit_from_qasm_str(circuit_to_qasm_str(circuit, header="hqslib1"))
        assert rewritten == circuit_from_qasm_str(experiment.export("quantinuum"))

    def test_a_back_end_without_zzmax_gets_zzphase(self):
        gate_set = {OpType.PhasedX, OpType.Rz, OpType.ZZPhase, OpType.Measure}
        info = BackendInfo("ions", "ions", "1", FullyConnected(6), gate_set)
        encoder = compile_encoder(CODES["signed non-CSS"], info, method="standard-form")
        for circuit in (
            encoder.to_tket(),
            encoder.to_quantinuum(),
            circuit_from_qasm_str(encoder.export("quantinuum")),
        ):
            assert GateSetPredicate(gate_set).verify(circuit)
            assert {tuple(op.params) for op in circuit.ops_of_type(OpType.ZZPhase)} == {(0.5,)}
            assert_encodes(verify_circuit(circuit, encoder.code))

    def test_more_bits_than_one_register_holds_keep_their_order(self, write):
        rows = ["-" * (q in (0, 33)) + "I" * q + "Z" + "I" * (39 - q) for q in range(40)]
        experiment = Experiment(encoder_for(" ".join(rows), "quantinuum-h2"), measure="z")
        circuit = self.load(write(experiment))
        flipped = {c.qubits[0] for c in circuit.get_commands() if c.op.type == OpType.PhasedX}
        source = {bit: qubit for qubit, bit in circuit.qubit_to_bit_map.items()}
        shot = OutcomeArray.from_readouts([[int(source[bit] in flipped) for bit in circuit.bits]])
        result = BackendResult(c_bits=circuit.bits, shots=shot)
        assert analyze(experiment, result).accepted.value == 1
        assert analyze(experiment, {"c": ["0" * 31 + "1"], "c001": ["00000010"]}).accepted.value == 1
