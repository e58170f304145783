"""The example codes of "Encoding Subsystem Codes" by Sarvepalli and Klappenecker."""

from qcompile import Code

FIVE_QUBIT = Code(["XIXXX", "IXZXY", "ZIZZZ", "IZYZX"], logical_x=["ZZZXX"], logical_z=["IZZIZ"])
FOUR_QUBIT = Code(["XXXX", "ZZZZ"], gauge=["IXIX", "IIZZ"], logical_x=["IIXX"], logical_z=["IZIZ"])
FOUR_QUBIT_EXCHANGED = FOUR_QUBIT.with_logicals(FOUR_QUBIT.logical_z, FOUR_QUBIT.logical_x)
XZZX = Code(["XZZX", "ZXXZ"], gauge=["ZIXI", "IZZI"], logical_x=["IZIX"], logical_z=["ZIIZ"])
BACON_SHOR = Code(
    ["XXXIIIXXX", "IIIXXXXXX", "ZIZZIZZIZ", "IZZIZZIZZ"],
    gauge=["IXIIIIIXI", "IIXIIIIIX", "IIIIXIIXI", "IIIIIXIIX", "ZIZIIIIII", "IIIZIZIII", "IZZIIIIII", "IIIIZZIII"],
    logical_x=["IIIIIIXXX"],
    logical_z=["ZIIZIIZII"],
)
# Not in the paper: the smallest code on which its algorithm 2, as printed, entangles the data with the gauge.
METHOD_2_TRAP = Code(["XXXX", "ZZZZ"], gauge=["IZZI", "XXII"], logical_x=["IXXI"], logical_z=["ZZII"])
